//! Every kind of file, damaged at random. Each is read or refused, and none crashes sculpt.

mod common;

use std::fs;
use std::path::Path;

use common::Desk;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use sculpt_model::random::Stream;
use sculpt_scenario::{AnyScenario, Source};

const JUNK: &str = "0 1 -1 0.5 1e9 1e308 -1e308 1e-320 65536 4294967296 9223372036854775807 \
    -9223372036854775808 18446744073709551616 nan inf null true [] {} \"\" \" , ; # % : \n \t é \0";

/// Replaces a few words, numbers or bytes with junk, or cuts the file short.
fn damaged(original: &[u8], random: &mut Stream) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.random_range(1..4) {
        let at = random.random_range(0..=bytes.len());
        let is_in_number = |byte: &&u8| byte.is_ascii_digit() || b"-.".contains(byte);
        let next_number = bytes[at..].iter().position(u8::is_ascii_digit);
        let junk = Vec::from_iter(JUNK.split(' '))
            .choose(random)
            .unwrap()
            .bytes();
        match (random.random_range(0..10), next_number) {
            (0, _) => bytes.truncate(at),
            (1, _) if at < bytes.len() => bytes[at] = random.random(),
            (2..4, _) | (_, None) => _ = bytes.splice(at..(at + 2).min(bytes.len()), junk),
            (_, Some(offset)) => {
                let digit = at + offset;
                let start = digit - bytes[..digit].iter().rev().take_while(is_in_number).count();
                let end = digit + bytes[digit..].iter().take_while(is_in_number).count();
                _ = bytes.splice(start..end, junk);
            }
        }
    }
    bytes
}

/// `check` is given each scenario that is still valid. Some must be, and some must not.
fn damage_a_named_file(scenario: &str, samples: &[&[u8]], check: impl Fn(&Desk, AnyScenario)) {
    let desk = Desk::new();
    desk.write("s.toml", scenario);
    desk.write("usr_code.py", "def usr(robot): pass");
    let read = || Source::open(&desk.path("s.toml"))?.resolve_any(&[]);
    let mut random = Stream::seed_from_u64(1);
    for sample in samples {
        desk.write("file", sample);
        read().unwrap();
        let mut valid = 0;
        for _ in 0..300 {
            desk.write("file", damaged(sample, &mut random));
            match read() {
                Ok(scenario) => {
                    check(&desk, scenario);
                    valid += 1;
                }
                Err(error) => {
                    assert!(format!("{:?}", miette::Report::new(error)).contains("help:"));
                }
            }
        }
        assert!((1..300).contains(&valid), "{valid} were valid");
    }
}

/// What a run folder would store must be read back as the same scenario.
fn assert_can_be_stored(desk: &Desk, scenario: AnyScenario) {
    let read = |text: &str| {
        desk.write("stored.toml", text);
        let stored = Source::open(&desk.path("stored.toml"))
            .unwrap()
            .resolve_any(&[]);
        stored.unwrap_or_else(|error| panic!("{error}\n{text}"))
    };
    let text = |scenario: &AnyScenario| match scenario {
        AnyScenario::Paper(scenario) => scenario.to_toml(),
        AnyScenario::Program(scenario) => scenario.to_toml("poses.csv"),
    };
    desk.write("poses.csv", "0,0,0,0\n1,0.5,0,0\n");
    let again = read(&text(&scenario));
    match (&again, &scenario) {
        (AnyScenario::Paper(again), AnyScenario::Paper(first)) => {
            assert_eq!(again.setup, first.setup);
        }
        _ => assert_eq!(text(&again), text(&scenario)),
    }
}

#[test]
fn traces() {
    let k7 = "{\"start_date\": \"2030-01-01 09:00:00\", \"node_count\": 2, \"channels\": [11, 12]}\n\
        datetime,src,dst,channel,pdr\n2030-01-01 09:00:00,0,1,11,0.5\n2030-01-01 09:00:09,1,0,12,1\n";
    let samples = [
        "time_s,loss,latency_ms,rate_kbps\n0,0.1,20,250\n5.5,0.3,35,100\n",
        "timestamp;rtt (ms)\n1900000001;8,5\n1900000002;timeout\n1900000003;9\n",
        "time,sent,lost\n12:00:01,100,1\n12:00:03,100,7\n",
        k7,
    ];
    let scenario = "shape.map = 'E'\nradio.trace = 'file'";
    damage_a_named_file(scenario, &samples.map(str::as_bytes), assert_can_be_stored);
}

#[test]
fn shapes() {
    let samples: [&[u8]; 5] = [
        b"##.\n###\n",
        b"1,1,0\n1,1,1\n",
        b"type octile\nheight 2\nwidth 3\nmap\n..@\n...\n",
        b"P1\n3 2\n1 1 0\n1 1 1\n",
        b"P5\n3 2\n255\n\0\0\xff\0\0\0",
    ];
    damage_a_named_file("shape.file = 'file'", &samples, assert_can_be_stored);
}

#[test]
fn a_simulators_settings() {
    let samples = [
        r#"{"NUMBER_OF_ROBOTS": 2, "COMM_RANGE": 5, "PACKET_SUCCESS_PERC": 0.7, "NUM_OF_MSGS": 8,
            "MSG_SIZE": 64, "SIM_TIME_STEP": 0.05, "SIM_TIME": 5, "WIDTH": 10, "LENGTH": 9}"#,
        r#"{"Swarm_Size": 2, "Com_Range": 0.7}"#,
    ];
    let scenario = "swarm.robots = 2\nprogram.settings = 'file'";
    damage_a_named_file(scenario, &samples.map(str::as_bytes), assert_can_be_stored);
}

#[test]
fn poses() {
    use sculpt_scenario::program::{Poses, parse_poses, write_poses};
    let samples = [
        "0,0.5,-1,0\n1,0,1.25,1.5\n",
        "id;x (cm);y (cm);z;theta (°)\n3;50;1,5;0;90\n",
    ];
    let check = |_: &Desk, scenario| {
        let AnyScenario::Program(scenario) = scenario else {
            panic!()
        };
        let Poses::Rows(poses) = scenario.poses else {
            panic!()
        };
        assert_eq!(parse_poses(&write_poses(&poses)).unwrap(), poses);
    };
    damage_a_named_file("program.poses = 'file'", &samples.map(str::as_bytes), check);
}

/// A panic has another status, or on another thread leaves its mark on standard error.
fn status_of(desk: &Desk, arguments: &str, input: &[u8]) -> i32 {
    let output = desk.command(arguments).output().unwrap();
    let (said, input) = (
        String::from_utf8_lossy(&output.stderr),
        String::from_utf8_lossy(input),
    );
    let status = output
        .status
        .code()
        .filter(|status| (0..=3).contains(status) && !said.contains("panicked"));
    status.unwrap_or_else(|| panic!("{arguments}\n{said}\n{input}"))
}

#[test]
fn a_programs_lines() {
    const TURNS: &str = "ready ahead\nat 1000\nwheels 20 -1e1\nled 0 100 0\nsend text 6869\nloading\nloaded\n\
        sleep 90000000\nwarn 1\nwheels 5 5\nsend bytes 00\nsleep 200000000\nstop\ndone\n";
    let desk = Desk::new();
    desk.write(
        "s.toml",
        "duration = '1s'\nswarm.robots = 2\nprogram.command = ['sh', 'say.sh', 'lines.txt']",
    );
    // It ends its last turn whatever became of the lines, and then reads until the run ends.
    desk.write(
        "say.sh",
        "{ cat \"$1\"; printf '\\ndone\\n'; } >&4; cat <&3 >/dev/null",
    );
    let mut random = Stream::seed_from_u64(1);
    let statuses = Vec::from_iter((0..100).map(|run| {
        let lines = damaged(TURNS.as_bytes(), &mut random);
        desk.write("lines.txt", &lines);
        status_of(
            &desk,
            &format!("run s.toml --engine sim --out {run}"),
            &lines,
        )
    }));
    assert!(statuses.contains(&0) && statuses.contains(&1));
    assert!(statuses.iter().all(|&status| status < 2), "{statuses:?}");
}

#[test]
fn run_folders() {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release");
    let mut random = Stream::seed_from_u64(1);
    let mut statuses = Vec::new();
    for folder in ["24d0724/runs/fail", "e1edcf9/runs/raises"] {
        let desk = Desk::new();
        let entries = releases.join(folder).read_dir().unwrap();
        let mut names =
            Vec::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()));
        names.retain(|name| name.contains('.'));
        names.sort();
        let original = |name: &str| fs::read(releases.join(folder).join(name)).unwrap();
        for name in &names {
            desk.write(&format!("run/{name}"), original(name));
        }
        for name in names.iter().cycle().take(100) {
            let bytes = damaged(&original(name), &mut random);
            desk.write(&format!("run/{name}"), &bytes);
            let kind = ["svg", "gif"].choose(&mut random).unwrap();
            statuses.push(status_of(
                &desk,
                &format!("export run --to 2 --out a.{kind}"),
                &bytes,
            ));
            _ = fs::remove_file(desk.path(&format!("a.{kind}")));
            desk.write(&format!("run/{name}"), original(name));
        }
    }
    assert!(statuses.contains(&0) && statuses.contains(&2));
}
