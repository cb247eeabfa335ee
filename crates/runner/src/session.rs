//! One run on any engine: its clock, the orders that wait, its observers and its digest.

use std::time::Instant;
use std::{io, mem};

use sculpt_model::control::{Advance, Order, Report};
use sculpt_model::spec::Timebase;
use sculpt_model::time::TrueTime;
use sculpt_model::trace::Watch;
use sculpt_model::traffic::RadioCounts;
use sculpt_referee::rounding;
use sha2::{Digest, Sha256};

use crate::ending::{Breakdown, Ending, Outcome};
use crate::engine::Engine;
use crate::kind::RunKind;
use crate::lateness::LatenessMonitor;
use crate::observer::{Observer, Steering};
use crate::summary::{FORMAT, Summary};

pub struct Session<'a, K: RunKind> {
    engine: Box<dyn Engine<K>>,
    observers: Vec<&'a mut dyn Observer<K>>,
    /// All that any observer wants the world to keep track of.
    watch: Watch,
    /// To send with the next advance.
    orders: Vec<Order<K::Order>>,
    now: TrueTime,
    /// None on the virtual clock.
    lateness: Option<LatenessMonitor>,
    motion: Sha256,
    launched: Option<Instant>,
    began: Instant,
}

impl<'a, K: RunKind> Session<'a, K> {
    /// The engine must have been started with `setup` and `timebase`. Observers are called in order.
    pub fn new(
        setup: &K,
        engine: Box<dyn Engine<K>>,
        timebase: Timebase,
        observers: Vec<&'a mut dyn Observer<K>>,
    ) -> Self {
        let watch = Watch {
            frames: observers.iter().any(|it| it.watch().frames),
            links: observers.iter().any(|it| it.watch().links),
        };
        Self {
            engine,
            observers,
            watch,
            orders: vec![Order::Watch(watch)],
            now: TrueTime::ZERO,
            lateness: match timebase {
                Timebase::Virtual => None,
                Timebase::Wall { speed } => {
                    Some(LatenessMonitor::new(speed, setup.tolerated_lateness()))
                }
            },
            motion: Sha256::new(),
            launched: None,
            began: Instant::now(),
        }
    }

    /// A session on the `sim` engine.
    pub fn simulated(setup: &K, observers: Vec<&'a mut dyn Observer<K>>) -> Self {
        Self::new(setup, setup.sim_engine(), Timebase::Virtual, observers)
    }

    /// Has the summary say how long the run took to start, counted from `launched`.
    pub fn launched_at(self, launched: Instant) -> Self {
        let launched = Some(launched);
        Self { launched, ..self }
    }

    pub(crate) fn now(&self) -> TrueTime {
        self.now
    }

    pub(crate) fn is_watching(&self) -> bool {
        self.watch != Watch::default()
    }

    /// The world carries the orders out as the next advance begins.
    pub(crate) fn order(&mut self, orders: impl IntoIterator<Item = Order<K::Order>>) {
        self.orders.extend(orders);
    }

    pub(crate) fn has_orders(&self) -> bool {
        !self.orders.is_empty()
    }

    pub(crate) fn cancel_orders(&mut self) {
        self.orders.clear();
    }

    /// Waits until the observers let time reach `until`, or one of them stops the run.
    pub(crate) fn steer(&mut self, until: TrueTime) -> Steering {
        let mut answers = self.observers.iter_mut().map(|it| it.steer(until));
        let stop = answers.find(|&answer| answer != Steering::GoOn);
        stop.unwrap_or(Steering::GoOn)
    }

    /// On the wall clock, the report may come before `until`.
    pub(crate) fn advance(&mut self, until: TrueTime) -> Result<Report<K::Report>, Breakdown> {
        let orders = mem::take(&mut self.orders);
        let report = self.engine.advance(Advance { orders, until })?;
        if let Some(monitor) = &mut self.lateness {
            monitor.check(&report.lateness)?;
        }
        self.now = report.now;
        Ok(report)
    }

    pub(crate) fn tell(&mut self, news: K::News<'_>) -> io::Result<()> {
        self.observers
            .iter_mut()
            .try_for_each(|it| it.observe(&news))
    }

    /// The lines count towards the digest, whether or not an observer writes them.
    pub(crate) fn record_motion(&mut self, csv: &str) -> io::Result<()> {
        self.motion.update(csv);
        self.observers.iter_mut().try_for_each(|it| it.motion(csv))
    }

    pub(crate) fn engine_warning(&self) -> Option<String> {
        self.engine.warning()
    }

    /// Stops the engine, and sums the run up.
    pub(crate) fn finish(
        self,
        ending: Ending<K::Violation>,
        scenario: &str,
        swarm: K::Swarm,
        figures: K::Figures,
        radio: &RadioCounts,
    ) -> Summary<K> {
        let startup = self.launched.map(|launched| self.began - launched);
        Summary {
            kind: K::NAME,
            format: FORMAT,
            outcome: match ending {
                Ok(None) => Outcome::Pass,
                Ok(Some(_)) => Outcome::Fail,
                Err(_) => Outcome::Error,
            },
            interrupted: matches!(ending, Err(Breakdown::Interrupted)),
            error: ending.as_ref().err().map(Breakdown::to_string),
            violation: ending.ok().flatten(),
            warning: None,
            repeat: None,
            digest: digest(self.motion, radio),
            scenario: scenario.to_owned(),
            swarm,
            startup_seconds: startup.map(|time| rounding::seconds(time.into())),
            wall_seconds: rounding::seconds(self.began.elapsed().into()),
            host: self.lateness.map(|monitor| monitor.figures()),
            figures,
        }
    }
}

/// SHA-256 of the robots' motion, followed by the line `sent,delivered,lost,bytes`.
fn digest(motion: Sha256, radio: &RadioCounts) -> String {
    let (sent, delivered, lost) = (radio.total_sent(), radio.delivered, radio.total_lost());
    let counts = format!("{},{delivered},{lost},{}\n", sent.frames, sent.bytes);
    format!("{:x}", motion.chain_update(counts).finalize())
}
