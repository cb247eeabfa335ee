//! A seed gives one run.

use std::fs;
use std::process::Command;

use crate::lab::{Lab, pythons};

/// It uses every source of difference that a program has, and lets them all steer the wheels.
const RESTLESS: &str = r#"
import datetime, os, random, time, timeit
draws = [random.random, random.Random().random, random.SystemRandom().random]
try:
    import numpy
    draws.append(numpy.random.rand)
except ImportError:
    pass
random.seed()
began = time.time()
while time.time() - began < 1.5:
    robot.send_msg(os.urandom(4))
    noise = sum(draw() for draw in draws) + len(robot.recv_msg()) + hash("a") % 7
    noise += timeit.default_timer() + datetime.datetime.now().microsecond * 1e-6
    robot.set_vel(noise, 20 * (robot.get_pose() or [0.1])[0])
    if random.random() < 0.1:
        time.sleep(random.random() / 10)
print(noise)"#;

#[test]
fn a_seed_gives_one_digest_on_either_engine_and_from_its_own_folder() {
    let lab = Lab::with_poses("0,0,0,0\n1,0,0.5,0\n2,0.5,0,1\n", RESTLESS);
    for python in pythons() {
        let run = |arguments: &str| {
            lab.run(
                0,
                &format!("{python} --set radio.loss=0.3 --set clock.wander_ppm=50 {arguments}"),
            );
            (lab.summary()["digest"].clone(), lab.printed(2))
        };
        let first = run("");
        assert_ne!(lab.printed(0), lab.printed(1));
        assert_ne!(run("--seed 2"), first);
        assert_eq!(run("--engine process"), first);

        fs::rename(lab.path("bot"), lab.path("moved")).unwrap();
        _ = fs::remove_dir_all(lab.path("again"));
        lab.expect(0, "run out/scenario.toml --engine sim --out again");
        assert_eq!(lab.json("again/summary.json")["digest"], first.0);
        fs::rename(lab.path("moved"), lab.path("bot")).unwrap();
    }
}

/// It draws nothing itself, so its digest is the same on every Python.
#[test]
fn the_digest_of_a_program_is_pinned() {
    let lab = Lab::with_poses(
        "0,0,0,0\n1,0.3,0,3\n2,0,0.4,-1\n",
        r#"
while True:
    robot.send_msg("a")
    pose = robot.get_pose()
    if pose:
        robot.set_vel(40 - len(robot.recv_msg()), 40 + 10 * pose[1])
        robot.set_led(100 * pose[0], 0, 0)
    robot.delay(7)"#,
    );
    for python in pythons() {
        lab.run(
            0,
            &format!("{python} --set duration=4s --set radio.loss=0.2"),
        );
        assert_eq!(
            lab.summary()["digest"],
            "ad039c0f505d1f47883bdff39ec9a0ce35959ead39192aa16d92d69a1ab07eb0"
        );
    }
}

/// Python hashes an object by its address, which even the length of a path can alter.
#[test]
fn a_set_of_objects_has_one_order_for_each_seed() {
    let lab = Lab::with_source(
        r#"
class Neighbour:
    def __init__(self, number):
        self.number = number
class Mixin(object):
    pass
class Pair(Mixin, tuple):
    pass
class Slotted(object):
    __slots__ = ()
def usr(robot):
    assert Pair([1, 2]) in {(1, 2)} and len({Slotted(), Slotted()}) == 2
    near = set(Neighbour(number) for number in range(30))
    assert all(each in near and list(vars(each)) == ["number"] for each in near)
    print([each.number for each in near])"#,
    );
    for python in pythons() {
        let order = |arguments| {
            lab.run(0, &format!("{python} {arguments}"));
            lab.printed(0)
        };
        let (other_seed, first) = (order("--seed 2"), order(""));
        assert_ne!(other_seed, first);
        assert_eq!(order("--engine process"), first);
        _ = fs::remove_dir_all(lab.path("again"));
        lab.expect(0, "run out/scenario.toml --engine sim --out again");
        assert_eq!(lab.read("again/robots/0/output.txt"), first, "{python}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn programs_have_fixed_addresses_wherever_the_system_allows_it() {
    let probe = Command::new("setarch").args(["-R", "true"]).output();
    let is_allowed = probe.is_ok_and(|it| it.status.success());
    let lab = Lab::new("print((id(None), id(object())))");
    let [on_sim, on_process] = ["sim", "process"].map(|engine| {
        lab.run(0, &format!("--engine {engine}"));
        [0, 1].map(|robot| lab.printed(robot))
    });
    assert!(
        on_sim == on_process || !is_allowed,
        "{on_sim:?} {on_process:?}"
    );
}
