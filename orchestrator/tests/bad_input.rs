//! Bad input exits 2, points at the line, and says how to mend it.

mod common;

use common::Desk;

/// Five lines, to which a case adds its own from line 6.
const SHAPE: &str = "[shape]\nmap = '''\n#..\nE##\n'''\n";

#[track_caller]
fn assert_refused(contents: impl AsRef<[u8]>, phrases: &[&str]) {
    let desk = Desk::new();
    desk.write("bad.toml", contents);
    let complaint = desk.expect(2, "check bad.toml");
    for phrase in phrases {
        assert!(complaint.contains(phrase), "no {phrase:?} in: {complaint}");
    }
}

/// Adds `lines` to a valid shape. The last of them must get the blame.
#[track_caller]
fn assert_last_line_refused(lines: &str, phrase: &str) {
    let text = format!("{SHAPE}{lines}");
    let place = format!("bad.toml:{}:", text.lines().count());
    assert_refused(text, &[&place, phrase]);
}

#[track_caller]
fn assert_map_refused(rows: &str, phrases: &[&str]) {
    assert_refused(format!("[shape]\nmap = '''\n{rows}\n'''"), phrases);
}

#[test]
fn an_unknown_key_gets_the_nearest_known_one() {
    assert_last_line_refused("[radio]\nlatancy = '1s'", "did you mean `latency`?");
    assert_last_line_refused(
        "[[gestures]]",
        "did you mean `gesture`, or `random.gestures`?",
    );
    assert_last_line_refused("[clock]\nloss = 0.1", "`radio.loss`");
    assert_last_line_refused("seed = 3", "belongs at the top");
}

#[test]
fn a_hint_never_points_at_a_key_with_another_meaning() {
    for (lines, hint) in [
        ("[[radio_change]]\nrobots = [300]", "there is no robot 300"),
        (
            "[[radio_change]]\nto = 3\nbit_rate = 9600",
            "all of a sender's links",
        ),
        ("[[wall]]", "`wall.1.from` is missing"),
        ("[radio]\ncarrier_sense = true", "needs a shared channel"),
        ("[[radio_change]]\nsteps = 3", "lasts until a later one"),
        ("[[gesture]]\nrobots = [3]", "a gesture names a box"),
        ("[[fault]]\nloss = 1", "use `kind`"),
        ("[radio]\nstep = 3", "use `preset`, `range_m`"),
        ("[radio]\nkind = 'crash'", "in a [[fault]] entry"),
    ] {
        assert_last_line_refused(lines, hint);
    }
}

#[test]
fn a_bad_map_points_at_the_box() {
    assert_map_refused("..#\nE#.", &["bad.toml:3:3", "[2, 1] is not joined"]);
    assert_map_refused("E#\n##", &["bad.toml:4:1", "[0, 0] blocks the corridor"]);
    assert_map_refused("E#E", &["bad.toml:3:3", "second root"]);
    assert_map_refused("Ex", &["bad.toml:3:2", "# for in"]);
    assert_map_refused("##", &["bad.toml:2:", "no root"]);
}

#[test]
fn spaces_are_never_taken_for_boxes_or_dropped_from_between_them() {
    assert_map_refused(" #\nE##", &["bad.toml:4:1", "do not line up"]);
    assert_map_refused("# #\nE##", &["bad.toml:3:", ". for out"]);
}

#[test]
fn an_illegal_gesture_says_why() {
    assert_last_line_refused("[[gesture]]\nremove = [1, 0]", "cutting off box [2, 0]");
    assert_last_line_refused("[[gesture]]\nremove = [0, 0]", "is the root");
    assert_last_line_refused("[[gesture]]\nadd = [3, 1]", "shares no side");
    assert_last_line_refused("[[gesture]]\nadd = [0, -1]", "in the corridor");
    assert_last_line_refused(
        "[[gesture]]\nadd = [1, 1]\n[[gesture]]\nadd = [1, 1]",
        "already",
    );
    assert_last_line_refused("[[gesture]]", "one of `add` and `remove`");
}

#[test]
fn the_swarm_must_fill_the_largest_shape() {
    assert_last_line_refused("[swarm]\nrobots = 17", "18 are needed");
    assert_last_line_refused(
        "[[gesture]]\nadd = [1, 1]\n[swarm]\nrobots = 18",
        "22 are needed",
    );
}

#[test]
fn settings_must_agree_with_each_other() {
    assert_last_line_refused("[swarm]\nstep = '2.9s'", "longer than 2.94 s");
    assert_last_line_refused("[swarm]\ndiameter_m = 0.2", "less than `edge_m`");
    assert_last_line_refused("[radio]\nshared_channel = true", "`bit_rate");
    assert_last_line_refused(
        "[[radio_change]]\nstep = 2\nshared_channel = true",
        "`bit_rate",
    );
    assert_last_line_refused(
        "[[radio_change]]\nmax_frame_bytes = 32",
        "belongs in [radio]",
    );
}

#[test]
fn nothing_may_come_after_the_last_step() {
    for entry in ["[[gesture]]\nadd = [1, 1]", "[[fault]]\nkind = 'blackout'"] {
        let text = format!("steps = 10\n{SHAPE}{entry}\nstep = 11");
        assert_refused(text, &["bad.toml:9:", "ends after step 10"]);
    }
}

#[test]
fn a_fault_must_make_sense() {
    let crash = "[[fault]]\nkind = 'crash'\nstep = 4";
    assert_last_line_refused(&format!("{crash}\nrobots = [38]"), "from 0 to 37");
    assert_last_line_refused(&format!("{crash}\nafter = '12s'"), "not within a step");
    assert_last_line_refused(&format!("{crash}\nby = '1s'"), "only a clock-jump");
    assert_refused(
        format!("{SHAPE}{crash}"),
        &["bad.toml:6:", "`fault.1.robots` is missing"],
    );
}

#[test]
fn an_ambiguous_value_is_not_guessed() {
    assert_last_line_refused("[radio]\nloss = 30", "\"30%\" or 0.3");
    assert_last_line_refused("[radio]\nlatency = 20", "\"20ms\" or \"20s\"");
    assert_last_line_refused("[radio]\nloss = 0,3", "with a point");
    assert_last_line_refused("[radio]\nlatency = '1,5s'", "with a point");
    assert_last_line_refused("[swarm]\nrobots = 1.000", "whole number");
    assert_last_line_refused("[radio]\nbit_rate = '30kB/s'", "means bytes");
    assert_last_line_refused("[radio]\nbit_rate = '250.000'", "bits a second");
}

#[test]
fn broken_toml_gets_a_mend() {
    assert_last_line_refused("[radio]\nlatency = 20ms", "latency = \"20ms\"");
    assert_last_line_refused("gate = “west”", "straight quotes");
    assert_last_line_refused("[gesture]", "[[gesture]]");
    assert_last_line_refused("[shape]", "once");
}

#[test]
fn an_unknown_protocol_gets_the_known_ones() {
    assert_refused(
        format!("protocol = 'safe'\n{SHAPE}"),
        &["`paper` or `guarded`"],
    );
}

#[test]
fn limits_are_stated() {
    assert_refused(vec![b'\n'; (68 << 20) + 1], &["the limit is 68 MB"]);
    assert_map_refused(
        &format!("E{}", "#".repeat(12_000)),
        &["bad.toml:2:", "limit is 12000"],
    );
    assert_map_refused(&format!("E{}", ".".repeat(1_000_000)), &["up to 1000000"]);
    assert_last_line_refused(&"[[fault]]\n".repeat(2_001), "limit is 2000");
    let decades = format!("steps = 10000000\n{SHAPE}[swarm]\nstep = '1h'");
    assert_refused(decades, &["bad.toml:1:", "too long to simulate"]);
}

#[test]
fn a_line_too_long_to_show_is_only_named() {
    assert_map_refused(
        &format!("E{}#", ".".repeat(100_000)),
        &["bad.toml:3: box [100001, 0]"],
    );
}

#[test]
fn what_is_not_a_scenario_says_so() {
    assert_refused("", &["no `shape.map`"]);
    assert_refused(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", &["not text"]);
    let desk = Desk::new();
    assert!(desk.expect(2, "check .").contains("is a folder"));
    let unknown = desk.expect(2, "check n-to-v");
    assert!(unknown.contains("did you mean `n-to-u`?") && unknown.contains("`persistence`"));
}

#[test]
fn a_radio_that_would_exhaust_memory_is_refused_at_once() {
    let said = Desk::new().expect(2, "run n-to-u --set radio.latency=24h");
    assert!(
        said.contains("frames would be on their way at once"),
        "{said}"
    );
}
