//! `sculpt explain`.

use crate::common::Desk;

fn story(arguments: &str) -> String {
    let desk = Desk::new();
    desk.expect(1, &format!("run {arguments} --engine sim --out out"));
    let said = desk.expect(0, "explain out");
    assert!(!said.contains("differs from the stored run"), "{said}");
    said
}

#[test]
fn the_story_names_the_message_that_was_missed_and_what_became_of_it() {
    for (arguments, expected) in [
        (
            "paper-addition --set 'radio_change=[{step=1,to=15,loss=1}]'",
            ["robot 15 lacked the notice of change 1", "lost: random"],
        ),
        (
            r#"paper-addition --method movement --set 'fault=[{kind="blackout",step=8,steps=2}]'"#,
            ["lacked its heading for step", "lost: blackout"],
        ),
        (
            "paper-subtraction --set 'radio_change=[{step=3,to=5,loss=1}]'",
            [
                "robot 5 lacked the memory message of change 1",
                "It never arrived",
            ],
        ),
        (
            "paper-addition --set 'radio_change=[{step=1,to=15,latency=\"20s\"}]'",
            ["robot 15 lacked the notice", "arrived too late"],
        ),
        (
            "paper-subtraction --set 'radio_change=[{step=5,to=4,loss=1}]'",
            ["robot 4 lacked the call to end the hold", "lost: random"],
        ),
        (
            "bays-n-to-u --set radio.latency=1s",
            ["met in the station", "It needed the positions"],
        ),
        ("no-sync", ["the robots' clocks were", "It needed beacons"]),
        ("freeze", ["not a lost message", "freeze of robot"]),
    ] {
        let said = story(arguments);
        assert!(
            expected.iter().all(|text| said.contains(text)),
            "{arguments}: {said}"
        );
    }
}

#[test]
fn with_bays_the_story_still_finds_a_lost_memory_message_or_a_flat_battery() {
    let bays = "paper-subtraction --set station.kind=bays";
    let said = story(&format!(
        "{bays} --set 'shape.map=E##' --set 'gesture=[{{add=[1,1]}},{{add=[0,1]}}]' \
         --set 'wall=[{{from=[2.2,0.6],to=[3.7,-1.8]}}]'"
    ));
    assert!(
        said.contains("robot 14 lacked the memory message") && said.contains("120 wall"),
        "{said}"
    );
    let said = story(&format!(
        "{bays} --set battery.endurance=3m --set battery.recharge=1h"
    ));
    assert!(said.contains("cause: a flat battery"), "{said}");
}

#[test]
fn a_programs_story_lists_what_was_sent_its_way() {
    let desk = Desk::new();
    desk.write(
        "usr_code.py",
        "def usr(robot):\n    robot.send_msg('a')\n    robot.delay()\n    robot.recv_msg()[0]",
    );
    desk.expect(1, "run usr_code.py --set swarm.robots=2 --set 'radio_change=[{to=1,loss=1}]' --engine sim --out out");
    let said = desk.expect(0, "explain out");
    assert!(
        said.contains("IndexError") && said.contains("from robot 0 lost: random"),
        "{said}"
    );
}

#[test]
fn a_pass_has_no_story_and_another_folder_is_refused() {
    let desk = Desk::new();
    desk.expect(0, "run paper-addition --engine sim --out out");
    assert!(
        desk.expect(0, "explain out")
            .contains("no failure to explain")
    );
    assert!(desk.expect(2, "explain .").contains("cannot read"));
}
