//! Judges and measures a run of a user's program.

use sculpt_model::program::{BodyTotals, Ending, Happening, Pose, Record, Report, Setup};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::{Span, TrueTime};
use sculpt_model::traffic::RadioCounts;
use serde::Serialize;

use crate::fault_event::FaultEvent;
use crate::radio::RadioFigures;
use crate::rounding::{self, rounded, seconds};

/// Each stuck program costs the host seconds, and by now the rest are likely to stick too.
const MOST_STALLS: u32 = 3;

/// A line of `events.jsonl`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct TimedEvent {
    #[serde(rename = "time_s", serialize_with = "rounding::serialize_time")]
    pub at: TrueTime,
    #[serde(flatten)]
    pub event: Event,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub enum Event {
    Contact {
        robots: [RobotId; 2],
        x_m: f64,
        y_m: f64,
    },
    Wall {
        robot: RobotId,
        x_m: f64,
        y_m: f64,
    },
    LeftField {
        robot: RobotId,
        x_m: f64,
        y_m: f64,
    },
    Returned {
        robot: RobotId,
    },
    Failed {
        robot: RobotId,
        message: String,
    },
    StopRequested {
        robot: RobotId,
    },
    Fault(FaultEvent),
    FaultEnd(FaultEvent),
    RadioChange,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Violation {
    /// `program_failed`, `left_field` or `requirement`.
    pub kind: &'static str,
    /// None for a requirement, which is on the whole swarm.
    pub robot: Option<RobotId>,
    pub time_s: f64,
    pub message: String,
}

/// The measured part of `summary.json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Figures {
    pub sim_seconds: f64,
    pub radio: RadioFigures,
    pub contact: ContactFigures,
    pub programs: Vec<RobotFigures>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct ContactFigures {
    pub contacts: u64,
    pub wall_contacts: u64,
    /// Summed over the robots.
    pub blocked_s: f64,
    pub closest_approach_m: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RobotFigures {
    pub robot: RobotId,
    pub id: i64,
    pub state: ProgramState,
    pub ended_s: Option<f64>,
    pub error: Option<String>,
    pub distance_m: f64,
    pub contacts: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ProgramState {
    Running,
    Returned,
    Failed,
    /// By a fault in the scenario.
    Crashed,
}

/// A line of `traffic.csv`: totals since boot.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct TrafficRow {
    pub time_s: f64,
    pub sent: u64,
    pub delivered: u64,
    pub lost: u64,
    pub contacts: u64,
}

#[derive(Debug)]
pub struct Referee {
    now: TrueTime,
    radio: RadioCounts,
    latency: Span,
    contact: ContactFigures,
    robots: Vec<RobotFigures>,
    /// The first.
    violation: Option<Violation>,
    is_cut_short: bool,
    stalls: u32,
}

impl Referee {
    pub fn new(setup: &Setup) -> Self {
        let robots = RobotId::all()
            .zip(&setup.placements)
            .map(|(robot, placement)| RobotFigures {
                robot,
                id: placement.id,
                state: ProgramState::Running,
                ended_s: None,
                error: None,
                distance_m: 0.0,
                contacts: 0,
            });
        Self {
            now: TrueTime::ZERO,
            radio: RadioCounts::default(),
            latency: setup.swarm.radio.latency,
            contact: ContactFigures::default(),
            robots: robots.collect(),
            violation: None,
            is_cut_short: false,
            stalls: 0,
        }
    }

    pub fn observe(&mut self, report: &Report) -> Vec<TimedEvent> {
        self.now = report.now;
        self.radio.clone_from(&report.radio);
        let totals = &report.floor.totals;
        for (robot, BodyTotals { distance_m, .. }) in self.robots.iter_mut().zip(totals) {
            robot.distance_m = rounded(*distance_m);
        }
        self.contact.blocked_s =
            seconds(totals.iter().fold(Span::ZERO, |sum, it| sum + it.blocked));
        self.contact.closest_approach_m = report.floor.closest_m.map(rounded);
        let timed = |record: &Record| {
            Some(TimedEvent {
                at: record.at,
                event: self.judge(record)?,
            })
        };
        report.floor.records.iter().filter_map(timed).collect()
    }

    pub fn set_radio(&mut self, radio: &RadioSpec) {
        self.latency = radio.latency;
    }

    pub fn crashed(&mut self, robot: RobotId) {
        self.end_program(robot, ProgramState::Crashed, self.now);
    }

    /// Whether the run should end now, whatever its duration.
    pub fn is_over(&self) -> bool {
        self.is_cut_short
            || self
                .robots
                .iter()
                .all(|it| it.state != ProgramState::Running)
    }

    pub fn violation(&self) -> Option<&Violation> {
        self.violation.as_ref()
    }

    pub fn radio(&self) -> &RadioCounts {
        &self.radio
    }

    pub fn traffic_row(&self) -> TrafficRow {
        TrafficRow {
            time_s: seconds(self.now.since_zero()),
            sent: self.radio.total_sent().frames,
            delivered: self.radio.delivered,
            lost: self.radio.total_lost(),
            contacts: self.contact.contacts,
        }
    }

    pub fn figures(&self) -> Figures {
        Figures {
            sim_seconds: seconds(self.now.since_zero()),
            radio: RadioFigures::new(&self.radio, self.latency),
            contact: self.contact,
            programs: self.robots.clone(),
        }
    }

    fn judge(
        &mut self,
        &Record {
            at,
            robot,
            ref happening,
        }: &Record,
    ) -> Option<Event> {
        let place = |pose: &Pose| (rounded(pose.x), rounded(pose.y));
        let mut violate = |kind, message| {
            let time_s = seconds(at.since_zero());
            self.violation.get_or_insert(Violation {
                kind,
                robot: Some(robot),
                time_s,
                message,
            });
        };
        Some(match happening {
            Happening::Touched { other, place: pose } => {
                let (robots, (x_m, y_m)) = ([robot.min(*other), robot.max(*other)], place(pose));
                self.contact.contacts += 1;
                for robot in robots {
                    self.robots.get_mut(robot.index())?.contacts += 1;
                }
                Event::Contact { robots, x_m, y_m }
            }
            Happening::HitWall(pose) => {
                let (x_m, y_m) = place(pose);
                self.contact.wall_contacts += 1;
                Event::Wall { robot, x_m, y_m }
            }
            Happening::LeftField(pose) => {
                let (x_m, y_m) = place(pose);
                violate(
                    "left_field",
                    format!("robot {robot} left the field at ({x_m:.3}, {y_m:.3})"),
                );
                // The real testbed stops the experiment too.
                self.is_cut_short = true;
                Event::LeftField { robot, x_m, y_m }
            }
            Happening::AskedToEndRun => {
                self.is_cut_short = true;
                Event::StopRequested { robot }
            }
            Happening::Exited(Ending::Returned) => {
                self.end_program(robot, ProgramState::Returned, at);
                Event::Returned { robot }
            }
            Happening::Exited(ending @ (Ending::Failed(cause) | Ending::Stalled(cause))) => {
                violate(
                    "program_failed",
                    format!("robot {robot}'s program failed:\n{cause}"),
                );
                self.stalls += u32::from(matches!(ending, Ending::Stalled(_)));
                self.is_cut_short |= self.stalls >= MOST_STALLS;
                self.end_program(robot, ProgramState::Failed, at);
                self.robots.get_mut(robot.index())?.error = Some(cause.clone());
                Event::Failed {
                    robot,
                    message: cause.clone(),
                }
            }
            Happening::Replied { .. } => return None,
        })
    }

    fn end_program(&mut self, robot: RobotId, state: ProgramState, at: TrueTime) {
        let running = self.robots.get_mut(robot.index());
        if let Some(robot) = running.filter(|it| it.state == ProgramState::Running) {
            (robot.state, robot.ended_s) = (state, Some(seconds(at.since_zero())));
        }
    }
}
