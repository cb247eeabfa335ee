//! The viewer's HTTP API, on a real run. `viewer/tests` has the page itself.

mod common;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use common::Desk;
use serde_json::{Value, json};

struct Viewer {
    sculpt: Child,
    address: String,
}

impl Viewer {
    fn start(desk: &Desk, arguments: &str) -> Self {
        let mut command = desk.command(arguments);
        let mut sculpt = command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut said = String::new();
        BufReader::new(sculpt.stdout.take().unwrap())
            .read_line(&mut said)
            .unwrap();
        let address = said.split('/').nth(2).unwrap().to_owned();
        Self { sculpt, address }
    }

    /// The status and the body. `line` is as in "GET /api/run".
    fn request(&self, line: &str, header: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let request = format!(
            "{line} HTTP/1.0\r\nHost: {}\r\n{header}\r\nContent-Length: {}\r\n\r\n{body}",
            self.address,
            body.len()
        );
        stream.write_all(request.as_bytes()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        (head[9..12].parse().unwrap(), body.to_owned())
    }

    #[track_caller]
    fn call(&self, line: &str, body: Value) -> Value {
        let (status, reply) = self.request(line, JSON, &body.to_string());
        assert_eq!(status, 200, "{line}: {reply}");
        serde_json::from_str(&reply).unwrap()
    }

    fn await_run(&self, is_ready: impl Fn(&Value) -> bool) {
        while !is_ready(&self.call("GET /api/run", json!({}))) {}
    }

    /// Single-steps a run that is as good as paused.
    fn go_to(&self, from: u64, to: u64) {
        for _ in from..to {
            self.call("POST /api/step", json!({}));
        }
        self.await_run(|run| run["steps"] == to || !run["summary"].is_null());
    }

    fn end(mut self) -> Option<i32> {
        self.call("POST /api/end", json!({}));
        self.sculpt.wait().unwrap().code()
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        _ = self.sculpt.kill();
        _ = self.sculpt.wait();
    }
}

const JSON: &str = "Content-Type: application/json";
const WATCH: &str = "run paper-addition --engine sim --watch --speed 0.001 --out live";

#[track_caller]
fn assert_repeats(desk: &Desk, status: i32) {
    desk.expect(status, "run live/scenario.toml --engine sim --out again");
    for field in ["digest", "violation", "changes", "gestures"] {
        let [live, again] = ["live", "again"].map(|run| desk.json(&format!("{run}/summary.json")));
        assert_eq!(live[field], again[field], "{field}");
    }
}

#[test]
fn what_is_done_by_hand_is_repeated_by_the_scenario() {
    let desk = Desk::new();
    let viewer = Viewer::start(&desk, WATCH);
    viewer.go_to(1, 20);
    let reply = viewer.call("POST /api/radio", json!({ "loss": "20%" }));
    assert_eq!(reply["step"], 21);
    viewer.call("POST /api/fault", json!({ "kind": "blackout", "steps": 2 }));
    viewer.go_to(20, 25);
    viewer.call("POST /api/gesture", json!({ "add": [2, 0] }));
    viewer.call("POST /api/gesture", json!({ "add": [3, 0] }));
    viewer.go_to(25, 27);
    assert_eq!(viewer.end(), Some(0));

    let summary = desk.json("live/summary.json");
    assert_eq!(summary["changes"][1]["gesture_step"], 25);
    assert_eq!(
        summary["gestures"], 2,
        "the change in hand is finished, and the next dropped"
    );
    for cause in ["random", "blackout"] {
        assert_ne!(summary["radio"]["lost_by_cause"][cause], 0);
    }
    assert_repeats(&desk, 0);
}

#[test]
fn a_cancelled_gesture_is_never_made_and_the_scenario_still_repeats() {
    let desk = Desk::new();
    let gestures = "[{add = [1, 0]}, {add = [0, 1], step = 90}, {add = [2, 0]}, {add = [3, 0]}]";
    let scenario = format!("gesture = {gestures}\nshape.map = 'E'\nswarm.start = 'formed'");
    desk.write("queue.toml", scenario);
    let viewer = Viewer::start(&desk, &WATCH.replace("paper-addition", "queue.toml"));
    viewer.go_to(1, 20);
    for (body, status, phrase) in [
        (r#"{"gesture": 1}"#, 409, "made already"),
        (r#"{"gesture": 3}"#, 422, "later gestures need this one"),
        (r#"{"gesture": 0}"#, 422, "no gesture 0"),
        (r#"{"gesture": 5}"#, 422, "no gesture 5"),
        ("{}", 422, "give either"),
    ] {
        let reply = viewer.request("POST /api/cancel", JSON, body);
        assert!(
            reply.0 == status && reply.1.contains(phrase),
            "{body}: {reply:?}"
        );
    }
    viewer.call("POST /api/cancel", json!({ "gesture": 2 }));
    viewer.go_to(20, 21);
    let reply = viewer.call("POST /api/cancel", json!({ "all": true }));
    assert_eq!(reply["cancelled"], 1);
    viewer.go_to(21, 40);
    assert_eq!(viewer.end(), Some(0));

    let summary = desk.json("live/summary.json");
    assert_eq!(summary["gestures"], 2);
    assert_eq!(summary["changes"][1]["box"], json!([2, 0]));
    assert_eq!(summary["changes"][1]["gesture_step"], 20);
    assert_repeats(&desk, 0);
}

#[test]
fn a_run_ended_from_the_page_is_served_until_a_client_asks_for_the_exit() {
    let desk = Desk::new();
    let viewer = Viewer::start(&desk, WATCH);
    assert_eq!(viewer.request("GET /api/report.html", JSON, "").0, 404);
    let plan = viewer.call("POST /api/plan", json!({ "add": [2, 0] }));
    assert_eq!(plan["edits"], json!([{ "kind": "add", "box": [2, 0] }]));
    let plan = viewer.call("POST /api/plan", json!({ "add": [9, 9] }));
    assert!(plan["refusal"].as_str().unwrap().contains("no side"));
    viewer.go_to(1, 20);
    viewer.call("POST /api/gesture", json!({ "add": [2, 0] }));
    viewer.go_to(20, 21);

    viewer.call("POST /api/end", json!({ "keep_serving": true }));
    while viewer.request("GET /api/report.html", JSON, "").0 != 200 {}
    let run = viewer.call("GET /api/run", json!({}));
    assert_eq!(run["summary"]["outcome"], "pass");
    assert_eq!(run["gestures"][1]["box"], json!([2, 0]));
    let shape = viewer.call("GET /api/shape?after=99", json!({}));
    assert_eq!(shape["path"].as_array().unwrap().len(), 4 * 5);
    assert_eq!(viewer.end(), Some(0));
}

#[test]
fn lost_frames_are_recorded_for_the_links_and_steps_that_lost_them() {
    let desk = Desk::new();
    let fault = "[[fault]]\nkind = 'blackout'\nstep = 4\nsteps = 1\nrobots = [2]";
    let scenario = format!("steps = 8\nshape.map = 'E#'\nswarm.start = 'formed'\n{fault}");
    desk.write("quiet.toml", scenario);
    desk.expect(0, "run quiet.toml --engine sim --out run");
    let mut total = 0;
    for line in desk.read("run/frames.jsonl").lines() {
        let snapshot: Value = serde_json::from_str(line).unwrap();
        for link in snapshot["lost_frames"].as_array().unwrap() {
            assert!(link[0] == 2 || link[1] == 2, "{link}");
            assert!(snapshot["step"] == 4 || snapshot["step"] == 5);
            total += link[2].as_u64().unwrap();
        }
    }
    assert_ne!(total, 0);
    let summary = desk.json("run/summary.json");
    assert_eq!(summary["radio"]["lost_by_cause"]["blackout"], total);
}

#[test]
fn a_crash_by_hand_fails_the_run_and_the_page_stays_up() {
    let desk = Desk::new();
    let viewer = Viewer::start(&desk, WATCH);
    viewer.call("POST /api/fault", json!({ "kind": "crash", "robots": [5] }));
    viewer.go_to(1, 2);
    viewer.await_run(|run| run["summary"]["outcome"] == "fail");
    assert_eq!(
        viewer
            .request("POST /api/gesture", JSON, r#"{"add": [2, 0]}"#)
            .0,
        409
    );
    assert_eq!(viewer.end(), Some(1));
    assert_repeats(&desk, 1);
}

#[test]
fn bad_requests_get_a_reason_and_change_nothing() {
    let desk = Desk::new();
    let viewer = Viewer::start(&desk, WATCH);
    let before = desk.read("live/scenario.toml");
    for (line, header, body, status, phrase) in [
        (
            "POST /api/gesture",
            JSON,
            r#"{"add": [9, 9]}"#,
            422,
            "no side",
        ),
        ("POST /api/gesture", JSON, r#"{"add": null}"#, 422, "null"),
        (
            "POST /api/gesture",
            JSON,
            r#"{"add": [2, 0], "step": 1}"#,
            422,
            "leave `step` out",
        ),
        ("POST /api/gesture", JSON, "{", 400, "JSON"),
        (
            "POST /api/gesture",
            "Content-Type: text/plain",
            "{}",
            415,
            "Content-Type",
        ),
        ("POST /api/radio", JSON, r#"{"loss": 30}"#, 422, "per cent"),
        (
            "POST /api/radio",
            JSON,
            r#"{"a\"]\nseed": 3}"#,
            422,
            "unknown key",
        ),
        (
            "POST /api/fault",
            JSON,
            r#"{"kind": "crash", "robots": 900}"#,
            422,
            "no robot 900",
        ),
        ("POST /api/pace", JSON, r#"{"speed": 0}"#, 422, "from 0.001"),
        (
            "POST /api/end",
            "Origin: http://example.com",
            "",
            403,
            "another site",
        ),
        ("GET /api/frames?from=x", JSON, "", 400, "from"),
        ("GET /api/gesture", JSON, "", 405, "no such"),
        ("GET /api/nothing", JSON, "", 404, "no such"),
    ] {
        let reply = viewer.request(line, header, body);
        assert!(
            reply.0 == status && reply.1.contains(phrase),
            "{line} {body}: {reply:?}"
        );
    }
    viewer.go_to(1, 3);
    assert_eq!(desk.read("live/scenario.toml"), before);
}

#[test]
fn a_replay_shows_the_papers_sub_cycle_and_takes_no_orders() {
    let desk = Desk::new();
    desk.expect(0, "run paper-addition --engine sim --out run");
    let viewer = Viewer::start(&desk, "view run");
    let frames = viewer.call("GET /api/frames?from=1&count=20", json!({}));
    let frames = frames.as_array().unwrap().iter();
    let looping = frames.map(|frame| frame["robots"]["looping"].as_array().unwrap().len());
    assert_eq!(Vec::from_iter(looping.filter(|&robots| robots > 0)), [4; 3]);
    assert_eq!(viewer.request("POST /api/step", JSON, "").0, 409);

    desk.expect(0, "export run --from 2 --to 9");
    let served = viewer
        .request("GET /api/animation.svg?from=2&to=9", JSON, "")
        .1;
    assert_eq!(served.matches("<animateTransform").count(), 38);
    assert!(served == desk.read("run/animation.svg"));
}

#[test]
fn a_damaged_run_folder_is_explained() {
    let desk = Desk::new();
    assert!(
        desk.expect(2, "view nowhere")
            .contains("cannot read nowhere/scenario.toml")
    );
    desk.expect(0, "run paper-addition --engine sim --out run");
    assert!(
        desk.expect(2, "export run --to 900")
            .contains("no steps 1 to 900")
    );
    assert!(
        desk.expect(2, "export run --out run/moves.csv")
            .contains("only SVG and GIF")
    );
    let frames = desk.read("run/frames.jsonl");
    desk.write("run/frames.jsonl", &frames[..frames.len() / 2]);
    assert!(desk.expect(2, "view run").contains("steps of"));
    desk.write("run/frames.jsonl", frames.replacen("\n{", "\n", 1));
    assert!(desk.expect(2, "view run").contains("line 2 is damaged"));
}

#[test]
fn by_replan_waiting_gestures_become_one_target_and_the_folder_repeats_it() {
    let desk = Desk::new();
    let scenario = "method = 'replan'\nshape.map = 'E##'\nswarm.start = 'formed'";
    desk.write(
        "row.toml",
        format!("gesture = [{{add = [3, 0]}}]\n{scenario}"),
    );
    let viewer = Viewer::start(&desk, &WATCH.replace("paper-addition", "row.toml"));
    viewer.await_run(|run| run["steps"] == 1);
    let stroke = |kind: &str, boxes: &[[i32; 2]]| {
        let edits = Vec::from_iter(boxes.iter().map(|it| json!({"kind": kind, "box": it})));
        viewer.call("POST /api/stroke", json!({ "edits": edits }))["refused"].take()
    };
    // One at a time, the first of these would split the shape.
    assert_eq!(stroke("remove", &[[2, 0], [3, 0]]), json!([]));
    viewer.call("POST /api/gesture", json!({"add": [0, 1]}));
    let refused = stroke("add", &[[0, -1], [1, 1]]);
    assert_eq!(refused[0]["box"], json!([0, -1]));
    assert!(
        refused[0]["refusal"]
            .as_str()
            .unwrap()
            .contains("add a box elsewhere")
    );
    viewer.call("POST /api/gesture", json!({"remove": [0, 1]}));
    let target = json!({"kind": "become", "box": [0, 0], "added": [[1, 1]], "removed": [[2, 0], [3, 0]], "step": 1});
    let own = json!({"kind": "add", "box": [3, 0], "step": null});
    assert_eq!(
        viewer.call("GET /api/run", json!({}))["gestures"],
        json!([own, target])
    );
    for body in [
        r#"{"edits": [{"kind": "turn", "box": [0, 0]}]}"#,
        r#"{"edits": [{"kind": "add"}]}"#,
    ] {
        assert_eq!(viewer.request("POST /api/stroke", JSON, body).0, 422);
    }

    // A gesture that has been made takes no more.
    viewer.go_to(1, 8);
    assert_eq!(stroke("add", &[[0, 1], [-1, 1]]), json!([]));
    viewer.go_to(8, 30);
    assert_eq!(viewer.end(), Some(0));
    let changes = desk.json("live/summary.json")["changes"].take();
    let kinds = changes.as_array().unwrap().iter().map(|it| &it["kind"]);
    assert_eq!(Vec::from_iter(kinds), ["add", "become", "become"]);
    assert_repeats(&desk, 0);
}
