//! Whether the batteries last while a swarm holds one shape, and how many robots that takes.

use std::collections::BTreeSet;

use sculpt_grid::{Rail, Station};
use sculpt_model::paper::{BatterySpec, Protocol, SwarmSpec};
use sculpt_model::time::Span;

use super::bays::Timetable;
use super::rail;
use super::rota::{Lap, Rota};
use crate::fault::FaultKind;
use crate::limits;
use crate::paper::scenario::Scenario;

/// Each size that is tried costs a lap for every bay, and every reading of a scenario pays for it.
const MOST_CHARGERS_TRIED: u32 = 1_000_000;

/// A scenario's swarm, holding one of its shapes in steady flow.
#[derive(Clone, Debug)]
pub struct Budget {
    swarm: SwarmSpec,
    pub(super) battery: BatterySpec,
    pub(super) boxes: u32,
    /// No swarm may be too small for the scenario's largest shape.
    most_boxes: u32,
    /// The robots that a guarded swarm goes on without.
    crashed: u32,
    /// Whether there are gestures. They leave the first laps, and the order of the bays, unknown.
    pub(super) has_changes: bool,
}

/// What a budget comes to, for one size of swarm.
#[derive(Clone, Copy, Debug)]
pub struct Balance {
    /// In use once the shape is full.
    pub chargers: u32,
    /// The longest time away from a charger, in steady flow.
    pub longest_away: Span,
    /// The same from boot. It is zero if there are gestures, which may come at any time.
    pub longest_first_away: Span,
    /// What a mean lap can put back, in full batteries, for the robots that are worst off.
    pub lap_charge: f64,
    /// What that lap takes.
    pub lap_drain: f64,
    /// The lowest that any battery ever gets, from 0 to 1, or why one runs flat.
    pub lowest_battery: Result<f64, Shortfall>,
}

/// Why a battery runs flat. If there are several reasons, the first counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shortfall {
    NoCharger,
    /// A full battery does not outlast the longest time away.
    TooLongAway,
    /// A lap takes more than it puts back.
    LosingLaps,
    /// A full battery does not outlast the wait for its first charge.
    TooLongAtFirst,
    /// Laps break even in the end, but a battery does not outlast several poor ones in a row.
    FarBays,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fleet {
    pub robots: u16,
    pub chargers: u32,
}

impl Budget {
    /// For the last shape, which is the one that must last. None if batteries never run down.
    pub fn of(scenario: &Scenario) -> Option<Self> {
        let (battery, swarm) = (scenario.setup.battery?, &*scenario.setup.swarm);
        let sizes = Vec::from_iter(scenario.shapes().map(|shape| shape.box_count()));
        Some(Self {
            swarm: swarm.clone(),
            battery,
            boxes: *sizes.last()?,
            most_boxes: *sizes.iter().max()?,
            crashed: crashed(scenario),
            has_changes: sizes.len() > 1,
        })
    }

    /// For the largest shape, if that is larger than the last.
    pub(super) fn of_largest(&self) -> Option<Self> {
        (self.most_boxes > self.boxes).then(|| Self {
            boxes: self.most_boxes,
            ..self.clone()
        })
    }

    /// For the first shape, as if no gesture were made.
    pub(super) fn of_first(&self) -> Self {
        Self {
            boxes: self.swarm.shape.box_count(),
            has_changes: false,
            ..self.clone()
        }
    }

    pub fn balance(&self) -> Balance {
        let (rota, battery, chargers) = (self.rota(), self.battery, self.chargers());
        let (longest_away, longest_first_away) = (rota.longest_away(), rota.longest_first_away());
        let lap = rota.leanest_lap(battery);
        let lowest_battery = match 1.0 - rota.deepest_discharge(battery) {
            _ if chargers == 0 => Err(Shortfall::NoCharger),
            _ if longest_away >= battery.endurance => Err(Shortfall::TooLongAway),
            _ if lap.loss(battery) > 0.0 => Err(Shortfall::LosingLaps),
            _ if longest_first_away >= battery.endurance => Err(Shortfall::TooLongAtFirst),
            lowest if lowest <= 0.0 => Err(Shortfall::FarBays),
            lowest => Ok(lowest),
        };
        Balance {
            chargers,
            longest_away,
            longest_first_away,
            lap_charge: lap.charge(battery),
            lap_drain: lap.drain(battery),
            lowest_battery,
        }
    }

    /// The smallest swarm that lasts, or else the size up to which none does. A larger one may not
    /// last, since it has a longer warm-up and farther bays. So sizes are tried in turn.
    pub fn fewest(&self) -> Result<Fleet, u16> {
        let (mut trial, mut chargers_tried) = (self.clone(), 0);
        let least = self.swarm.station().robots_needed(self.most_boxes) + self.crashed;
        for robots in u16::try_from(least).unwrap_or(u16::MAX)..=limits::ROBOTS {
            trial.swarm.robots = robots;
            let lap = trial.middling_lap();
            if lap.away >= self.battery.endurance {
                // More robots never shorten it.
                break;
            }
            if lap.loss(self.battery) <= 0.0 {
                let chargers = trial.chargers();
                chargers_tried += chargers;
                match trial.balance().lowest_battery {
                    Ok(_) => return Ok(Fleet { robots, chargers }),
                    Err(_) if chargers_tried > MOST_CHARGERS_TRIED => return Err(robots),
                    Err(_) => {}
                }
            }
        }
        Err(limits::ROBOTS)
    }

    /// What is assumed, if the figures are only bounds that a run may do better than.
    pub fn worst_case(&self) -> Option<&'static str> {
        match self.timetable() {
            Some(_) => self.has_changes.then_some("the bays in their worst order"),
            None => (self.crashed > 0).then_some("the rail at its shortest after the crashes"),
        }
    }

    /// Whether the batteries run flat even in the best case.
    pub fn is_hopeless(&self) -> bool {
        let whole = Self {
            crashed: 0,
            ..self.clone()
        };
        let lap = whole.middling_lap();
        lap.away >= self.battery.endurance || lap.loss(self.battery) > 0.0
    }

    /// From the entry to the exit.
    pub(super) fn pass(&self) -> Span {
        self.swarm.step * self.in_shape()
    }

    fn in_shape(&self) -> u32 {
        4 * self.boxes
    }

    fn chargers(&self) -> u32 {
        match self.swarm.station() {
            Station::Rail(rail) => {
                // The gaps that crashes leave can shorten the rail as much as one robot more would.
                let missing = self.crashed + u32::from(self.crashed > 1);
                let survivors = rail.circulating().saturating_sub(missing);
                Rail::new(self.swarm.shape.gate(), survivors).chargers(self.in_shape())
            }
            Station::Bays(bays) => bays.in_use(self.in_shape()),
        }
    }

    /// If this lap cannot last, the swarm cannot.
    fn middling_lap(&self) -> Lap {
        match self.timetable() {
            Some(timetable) => timetable.middling_lap(),
            None => rail::lap(&self.swarm, self.in_shape(), self.chargers()),
        }
    }

    fn rota(&self) -> Rota {
        let mut rota = match self.timetable() {
            Some(timetable) if self.has_changes => return timetable.worst_rota(),
            Some(timetable) => timetable.rota(),
            None => rail::rota(&self.swarm, self.middling_lap()),
        };
        if self.has_changes {
            rota.first_laps.clear();
        }
        rota
    }

    fn timetable(&self) -> Option<Timetable<'_>> {
        let bays = self.swarm.station().bays()?;
        Some(Timetable::new(&self.swarm, bays, self.in_shape()))
    }
}

/// Under the paper's protocol, a crash ends the run instead. The rail's odd robot is not missed.
fn crashed(scenario: &Scenario) -> u32 {
    let swarm = &scenario.setup.swarm;
    if swarm.protocol != Protocol::Guarded {
        return 0;
    }
    let faults = scenario.faults.iter().map(|fault| &fault.kind);
    let crashes = faults.filter(|kind| matches!(kind, FaultKind::Crash { .. }));
    let robots = crashes
        .flat_map(FaultKind::robots)
        .map(|it| u32::from(it.0));
    BTreeSet::from_iter(robots.filter(|&id| id < swarm.station().circulating())).len() as u32
}
