//! `sculpt compare --methods`, on programs.

use crate::common::Desk;

const SCORE: &str = r#"
import sys
value = int(open(sys.argv[1] + "/robots/0/output.txt").read())
print("value %d\nis_large %s" % (value, value >= 1000))"#;
const COMPARE: &str = "compare bots --set program.score=score.py --set swarm.robots=1";

/// A folder of programs that each add their own number to one that the seed decides.
fn desk_with(programs: &[(&str, u32)]) -> Desk {
    let desk = Desk::new();
    desk.write("bots/score.py", SCORE);
    for (name, extra) in programs {
        let body = format!("print(random.randrange(500) + {extra})");
        let source = format!("import random\ndef usr(robot):\n    {body}");
        desk.write(&format!("bots/{name}"), source);
    }
    desk
}

/// The arm and the estimate of each row for a metric.
fn estimates(desk: &Desk, folder: &str, metric: &str) -> Vec<String> {
    let mut rows = desk.rows(&format!("{folder}/statistics.csv"));
    rows.retain(|row| row["metric"] == metric);
    Vec::from_iter(
        rows.iter()
            .map(|it| format!("{} {}", it["program.file"], it["estimate"])),
    )
}

#[test]
fn each_program_is_paired_by_seed_with_the_first() {
    let desk = desk_with(&[
        ("z.py", 0),
        ("a.py", 1000),
        ("more/a.py", 7),
        ("=<b>.py", 0),
    ]);
    let compare = format!("{COMPARE} --methods 'z.py,a.py,more/a.py,=<b>.py' --seeds 6");
    let said = desk.expect(0, &format!("{compare} --out all"));
    for finding in [
        "Value is higher with a.py than with z.py, by a median of 1000 (95% interval 1000 to 1000)",
        "Is large rate is higher with a.py than with z.py, by 100 percentage points",
        "Value is higher with more/a.py than with z.py, by a median of 7 ",
        "value or number of contacts for =<b>.py and z.py.",
        "bots: each − z.py a.py more/a.py =<b>.py Pass rate",
        "value 1000 [1000, 1000] 7 [7, 7] 0 [0, 0]",
    ] {
        assert!(said.contains(finding), "{finding}: {said}");
    }
    assert_eq!(
        estimates(&desk, "all", "is_large"),
        [
            "z.py 0",
            "a.py 1",
            "more/a.py 0",
            "'=<b>.py 0",
            "difference:a.py 1",
            "difference:more/a.py 0",
            "difference:=<b>.py 0"
        ]
    );
    assert!(!desk.read("all/report.html").contains("<b>"));
    let chart = desk.read("all/charts/value-difference-by-program-file.svg");
    assert!(chart.contains("more/a.py: 7 [7, 7]"), "{chart}");

    let run = &desk.rows("all/runs.csv")[2];
    let command = run["command"].strip_prefix("sculpt ").unwrap();
    desk.expect(0, &format!("{command} --out again"));
    let score = &desk.json("again/summary.json")["score"]["value"];
    assert_eq!(score.as_f64(), run["value"].parse().ok());

    desk.expect(0, "merge all --out merged");
    assert_eq!(desk.read("merged/runs.csv"), desk.read("all/runs.csv"));
}

#[test]
fn a_failure_of_one_rival_says_nothing_of_another() {
    let desk = desk_with(&[("a.py", 0), ("b.py", 0)]);
    desk.write("bots/c.py", "def usr(robot):\n    print(0)\n    1 / 0");
    desk.write("bots/scenario.toml", "[program]");
    let said = desk.expect(
        0,
        &format!("{COMPARE} --methods a.py,b.py,c.py --seeds 6 --out all"),
    );
    for finding in [
        "There is no clear difference in is large rate, value or number of contacts for b.py and a.py.",
        "Too many runs failed to compare number of contacts for c.py and a.py.",
        "6 of 6 runs passed with a.py, 6 of 6 runs with b.py, and 0 of 6 runs with c.py.",
    ] {
        assert!(said.contains(finding), "{finding}: {said}");
    }
}

#[test]
fn two_programs_have_one_difference_and_bad_lists_are_refused() {
    let desk = desk_with(&[("usr_code.py", 0), ("b.py", 3)]);
    desk.expect(
        0,
        &format!("{COMPARE} --methods b.py,usr_code.py --seeds 1 --out all"),
    );
    assert_eq!(estimates(&desk, "all", "value")[2], "difference -3");
    for (arguments, phrase) in [
        ("", "--methods a.py,b.py"),
        ("--methods b.py,./b.py", "twice"),
        ("--methods b.py,c.py", "there is no file"),
        ("--methods b.py --vary program.file=b.py", "leave one out"),
    ] {
        let said = desk.expect(2, &format!("{COMPARE} {arguments}"));
        assert!(said.contains(phrase), "{phrase}: {said}");
    }
}
