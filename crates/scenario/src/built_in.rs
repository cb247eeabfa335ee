//! The scenarios, example programs and example methods that are compiled into the binary.

macro_rules! embed {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("../../../scenarios/", $name, ".toml"))),)*]
    };
}

const SCENARIOS: &[(&str, &str)] = embed![
    "bays-human",
    "bays-n-to-u",
    "bays-persistence",
    "blackout",
    "clock-jump",
    "crash",
    "crowded-air",
    "freeze",
    "holes",
    "large",
    "letters",
    "lossy",
    "n-to-u",
    "n-to-u-at-once",
    "no-sync",
    "paper-addition",
    "paper-subtraction",
    "partition",
    "persistence",
    "random",
    "slow-radio",
    "starter",
    "wandering-clocks",
];

/// An example program's files, each with its name. The scenario is first.
pub type ProgramFiles = [(&'static str, &'static str); 4];

macro_rules! embed_programs {
    ($($name:literal,)*) => {
        &[$(($name, embed_programs!($name: "scenario.toml", "usr_code.py", "init_pose.csv", "score.py")),)*]
    };
    ($name:literal: $($file:literal),*) => {
        [$(($file, include_str!(concat!("../../../scenarios/programs/", $name, "/", $file))),)*]
    };
}

const PROGRAMS: &[(&str, ProgramFiles)] =
    embed_programs!["charging-loop", "fireflies", "gradient", "orbit",];

/// Each example method's name, and its `method.py`.
pub const METHODS: [(&str, &str); 2] = [
    (
        "memory-message",
        include_str!("../../../scenarios/methods/memory-message/method.py"),
    ),
    (
        "pass-back",
        include_str!("../../../scenarios/methods/pass-back/method.py"),
    ),
];

pub fn method(wanted: &str) -> Option<&'static str> {
    let mut methods = METHODS.into_iter();
    methods.find_map(|(name, text)| (name == wanted).then_some(text))
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    SCENARIOS.iter().map(|&(name, _)| name)
}

/// Each name, with the comment on its file's first line.
pub fn summaries() -> impl Iterator<Item = (&'static str, &'static str)> {
    SCENARIOS
        .iter()
        .map(|&(name, text)| (name, first_comment(text)))
}

pub fn program_summaries() -> impl Iterator<Item = (&'static str, &'static str)> {
    PROGRAMS
        .iter()
        .map(|&(name, [(_, scenario), ..])| (name, first_comment(scenario)))
}

fn first_comment(text: &str) -> &str {
    let comment = text.lines().next().and_then(|line| line.strip_prefix("# "));
    comment.unwrap_or_default()
}

pub fn program(wanted: &str) -> Option<ProgramFiles> {
    PROGRAMS
        .iter()
        .find_map(|&(name, files)| (name == wanted).then_some(files))
}

pub fn text(wanted: &str) -> Option<&'static str> {
    let mut scenarios = SCENARIOS.iter();
    scenarios.find_map(|&(name, text)| (name == wanted).then_some(text))
}
