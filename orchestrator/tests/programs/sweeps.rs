//! Scores, and sweeps over them.

use crate::lab::Lab;

const COUNTER: &str =
    "for _ in range(10):\n    robot.send_msg('a')\nrobot.delay()\nprint(len(robot.recv_msg()))";
const SCORE: &str = r#"
import json, sys
heard = int(open(sys.argv[1] + "/robots/0/output.txt").read())
print(json.dumps({"heard": heard, "=lost": 10 - heard, "sent": heard or None}))"#;
const SWEEP: &str = "sweep bot --set program.score=score.py --set swarm.most_units=0 \
    --vary radio.loss=0,1 --seeds 2 --out all";

#[test]
fn a_sweep_tabulates_and_charts_the_scores() {
    let lab = Lab::new(COUNTER);
    lab.write("bot/score.py", SCORE);
    let said = lab.expect(0, SWEEP);
    assert!(
        said.contains("in 2 of 4 runs: the score \"sent\" has no value"),
        "{said}"
    );
    let mut runs = csv::ReaderBuilder::new();
    let runs = runs.has_headers(false).from_path(lab.path("all/runs.csv"));
    let start = |row: csv::StringRecord| Vec::from_iter(row.iter().take(8)).join(",");
    let rows = Vec::from_iter(runs.unwrap().into_records().flatten().map(start));
    assert_eq!(
        rows[0],
        "radio.loss,program.profile,seed,outcome,robots,'=lost,heard,score_sent"
    );
    assert_eq!(rows[1], "0,testbed,1,pass,2,0,10,10");
    assert_eq!(rows[4], "1,testbed,2,pass,2,10,0,");
    assert!(lab.path("all/charts/heard-by-radio-loss.svg").exists());
    assert!(!lab.path("all/logs").exists());

    assert!(lab.expect(0, SWEEP).contains("4 runs done and 0 to go"));
    lab.write("bot/usr_code.py", "def usr(robot):\n    print(1)");
    assert!(lab.expect(2, SWEEP).contains("holds another sweep"));
}

#[test]
fn a_broken_score_script_loses_nothing_of_the_run() {
    let lab = Lab::new(COUNTER);
    lab.write("bot/score.py", "raise KeyError('laps')");
    assert!(
        lab.run(2, "--set program.score=score.py")
            .contains("KeyError: 'laps'")
    );
    assert_eq!(lab.summary()["outcome"], "pass");
    assert!(lab.path("out/report.html").exists());
}

const PRINTED: &str =
    "import sys\nprint('value ' + open(sys.argv[1] + '/robots/0/output.txt').read())";

fn column(lab: &Lab, file: &str, name: &str) -> Vec<String> {
    Vec::from_iter(lab.rows(file).iter().map(|row| row[name].clone()))
}

/// Each run edits the user's own copies of all that the next would read.
#[test]
fn a_sweep_runs_one_version_of_everything_that_the_program_reads() {
    let lab = Lab::new("pass");
    let originals = lab.path("bot").display().to_string();
    let program = format!(
        r#"
from lib import params
def usr(robot):
    print(params.SPEED + int(open("data/offset.txt").read()))
    for name, text in [("lib/params.py", "SPEED = 0"), ("data/offset.txt", "0"), ("score.py", "")]:
        open("{originals}/" + name, "w").write(text)"#
    );
    let sweep = "sweep bot --set program.score=score.py --seeds 3 --jobs 1 --out all";
    let write = |speed| {
        lab.write("bot/usr_code.py", &program);
        lab.write("bot/score.py", PRINTED);
        lab.write("bot/lib/params.py", format!("SPEED = {speed}"));
        lab.write("bot/data/offset.txt", "2");
    };
    write(10);
    lab.expect(0, sweep);
    assert_eq!(column(&lab, "all/runs.csv", "value"), ["12"; 3]);
    write(10);
    assert!(lab.expect(0, sweep).contains("3 runs done"));
    write(20);
    assert!(lab.expect(2, sweep).contains("was edited"));
}

#[test]
fn a_small_score_keeps_its_digits() {
    let lab = Lab::new("print('3.2e-7')");
    lab.write("bot/score.py", PRINTED);
    let said = lab.expect(
        0,
        "sweep bot --set program.score=score.py --seeds 2 --out all",
    );
    assert!(said.contains("3.2e-7"), "{said}");
    assert!(lab.read("all/report.html").contains("3.2e-7"));
    assert_eq!(column(&lab, "all/runs.csv", "value"), ["3.2e-7"; 2]);
    assert!(lab.read("all/statistics.csv").contains(",3.2e-7,"));
}

#[test]
fn runs_whose_score_script_failed_are_counted_and_tried_again() {
    let lab = Lab::new(COUNTER);
    lab.write("bot/score.py", SCORE.replace("10 - heard", "1 / heard"));
    for progress in ["4 runs", "2 runs done and 2 to go"] {
        let said = lab.expect(3, SWEEP);
        for phrase in [progress, "4 of 4 runs passed", "ZeroDivisionError"] {
            assert!(said.contains(phrase), "{phrase}: {said}");
        }
        assert!(!said.contains("not carried out"), "{said}");
    }
    assert_eq!(column(&lab, "all/runs.csv", "heard"), ["10", "10", "", ""]);
}

#[test]
fn a_snapshot_keeps_what_lies_around_a_program_within_reach() {
    let lab = Lab::new("pass");
    lab.write("far/tools.py", "N = 3");
    lab.write(
        "a/b/c/bot/usr_code.py",
        "import os, sys\nsys.path.append(os.path.dirname(__file__) + '/..' * 4 + '/far')\n\
         import tools\ndef usr(robot):\n    print(tools.N)",
    );
    let own_table = "\nopen(__file__ + '.csv', 'a').write('row\\n')";
    lab.write("a/b/c/bot/score.py", [PRINTED, own_table].concat());
    lab.expect(
        0,
        "sweep a/b/c/bot --set program.score=score.py --set swarm.robots=1 --seeds 2 --out all",
    );
    assert_eq!(column(&lab, "all/runs.csv", "value"), ["3"; 2]);
    assert_eq!(lab.read("a/b/c/bot/score.py.csv"), "row\nrow\n");
}

/// `done` is true for seeds 1 to 3, and has no value for seed 8. `mixed` is false or a number.
const FLAGS: &str = r#"
import json, sys
seed = json.load(open(sys.argv[1] + "/summary.json"))["seed"]
done = None if seed == 8 else seed <= 3
print(json.dumps({"done": done, "count": int(seed <= 3), "mixed": seed > 1 and seed}))"#;

#[test]
fn a_true_or_false_score_is_a_proportion() {
    let lab = Lab::new("pass");
    lab.write("bot/score.py", FLAGS);
    let sweep = "sweep bot --set program.score=score.py --out all";
    // A released journal does not say which scores were true or false.
    lab.expect(0, &format!("{sweep} --seeds 2"));
    let journal = lab.read("all/runs.jsonl");
    let without_flags = |line: &str| {
        let mut record: serde_json::Value = line.parse().unwrap();
        record.as_object_mut().unwrap().remove("flags").unwrap();
        format!("{record}\n")
    };
    lab.write(
        "all/runs.jsonl",
        String::from_iter(journal.lines().map(without_flags)),
    );

    let said = lab.expect(0, &format!("{sweep} --seeds 8"));
    let expected = "done 3/7 = 43% [16%, 75%] in 7 of 8 runs";
    assert!(said.contains(expected), "{said}");
    assert_eq!(column(&lab, "all/runs.csv", "done")[2..5], ["1", "0", "0"]);
    let rows = lab.rows("all/statistics.csv");
    let cells = |metric| {
        let row = rows.iter().find(|row| row["metric"] == metric).unwrap();
        ["estimate", "q3"].map(|name| &*row[name])
    };
    assert_eq!(cells("done"), ["0.428571", ""]);
    assert_eq!(cells("count"), ["0", "1"]);
    assert_eq!(cells("mixed"), ["4.5", "6.25"]);
    let chart = lab.read("all/charts/done-by-program-profile.svg");
    assert!(chart.contains("done rate (%)") && chart.contains("Share over 7 seeds"));
}
