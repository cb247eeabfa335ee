//! A wrong method for each of the referee's rules fails by that rule, and says what its robots did.

use serde_json::Value;

use crate::lab::{Lab, MEMORY_MESSAGE, PASS_BACK, REPLAY, assert_says};

#[track_caller]
fn violation(lab: &Lab, options: &str, kind: &str) -> (String, Value) {
    let (said, summary) = lab.run(1, options);
    assert_eq!(summary["violation"]["kind"], kind, "{said}");
    (said, summary)
}

#[test]
fn a_change_robot_that_does_not_claim_its_destination_collides() {
    let lab = Lab::with_edit(PASS_BACK, "told.get(CLAIM, ", "told.get(None, ");
    let (said, summary) = violation(&lab, "", "collision");
    assert_says(&said, &["chose along", "heard b'\\x01"]);
    for robot in summary["violation"]["robots"].as_array().unwrap() {
        assert!(!robot["method_calls"].as_array().unwrap().is_empty());
    }
    let story = lab.expect(0, "explain out");
    assert_says(
        &story,
        &["Likely cause: the method's own choices", "heard b'\\x01"],
    );
}

#[test]
fn a_heading_that_leads_out_of_the_shape_leaves_a_gap() {
    let decide =
        "return Heading.ACROSS if robot.node == (3, 3) else robot.memory.default_heading()";
    let lab = Lab::with_method(&[
        ("start(self, robot)", REPLAY),
        ("decide(self, robot)", decide),
    ]);
    let (said, _) = violation(&lab, "", "gap");
    assert_says(
        &said,
        &["out of the shape, from (3, 3) to (4, 3)", "chose across"],
    );
}

#[test]
fn a_hold_that_never_ends_is_unresolved() {
    let lab = Lab::with_edit(MEMORY_MESSAGE, "robot.resume()", "pass");
    let (said, _) = violation(&lab, "", "unresolved_change");
    assert_says(
        &said,
        &["the swarm was still holding", "on (1, 0), heard b'"],
    );
}

#[test]
fn a_long_hold_runs_a_battery_flat() {
    let lab = Lab::with_edit(MEMORY_MESSAGE, "robot.resume()", "pass");
    violation(&lab, "--set battery.endurance=10m", "flat_battery");
}

#[test]
fn a_flow_that_is_off_the_preferred_path_when_the_run_ends_is_unresolved() {
    let decide = "return Heading.ACROSS if robot.node == robot.shape.exit else Heading.ALONG";
    let lab = Lab::with_method(&[("decide(self, robot)", decide)]);
    let (said, _) = violation(&lab, "--set steps=7", "unresolved_change");
    assert_says(&said, &["not on the preferred path", "chose along"]);
}

#[test]
fn robots_that_call_for_different_steps_move_in_the_hold() {
    // The sub-cycle's robots call just in time for the next step, and the root's just too late.
    let lab = Lab::with_method(&[
        ("holds = True", ""),
        (
            "start(self, robot)",
            "robot.set_timer(11.05 if robot.node.box == (0, 0) else 10.95)",
        ),
        ("timer(self, robot)", "robot.resume()"),
        ("decide(self, robot)", "return Heading.ALONG"),
    ]);
    let options = "--set timing.resume=1s --set radio.latency=200ms --set radio.range_m=0.25";
    let (said, _) = violation(&lab, options, "wrong_move");
    assert_says(&said, &["should have stayed", "called resume"]);
}

#[test]
fn a_wrong_memory_that_shows_only_later_is_not_hidden_by_the_next_change() {
    // With this memory the robot follows the path for nine steps, and leaves it at (3, 0).
    let start = format!(
        "{REPLAY}
if robot.change.box == (0, 1) and robot.node == (0, 0):
    robot.memory = Memory(robot.shape, [Heading(int(step)) for step in '11101110'])
robot.hand_back()"
    );
    let lab = Lab::with_method(&[("start(self, robot)", &start)]);
    let (_, summary) = lab.run(1, "--set 'gesture=[{remove=[0,1]}, {add=[0,1]}]'");
    let changes = summary["changes"].as_array().unwrap();
    assert_eq!(
        (changes.len(), &changes[0]["resolved_step"]),
        (1, &Value::Null)
    );
}

#[test]
fn a_hold_that_waits_for_a_lost_message_names_the_robots_that_wait() {
    let lab = Lab::with_edit(MEMORY_MESSAGE, "send(virtual.node,", "send((9, 9),");
    let (_, summary) = violation(&lab, "--set steps=9", "unresolved_change");
    let robots = summary["violation"]["robots"].as_array().unwrap();
    let is_waiting = |it: &&Value| !it["method_calls"].to_string().contains("handed back");
    assert!(robots.iter().filter(is_waiting).count() >= 2, "{robots:?}");
}

#[test]
fn a_broadcast_that_a_robot_could_not_have_heard_is_not_blamed() {
    let start = "robot.broadcast(b'hello')\nrobot.hand_back()";
    let lab = Lab::with_method(&[("start(self, robot)", start)]);
    lab.run(1, "--set radio.loss=0.5");
    assert_says(
        &lab.expect(0, "explain out"),
        &["Likely cause: the method's own choices"],
    );
}

#[test]
fn a_method_that_only_claims_to_be_done_fails() {
    let start = "robot.hand_back()\nif robot.position is Position.START_NODE: robot.resume()";
    let lab = Lab::with_method(&[("holds = True", ""), ("start(self, robot)", start)]);
    let (_, summary) = lab.run(1, "");
    assert_eq!(summary["changes"][0]["resolved_step"], Value::Null);
}

#[test]
fn a_lost_message_is_named_as_the_likely_cause() {
    let lab = Lab::with_edit(PASS_BACK, ", acknowledged=True", "");
    lab.run(1, "--set radio.loss=0.5");
    let story = lab.expect(0, "explain out");
    assert_says(
        &story,
        &["lacked a message from the method of robot", "lost: random"],
    );
}
