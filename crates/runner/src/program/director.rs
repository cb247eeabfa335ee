//! Drives one run of a program on any engine.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Instant;
use std::{io, mem};

use sculpt_model::links::Links;
use sculpt_model::program::{Advance, Code, File, FloorOrder, Happening, Order, Report, Setup};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::Timebase;
use sculpt_model::time::{Span, TrueTime};
use sculpt_model::trace::{Watch, Watched};
use sculpt_referee::program::{Event, Referee, TimedEvent, TrafficRow};
use sculpt_referee::rounding;

use super::schedule::{self, ScheduledOrder};
use super::warnings::MotionWatch;
use super::{Prepared, Score, Summary};
use crate::digest::MotionLog;
use crate::engine::{Engine, EngineError};
use crate::silence;
use crate::summary::{FORMAT, Outcome};
use crate::wall_clock::LatenessMonitor;

/// A run can end, and be paused, only this often.
const REPORT_PERIOD: Span = Span::from_millis(100);
const TRAFFIC_PERIOD: Span = Span::from_secs(1);
/// Time must move for a host to be woken with a request. This much makes no difference.
const MOMENT: Span = Span::from_micros(1);

/// Keeps what happens in a program's run. An error from any method ends the run.
pub trait Recorder {
    /// The next lines of `poses.csv`.
    fn poses(&mut self, csv: &str) -> io::Result<()>;

    fn event(&mut self, event: &TimedEvent) -> io::Result<()>;

    fn traffic(&mut self, row: &TrafficRow) -> io::Result<()>;

    /// What the world is to keep track of, for [`Self::watched`].
    fn watch(&self) -> Watch;

    fn watched(&mut self, watched: &Watched) -> io::Result<()>;

    /// The files of a robot that ran elsewhere.
    fn files(&mut self, robot: RobotId, files: &[File]) -> io::Result<()>;
}

/// Called before time advances to a given time. It may block, to set the pace.
pub type Pacer<'a> = &'a mut dyn FnMut(TrueTime) -> Steering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steering {
    GoOn,
    /// End the run here, and judge it as it stands.
    End,
    Interrupt,
}

/// Why a run has no verdict.
enum Breakdown {
    Interrupted,
    Broken(String),
}

impl From<EngineError> for Breakdown {
    fn from(error: EngineError) -> Self {
        Self::Broken(error.0)
    }
}

impl From<io::Error> for Breakdown {
    fn from(error: io::Error) -> Self {
        Self::Broken(error.to_string())
    }
}

/// The engine must have been started with `setup` and `timebase`.
pub fn direct(
    prepared: &Prepared,
    setup: &Setup,
    mut engine: Box<dyn Engine<Setup>>,
    timebase: Timebase,
    recorder: &mut dyn Recorder,
    pacer: Pacer,
) -> Summary {
    let mut direct = |engine: &mut dyn Engine<Setup>| {
        Director::new(prepared, setup, engine, recorder).direct(pacer)
    };
    match timebase {
        Timebase::Virtual => direct(engine.as_mut()),
        Timebase::Wall { speed } => {
            let mut monitor = LatenessMonitor::new(engine, speed, Setup::TOLERATED_LATENESS);
            let summary = direct(&mut monitor);
            Summary {
                host: Some(monitor.figures()),
                ..summary
            }
        }
    }
}

struct Director<'a> {
    prepared: &'a Prepared,
    setup: &'a Setup,
    engine: &'a mut dyn Engine<Setup>,
    recorder: &'a mut dyn Recorder,
    referee: Referee,
    poses: MotionLog,
    motion: MotionWatch,
    schedule: VecDeque<ScheduledOrder>,
    /// Orders to send with the next advance.
    orders: Vec<Order>,
    now: TrueTime,
    next_traffic_row: TrueTime,
    /// The robots that no fault has crashed.
    present: BTreeSet<RobotId>,
    /// False once the run proper is over, and only the programs remain to be stopped.
    is_measuring: bool,
    /// Each warning from the programs' hosts, with the robots that gave it.
    host_warnings: BTreeMap<String, Vec<RobotId>>,
}

impl<'a> Director<'a> {
    fn new(
        prepared: &'a Prepared,
        setup: &'a Setup,
        engine: &'a mut dyn Engine<Setup>,
        recorder: &'a mut dyn Recorder,
    ) -> Self {
        Self {
            prepared,
            setup,
            engine,
            recorder,
            referee: Referee::new(setup),
            poses: MotionLog::default(),
            motion: MotionWatch::default(),
            schedule: schedule::for_scenario(&prepared.scenario),
            orders: Vec::new(),
            now: TrueTime::ZERO,
            next_traffic_row: TrueTime::ZERO,
            present: RobotId::all().take(setup.placements.len()).collect(),
            is_measuring: true,
            host_warnings: BTreeMap::new(),
        }
    }

    fn direct(mut self, pacer: Pacer) -> Summary {
        let started = Instant::now();
        let breakdown = match self.run(pacer) {
            Err(broken @ Breakdown::Broken(_)) => Some(broken),
            ended => self.wrap_up().and(ended).err(),
        };
        let interrupted = matches!(breakdown, Some(Breakdown::Interrupted));
        let error = breakdown.map(|breakdown| match breakdown {
            Breakdown::Interrupted => "the run was interrupted".to_owned(),
            Breakdown::Broken(error) => error,
        });
        let violation = self
            .referee
            .violation()
            .filter(|_| error.is_none())
            .cloned();
        let (scenario, warnings) = (&self.prepared.scenario, self.warnings());
        Summary {
            format: FORMAT,
            outcome: match (&error, &violation) {
                (Some(_), _) => Outcome::Error,
                (None, Some(_)) => Outcome::Fail,
                (None, None) => Outcome::Pass,
            },
            violation,
            error,
            warning: (!warnings.is_empty()).then(|| warnings.join("\n")),
            interrupted,
            repeat: None,
            digest: self.poses.digest(self.referee.radio()),
            scenario: scenario.name.clone(),
            profile: scenario.swarm.api.profile,
            seed: scenario.swarm.seed,
            robots: scenario.robots,
            python: self.prepared.python_version().map(String::from),
            startup_seconds: None,
            wall_seconds: rounding::seconds(started.elapsed().into()),
            host: None,
            figures: self.referee.figures(),
            score: Score::new(),
            score_error: None,
        }
    }

    fn run(&mut self, pacer: Pacer) -> Result<(), Breakdown> {
        let end = TrueTime::ZERO + self.prepared.scenario.duration;
        self.recorder.poses(self.poses.open_poses())?;
        self.orders.push(Order::Watch(self.recorder.watch()));
        let mut next_report = TrueTime::ZERO;
        loop {
            while let Some(due) = self
                .schedule
                .pop_front_if(|it| it.at <= self.now && it.at < end)
            {
                self.give(due)?;
            }
            if self.now >= end || self.referee.is_over() {
                return Ok(());
            }
            if self.now >= self.next_traffic_row {
                self.next_traffic_row = self.now + TRAFFIC_PERIOD;
                self.recorder.traffic(&self.referee.traffic_row())?;
            }
            while next_report <= self.now {
                next_report += REPORT_PERIOD;
            }
            let next_order = self.schedule.front().map_or(end, |scheduled| scheduled.at);
            let until = next_report.min(next_order).min(end);
            match pacer(until) {
                Steering::GoOn => _ = self.advance(until)?,
                Steering::End => return Ok(()),
                Steering::Interrupt => return Err(Breakdown::Interrupted),
            }
        }
    }

    fn give(
        &mut self,
        ScheduledOrder { orders, event, .. }: ScheduledOrder,
    ) -> Result<(), Breakdown> {
        self.recorder.event(&TimedEvent {
            at: self.now,
            event,
        })?;
        for order in orders {
            match &order {
                Order::SetRadio(update) if update.links == Links::default() => {
                    self.referee.set_radio(&update.patch.values);
                }
                // What the robot has written so far is saved first.
                &Order::Crash(robot) if self.present.remove(&robot) => {
                    self.referee.crashed(robot);
                    self.ask([FloorOrder::Stop(robot), FloorOrder::SendFiles(robot)])?;
                }
                _ => {}
            }
            self.orders.push(order);
        }
        Ok(())
    }

    /// Returns how many requests the hosts replied to meanwhile.
    fn advance(&mut self, until: TrueTime) -> Result<usize, Breakdown> {
        let orders = mem::take(&mut self.orders);
        let report: Report = self.engine.advance(Advance { orders, until })?;
        self.now = report.now;
        if self.is_measuring {
            self.recorder
                .poses(self.poses.append_poses(&report.floor.samples))?;
            self.recorder.watched(&report.watched)?;
            self.motion.observe(&report.floor.samples);
            for event in self.referee.observe(&report) {
                self.recorder.event(&event)?;
            }
        }
        let mut replies = 0;
        for record in report.floor.records {
            if let Happening::Replied { files, warnings } = record.happening {
                replies += 1;
                self.recorder.files(record.robot, &files)?;
                for warning in warnings {
                    self.host_warnings
                        .entry(warning)
                        .or_default()
                        .push(record.robot);
                }
            }
        }
        Ok(replies)
    }

    /// Makes requests of the programs' hosts, and waits for every reply.
    fn ask(&mut self, requests: impl IntoIterator<Item = FloorOrder>) -> Result<(), Breakdown> {
        let requests = Vec::from_iter(requests.into_iter().map(Order::Floor));
        let mut unanswered = requests.len();
        self.orders.extend(requests);
        while unanswered > 0 {
            unanswered = unanswered.saturating_sub(self.advance(self.now + MOMENT)?);
        }
        Ok(())
    }

    /// Stops every program, so that its files are whole before anything reads them.
    fn wrap_up(&mut self) -> Result<(), Breakdown> {
        self.orders.push(Order::EndWatch);
        self.advance(self.now)?;
        self.is_measuring = false;
        self.recorder.traffic(&self.referee.traffic_row())?;
        let present = self.present.clone();
        self.ask(present.iter().copied().map(FloorOrder::Stop))?;
        if !matches!(*self.setup.code, Code::Local { .. }) {
            // One at a time, since each robot's files may nearly fill a message.
            for robot in present {
                self.ask([FloorOrder::SendFiles(robot)])?;
            }
        }
        Ok(())
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = self.prepared.warnings_for_a_run();
        warnings.extend(self.engine.warning());
        warnings.extend(
            self.host_warnings
                .iter()
                .map(|(warning, robots)| match robots.len() {
                    1 => format!("robot {}: {warning}", robots[0]),
                    count => format!("robot {} and {} more: {warning}", robots[0], count - 1),
                }),
        );
        let is_start = |it: &&ScheduledOrder| !matches!(it.event, Event::FaultEnd(_));
        let (missed, radio) = (
            self.schedule.iter().filter(is_start).count(),
            self.referee.radio(),
        );
        if missed > 0 {
            warnings.push(format!(
                "the run ended before {missed} of its faults and radio changes were due"
            ));
        }
        warnings.extend(silence::warning(radio, self.prepared.scenario.robots));
        if self.referee.violation().is_none() && self.now > TrueTime::ZERO {
            warnings.extend(self.motion.warning(&self.prepared.scenario));
        }
        warnings
    }
}
