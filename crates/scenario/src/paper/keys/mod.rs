//! Every key of a scenario, declared once: its name, field, kind and meaning.
//!
//! A draft holds what was written, over the defaults. Each value is valid alone, but the values
//! have yet to be checked against each other.

mod entries;
mod method_name;

use sculpt_grid::{Bays, Cell, Side};
use sculpt_model::paper::{Chassis, Method, Protocol, Start, TimingOverrides};
use sculpt_model::params::Params;
use sculpt_model::spec::{ClockSpec, RadioSpec};
use sculpt_model::time::Span;

use self::entries::STEPS;
pub(crate) use self::entries::{FaultDraft, GestureDraft, RadioChangeDraft};
use self::method_name::MethodName;
use crate::kinds::{
    Choice, Coordinates, FileName, Flag, Fraction, Integer, Number, Optional, Rows, Time, units,
};
use crate::paper::scenario::GestureStyle;
use crate::radio_update::{PatchDraft, TraceDraft, radio_table};
use crate::requirement::{self, Requirement};
use crate::section::{Key, Section};
use crate::shared_keys::{DELAY, PERIOD, STALL_LIMIT};
use crate::walls::WallDraft;
use crate::{limits, params};

pub(crate) struct Draft {
    pub seed: u64,
    pub method: String,
    pub custom_method: CustomMethodDraft,
    pub protocol: Protocol,
    pub steps: Option<u32>,
    pub requirements: Vec<Requirement>,
    pub params: Params,
    pub shape: ShapeDraft,
    pub random: RandomDraft,
    pub swarm: SwarmDraft,
    pub station: StationDraft,
    pub person: PersonDraft,
    pub radio: RadioSpec,
    pub radio_trace: TraceDraft,
    pub nominal: PatchDraft,
    pub clock: ClockSpec,
    pub battery: BatteryDraft,
    pub timing: TimingOverrides,
    pub gestures: Vec<GestureDraft>,
    pub walls: Vec<WallDraft>,
    pub faults: Vec<FaultDraft>,
    pub radio_changes: Vec<RadioChangeDraft>,
}

impl Default for Draft {
    fn default() -> Self {
        Self {
            seed: 1,
            method: Method::default().name().to_owned(),
            custom_method: CustomMethodDraft::default(),
            protocol: Protocol::Paper,
            steps: None,
            requirements: Vec::new(),
            params: Params::default(),
            shape: ShapeDraft::default(),
            random: RandomDraft::default(),
            swarm: SwarmDraft::default(),
            station: StationDraft::default(),
            person: PersonDraft::default(),
            radio: RadioSpec::default(),
            radio_trace: Default::default(),
            nominal: PatchDraft::default(),
            clock: ClockSpec::default(),
            battery: BatteryDraft::default(),
            timing: TimingOverrides::default(),
            gestures: Vec::new(),
            walls: Vec::new(),
            faults: Vec::new(),
            radio_changes: Vec::new(),
        }
    }
}

impl Section for Draft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let protocol = Choice(&[("paper", Protocol::Paper), ("guarded", Protocol::Guarded)]);
        vec![
            Key::new("seed", &mut self.seed, Integer(0..=u64::MAX))
                .doc("Decides every random draw."),
            Key::new("method", &mut self.method, MethodName)
                .doc("How the swarm makes secondary changes: a built-in method, or the file of your own."),
            Key::new("protocol", &mut self.protocol, protocol)
                .doc("The rules that the robots follow."),
            Key::new("steps", &mut self.steps, Optional(STEPS))
                .doc("The length of the run. By default, one lap past the last change."),
            requirement::key(&mut self.requirements),
            params::key(&mut self.params),
            Key::table("custom_method", &mut self.custom_method).doc("How a method of your own is run."),
            Key::table("shape", &mut self.shape).doc("The shape at the start."),
            Key::table("random", &mut self.random).doc("A shape and gestures drawn from a seed."),
            Key::table("swarm", &mut self.swarm).doc("The robots and their pace."),
            Key::table("station", &mut self.station).doc("Where robots charge."),
            Key::table("person", &mut self.person).doc("How gestures are made."),
            radio_table(&mut self.radio, &mut self.radio_trace),
            Key::table("nominal", &mut self.nominal)
                .doc("What robots are told of the radio. By default, the truth."),
            Key::table("clock", &mut self.clock).doc("How wrong the robots' clocks are."),
            Key::table("battery", &mut self.battery).doc("How long the robots last."),
            Key::table("timing", &mut self.timing).doc("The protocol's waits."),
            Key::list("gesture", &mut self.gestures).doc("Changes to the shape, made in order."),
            Key::list("wall", &mut self.walls).doc("Lines that frames cross badly."),
            Key::list("fault", &mut self.faults).doc("Things that go wrong."),
            Key::list("radio_change", &mut self.radio_changes)
                .doc("New radio settings, from a given step."),
        ]
    }
}

pub(crate) struct CustomMethodDraft {
    pub python: Option<String>,
    pub stall_limit: Span,
}

impl Default for CustomMethodDraft {
    fn default() -> Self {
        Self {
            python: None,
            stall_limit: Span::from_secs(5),
        }
    }
}

impl Section for CustomMethodDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        vec![
            Key::new("python", &mut self.python, Optional(FileName))
                .doc("The interpreter. By default, python3."),
            Key::new("stall_limit", &mut self.stall_limit, STALL_LIMIT)
                .doc("The host's time after which a call that has not returned fails the run."),
        ]
    }
}

pub(crate) struct ShapeDraft {
    pub map: Option<String>,
    pub file: Option<String>,
    pub width: Option<u32>,
    pub threshold: Option<f64>,
    pub invert: Option<bool>,
    pub root: Option<Cell>,
    pub gate: Side,
}

impl Default for ShapeDraft {
    fn default() -> Self {
        Self {
            map: None,
            file: None,
            width: None,
            threshold: None,
            invert: None,
            root: None,
            gate: Side::South,
        }
    }
}

impl Section for ShapeDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let side = Choice(&[
            ("north", Side::North),
            ("east", Side::East),
            ("south", Side::South),
            ("west", Side::West),
        ]);
        vec![
            Key::new("map", &mut self.map, Optional(Rows))
                .doc("One character a box: # in, . out, E the root. Bottom left is [0, 0]."),
            Key::new("file", &mut self.file, Optional(FileName))
                .doc("In place of a map: a file with one, a picture, or a grid of 0 and 1."),
            Key::new(
                "width",
                &mut self.width,
                Optional(Integer(1..=limits::BOXES)),
            )
            .doc("Boxes across a picture or grid. By default, a pixel is a box."),
            Key::new("threshold", &mut self.threshold, Optional(Fraction))
                .doc("The brightness below which a pixel is in. By default, automatic."),
            Key::new("invert", &mut self.invert, Optional(Flag))
                .doc("Whether to swap in and out in a picture or grid."),
            Key::new("root", &mut self.root, Optional(Coordinates))
                .doc("The root, for a map with no E. By default, a file gets one chosen."),
            Key::new("gate", &mut self.gate, side)
                .doc("The side of the root through which robots come and go."),
        ]
    }
}

#[derive(Default)]
pub(crate) struct RandomDraft {
    pub boxes: Option<u32>,
    pub gestures: Option<usize>,
    pub seed: Option<u64>,
}

impl Section for RandomDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let gestures = Optional(Integer(0..=limits::LIST_ENTRIES));
        vec![
            Key::new(
                "boxes",
                &mut self.boxes,
                Optional(Integer(1..=limits::BOXES)),
            )
            .doc("The size of a random shape, in place of a map."),
            Key::new("gestures", &mut self.gestures, gestures)
                .doc("How many random gestures to make, in place of a list."),
            Key::new("seed", &mut self.seed, Optional(Integer(0..=u64::MAX)))
                .doc("Decides the shape and gestures. By default, the run's seed."),
        ]
    }
}

pub(crate) struct SwarmDraft {
    pub robots: Option<u16>,
    pub start: Start,
    pub step: Span,
    pub beacon: Span,
    pub chassis: Chassis,
}

impl Default for SwarmDraft {
    fn default() -> Self {
        Self {
            robots: None,
            start: Start::default(),
            step: Span::from_secs(12),
            beacon: Span::from_secs(1),
            chassis: Chassis::default(),
        }
    }
}

impl Section for SwarmDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        const LENGTH: Number = Number(0.001..=100.0, units::METRES);
        const SPEED: Number = Number(0.001..=100.0, units::METRES_A_SECOND);
        const ERROR: Number = Number(0.0..=100.0, units::METRES);
        let robots = Optional(Integer(1..=limits::ROBOTS));
        let start = Choice(&[("queue", Start::Queue), ("formed", Start::Formed)]);
        let step = Time(limits::SHORTEST_PERIOD..=limits::STEP);
        vec![
            Key::new("robots", &mut self.robots, robots)
                .doc("By default, 4 for each box of the largest shape, plus 22."),
            Key::new("start", &mut self.start, start)
                .doc("Whether the robots fill an empty shape, or start on its path."),
            Key::new("step", &mut self.step, step).doc("The time for one move."),
            Key::new("beacon", &mut self.beacon, PERIOD).doc("The routine broadcast period."),
            Key::new("edge_m", &mut self.chassis.edge_m, LENGTH).doc("The distance between nodes."),
            Key::new("diameter_m", &mut self.chassis.diameter_m, LENGTH)
                .doc("The width of a robot."),
            Key::new("speed_mps", &mut self.chassis.speed_mps, SPEED)
                .doc("The speed of its wheels."),
            Key::new("speed_spread", &mut self.chassis.speed_spread, Fraction)
                .doc("Each robot draws its speed uniformly, plus or minus this share."),
            Key::new(
                "position_error_m",
                &mut self.chassis.position_error_m,
                ERROR,
            )
            .doc("Each drive ends at a point drawn uniformly within this distance of its node."),
        ]
    }
}

#[derive(Default)]
pub(crate) struct StationDraft {
    pub kind: StationKind,
    pub stem: Option<u16>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum StationKind {
    #[default]
    Rail,
    Bays,
}

impl Section for StationDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let kind = Choice(&[("rail", StationKind::Rail), ("bays", StationKind::Bays)]);
        let stem = Integer(Bays::SHORTEST_STEM as u16..=limits::ROBOTS);
        vec![
            Key::new("kind", &mut self.kind, kind)
                .doc("A rail that moves in step with the shape, or the paper's parking bays."),
            Key::new("stem", &mut self.stem, Optional(stem))
                .doc("Rows between the gate and the first bay. By default, the fewest that clear every box."),
        ]
    }
}

#[derive(Default)]
pub(crate) struct PersonDraft {
    pub gesture: GestureStyle,
}

impl Section for PersonDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let style = Choice(&[("point", GestureStyle::Point), ("turn", GestureStyle::Turn)]);
        vec![
            Key::new("gesture", &mut self.gesture, style)
                .doc("Whether the person points at a box, or turns one robot on the spot."),
        ]
    }
}

#[derive(Default)]
pub(crate) struct BatteryDraft {
    pub endurance: Option<Span>,
    pub recharge: Option<Span>,
}

impl Section for BatteryDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        const TIME: Time = Time(limits::SHORTEST_PERIOD..=limits::BATTERY);
        vec![
            Key::new("endurance", &mut self.endurance, Optional(TIME))
                .doc("From full to flat. By default, batteries never run down."),
            Key::new("recharge", &mut self.recharge, Optional(TIME))
                .doc("From flat to full, on a charger."),
        ]
    }
}

impl Section for TimingOverrides {
    fn keys(&mut self) -> Vec<Key<'_>> {
        vec![
            Key::new("warm_up", &mut self.warm_up, Optional(DELAY))
                .doc("From boot to the first step. By default, automatic."),
            Key::new("notice", &mut self.notice, Optional(DELAY))
                .doc("The least time from a gesture to its change. By default, automatic."),
            Key::new("resume", &mut self.resume, Optional(DELAY))
                .doc("The least time from the end of a hold to a move. By default, automatic."),
            Key::new("retry", &mut self.retry, Optional(PERIOD))
                .doc("Between repeats of an unanswered message. By default, automatic."),
            Key::new("adaptive", &mut self.adaptive, Flag)
                .doc("Whether robots go by the latency and loss that they measure."),
        ]
    }
}
