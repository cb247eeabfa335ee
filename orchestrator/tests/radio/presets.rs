//! The real radios, as a user meets them.

use crate::common::Desk;
use crate::rows::traced;

/// Robot 0 listens. Robot 1 is near it and robot 2 is far, and they send at the same instants.
fn near_and_far() -> Desk {
    let desk = Desk::new();
    desk.write("bot/init_pose.csv", "0,0,0,0\n1,0.2,0,0\n2,0,4,0\n");
    desk.write(
        "bot/usr_code.py",
        "def usr(robot):
    for _ in range(20):
        robot.send_msg(str(robot.virtual_id())) if robot.virtual_id() else robot.get_clock()
        robot.delay(500)
    messages = robot.recv_msg()
    print(len(messages), sorted(set(zip([it[0] for it in messages], robot.get_rssi()))))",
    );
    desk.write(
        "bot/scenario.toml",
        "program = { file = 'usr_code.py', poses = 'init_pose.csv', message_bytes = 30, \
         buffer_messages = 100 }\nclock.drift_ppm = 0\nfloor.max_y_m = 5",
    );
    desk
}

#[test]
fn a_program_hears_the_near_sender_and_can_ask_how_strongly() {
    let desk = near_and_far();
    for (preset, dbm) in [
        ("802.15.4", -47),
        ("nrf24", -47),
        ("wifi", -27),
        ("lora", -33),
    ] {
        let radio = format!("--set radio.preset={preset} --set radio.carrier_sense=false");
        let rows = traced(&desk, &format!("bot {radio}"));
        assert_eq!(
            desk.read("out/robots/0/output.txt"),
            format!("20 [('1', {dbm})]\n")
        );
        let heard_from = |from| rows.iter().find(|row| (row.from, row.to) == (from, 0));
        let [near, far] = [1, 2].map(|from| heard_from(from).unwrap());
        assert_eq!([&near.fate, &far.fate], ["delivered", "collision"]);
        // Thirty dB for each tenfold distance beyond a metre.
        let weaker_db = near.rssi_dbm.unwrap() - far.rssi_dbm.unwrap();
        assert!((weaker_db - 30.0 * 4_f64.log10()).abs() < 0.02, "{preset}");
    }
}

#[test]
fn there_is_no_signal_strength_without_a_preset() {
    let desk = near_and_far();
    let rows = traced(&desk, "bot");
    assert!(rows.iter().all(|row| row.rssi_dbm.is_none()));
    assert_eq!(
        desk.read("out/robots/0/output.txt"),
        "40 [('1', None), ('2', None)]\n"
    );
}

#[test]
fn check_prints_the_range_and_airtime_that_result() {
    for (radio, range, airtime) in [
        ("preset='802.15.4'", "99.3 m", "4.256 ms"),
        ("preset='802.15.4', tx_power_dbm=-30", "9.93 m", "4.256 ms"),
        ("preset='nrf24', bit_rate='250kbps'", "37.8 m", "1.316 ms"),
        (
            "preset='lora', spreading_factor=12, max_frame_bytes=38",
            "2780 m",
            "1974.272 ms",
        ),
    ] {
        for scenario in ["starter", "bot"] {
            let said =
                near_and_far().expect(0, &format!("check {scenario} --set \"radio={{{radio}}}\""));
            assert!(said.contains(&format!("range: {range},")), "{said}");
            assert!(
                said.contains(&format!("{airtime} for the longest")),
                "{said}"
            );
        }
    }
}

#[test]
fn a_key_that_makes_no_sense_is_refused_with_the_key_to_use() {
    for (settings, help) in [
        ("radio.preset=zigbee", "802.15.4"),
        ("radio.tx_power_dbm=3", "set `radio.preset`"),
        ("radio.preset=wifi radio.range_m=3", "`tx_power_dbm`"),
        ("radio.preset=wifi radio.edge_loss=0.1", "`tx_power_dbm`"),
        (
            "radio.preset=wifi radio.noise_floor_dbm=-90",
            "`sensitivity_dbm`",
        ),
        ("radio.preset=wifi radio.spreading_factor=9", "`bit_rate`"),
        (
            "radio.preset=wifi radio.shared_channel=false",
            "always share",
        ),
        ("radio.preset=wifi radio.bit_rate=none", "take airtime"),
        (
            "radio.preset=802.15.4 radio.capture_db=3",
            "`noise_floor_dbm`",
        ),
        (
            "radio.preset=lora radio.bit_rate=9600",
            "`spreading_factor`",
        ),
        (
            "radio.preset=nrf24 radio.carrier_sense=true",
            "no carrier sense",
        ),
        ("radio.preset=wifi nominal.range_m=3", "`tx_power_dbm`"),
        (
            "radio.preset=wifi radio_change=[{step=1,range_m=3}]",
            "`tx_power_dbm`",
        ),
        (
            "radio.preset=wifi radio_change=[{to=1,capture_db=3}]",
            "every",
        ),
        (
            "radio_change=[{step=1,shadowing_db=3}]",
            "set `radio.preset`",
        ),
        ("'radio_change=[{step=1,preset=\"wifi\"}]'", "preset"),
        ("nominal.preset=wifi", "preset"),
    ] {
        let settings = settings.replace(' ', " --set ");
        let said = Desk::new().expect(2, &format!("check paper-addition --set {settings}"));
        assert!(said.contains(help), "{settings}: {said}");
    }
}
