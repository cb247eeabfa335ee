//! The settings of one of the paper's swarms.

use sculpt_grid::{Bays, Gate, Node, Rail, Shape, Station};
use serde::{Deserialize, Serialize};

use super::chassis::Chassis;
use super::method::Method;
use crate::spec::{ClockSpec, RadioSpec};
use crate::time::Span;

pub const TICKS_PER_STEP: u32 = 4;

/// What every robot is told before it boots. The radio and clock figures are nominal: a data
/// sheet, not a measurement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SwarmSpec {
    pub method: Method,
    pub protocol: Protocol,
    pub shape: Shape,
    pub robots: u16,
    pub start: Start,
    pub station: StationSpec,
    pub step: Span,
    pub beacon: Span,
    pub chassis: Chassis,
    pub radio: RadioSpec,
    pub clock: ClockSpec,
    pub timing: TimingOverrides,
}

impl SwarmSpec {
    pub fn station(&self) -> Station {
        self.station.at(self.shape.gate(), self.robots)
    }

    /// The station as a rail, for the guarded protocol, which has no other.
    pub fn rail(&self) -> Rail {
        Rail::new(self.shape.gate(), self.robots.into())
    }

    /// The nodes of the shape that are empty at boot.
    pub fn empty_nodes(&self) -> u32 {
        match self.start {
            Start::Queue => self.shape.node_count(),
            Start::Formed => 0,
        }
    }

    /// The robots that are outside the shape at boot.
    pub fn robots_outside(&self) -> u32 {
        u32::from(self.robots).saturating_sub(self.shape.node_count() - self.empty_nodes())
    }

    /// Where each robot boots, in order of id.
    pub fn placements(&self) -> Vec<Node> {
        let mut nodes = match self.start {
            Start::Queue => Vec::new(),
            Start::Formed => self.shape.path(),
        };
        nodes.reverse();
        match self.station() {
            Station::Rail(rail) => nodes.extend(rail.start_nodes(nodes.len() as u32)),
            Station::Bays(bays) => {
                nodes.extend(bays.start_nodes(self.robots_outside(), self.empty_nodes()));
            }
        }
        nodes
    }

    /// How late a drive command may reach the motors and still leave on time.
    pub fn slack(&self) -> Span {
        (self.step - self.chassis.turn_time() - self.chassis.drive_time()) / 4
    }

    /// From the start of a step, when robots decide and turn, to their departure.
    pub fn lead(&self) -> Span {
        self.chassis.turn_time() + self.slack()
    }

    /// With bays, robots outside the shape may drive once in each tick.
    pub fn tick(&self) -> Span {
        self.step / TICKS_PER_STEP
    }

    /// With bays, how long before a drive straight ahead a robot decides on it. The later it
    /// decides, the longer it can listen for a robot that it must yield to.
    pub fn tick_slack(&self) -> Span {
        self.chassis.turn_time() / 2
    }

    /// How late the host may wake a robot without harm.
    pub fn tolerated_lateness(&self) -> Span {
        match self.station {
            StationSpec::Rail => self.slack(),
            StationSpec::Bays { .. } => self.slack().min(self.tick_slack()),
        }
    }

    /// From arrival to the start of the next step.
    pub fn rest(&self) -> Span {
        self.step - self.lead() - self.chassis.drive_time()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum StationSpec {
    #[default]
    Rail,
    /// `stem` is the number of rows between the gate and the first bay.
    Bays { stem: u16 },
}

impl StationSpec {
    pub fn at(self, gate: Gate, robots: u16) -> Station {
        match self {
            Self::Rail => Station::Rail(Rail::new(gate, robots.into())),
            Self::Bays { stem } => Station::Bays(Bays::new(gate, stem.into(), robots.into())),
        }
    }
}

/// The rules that the robots follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    #[default]
    Paper,
    /// The paper's, with a proximity sensor, a reflex and recovery.
    Guarded,
}

impl Protocol {
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Guarded => "guarded",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Start {
    /// Every robot is in the station, and the shape is empty.
    #[default]
    Queue,
    /// The shape is full, with robot 0 at the exit.
    Formed,
}

/// Protocol times that robots otherwise work out from the swarm's size and the nominal radio.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TimingOverrides {
    /// From boot to the first step.
    pub warm_up: Option<Span>,
    /// The least time from a gesture to the start of its change.
    pub notice: Option<Span>,
    /// The least time from the memory message's arrival at the exit to the next move.
    pub resume: Option<Span>,
    /// Between repeats of an unanswered message.
    pub retry: Option<Span>,
    /// Whether robots go by the latency and loss that they measure, in place of the nominal ones.
    pub adaptive: bool,
}
