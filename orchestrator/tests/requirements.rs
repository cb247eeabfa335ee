//! `require`, on the figures of the paper's swarm. `programs/requirements.rs` has the scores.

mod common;

use common::Desk;

#[test]
fn a_run_is_held_to_the_figure_that_a_sweep_shows() {
    let desk = Desk::new();
    desk.expect(0, "sweep paper-addition --seeds 1 --out all");
    let row = &desk.rows("all/runs.csv")[0];
    let seconds = &row["change_s"];
    let run = |status, operator: &str, engine: &str| {
        let require = format!("--set 'require=change_s {operator} {seconds}'");
        let out = format!("--out {engine}-{status}");
        desk.expect(
            status,
            &format!("run paper-addition --engine {engine} {require} {out}"),
        )
    };
    run(0, "==", "sim");
    let why = format!("`change_s < {seconds}` is required, but change_s is {seconds}");
    for engine in ["sim", "process"] {
        assert!(run(1, "<", engine).contains(&why));
        let summary = desk.json(&format!("{engine}-1/summary.json"));
        assert_eq!(summary["violation"]["kind"], "requirement");
        assert_eq!(summary["digest"], row["digest"]);
    }
    assert!(desk.expect(0, "explain sim-1").contains(&why));
    assert!(desk.read("sim-1/report.html").contains("is required, but"));
    assert!(!desk.path("sim-1/charts/failure.svg").exists());
    desk.expect(1, "run sim-1/scenario.toml --engine sim");
}

#[test]
fn a_figure_with_no_value_meets_nothing() {
    let run = "run paper-addition --engine sim --set 'require=lowest_battery != 0'";
    let said = Desk::new().expect(1, run);
    assert!(said.contains("lowest_battery has no value"), "{said}");
}

#[test]
fn a_name_that_is_no_figure_is_refused_before_any_run() {
    let desk = Desk::new();
    for command in ["check", "run", "sweep", "compare"] {
        let said = desk.expect(2, &format!("{command} n-to-u --set 'require=chnage_s<1'"));
        assert!(said.contains("did you mean `change_s`?"), "{said}");
    }
    desk.expect(2, "sweep n-to-u --vary 'require=lost<1,laps<1'");
    assert!(!desk.path("runs").exists());
    let said = desk.expect(0, "check n-to-u --set 'require=lost<1'");
    assert!(said.contains("a pass requires lost < 1"), "{said}");
}

#[test]
fn only_a_broken_rule_ranks_a_run_worst() {
    let desk = Desk::new();
    let sweep = "sweep paper-addition --vary radio.loss=0,1 --seeds 2";
    desk.expect(0, &format!("{sweep} --out free"));
    desk.expect(0, &format!("{sweep} --set 'require=sent<1' --out held"));
    let (free, held) = (desk.rows("free/runs.csv"), desk.rows("held/runs.csv"));
    assert_eq!(held[0]["violation"], "requirement");
    assert!(!["", "requirement"].contains(&&*free[2]["violation"]));
    assert_eq!(held[2]["violation"], free[2]["violation"]);

    let estimates = |folder: &str, metric: &str| {
        let mut rows = desk.rows(&format!("{folder}/statistics.csv"));
        rows.retain(|row| row["metric"] == metric);
        Vec::from_iter(rows.iter().map(|row| row["estimate"].clone()))
    };
    assert_eq!(estimates("held", "pass_rate"), ["0", "0"]);
    assert_eq!(estimates("held", "change_s"), estimates("free", "change_s"));
    assert_eq!(estimates("held", "change_s")[1], "inf");
}
