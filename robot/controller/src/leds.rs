//! The robot's LEDs, and what it means when a person turns the robot.

use sculpt_grid::{Cell, Edit, Shape};
use sculpt_model::paper::{Colour, Leds, Method, SwarmSpec};

use crate::message::Notice;
use crate::navigator::Navigator;
use crate::primary_change;
use crate::route::Route;

#[derive(Clone, Debug, Default)]
pub(crate) struct LedPanel {
    leds: Leds,
    offer: Option<Edit>,
    /// The latest change that the robot knew of when it chose its offer.
    change: u32,
    /// How long that change takes by the movement-based method, once it has been worked out.
    change_robot_steps: Option<u32>,
}

impl LedPanel {
    /// Sets the LEDs for the node on which `step` ends.
    pub(crate) fn update(
        &mut self,
        navigator: &Navigator,
        notice: Option<Notice>,
        step: u32,
        swarm: &SwarmSpec,
    ) {
        let (shape, node) = (navigator.shape(), navigator.node());
        let change = notice.map_or(0, |notice| notice.change);
        if change != self.change {
            *self = Self {
                change,
                ..Self::default()
            };
        }
        let is_in_shape = !shape.gate().corridor_contains(node.cell());
        let is_idle = is_in_shape
            && !navigator.is_changing()
            && notice.is_none_or(|notice| self.is_over(notice, navigator, step, swarm.method));
        let has_room_for = |cell| swarm.station().has_room_for(cell, shape.box_count());
        self.offer = is_idle.then(|| shape.offer(node, has_room_for)).flatten();
        self.leds = Leds {
            offer: if is_in_shape {
                Colour::of_offer(self.offer)
            } else {
                Colour::Off
            },
            parity: Colour::of_parity(shape.box_count()),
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

    /// A robot upstream of a movement-based change has no part in it, and so must count its steps.
    fn is_over(
        &mut self,
        notice: Notice,
        navigator: &Navigator,
        step: u32,
        method: Method,
    ) -> bool {
        if notice.change > navigator.change() {
            return false;
        }
        let secondary = match method {
            Method::Movement if notice != notice.abandoned() => *self
                .change_robot_steps
                .get_or_insert_with(|| steps_to_exit(navigator.route(), notice.edit.cell())),
            _ => 0,
        };
        step >= notice
            .start
            .saturating_add(primary_change::STEPS + secondary)
    }
}

/// The steps that the change robot takes to leave, from the start node beside the `changed` box.
fn steps_to_exit(route: &Route, changed: Cell) -> u32 {
    let beside = changed.approach_nodes().into_iter();
    let start_node = beside.filter_map(|node| route.steps_to(node));
    start_node
        .min()
        .map_or(0, |steps| route.shape().node_count() - steps)
}
