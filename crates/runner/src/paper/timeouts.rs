//! How long the director waits for a change before it repeats the gesture, or gives up.

use sculpt_grid::{Difference, Shape};
use sculpt_model::paper::Timing;
use sculpt_model::time::Span;
use sculpt_scenario::paper::Scenario;

/// A change's messages are allowed this many times what they should need.
const TIMEOUT_FACTOR: u32 = 4;

/// A custom method may hold the swarm for longer than a lap, and nothing says for how long.
const CUSTOM_METHOD_LAPS: u32 = 4;

/// Trains seldom take more than a lap, but that is not proved.
const RESHAPE_LAPS: u32 = 4;

/// For one change.
pub(super) struct Timeouts {
    /// The shape before it.
    shape: Shape,
    /// For each radio that the robots may have to work with. The slowest counts.
    timings: Vec<Timing>,
    step: Span,
    /// A change robot needs less than a lap, and so does a courier.
    travel_steps: u32,
}

impl Timeouts {
    pub(super) fn new(scenario: &Scenario, shape: &Shape, difference: &Difference) -> Self {
        let (setup, swarm) = (&scenario.setup, &scenario.setup.swarm);
        let nominal = Timing::new(swarm);
        let mut radios = Vec::from_iter(setup.untold_radio);
        // A swarm that is told the truth at boot, and then gets a worse radio, is held to what it was
        // told, unless it can adapt.
        let updates = scenario
            .radio_changes
            .iter()
            .map(|change| &change.update.order);
        let may_take_longer = swarm.timing.adaptive || setup.untold_radio.is_some();
        radios.extend(
            updates
                .filter(|it| may_take_longer || !it.is_uniform())
                .map(|it| it.worst()),
        );
        let mut timings =
            Vec::from_iter(radios.iter().map(|radio| nominal.for_radio(swarm, radio)));
        timings.push(nominal);
        let for_notice = |it: &Timing| it.for_notice(swarm, difference).into_owned();
        let method_laps = match difference {
            Difference::Reshape(_) => RESHAPE_LAPS,
            Difference::Edit(_) => swarm.method.custom().map_or(1, |_| CUSTOM_METHOD_LAPS),
        };
        let laps = method_laps + u32::from(swarm.station().bays().is_some());
        Self {
            shape: shape.clone(),
            timings: timings.iter().map(for_notice).collect(),
            step: swarm.step,
            travel_steps: laps * swarm.station().circulating() + 8,
        }
    }

    /// The steps after which a change is given up.
    pub(super) fn change(&self) -> u32 {
        self.messaging().saturating_add(self.travel_steps)
    }

    /// The steps allowed for a change's notice, memory message and call to resume.
    pub(super) fn messaging(&self) -> u32 {
        let shape = &self.shape;
        self.steps_in(|it| {
            (it.notice(shape) + it.memory_message(shape) + it.resume(shape)) * TIMEOUT_FACTOR
        })
    }

    /// The steps within which a change starts, if its gesture was sensed.
    pub(super) fn start(&self) -> u32 {
        self.steps_in(|timing| timing.notice(&self.shape))
            .saturating_add(2)
    }

    fn steps_in(&self, time: impl Fn(&Timing) -> Span) -> u32 {
        let longest = self.timings.iter().map(time).max().unwrap_or_default();
        longest.ratio(self.step).ceil() as u32
    }
}
