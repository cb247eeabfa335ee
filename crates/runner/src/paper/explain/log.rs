//! What a repeat of a run remembers of its latest change, in case that is where it fails.

use std::collections::{BTreeMap, VecDeque};
use std::io;

use sculpt_controller::{Eavesdropper, Topic};
use sculpt_grid::Point;
use sculpt_model::paper::{Belief, FrameKind, Note, Record, Report, RobotState, Setup};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, TrueTime};
use sculpt_model::trace::{TracedFrame, Watch, Watched};
use sculpt_referee::FaultEvent;
use sculpt_referee::paper::{Event, TimedEvent};
use sculpt_scenario::paper::Scenario;

use crate::attempts::Attempt;
use crate::observer::Observer;
use crate::paper::kind::News;

/// A frame that is not routine. A fragment has the topic of its message.
pub(super) struct Sent {
    pub topic: Topic,
    pub frame: TracedFrame,
    pub is_whole: bool,
}

/// One robot's choice of its move in one step.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub at: TrueTime,
    pub place: Point,
    pub belief: Belief,
}

pub(super) struct Log<'a> {
    pub scenario: &'a Scenario,
    /// The number of the latest change, or 0.
    pub change: u32,
    pub sent: Vec<Sent>,
    pub notes: Vec<(RobotId, Note)>,
    pub decisions: BTreeMap<(RobotId, u32), Decision>,
    /// The robots that a custom method took over, and when it handed each back.
    pub steered_until: BTreeMap<RobotId, TrueTime>,
    pub disturbances: Vec<String>,
    routine: VecDeque<TracedFrame>,
    states: Vec<Option<RobotState>>,
    /// Where each robot's last drive ended.
    places: Vec<Point>,
    eavesdropper: Eavesdropper,
    fragments: BTreeMap<RobotId, Vec<TracedFrame>>,
}

impl<'a> Log<'a> {
    pub(super) fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            change: 0,
            sent: Vec::new(),
            notes: Vec::new(),
            decisions: BTreeMap::new(),
            steered_until: BTreeMap::new(),
            disturbances: Vec::new(),
            routine: VecDeque::new(),
            states: Vec::new(),
            places: scenario
                .setup
                .swarm
                .placements()
                .into_iter()
                .map(Into::into)
                .collect(),
            eavesdropper: Eavesdropper::default(),
            fragments: BTreeMap::new(),
        }
    }

    /// Those that have not crashed.
    pub(super) fn robots(&self) -> impl Iterator<Item = RobotId> {
        RobotId::all()
            .zip(&self.states)
            .filter_map(|(robot, state)| state.map(|_| robot))
    }

    pub(super) fn position(&self, robot: RobotId) -> Point {
        self.places[robot.index()]
    }

    /// From the median robot's.
    pub(super) fn clock_error(&self, robot: RobotId) -> Option<Span> {
        let mut errors = Vec::from_iter(self.states.iter().flatten().map(|it| it.clock_error));
        errors.sort_unstable();
        Some(self.states.get(robot.index())?.as_ref()?.clock_error - errors[errors.len() / 2])
    }

    pub(super) fn recent_routine_frames(&self, robot: RobotId) -> Vec<Attempt> {
        let attempts = self.routine.iter().map(|frame| Attempt::to(robot, frame));
        attempts.filter(|attempt| attempt.fate.is_some()).collect()
    }

    pub(super) fn is_at_bays(&self, place: Point) -> bool {
        let bays = self.scenario.setup.swarm.station().bays();
        bays.is_some_and(|bays| bays.locate(place.nearest_node()).is_some())
    }

    /// The positions that `others` sent in the two ticks up to `until`, as attempts to reach `robot`.
    pub(super) fn positions_sent(
        &self,
        robot: RobotId,
        others: &[RobotId],
        until: TrueTime,
    ) -> Vec<Attempt> {
        let recent = until - self.scenario.setup.swarm.tick() * 2..=until;
        let frames = self.routine.iter().filter(|frame| {
            let is_from_other = frame.from != robot && others.contains(&frame.from);
            frame.label == FrameKind::Position.label()
                && is_from_other
                && recent.contains(&frame.sent)
        });
        frames.map(|frame| Attempt::to(robot, frame)).collect()
    }

    fn hear(&mut self, frame: TracedFrame) {
        let Some(topic) = self.eavesdropper.topic(&frame.bytes) else {
            return self.fragments.entry(frame.from).or_default().push(frame);
        };
        let earlier = self.fragments.remove(&frame.from).unwrap_or_default();
        let is_whole = earlier.is_empty();
        let frames = earlier.into_iter().chain([frame]);
        self.sent.extend(frames.map(|frame| Sent {
            topic,
            frame,
            is_whole,
        }));
    }

    fn record_frames(&mut self, watched: &Watched) {
        let routine_labels = FrameKind::ALL.map(|kind| kind.is_routine().then_some(kind.label()));
        for frame in watched.frames.iter().cloned() {
            match routine_labels.contains(&Some(frame.label)) {
                true => self.routine.push_back(frame),
                false => self.hear(frame),
            }
        }
    }

    fn record_report(&mut self, report: &Report) {
        let swarm = &self.scenario.setup.swarm;
        while self
            .routine
            .pop_front_if(|it| it.sent + swarm.step * 2 < report.now)
            .is_some()
        {}
        self.states.clone_from(&report.floor.robots);
        for call in &report.floor.method_calls {
            let until = if call.record.hands_back {
                call.at
            } else {
                TrueTime::NEVER
            };
            self.steered_until.insert(call.robot, until);
        }
        for record in &report.floor.records {
            match *record {
                Record::Stepped {
                    robot,
                    depart,
                    belief,
                } => {
                    let (at, place) = (depart - swarm.lead(), self.position(robot));
                    self.decisions
                        .insert((robot, belief.step), Decision { at, place, belief });
                }
                Record::Moved(drive) => self.places[drive.robot.index()] = drive.to,
                Record::Noted { robot, note, .. } => self.notes.push((robot, note)),
                _ => {}
            }
        }
    }

    fn record_event(&mut self, TimedEvent { step, event, .. }: &TimedEvent) {
        let of = |FaultEvent { kind, robots }: &FaultEvent| match robots.as_slice() {
            [robot] => format!("{kind} of robot {robot}"),
            few if few.len() <= 8 => format!(
                "{kind} of robots {:?}",
                Vec::from_iter(few.iter().map(|it| it.0))
            ),
            many => format!("{kind} of {} robots", many.len()),
        };
        match event {
            &Event::Gesture { change, .. } => {
                self.change = change;
                self.sent.clear();
                self.notes.clear();
                self.decisions.clear();
                self.steered_until.clear();
            }
            Event::Fault(fault) => self
                .disturbances
                .push(format!("step {step}: {}", of(fault))),
            Event::FaultEnd(fault) => self
                .disturbances
                .push(format!("step {step}: end of the {}", of(fault))),
            Event::RadioChange => self
                .disturbances
                .push(format!("step {step}: the radio changes")),
            _ => {}
        }
    }
}

impl Observer<Setup> for Log<'_> {
    fn watch(&self) -> Watch {
        Watch {
            frames: true,
            links: false,
        }
    }

    fn observe(&mut self, news: &News) -> io::Result<()> {
        match news {
            News::Report(report) => self.record_report(report),
            News::Watched(watched, _) => self.record_frames(watched),
            News::Event(event) => self.record_event(event),
            News::Step(_) => {}
        }
        Ok(())
    }
}
