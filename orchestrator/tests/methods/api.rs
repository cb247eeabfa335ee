//! What a method knows, and what its calls do.

use std::collections::BTreeSet;
use std::env;

use crate::lab::{Lab, MEMORY_MESSAGE, PASS_BACK, REPLAY};

const HOLDS: (&str, &str) = ("holds = True", "");
const FINISH: &str = "robot.hand_back()\nif robot.node == robot.shape.exit: robot.resume()";

/// A method that holds for `params.wait_s`, and meanwhile does as `start` and `hear` say.
fn waiting(start: &str, hear: &str) -> Lab {
    let start = format!("{REPLAY}\nrobot.set_timer(robot.params.get('wait_s', 30))\n{start}");
    Lab::with_method(&[
        HOLDS,
        ("start(self, robot)", &start),
        ("hear(self, robot, message)", hear),
        ("timer(self, robot)", FINISH),
    ])
}

#[test]
fn a_method_knows_the_change_the_shape_and_the_nominal_radio() {
    let show = "if robot.position is Position.START_NODE:
    print(robot.node, robot.interim_heading, robot.change, sorted(robot.shape.boxes), sep='\\n')
    print(robot.shape.entry, robot.shape.exit, robot.radio.latency_s, robot.step_s, robot.params)";
    let lab = waiting(show, "pass");
    lab.run(
        0,
        "--set nominal.latency=25ms --set params.name=x --set params.wait_s=1.5",
    );
    assert_eq!(
        lab.printed(),
        [
            "Node(x=0, y=1)",
            "Heading.ALONG",
            "Change(is_addition=False, box=Box(x=0, y=1))",
            "[Box(x=0, y=0), Box(x=1, y=0), Box(x=1, y=1)]",
            "Node(x=0, y=0) Node(x=1, y=0) 0.025 12.0 {'name': 'x', 'wait_s': 1.5}",
        ]
    );
}

#[test]
fn a_timer_rings_after_its_time_and_params_can_be_swept() {
    let lab = waiting("", "pass");
    lab.expect(
        0,
        "sweep small.toml --method mine.py --vary params.wait_s=1,30,66 --seeds 1 --out out",
    );
    let rows = lab.rows("out/runs.csv");
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| &row["hold_steps"])),
        ["0", "2", "5"]
    );
}

#[test]
fn a_broadcast_reaches_only_the_robots_in_range_and_is_counted() {
    let start = "if robot.node == (3, 3): robot.broadcast(b'hello')";
    let lab = waiting(start, "print(tuple(robot.node), message)");
    let (_, summary) = lab.run(0, "--set radio.range_m=0.25");
    let heard = BTreeSet::from_iter(lab.printed());
    assert_eq!(
        heard,
        ["(2, 3) b'hello'", "(3, 2) b'hello'"]
            .map(String::from)
            .into()
    );
    assert_eq!(summary["radio"]["by_kind"]["custom"]["frames"], 1);
}

#[test]
fn acknowledged_messages_come_once_each_and_others_may_be_lost() {
    let start = "for n in range(20 * (robot.node == (3, 3))):
    robot.send(Node(3, 2), bytes([n]) * 200, acknowledged=True)
    robot.send(Node(2, 3), bytes([n]))";
    let lab = waiting(start, "print(len(message), message[0])");
    lab.run(0, "--set radio.loss=0.4");
    let (mut sure, unsure): (Vec<_>, Vec<_>) = lab
        .printed()
        .into_iter()
        .partition(|line| line.starts_with("200 "));
    let mut all = Vec::from_iter((0..20).map(|number| format!("200 {number}")));
    sure.sort();
    all.sort();
    assert_eq!(sure, all);
    assert!((1..20).contains(&unsure.len()), "{unsure:?}");
}

#[test]
fn many_long_messages_at_once_all_arrive() {
    let start = "for n in range(3): robot.broadcast(bytes([robot.id, n]) * 150)";
    let heard = |start: &str| {
        let lab = waiting(start, "print(robot.id, message[0], message[1])");
        lab.run(0, "");
        BTreeSet::from_iter(lab.printed())
    };
    assert_eq!(heard(start), heard(&start.replace("150", "1")));
}

#[test]
fn the_fragments_of_several_long_messages_add_up_across_tries() {
    let start = "for n in range(2 * (robot.node == (3, 3))):
    robot.send(Node(3, 2), bytes([n]) * 3000, acknowledged=True)";
    let lab = waiting(start, "print(len(message))");
    lab.run(0, "--set radio.loss=0.3");
    assert_eq!(lab.printed(), ["3000"; 2]);
}

#[test]
fn a_sub_cycle_may_stand_and_robots_may_be_handed_back_as_they_decide() {
    let decide = format!(
        "self.steps += 1
if self.steps == 2:
    {}
    return robot.hand_back()
if robot.node.box == (0, 0):
    return Heading.ACROSS if robot.node == robot.shape.exit else Heading.ALONG",
        REPLAY.replace('\n', "\n    ")
    );
    let lab = Lab::with_method(&[("steps = 0", ""), ("decide(self, robot)", &decide)]);
    let (_, summary) = lab.run(0, "");
    let change = &summary["changes"][0];
    assert_eq!([&change["secondary_steps"], &change["hold_steps"]], [1, 0]);
}

#[test]
fn chance_and_the_clock_repeat_and_what_is_printed_is_in_order_of_time() {
    let show = "import random, time\nprint(random.random(), time.monotonic() == robot.now_s)";
    let lab = waiting(show, "pass");
    let (_, summary) = lab.run(0, "");
    lab.expect(0, "run small.toml --method mine.py --out processes");
    assert_eq!(
        lab.json("processes/summary.json")["digest"],
        summary["digest"]
    );
    let log = lab.read("out/method.log");
    assert_eq!(log, lab.read("processes/method.log"));

    let printed = BTreeSet::from_iter(lab.printed());
    assert_eq!(printed.len(), 12);
    assert!(printed.iter().all(|line| line.ends_with("True")));
    let time = |line: &str| line.split(' ').next().unwrap().parse::<f64>().unwrap();
    assert!(log.lines().map(time).is_sorted());
}

#[test]
fn a_flood_of_output_is_cut_with_a_note() {
    let lab = waiting("print('x' * 1000000 * (robot.id == 4), end='')", "pass");
    lab.run(0, "");
    let printed = lab.printed();
    assert_eq!((printed.len(), printed[0].len()), (2, 16 << 10));
    assert!(printed[1].contains("The rest is left out"));
}

#[test]
fn the_examples_give_one_digest_on_every_python_3() {
    let pythons = env::var("SCULPT_TEST_PYTHONS").unwrap_or("python3".to_owned());
    let pythons = pythons.split(':').filter(|path| !path.contains("/2.7"));
    for method in [MEMORY_MESSAGE, PASS_BACK] {
        let digest = |options: String| {
            let lab = Lab::new();
            lab.expect(
                0,
                &format!("run small.toml --method {method} --out out {options}"),
            );
            lab.json("out/summary.json")["digest"].clone()
        };
        let in_processes = digest(String::new());
        for python in pythons.clone() {
            let options = format!("--engine sim --set custom_method.python={python}");
            assert_eq!(digest(options), in_processes, "{python}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn methods_are_forked_on_both_engines_each_with_its_own_seed_and_folder() {
    let start = format!(
        "import os, random\nassert '--forks' in open('/proc/self/cmdline').read()\n\
         os.mkdir('mine')\nprint(random.random())\n{REPLAY}\nrobot.hand_back()"
    );
    let lab = Lab::with_method(&[("start(self, robot)", &start)]);
    let [on_sim, on_process] = ["sim", "process"].map(|engine| {
        lab.expect(
            0,
            &format!("run small.toml --method mine.py --engine {engine} --out {engine}"),
        );
        lab.read(&format!("{engine}/method.log"))
    });
    assert_eq!(on_sim, on_process);
    let draws = on_sim.lines().map(|line| line.rsplit(' ').next());
    assert_eq!(BTreeSet::from_iter(draws).len(), 12);
}
