//! The robot's LEDs, and what it means when a person turns the robot.

use sculpt_grid::{Edit, Shape};
use sculpt_model::paper::{Colour, Leds, SwarmSpec};

use crate::message::Notice;
use crate::navigator::Navigator;
use crate::primary_change;

#[derive(Clone, Debug, Default)]
pub(crate) struct LedPanel {
    leds: Leds,
    offer: Option<Edit>,
    /// The latest change that the robot knew of when it chose its offer.
    change: u32,
    /// For how long that change goes on while the swarm flows, once that has been worked out.
    secondary_steps: Option<u32>,
}

impl LedPanel {
    /// Sets the LEDs for the node on which `step` ends.
    pub(crate) fn update(
        &mut self,
        navigator: &Navigator,
        notice: Option<&Notice>,
        step: u32,
        swarm: &SwarmSpec,
    ) {
        let (shape, node) = (navigator.shape(), navigator.at().node);
        let change = notice.map_or(0, |notice| notice.change);
        if change != self.change {
            *self = Self {
                change,
                ..Self::default()
            };
        }
        let is_in_shape = !shape.gate().corridor_contains(node.cell());
        let lap = swarm.station().circulating();
        let needs_quiet =
            swarm.method.replans() && navigator.history().spell.needs_quiet(step, lap);
        let is_idle = is_in_shape
            && !needs_quiet
            && !navigator.is_changing()
            && notice.is_none_or(|notice| self.is_over(notice, navigator, step));
        let has_room_for = |cell| swarm.station().has_room_for(cell, shape.box_count());
        self.offer = is_idle.then(|| shape.offer(node, has_room_for)).flatten();
        self.leds = Leds {
            offer: if is_in_shape {
                Colour::of_offer(self.offer)
            } else {
                Colour::Off
            },
            parity: Colour::of_parity(swarm.shape.box_count() + navigator.history().shapes),
        };
    }

    /// For a robot that is driving to or from its bay, or is parked.
    pub(crate) fn update_outside(&mut self, shape: &Shape) {
        *self = Self::default();
        self.leds.parity = Colour::of_parity(shape.box_count());
    }

    /// A robot that hears of a change shows red at once.
    pub(crate) fn withdraw_offer(&mut self) {
        if self.offer.take().is_some() {
            self.leds.offer = Colour::Red;
        }
    }

    pub(crate) fn leds(&self) -> Leds {
        self.leds
    }

    /// What turning the robot now asks for.
    pub(crate) fn offer(&self) -> Option<Edit> {
        self.offer
    }

    /// A robot that has no part in a change cannot see it end, and so must count its steps.
    fn is_over(&mut self, notice: &Notice, navigator: &Navigator, step: u32) -> bool {
        if notice.change > navigator.at().change {
            return false;
        }
        // Every robot works out the trains, and so knows when a reshape ends.
        let Some(edit) = notice.difference.edit() else {
            return step >= navigator.history().flows_from;
        };
        let count = || {
            navigator
                .method()
                .flowing_steps(edit, &navigator.at().route)
        };
        let secondary = match notice.is_abandoned() {
            true => 0,
            false => *self.secondary_steps.get_or_insert_with(count),
        };
        step >= notice
            .start
            .saturating_add(primary_change::STEPS + secondary)
    }
}
