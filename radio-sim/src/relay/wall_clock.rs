//! A run on the wall clock: the relay serves each robot as its messages come, and waits for none.

use std::convert::Infallible;
use std::future;
use std::time::Duration;

use sculpt_model::control::{Advance, Order};
use sculpt_model::robot::{RobotId, RobotMessage, Wake};
use sculpt_model::time::{Span, TrueTime};
use sculpt_net::{CloseReason, Hung, Link, LinkError};
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};
use tokio::time::{self, Instant};

use super::lost::LostClient;
use super::orchestrator::Orchestrator;
use crate::world::Floor;
use crate::world::wall_clock::WallClockWorld;

/// However slow the pace, the orchestrator hears this often, so that Ctrl-C is prompt.
const LONGEST_SILENCE: Duration = Duration::from_millis(250);
/// While a report waits for an overdue robot, it is tried again this often.
const RETRY: Duration = Duration::from_millis(20);
/// A turn of the loop that takes this long shows that the relay itself was suspended.
const SUSPENSION: Duration = Duration::from_secs(2);

/// Simulated time, as the host's clock has it.
#[derive(Clone, Copy)]
struct HostClock {
    boot: Instant,
    speed: f64,
}

impl HostClock {
    fn now(self) -> TrueTime {
        TrueTime::ZERO + Span::from(self.boot.elapsed()).scaled(self.speed)
    }

    fn instant(self, time: TrueTime) -> Instant {
        self.boot + time.since_zero().scaled(1.0 / self.speed).to_duration()
    }

    fn soon_or_at(self, until: TrueTime) -> Instant {
        self.instant(until).min(Instant::now() + LONGEST_SILENCE)
    }
}

struct Run<F: Floor> {
    world: WallClockWorld<F>,
    host_clock: HostClock,
    slack: Span,
    /// When the relay last resumed. No robot is blamed for the time before that.
    running_since: Instant,
    /// To each robot's link. None once the robot has crashed.
    to_robots: Vec<Option<UnboundedSender<Wake<F::Senses>>>>,
}

pub(super) async fn run<F: Floor>(
    world: WallClockWorld<F>,
    speed: f64,
    slack: Span,
    mut orchestrator: Orchestrator<'_>,
    robots: Vec<Link>,
) -> Result<Infallible, LostClient> {
    let (to_relay, mut messages) = mpsc::unbounded_channel();
    let connect = |(id, link)| {
        let (to_robot, wakes) = mpsc::unbounded_channel();
        tokio::spawn(serve_link::<F>(RobotId(id), link, wakes, to_relay.clone()));
        Some(to_robot)
    };
    let to_robots = (0..=u16::MAX).zip(robots).map(connect).collect();
    let first = orchestrator.next_advance::<F>().await?;
    let boot = Instant::now();
    let mut run = Run {
        world,
        host_clock: HostClock { boot, speed },
        slack,
        running_since: boot,
        to_robots,
    };
    let mut report_due = Some(run.obey(first));
    let mut last_turn = boot;
    loop {
        if last_turn.elapsed() > SUSPENSION {
            run.running_since = Instant::now();
        }
        last_turn = Instant::now();
        run.interrupt_robots();
        if report_due.is_some_and(|due| due <= Instant::now()) {
            report_due = if run.may_report()? {
                let report = run.world.report(run.host_clock.now());
                orchestrator.report::<F>(report).await?;
                None
            } else {
                Some(Instant::now() + RETRY)
            };
        }
        let interrupt = run.host_clock.soon_or_at(run.world.next_interrupt());
        tokio::select! {
            Some((robot, message)) = messages.recv() => match message {
                Ok(message) => run.serve(robot, message),
                Err(_) if run.to_robots[robot.index()].is_none() => {}
                Err(error) => return Err(LostClient::Robot(robot, error)),
            },
            advance = orchestrator.next_advance::<F>() => report_due = Some(run.obey(advance?)),
            () = time::sleep_until(report_due.map_or(interrupt, |due| due.min(interrupt))) => {}
        }
    }
}

impl<F: Floor> Run<F> {
    /// Returns when to report.
    fn obey(&mut self, Advance { orders, until }: Advance<F::Order>) -> Instant {
        for order in orders {
            tracing::info!("order={:.300}", format!("{order:?}"));
            if let Order::Crash(robot) = order
                && let Some(to_robot) = self.to_robots.get_mut(robot.index())
            {
                *to_robot = None;
            }
            self.world.obey(order, self.host_clock.now());
        }
        self.host_clock.soon_or_at(until)
    }

    fn interrupt_robots(&mut self) {
        let now = self.host_clock.now();
        while let Some((robot, wake)) = self.world.interrupt(now) {
            self.send(robot, wake);
        }
    }

    fn serve(&mut self, robot: RobotId, message: RobotMessage<F::Action>) {
        let now = self.host_clock.now();
        match message {
            RobotMessage::Answer(answer) => self.world.answer(robot, &answer, now),
            RobotMessage::Ready | RobotMessage::Busy => {}
            RobotMessage::Alarm => {
                if let Some(wake) = self.world.wake(robot, now) {
                    self.send(robot, wake);
                }
            }
        }
    }

    fn send(&self, robot: RobotId, wake: Wake<F::Senses>) {
        if let Some(to_robot) = &self.to_robots[robot.index()] {
            // If the link has failed, its task has already reported that.
            _ = to_robot.send(wake);
        }
    }

    /// A robot that is past its slack may have spoilt the run. No report goes out until one can
    /// show that lateness, or the robot proves to have hung.
    fn may_report(&self) -> Result<bool, LostClient> {
        let Some((due, robot)) = self.world.most_overdue() else {
            return Ok(true);
        };
        if self
            .host_clock
            .instant(due)
            .max(self.running_since)
            .elapsed()
            > Hung::AFTER
        {
            return Err(LostClient::Robot(robot, Hung.into()));
        }
        let is_in_time = self.host_clock.now() - due <= self.slack;
        Ok(is_in_time || self.world.worst_lateness() > Some(self.slack))
    }
}

type Received<F> = Result<RobotMessage<<F as Floor>::Action>, LinkError>;

/// Carries one robot's wakes and messages.
async fn serve_link<F: Floor>(
    robot: RobotId,
    mut link: Link,
    mut wakes: UnboundedReceiver<Wake<F::Senses>>,
    to_relay: UnboundedSender<(RobotId, Received<F>)>,
) {
    let error = loop {
        tokio::select! {
            message = link.receive() => match message {
                Ok(message) => _ = to_relay.send((robot, Ok(message))),
                Err(error) => break error,
            },
            wake = wakes.recv() => match wake {
                Some(wake) => if let Err(error) = link.send(&wake).await {
                    break error;
                },
                // The run is over, and the listener will say so.
                None if to_relay.is_closed() => return future::pending().await,
                None => return link.close(CloseReason::Crashed),
            },
        }
    };
    _ = to_relay.send((robot, Err(error)));
    // Dropping the link would end the robot's process, and that would hide the real cause.
    future::pending::<()>().await;
}
