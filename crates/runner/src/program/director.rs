//! Drives a user's program in periods of fixed length: makes the faults, and hands what happens to
//! the referee and the session's observers.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use sculpt_model::links::Links;
use sculpt_model::program::{Code, FloorOrder, Happening, Order, Setup};
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, TrueTime};
use sculpt_referee::program::{Event, Referee, TimedEvent};

use super::kind::{Figures, News, Summary, Swarm};
use super::poses::{self, POSES_HEADER};
use super::prepare::Prepared;
use super::schedule::{self, ScheduledOrder};
use super::score::Score;
use super::warnings::MotionWatch;
use crate::ending::Breakdown;
use crate::observer::Steering;
use crate::session::Session;
use crate::silence;

/// A run can end, and be paused, only this often.
const REPORT_PERIOD: Span = Span::from_millis(100);
const TRAFFIC_PERIOD: Span = Span::from_secs(1);
/// Time must move for a host to be woken with a request. This much makes no difference.
const MOMENT: Span = Span::from_micros(1);

/// The session must be one of `setup`.
pub fn direct(prepared: &Prepared, setup: &Setup, session: Session<Setup>) -> Summary {
    let mut director = Director {
        prepared,
        setup,
        session,
        referee: Referee::new(setup),
        motion: MotionWatch::default(),
        schedule: schedule::for_scenario(&prepared.scenario),
        next_traffic_row: TrueTime::ZERO,
        present: RobotId::all().take(setup.placements.len()).collect(),
        is_measuring: true,
        host_warnings: BTreeMap::new(),
    };
    let ended = match director.run() {
        broken @ Err(Breakdown::Broken(_)) => broken,
        ended => director.wrap_up().and(ended),
    };
    director.summary(ended)
}

struct Director<'a, 'o> {
    prepared: &'a Prepared,
    setup: &'a Setup,
    session: Session<'o, Setup>,
    referee: Referee,
    motion: MotionWatch,
    schedule: VecDeque<ScheduledOrder>,
    next_traffic_row: TrueTime,
    /// The robots that no fault has crashed.
    present: BTreeSet<RobotId>,
    /// False once the run proper is over, and only the programs remain to be stopped.
    is_measuring: bool,
    /// Each warning from the programs' hosts, with the robots that gave it.
    host_warnings: BTreeMap<String, Vec<RobotId>>,
}

impl Director<'_, '_> {
    fn run(&mut self) -> Result<(), Breakdown> {
        let end = TrueTime::ZERO + self.prepared.scenario.duration;
        self.session.record_motion(&format!("{POSES_HEADER}\n"))?;
        let mut next_report = TrueTime::ZERO;
        loop {
            while let Some(due) = self.next_due(end) {
                self.give(due)?;
            }
            let now = self.session.now();
            if now >= end || self.referee.is_over() {
                return Ok(());
            }
            if now >= self.next_traffic_row {
                self.next_traffic_row = now + TRAFFIC_PERIOD;
                self.session
                    .tell(News::Traffic(self.referee.traffic_row()))?;
            }
            while next_report <= now {
                next_report += REPORT_PERIOD;
            }
            let next_order = self.schedule.front().map_or(end, |scheduled| scheduled.at);
            let until = next_report.min(next_order).min(end);
            match self.session.steer(until) {
                Steering::GoOn => _ = self.advance(until)?,
                Steering::End => return Ok(()),
                Steering::Interrupt => return Err(Breakdown::Interrupted),
            }
        }
    }

    fn next_due(&mut self, end: TrueTime) -> Option<ScheduledOrder> {
        let now = self.session.now();
        self.schedule.pop_front_if(|it| it.at <= now && it.at < end)
    }

    fn give(
        &mut self,
        ScheduledOrder { orders, event, .. }: ScheduledOrder,
    ) -> Result<(), Breakdown> {
        let at = self.session.now();
        self.session.tell(News::Event(&TimedEvent { at, event }))?;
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
            self.session.order([order]);
        }
        Ok(())
    }

    /// Returns how many requests the hosts replied to meanwhile.
    fn advance(&mut self, until: TrueTime) -> Result<usize, Breakdown> {
        let report = self.session.advance(until)?;
        if self.is_measuring {
            self.session
                .record_motion(&poses::rows(&report.floor.samples))?;
            self.session.tell(News::Watched(&report.watched))?;
            self.motion.observe(&report.floor.samples);
            for event in self.referee.observe(&report) {
                self.session.tell(News::Event(&event))?;
            }
        }
        let mut replies = 0;
        for record in report.floor.records {
            if let Happening::Replied { files, warnings } = record.happening {
                replies += 1;
                self.session.tell(News::Files(record.robot, &files))?;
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
        self.session.order(requests);
        while unanswered > 0 {
            unanswered = unanswered.saturating_sub(self.advance(self.session.now() + MOMENT)?);
        }
        Ok(())
    }

    /// Stops every program, so that its files are whole before anything reads them.
    fn wrap_up(&mut self) -> Result<(), Breakdown> {
        self.session.order([Order::EndWatch]);
        self.advance(self.session.now())?;
        self.is_measuring = false;
        self.session
            .tell(News::Traffic(self.referee.traffic_row()))?;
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

    fn summary(self, ended: Result<(), Breakdown>) -> Summary {
        let (scenario, warnings) = (&self.prepared.scenario, self.warnings());
        let ending = ended.map(|()| self.referee.violation().cloned());
        let swarm = Swarm {
            profile: scenario.swarm.api.profile,
            seed: scenario.swarm.seed,
            robots: scenario.robots,
            python: self.prepared.python_version().map(String::from),
        };
        let figures = Figures {
            measured: self.referee.figures(),
            score: Score::new(),
            score_error: None,
            is_being_scored: false,
        };
        let radio = self.referee.radio();
        let mut summary = self
            .session
            .finish(ending, &scenario.name, swarm, figures, radio);
        summary.warn(warnings);
        summary
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = self.prepared.warnings_for_a_run();
        warnings.extend(self.session.engine_warning());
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
        if self.referee.violation().is_none() && self.session.now() > TrueTime::ZERO {
            warnings.extend(self.motion.warning(&self.prepared.scenario));
        }
        warnings
    }
}
