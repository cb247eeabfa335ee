//! The laps that a station gives its robots, and what they do to a battery.

use sculpt_model::paper::{BatterySpec, SwarmSpec, Timing};
use sculpt_model::time::Span;

/// From leaving the chargers to leaving them again.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lap {
    /// Until the robot reaches a charger.
    pub(super) away: Span,
    /// Standing on chargers.
    pub(super) charging: Span,
    /// Driving from one charger to the next.
    pub(super) shuffling: Span,
}

impl Lap {
    /// In full batteries. It may be more than the battery has room for.
    pub(super) fn charge(self, battery: BatterySpec) -> f64 {
        self.charging.ratio(battery.recharge)
    }

    /// In full batteries.
    pub(super) fn drain(self, battery: BatterySpec) -> f64 {
        (self.away + self.shuffling).ratio(battery.endurance)
    }

    pub(super) fn loss(self, battery: BatterySpec) -> f64 {
        self.drain(battery) - self.charge(battery)
    }

    /// `laps` must not be empty.
    fn mean(laps: impl ExactSizeIterator<Item = Self> + Clone) -> Self {
        let mean = |part: fn(Self) -> Span| {
            let total: i128 = laps.clone().map(|it| i128::from(part(it).as_nanos())).sum();
            Span::from_nanos((total / laps.len() as i128) as i64)
        };
        Self {
            away: mean(|lap| lap.away),
            charging: mean(|lap| lap.charging),
            shuffling: mean(|lap| lap.shuffling),
        }
    }
}

/// Robots take the *turns* of a rota one after another, as they exit.
#[derive(Clone, Debug)]
pub(super) struct Rota {
    /// One for each turn. There is at least one.
    pub(super) laps: Vec<Lap>,
    /// How many turns further on a robot is each time that it comes round.
    pub(super) stride: usize,
    /// The laps that begin at boot and off a charger, each with the turn in which it ends.
    pub(super) first_laps: Vec<(usize, Lap)>,
}

impl Rota {
    pub(super) fn longest_away(&self) -> Span {
        let laps = self.laps.iter().map(|lap| lap.away);
        laps.max().unwrap_or_default()
    }

    pub(super) fn longest_first_away(&self) -> Span {
        let laps = self.first_laps.iter().map(|(_, lap)| lap.away);
        laps.max().unwrap_or_default()
    }

    /// The mean lap of the robots that are worst off.
    pub(super) fn leanest_lap(&self, battery: BatterySpec) -> Lap {
        self.rounds()
            .map(|round| Lap::mean(round.map(|turn| self.laps[turn])))
            .max_by(|a, b| a.loss(battery).total_cmp(&b.loss(battery)))
            .expect("a rota has a turn")
    }

    /// The most of a full battery that any robot is ever short of, if no round ends in a loss.
    pub(super) fn deepest_discharge(&self, battery: BatterySpec) -> f64 {
        // A full battery takes no more, so no robot leaves with less than nothing spent.
        let mut spent_at_first = vec![0.0_f64; self.laps.len()];
        for &(turn, lap) in &self.first_laps {
            spent_at_first[turn] = spent_at_first[turn].max(lap.loss(battery));
        }
        let mut deepest = self.longest_first_away().ratio(battery.endurance);
        for round in self.rounds() {
            let mut spent = 0.0;
            // The worst stretch may begin anywhere in a round, but is never longer than one.
            for turn in round.clone().chain(round) {
                let lap = self.laps[turn];
                deepest = deepest.max(spent + lap.away.ratio(battery.endurance));
                spent = spent_at_first[turn].max(spent + lap.loss(battery));
            }
        }
        deepest
    }

    /// A round is the turns that one robot takes before they repeat. Each turn is in one round.
    fn rounds(&self) -> impl Iterator<Item = impl ExactSizeIterator<Item = usize> + Clone> {
        let (turns, stride) = (self.laps.len(), self.stride);
        let length = round_length(turns, stride);
        (0..turns / length).map(move |first| (0..length).map(move |n| (first + n * stride) % turns))
    }
}

/// From boot, at the latest: the swarm may settle on the clock that is furthest behind.
pub(super) fn first_departure(swarm: &SwarmSpec) -> Span {
    swarm.clock.offset + Timing::new(swarm).warm_up() + swarm.lead()
}

/// How many strides lead back to the same one of `turns`.
pub(super) fn round_length(turns: usize, stride: usize) -> usize {
    let (mut divisor, mut rest) = (turns, stride);
    while rest > 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    turns / divisor
}
