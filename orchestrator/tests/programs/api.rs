//! The Coachbot API, in each profile and on each Python.

use crate::lab::{EXACT, Lab, assert_near, pythons};

const POSES: &str = "7,0,0,0\n3,0,0.5,1\n";

#[test]
fn the_testbed_pads_messages_and_has_hardware_ids() {
    let lab = Lab::with_poses(
        POSES,
        r#"
log = open("experiment_log", "wb")
log.write("text\n")
assert robot.id not in (7, 3)
assert robot.get_pose() == {7: (0, 0, 0), 3: (0, 0.5, 1)}[robot.virtual_id()]
assert robot.get_pose() is None
assert robot.send_msg(b"\xff") is True
robot.send_msg("x" * 100)
assert robot.recv_msg() == []
before = robot.get_clock()
robot.delay()
print("%.3f" % (robot.get_clock() - before))
assert robot.recv_msg() == [b"\xff" + b"\0" * 63, "x" * 64]
assert robot.recv_msg() == []
assert not hasattr(robot, "stop_sim")
robot.logger.info("got %d", 2)
while True:
    robot.delay()"#,
    );
    for python in pythons() {
        lab.run(0, &format!("{EXACT} --set duration=1s {python}"));
        assert_eq!(lab.printed(1), "0.201\nINFO got 2\n");
        assert_eq!(lab.read("out/robots/0/experiment_log"), "text\n");
    }
}

#[test]
fn the_simulator_takes_its_figures_from_config_json() {
    let lab = Lab::with_poses(
        &format!("{POSES}9,0,2,0\n4,1,1,0\n"),
        r#"
assert robot.virtual_id == robot.assigned_id == [7, 3, 9][robot.id]
assert isinstance(robot.get_pose(), list) and robot.get_pose() is False
for n in range(5):
    assert robot.send_msg("%d-%d-cut" % (robot.id, n)) is None
robot.start_new_loop(100)
robot.log([robot.id] + robot.recv_msg(clear=True))
assert 0 <= robot.random.random() < 1
robot.delay(1000 if robot.id else 300)
robot.stop_sim()
robot.delay(5000)"#,
    );
    let config = r#"{"NUMBER_OF_ROBOTS": 3, "COMM_RANGE": 1, "NUM_OF_MSGS": 2, "MSG_SIZE": 3}"#;
    lab.write("bot/config.json", config);
    for python in pythons() {
        lab.run(0, &format!("--set radio.jitter=0 {python}"));
        assert_eq!(
            lab.read("out/robots/0/coachbot_logs/7_0_log.csv"),
            "0,1-3,1-4\r\n"
        );
        assert_eq!(lab.read("out/robots/2/coachbot_logs/9_2_log.csv"), "2\r\n");
        assert_eq!(lab.summary()["sim_seconds"], 0.5);
    }
}

/// Programs are told of frames in advance, so this is what keeps the radio honest.
#[test]
fn a_busy_loop_hears_a_message_as_it_arrives_and_no_sooner() {
    let lab = Lab::new(
        r#"
if robot.id == 50:
    robot.delay(103)
    robot.send_msg("a")
else:
    while not robot.recv_msg():
        pass
    print("%.3f" % robot.get_clock())"#,
    );
    for (latency, heard) in [
        ("20ms", "0.124"),
        ("7.5ms", "0.112"),
        ("1s", "1.104"),
        ("0", "0.105"),
    ] {
        lab.run(0, &format!("{EXACT} --set radio.latency={latency}"));
        assert_eq!(lab.printed(1).trim(), heard, "at {latency}");
    }
}

#[test]
fn poses_come_thirty_times_a_second_with_their_noise() {
    let lab = Lab::new(
        r#"
poses = []
while robot.get_clock() < 20:
    poses += filter(None, [robot.get_pose()])
spread = lambda i: (sum(pose[i] ** 2 for pose in poses) / len(poses)) ** 0.5
print("%d %f %f" % (len(poses), spread(0), spread(2)))"#,
    );
    lab.run(0, "--set swarm.robots=1");
    let printed = lab.printed(0);
    let figures = printed.split_whitespace().map(|word| word.parse().unwrap());
    for (figure, expected) in figures.zip([600.0, 0.0002, 0.03]) {
        assert_near(figure, expected, expected / 10.0);
    }
}

#[test]
fn a_program_in_any_language_is_told_nothing_in_advance() {
    let lab = Lab::new("pass");
    let script = r#"
while read -r word a b c <&3; do
    case $word in
    start) echo ready >&4 ;;
    heard) echo "heard $a $b $c" ;;
    wake)
        [ "$a" != 0 ] || echo "send text 6869" >&4
        [ "$a" -lt 18000000 ] || echo "wake $a $b"
        if [ "$a" -lt 21000000 ]; then echo "sleep $((a + 3000000))"; else echo done; fi >&4 ;;
    esac
done"#;
    lab.write("bot/robot.sh", script);
    lab.write(
        "bot/scenario.toml",
        "[program]\ncommand = ['sh', 'robot.sh']\npad_messages = false",
    );
    for engine in ["sim", "process"] {
        lab.run(0, &format!("{EXACT} --engine {engine}"));
        let expected = "wake 18000000 18000000\nheard 20000000 text 6869\nwake 21000000 21000000\n";
        assert_eq!(lab.printed(0), expected);
    }
}

#[test]
fn the_simulator_carries_a_list_and_the_testbed_does_not() {
    let lab = Lab::new(
        "robot.send_msg([1.5, {'a': None}])\nrobot.delay(50)\nprint(robot.recv_msg() == [[1.5, {'a': None}]])",
    );
    for python in pythons() {
        lab.run(0, &format!("{python} --set program.profile=simulator"));
        assert_eq!(lab.printed(0), "True\n");
    }
    assert!(lab.run(1, "").contains("takes str or bytes, not list"));
}
