//! Every key of a scenario with a program, declared once.

use sculpt_model::params::Params;
use sculpt_model::program::{ApiSpec, BodySpec, FloorSpec, PHYSICS_STEP, PoseSpec, Profile};
use sculpt_model::spec::{ClockSpec, RadioSpec};
use sculpt_model::time::Span;

use crate::fault::EffectDraft;
use crate::kinds::{
    Bytes, Choice, ColumnNames, CommandLine, FileName, Flag, Fraction, Integer, Number, Optional,
    Time, units,
};
use crate::radio_update::{TraceDraft, UpdateDraft, radio_table};
use crate::requirement::{self, Requirement};
use crate::section::{Key, Section};
use crate::shared_keys::{DELAY, PERIOD, STALL_LIMIT};
use crate::walls::WallDraft;
use crate::{limits, params};

const PROFILE: Choice<Profile> = Choice(&[
    ("testbed", Profile::Testbed),
    ("simulator", Profile::Simulator),
]);
const LENGTH: Number = Number(0.001..=100.0, units::METRES);
const COORDINATE: Number = Number(-limits::FLOOR_M..=limits::FLOOR_M, units::METRES);

pub(crate) struct Draft {
    pub seed: u64,
    pub duration: Span,
    pub requirements: Vec<Requirement>,
    pub params: Params,
    pub program: ProgramDraft,
    pub swarm: SwarmDraft,
    pub pose: PoseSpec,
    pub floor: FloorSpec,
    pub radio: RadioSpec,
    pub radio_trace: TraceDraft,
    pub walls: Vec<WallDraft>,
    pub clock: ClockSpec,
    pub faults: Vec<FaultDraft>,
    pub radio_changes: Vec<RadioChangeDraft>,
}

impl Section for Draft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        vec![
            Key::new("seed", &mut self.seed, Integer(0..=u64::MAX))
                .doc("Decides every random draw."),
            Key::new("duration", &mut self.duration, PERIOD)
                .doc("The length of the run, unless every program ends sooner."),
            requirement::key(&mut self.requirements),
            params::key(&mut self.params),
            Key::table("program", &mut self.program)
                .doc("What the robots run, and how its calls behave."),
            Key::table("swarm", &mut self.swarm).doc("The robots and their bodies."),
            Key::table("pose", &mut self.pose).doc("How robots learn where they are."),
            Key::table("floor", &mut self.floor).doc("Where robots may drive."),
            radio_table(&mut self.radio, &mut self.radio_trace),
            Key::table("clock", &mut self.clock).doc("How wrong the robots' clocks are."),
            Key::list("wall", &mut self.walls).doc("Lines that frames cross badly."),
            Key::list("fault", &mut self.faults).doc("Things that go wrong."),
            Key::list("radio_change", &mut self.radio_changes)
                .doc("New radio settings, from a given time."),
        ]
    }
}

pub(crate) struct ProgramDraft {
    pub file: Option<String>,
    pub command: Option<Vec<String>>,
    pub poses: Option<String>,
    pub pose_columns: Option<String>,
    pub settings: Option<String>,
    pub python: Option<String>,
    pub score: Option<String>,
    pub api: ApiSpec,
}

impl Section for ProgramDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let call_time = Time(Span::from_micros(10)..=Span::from_secs(1));
        let api = &mut self.api;
        vec![
            Key::new("file", &mut self.file, Optional(FileName))
                .doc("A Python file that defines usr(robot)."),
            Key::new("command", &mut self.command, Optional(CommandLine))
                .doc("In place of a file: any program that speaks the line protocol."),
            Key::new("poses", &mut self.poses, Optional(FileName)).doc(
                "Where robots start: a CSV of id,x,y,theta, or a Python file that defines init.",
            ),
            Key::new(
                "pose_columns",
                &mut self.pose_columns,
                Optional(ColumnNames),
            )
            .doc("Names for the columns of the poses, in place of their own."),
            Key::new("settings", &mut self.settings, Optional(FileName))
                .doc("A Coachbot simulator's settings, such as config.json."),
            Key::new("profile", &mut api.profile, PROFILE)
                .doc("Which Coachbot API, and which defaults."),
            Key::new("python", &mut self.python, Optional(FileName))
                .doc("The interpreter. By default, python3."),
            Key::new("score", &mut self.score, Optional(FileName))
                .doc("A script that is given the run folder, and prints named numbers."),
            Key::new("call_time", &mut api.call_time, call_time)
                .doc("The time that each call takes."),
            Key::new("bare_delay", &mut api.bare_delay, PERIOD)
                .doc("The length of a delay() with no argument."),
            Key::new(
                "message_bytes",
                &mut api.message_bytes,
                Bytes(Integer(1..=u16::MAX)),
            )
            .doc("A longer message is cut."),
            Key::new("pad_messages", &mut api.pads_messages, Flag)
                .doc("Whether a shorter message is filled up with zeros."),
            Key::new(
                "buffer_messages",
                &mut api.buffer_messages,
                Integer(1..=1_000_000),
            )
            .doc("A robot keeps this many unread messages, and drops older ones."),
            Key::new("python2_division", &mut api.python2_division, Flag)
                .doc("Whether 7 / 2 is 3, even on Python 3."),
            Key::new("stall_limit", &mut api.stall_limit, STALL_LIMIT)
                .doc("The host's time after which a program that makes no call is stopped."),
            Key::new("may_idle", &mut api.may_idle, Flag)
                .doc("Whether a program that is stopped so counts as idle, and not as failed."),
        ]
    }
}

pub(crate) struct SwarmDraft {
    pub robots: Option<u16>,
    pub body: BodySpec,
}

impl Section for SwarmDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let body = &mut self.body;
        vec![
            Key::new(
                "robots",
                &mut self.robots,
                Optional(Integer(1..=limits::PROGRAM_ROBOTS)),
            )
            .doc("By default, one for each row of the poses."),
            Key::new("diameter_m", &mut body.diameter_m, LENGTH).doc("The width of a robot."),
            Key::new("wheelbase_m", &mut body.wheelbase_m, LENGTH)
                .doc("The distance between its wheels."),
            Key::new(
                "unit_speed_mps",
                &mut body.unit_speed_mps,
                Number(0.0..=100.0, units::METRES_A_SECOND),
            )
            .doc("A wheel's speed for each unit that set_vel asks for."),
            Key::new("most_units", &mut body.most_units, Number(0.0..=1e6, &[]))
                .doc("set_vel is clamped to this, plus or minus."),
            Key::new("motor_timeout", &mut body.motor_timeout, DELAY)
                .doc("The motors stop this long after the last set_vel. With 0, they never do."),
            Key::new("speed_spread", &mut body.speed_spread, Fraction)
                .doc("Each robot draws its speed uniformly, plus or minus this share."),
            Key::new("wheel_imbalance", &mut body.wheel_imbalance, Fraction).doc(
                "Each robot draws (right - left) / (right + left) uniformly, plus or minus this share.",
            ),
            Key::new("start_spread", &mut body.start_spread, DELAY)
                .doc("Each program starts after a delay drawn uniformly, from 0 to this."),
            Key::new("solid", &mut body.is_solid, Flag).doc("Whether bodies block each other."),
        ]
    }
}

impl Section for PoseSpec {
    fn keys(&mut self) -> Vec<Key<'_>> {
        vec![
            Key::new("period", &mut self.period, PERIOD).doc("The time between measurements."),
            Key::new("jitter", &mut self.jitter, DELAY)
                .doc("Each pose reaches its robot up to this long after it was measured."),
            Key::new(
                "noise_m",
                &mut self.noise_m,
                Number(0.0..=100.0, units::METRES),
            )
            .doc("The standard deviation of the error in x and in y."),
            Key::new(
                "noise_rad",
                &mut self.noise_rad,
                Number(0.0..=100.0, &[("rad", 0)]),
            )
            .doc("The standard deviation of the error in the heading."),
            Key::new(
                "record_period",
                &mut self.record_period,
                Time(PHYSICS_STEP..=limits::DELAY),
            )
            .doc("The time between the true poses in poses.csv."),
            Key::new("always_ready", &mut self.always_ready, Flag)
                .doc("Whether get_pose repeats the last pose when there is no new one."),
        ]
    }
}

impl Section for FloorSpec {
    fn keys(&mut self) -> Vec<Key<'_>> {
        vec![
            Key::new("min_x_m", &mut self.min_x_m, COORDINATE).doc("The west edge."),
            Key::new("max_x_m", &mut self.max_x_m, COORDINATE).doc("The east edge."),
            Key::new("min_y_m", &mut self.min_y_m, COORDINATE).doc("The south edge."),
            Key::new("max_y_m", &mut self.max_y_m, COORDINATE).doc("The north edge."),
            Key::new("walls", &mut self.walls, Flag)
                .doc("Without walls, a robot that leaves the floor fails the run."),
        ]
    }
}

#[derive(Default)]
pub(crate) struct FaultDraft {
    pub at: Option<Span>,
    pub lasts: Option<Span>,
    pub effect: EffectDraft,
}

impl Section for FaultDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        self.effect.keys(vec![
            Key::new("at", &mut self.at, Optional(DELAY)).doc("When it strikes."),
            Key::new("lasts", &mut self.lasts, Optional(PERIOD))
                .doc("How long a blackout, partition or freeze lasts."),
        ])
    }
}

#[derive(Default)]
pub(crate) struct RadioChangeDraft {
    pub at: Option<Span>,
    pub update: UpdateDraft,
}

impl Section for RadioChangeDraft {
    fn keys(&mut self) -> Vec<Key<'_>> {
        let at = Key::new("at", &mut self.at, Optional(DELAY));
        self.update
            .keys(vec![at.doc("When the new settings begin.")])
    }
}
