//! The guarded protocol: what a robot adds to the paper's rules to survive faults.
//!
//! The `reflex` alone prevents collisions. The other modules get the swarm flowing again, and
//! change no move while there is no fault. `docs/guarded.md` has the argument.

mod backtrack;
mod clock_jump_filter;
mod driver;
mod edge;
mod rail;
mod recovery;
mod reflex;
mod right_of_way;
mod roadmap;
mod surroundings;
mod watchdog;
mod way_back;

use std::borrow::Cow;

use sculpt_grid::Difference;
use sculpt_model::paper::{Answer, Chassis, Note, Role, SwarmSpec, Wake};
use sculpt_model::time::LocalTime;

use self::clock_jump_filter::ClockJumpFilter;
use self::driver::Driver;
use self::edge::Edge;
use self::recovery::{Course, Recovery};
use self::surroundings::Surroundings;
use self::watchdog::Watchdog;
use crate::message::Message;
use crate::navigator::Navigator;
use crate::robot::Robot;
use crate::step::Decision;

#[derive(Debug)]
pub(crate) struct Guard {
    chassis: Chassis,
    clock_jump_filter: ClockJumpFilter,
    watchdog: Watchdog,
    recovery: Recovery,
    driver: Driver,
}

impl Guard {
    pub(crate) fn new(swarm: &SwarmSpec) -> Self {
        Self {
            chassis: swarm.chassis,
            clock_jump_filter: ClockJumpFilter::new(swarm.slack()),
            watchdog: Watchdog::default(),
            recovery: Recovery::new(swarm),
            driver: Driver::new(swarm),
        }
    }

    /// The wake that the robot should go by. [`Self::finish_wake`] must follow.
    pub(crate) fn hide_clock_jumps<'a>(&mut self, wake: &'a Wake) -> Cow<'a, Wake> {
        self.clock_jump_filter.hide_jumps(wake)
    }

    pub(crate) fn finish_wake(&mut self, navigator: &Navigator, wake: &Wake, answer: &mut Answer) {
        let around = Surroundings::new(&wake.senses, self.chassis);
        self.recovery.watch(navigator.at().node, around);
        answer.action.grant = self.driver.poll_grant(wake);
        answer.wake_at = answer.wake_at.min(self.driver.next_check());
        self.clock_jump_filter.convert_back(wake.now, answer);
    }

    /// A person repeats a gesture that seems to have gone unnoticed. The spare ignores all gestures:
    /// it parks too far away to know the current change number.
    pub(crate) fn ignores_gesture(robot: &Robot, difference: &Difference) -> bool {
        let held = robot.network.flood.notice();
        held.is_some_and(|held| held.difference == *difference) || robot.next_step().is_none()
    }

    pub(crate) fn hear_retreat(&mut self, robot: &mut Robot, now: LocalTime, answer: &mut Answer) {
        if robot
            .next_step()
            .is_some_and(|step| self.recovery.hear_retreat(step))
        {
            call_for_retreat(robot, now, answer);
        }
    }

    pub(crate) fn decide(
        &mut self,
        robot: &mut Robot,
        step: u32,
        depart: LocalTime,
        wake: &Wake,
        answer: &mut Answer,
    ) -> Decision {
        let (here, notes) = (wake.senses.position.node(), &mut answer.action.notes);
        let at = robot.navigator.at();
        self.recovery.remember(&at.route);
        let is_on_schedule = here == Some(at.node) && step == at.step + 1;
        let has_abandoned =
            self.abandon_failed_change(robot, step, is_on_schedule, wake.now, notes);

        let (navigator, notice) = (&mut *robot.navigator, robot.network.flood.notice());
        let around = Surroundings::new(&wake.senses, self.chassis);
        let course = self.recovery.choose_course(navigator, step, around);
        let (decision, edge) = match course {
            Course::Navigate(from) => {
                if !is_on_schedule || has_abandoned {
                    navigator.restart_at(from, step - 1);
                }
                let next_on_rail = |flow, _| self.recovery.next_on_rail(from, flow, around);
                let now = robot.network.clock.to_swarm(wake.now);
                let decision = navigator.decide(step, now, notice, next_on_rail, notes);
                let edge = decision.to.map(|to| Edge { from, to });
                (decision, edge)
            }
            Course::Drive(edge) | Course::BackUp(edge) => {
                navigator.restart_at(edge.to, step);
                (Decision::drive(edge.to, Role::Default), Some(edge))
            }
            Course::Wait => {
                if let Some(node) = here {
                    navigator.restart_at(node, step);
                }
                (Decision::hold(), None)
            }
        };
        let drive = edge.map(|edge| match course {
            Course::BackUp(_) => self.recovery.drive_backward(edge, step),
            _ => self
                .recovery
                .drive_forward(edge, here.is_none(), &navigator.at().route),
        });
        self.driver.start(drive, depart);
        if self.recovery.calls_for_retreat(step + 1) {
            call_for_retreat(robot, wake.now, answer);
        }
        decision
    }

    /// True if there was a change that could no longer be made in the paper's way.
    fn abandon_failed_change(
        &mut self,
        robot: &mut Robot,
        step: u32,
        is_on_schedule: bool,
        now: LocalTime,
        notes: &mut Vec<Note>,
    ) -> bool {
        let Some(notice) = robot.network.flood.notice() else {
            return false;
        };
        let (navigator, timing) = (&mut robot.navigator, &robot.network.timing);
        if !self
            .watchdog
            .gives_up(navigator, notice, step, is_on_schedule, timing)
        {
            return false;
        }
        let (change, abandoned) = (notice.change, notice.abandoned());
        notes.push(Note::Abandoned { change });
        navigator.abandon(notice, step);
        crate::rail::announce(robot, abandoned, now);
        true
    }
}

/// The call is for the next step.
fn call_for_retreat(robot: &mut Robot, now: LocalTime, answer: &mut Answer) {
    let within = robot.next_decision() - now;
    robot
        .network
        .send_within(within, Message::Retreat, now, answer);
}
