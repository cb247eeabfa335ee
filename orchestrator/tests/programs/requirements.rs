//! `require`, on a program's figures and scores.

use crate::lab::Lab;

/// The lowest id that a robot hears of leads, so with no radio each robot does.
const ELECTION: &str = "\
me = robot.virtual_id()
robot.send_msg(str(me))
robot.delay()
print(all(int(it[:1]) > me for it in robot.recv_msg()))";
const SCORE: &str = r#"
import glob, json, sys
leaders = sum("True" in open(it).read() for it in glob.glob(sys.argv[1] + "/robots/*/output.txt"))
print(json.dumps({"leaders": leaders, "third": 1 / 3.0, "never": None, "sent": 7}))"#;

fn election(requirements: &str) -> Lab {
    let lab = Lab::new(ELECTION);
    lab.write("bot/score.py", SCORE);
    let scenario = format!("require = {requirements}\n[program]\nscore = 'score.py'");
    lab.write("bot/scenario.toml", scenario);
    lab
}

#[test]
fn an_election_with_two_leaders_fails() {
    const WHY: &str = "`leaders == 1` is required, but leaders is 2";
    let lab = election("['leaders == 1', 'contacts == 0']");
    lab.run(0, "");
    for engine in ["sim", "process"] {
        let said = lab.run(1, &format!("--engine {engine} --set radio.loss=1"));
        assert!(said.contains(WHY), "{said}");
        let summary = lab.summary();
        assert_eq!(summary["outcome"], "fail");
        assert_eq!(summary["violation"]["kind"], "requirement");
        assert_eq!(summary["violation"]["message"], WHY);
        assert!(summary.get("is_being_scored").is_none());
    }
    assert!(lab.read("out/report.html").contains(WHY));
    assert!(!lab.path("out/charts/failure.svg").exists());
    assert!(lab.expect(0, "explain out").contains(WHY));
    lab.expect(1, "run out/scenario.toml --engine sim --out again");

    lab.expect(0, "sweep bot --vary radio.loss=0,1 --seeds 1 --out all");
    let rows = lab.rows("all/runs.csv");
    let cells = |run: usize| ["outcome", "violation", "leaders"].map(|it| &*rows[run][it]);
    assert_eq!(cells(0), ["pass", "", "1"]);
    assert_eq!(cells(1), ["fail", "requirement", "2"]);
}

#[test]
fn a_score_has_the_name_and_the_digits_of_its_column() {
    let lab = election("['third == 0.333333', 'score_sent == 7', 'sent == 2', 'robots == 2']");
    lab.run(0, "");
    let said = lab.run(2, "--set 'require=seed == 1'");
    assert!(said.contains("`score_seed`"), "{said}");
}

#[test]
fn a_score_that_is_missing_never_passes() {
    let lab = election("['never != 0', 'leader > 0']");
    let said = lab.run(1, "");
    for phrase in [
        "never has no value",
        "printed no leader (did you mean `leaders`?)",
    ] {
        assert!(said.contains(phrase), "{said}");
    }

    let said = lab.expect(0, "sweep bot --seeds 1 --out misspelt");
    assert!(said.contains("printed no leader"), "{said}");

    lab.write("bot/score.py", "raise KeyError('laps')");
    assert!(lab.run(2, "").contains("KeyError"));
    assert_eq!(lab.summary()["outcome"], "error");
    let said = lab.expect(3, "sweep bot --seeds 1 --out all");
    assert!(said.contains("KeyError"), "{said}");
    assert_eq!(lab.rows("all/runs.csv")[0]["outcome"], "error");
    lab.run(1, "--set 'require=[\"leaders == 1\", \"sent == 0\"]'");

    lab.write("bot/scenario.toml", "require = 'leaders == 1'\n[program]");
    assert!(lab.run(2, "").contains("a score needs a script"));
    assert!(!lab.path("out").exists());
}

#[test]
fn a_requirement_does_not_hide_an_exception() {
    let lab = election("['leaders == 1']");
    lab.write("bot/usr_code.py", "def usr(robot):\n    1 / 0");
    lab.run(1, "");
    assert_eq!(lab.summary()["violation"]["kind"], "program_failed");
}
