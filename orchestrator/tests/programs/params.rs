//! `[params]`, as a program gets them.

use crate::lab::{Lab, pythons};

const SCENARIO: &str = r#"
[program]
[params]
count = 3
gain = 1.0
label = "7"
more = { name = "é", flags = [true, "no"] }
"#;

#[test]
fn params_keep_their_types_in_both_profiles_and_in_a_repeat() {
    let lab = Lab::new(
        "p = robot.params\n\
         name, = set(p['more']) - {'flags'}\n\
         print([p['count'], p['gain'], p['label'], p['more']['flags'], p['word'], name])\n\
         print(len(p['more']['name']) == len('\\xc3\\xa9' if str is bytes else '\\xe9'))",
    );
    lab.write("bot/scenario.toml", SCENARIO);
    let expected = "[3, 1.0, '7', [True, 'no'], 'fast', 'name']\nTrue\n";
    for python in pythons() {
        for choice in ["--set program.profile=simulator", "--engine process"] {
            lab.run(0, &format!("{python} {choice} --set params.word=fast"));
            assert_eq!(lab.printed(1), expected);
        }
    }
    lab.expect(0, "run out/scenario.toml --engine sim --out again");
    assert_eq!(lab.read("again/robots/1/output.txt"), expected);
}

#[test]
fn a_param_is_swept_like_any_key() {
    let lab = Lab::new("print(robot.params['gain'] * 2)");
    lab.write(
        "bot/score.py",
        "import sys\nprint('twice ' + open(sys.argv[1] + '/robots/0/output.txt').read())",
    );
    let sweep = "sweep bot --set program.score=score.py --vary params.gain=0.25,4 --seeds 1";
    lab.expect(0, &format!("{sweep} --out all"));
    let rows = lab.rows("all/runs.csv");
    assert!(rows[0]["warning"].contains("`robot.params`, which only sculpt has"));
    assert_eq!([&rows[0]["twice"], &rows[1]["twice"]], ["0.5", "8"]);
}
