//! What a robot has in every mode.

use std::sync::Arc;

use sculpt_grid::{Difference, GateFlow, Node, Station};
use sculpt_model::paper::custom::MethodProcess;
use sculpt_model::paper::{LAST_STEP, Note, RobotConfig, SwarmSpec, Wake};
use sculpt_model::time::{LocalTime, SwarmTime};

use crate::leds::LedPanel;
use crate::message::{Notice, NoticeVersion};
use crate::navigator::Navigator;
use crate::network::Network;
use crate::secondary_change;
use crate::shared_routes::SharedRoutes;
use crate::step::Decision;

#[derive(Debug)]
pub(crate) struct Robot {
    pub(crate) swarm: Arc<SwarmSpec>,
    pub(crate) network: Network,
    pub(crate) navigator: Box<Navigator>,
    pub(crate) led_panel: LedPanel,
    /// Only ever rises, so that no correction of the clock repeats a step. None after the last
    /// step, and for the spare: the odd robot that stays parked.
    next_step: Option<u32>,
    /// Copied out of the timing, since every wake reads it.
    next_step_starts: SwarmTime,
}

impl Robot {
    pub(crate) fn new(
        config: RobotConfig,
        process: Option<Box<dyn MethodProcess>>,
        routes: SharedRoutes,
    ) -> Self {
        let method = secondary_change::of(&config, process);
        let network = Network::new(&config);
        let RobotConfig { node, swarm, .. } = config;
        let is_spare =
            matches!(swarm.station(), Station::Rail(rail) if rail.spare_node() == Some(node));
        Self {
            navigator: Navigator::new(&swarm, node, method, routes).into(),
            led_panel: LedPanel::default(),
            next_step: (!is_spare).then_some(1),
            next_step_starts: network.timing.start_of(1),
            network,
            swarm,
        }
    }

    pub(crate) fn next_step(&self) -> Option<u32> {
        self.next_step
    }

    pub(crate) fn next_decision(&self) -> LocalTime {
        let starts = |_| self.network.clock.to_local(self.next_step_starts);
        self.next_step.map_or(LocalTime::NEVER, starts)
    }

    /// Returns the number of the step that is due, and the time at which to depart in it.
    pub(crate) fn begin_step(&mut self, now: LocalTime) -> Option<(u32, LocalTime)> {
        let step = self.network.step_at(now).max(self.next_step?);
        assert!(
            (1..=LAST_STEP).contains(&step),
            "steps run from 1 to LAST_STEP"
        );
        assert!(step > self.navigator.at().step, "steps only rise");
        let Network { timing, clock, .. } = &self.network;
        self.next_step = (step < LAST_STEP).then_some(step + 1);
        self.next_step_starts = timing.start_of(step + 1);
        Some((
            step,
            clock.to_local(timing.start_of(step) + self.swarm.lead()),
        ))
    }

    /// Decides by the paper's rules alone. See [`Navigator::decide`].
    pub(crate) fn navigate(
        &mut self,
        step: u32,
        wake: &Wake,
        next_in_station: impl FnOnce(GateFlow, u32) -> Option<Node>,
        notes: &mut Vec<Note>,
    ) -> Decision {
        // The paper has no rule for a robot whose last drive is not over.
        if wake.senses.position.node() != Some(self.navigator.at().node) {
            return Decision::hold();
        }
        let notice = self.network.flood.notice();
        let now = self.network.clock.to_swarm(wake.now);
        self.navigator
            .decide(step, now, notice, next_in_station, notes)
    }

    /// The first step by which the whole shape can have heard of a gesture that is made `now`.
    pub(crate) fn first_step_after_notice(&self, difference: &Difference, now: LocalTime) -> u32 {
        let timing = self.network.timing.for_notice(&self.swarm, difference);
        let wait = timing.notice(self.navigator.shape());
        self.network.first_step_after(now, wait)
    }

    /// Takes up news of a change, and passes it on unless the robot holds a later `version`.
    pub(crate) fn announce(&mut self, notice: Notice, version: NoticeVersion, now: LocalTime) {
        if notice.change > self.navigator.at().change {
            self.led_panel.withdraw_offer();
        }
        self.network.queue_notice(notice, version, now);
    }
}
