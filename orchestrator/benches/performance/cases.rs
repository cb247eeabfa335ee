//! What the benchmark runs.

use sculpt_scenario::built_in;

const N_TO_U: &str = include_str!("../../../scenarios/n-to-u.toml");

const RADIO_WORKLOAD: &str = "swarm = { robots = 100, start = 'formed', beacon = '100ms' }
shape.map = '''\n#####\n#####\n#####\nE####'''";

/// Every robot is in range of all the others.
const SHARED_CHANNEL: &str =
    "range_m = 10, bit_rate = 250_000, shared_channel = true, carrier_sense = true";

/// Sends ten times a second.
const TALKER: &str = "def usr(robot):
    robot.delay(robot.id)
    loops = 0
    while True:
        robot.send_msg('robot %d loop %d' % (robot.id, loops))
        robot.recv_msg()
        loops += 1
        robot.delay(98)
";

/// Never waits.
const BUSY_LOOP: &str = "def usr(robot):
    while True:
        pose = robot.get_pose()
        if pose:
            robot.send_msg('%f' % pose[0])
        robot.recv_msg()
        robot.set_vel(10, 20)
";

/// Ends at once.
const NUMPY_START: &str = "import numpy
def usr(robot):
    robot.set_led(*100 * numpy.random.rand(3))
";

/// Prints its memory once all have started.
const NUMPY_MEMORY: &str = "import numpy
def usr(robot):
    robot.delay(100 * numpy.random.rand())
    print(open('/proc/self/smaps_rollup').read())
    robot.delay(200)
";

/// The search that stands for `sculpt chaos`.
pub(crate) const CHAOS_SEEDS: u32 = 400;

pub(crate) struct Case {
    pub name: String,
    pub arguments: String,
    /// `case.toml`, and the files that it names.
    pub files: Vec<(&'static str, String)>,
    pub outcome: &'static str,
}

impl Case {
    fn new(name: &str, engine: &str, scenario: String) -> Self {
        Self {
            name: format!("{name}, {engine}"),
            arguments: format!("run case.toml --out run --engine {engine}"),
            files: vec![("case.toml", scenario)],
            outcome: "pass",
        }
    }

    pub(crate) fn chaos() -> Self {
        Self {
            name: format!("chaos, {CHAOS_SEEDS} seeds"),
            arguments: format!("chaos --seeds {CHAOS_SEEDS} --out run"),
            files: Vec::new(),
            outcome: "pass",
        }
    }

    /// N to U on `sim`, by a built-in method or an example in Python.
    fn by_method(name: &str, code: Option<&str>) -> Self {
        let mut case = Self::new(
            &format!("N to U by the method {name}"),
            "sim",
            N_TO_U.to_owned(),
        );
        case.arguments += &format!(" --method {}", code.map_or(name, |_| "method.py"));
        case.files
            .extend(code.map(|code| ("method.py", code.to_owned())));
        case
    }

    /// Robots in rows of ten, most with eight neighbours in range.
    fn of_program(robots: u16, kind: &str, engine: &str, code: &str, seconds: u32) -> Self {
        let scenario = format!(
            "duration = '{seconds}s'\nradio.range_m = 0.3\nfloor.max_y_m = 25\n\
             program = {{ file = 'usr_code.py', poses = 'poses.csv', profile = 'simulator' }}"
        );
        let pose = |id: u16| {
            let [x, y] = [id % 10, id / 10].map(|place| 0.2 * f64::from(place));
            format!("{id},{x:.1},{y:.1},0\n")
        };
        let name = format!("{robots} {kind} programs for {seconds} s");
        let mut case = Self::new(&name, engine, scenario);
        case.files.extend([
            ("usr_code.py", code.to_owned()),
            ("poses.csv", (0..robots).map(pose).collect()),
        ]);
        case
    }
}

/// Beside the root, and so near the exit: a change robot that started far from the exit would need a
/// step for every robot.
const ADDITION: &str = "gesture = [{ add = [1, 0] }]";

pub(crate) fn for_speed() -> Vec<Case> {
    let radio = |steps: u32| format!("steps = {steps}\n{RADIO_WORKLOAD}");
    let lossy = format!("radio.loss = 0.1\n{}", radio(500));
    let crowd = |keys| block(256, 60, &format!("radio = {{ {keys} }}"));
    let removal = block(10_000, 60, "gesture = [{ remove = [25, 25] }]");
    vec![
        Case::new("radio workload, 500 steps", "sim", radio(500)),
        Case::new("radio workload, 500 steps, 10% loss", "sim", lossy),
        Case::new("radio workload, 20 steps", "process", radio(20)),
        Case::new("N to U", "sim", N_TO_U.to_owned()),
        Case::new("N to U", "process", N_TO_U.to_owned()),
        Case::new(
            "2,000 robots, an addition",
            "process",
            block(2_000, 12, ADDITION),
        ),
        Case::new("10,000 robots, a removal", "sim", removal),
        Case::new(
            "a crowd of 256 on 802.15.4",
            "sim",
            crowd("preset = '802.15.4'"),
        ),
        Case::new(
            "a crowd of 256 on a shared channel",
            "sim",
            crowd(SHARED_CHANNEL),
        ),
        Case::of_program(100, "talking", "sim", TALKER, 60),
        Case::of_program(100, "talking", "process", TALKER, 60),
        Case::of_program(100, "busy", "sim", BUSY_LOOP, 30),
        Case::of_program(100, "numpy", "sim", NUMPY_START, 1),
        Case::of_program(1_000, "numpy", "sim", NUMPY_MEMORY, 1),
    ]
}

/// Each is a built-in method, and the example that copies it.
pub(crate) fn for_methods() -> [[Case; 2]; 2] {
    [
        ("communication", "memory-message"),
        ("movement", "pass-back"),
    ]
    .map(|(twin, example)| {
        [
            Case::by_method(twin, None),
            Case::by_method(example, built_in::method(example)),
        ]
    })
}

/// Each is one case for a swarm, and the same for ten times the robots.
pub(crate) fn for_growth() -> Vec<[Case; 2]> {
    // A second of warm-up costs less than a second of steps. Both swarms are given the warm-up that
    // the larger needs, so that it is the same share of each run. The largest swarm
    // fills nearly the largest shape that is allowed.
    let sizes = [(1_000, 450), (4_800, 1_000)];
    let pairs = sizes.into_iter().flat_map(|(smaller, warm_up_s)| {
        ["an addition", "guarded, an addition", "guarded, a jam"]
            .map(|kind| [smaller, 10 * smaller].map(|robots| growth_case(kind, robots, warm_up_s)))
    });
    pairs.collect()
}

fn growth_case(kind: &str, robots: usize, warm_up_s: u32) -> Case {
    let protocol = if kind.starts_with("guarded") {
        "guarded"
    } else {
        "paper"
    };
    // A jam takes about a lap to clear, which is far longer than the run.
    let (event, outcome) = match kind.ends_with("jam") {
        true => {
            let frozen = robots / 2;
            let fault = format!(
                "fault = [{{ kind = 'freeze', step = 2, steps = 30, robots = [{frozen}] }}]"
            );
            (fault, "fail")
        }
        false => (ADDITION.to_owned(), "pass"),
    };
    let keys = format!("protocol = '{protocol}'\ntiming.warm_up = '{warm_up_s}s'\n{event}");
    Case {
        outcome,
        ..Case::new(
            &format!("growth, {robots} robots, {kind}"),
            "sim",
            block(robots, 60, &keys),
        )
    }
}

/// A nearly square block, joined to the root by one box.
fn block(robots: usize, steps: u32, more_keys: &str) -> String {
    let boxes = (robots - 20) / 4 - 3;
    let width = boxes.isqrt();
    let rows = (0..boxes)
        .step_by(width)
        .rev()
        .map(|done| "#".repeat(width.min(boxes - done)) + "\n");
    format!(
        "steps = {steps}\nswarm = {{ robots = {robots}, start = 'formed' }}\n{more_keys}\n\
         shape.map = '''\n{}#\nE'''",
        String::from_iter(rows)
    )
}
