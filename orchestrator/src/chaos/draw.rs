//! One seed's shape, gestures, radio and faults.

use std::io;
use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, index};
use sculpt_model::control::Cut;
use sculpt_model::paper::{BatterySpec, Method, Protocol, Setup, SwarmSpec, Timing};
use sculpt_model::random::{self, Purpose, Stream};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::{Span, TrueTime};
use sculpt_referee::paper::{Event, TimedEvent};
use sculpt_runner::paper::{self, News};
use sculpt_runner::{Observer, Steering};
use sculpt_scenario::paper::{Fault, RadioChange, Scenario};
use sculpt_scenario::{FaultKind, Source};

use super::reshapes;

/// What a seed is drawn from. A released seed's scenario never changes, so a new range is a new draw.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draw {
    /// Adds batteries, a shared channel, faults in the warm-up and swarms of up to 250 robots.
    pub is_wide: bool,
    /// In place of the one of the paper's that is drawn. With replan, most gestures are whole shapes.
    pub method: Option<Method>,
}

/// A seed gives the same scenario for both protocols.
pub(crate) fn scenario(seed: u64, draw: &Draw, protocol: Protocol) -> Scenario {
    let mut generator = Generator(random::stream(seed, Purpose::Chaos, RobotId(0)));
    let (mut scenario, busy_steps) = generator.fault_free_scenario(seed, draw);
    for _ in 0..generator.0.random_range(1..=4) {
        let step = generator.0.random_range(1..=busy_steps);
        if generator.0.random_bool(0.2) {
            generator.degrade_radio(&mut scenario, step);
        } else {
            let robots = generator.robots(scenario.setup.swarm.robots);
            let after = scenario
                .setup
                .swarm
                .step
                .scaled(generator.0.random_range(0.0..1.0));
            let (after, kind) = (whole_millis(after), generator.fault(robots));
            scenario.faults.push(Fault { step, after, kind });
        }
    }
    if draw.is_wide && generator.0.random_bool(0.4) {
        let fault = generator.warm_up_fault(&scenario.setup.swarm);
        scenario.faults.push(fault);
    }
    if generator.0.random_bool(0.5) {
        let aimed = generator.aimed_fault(&scenario);
        scenario.faults.extend(aimed);
    }
    Arc::make_mut(&mut scenario.setup.swarm).protocol = protocol;
    scenario
}

/// Draws the parts of a scenario from one random stream.
struct Generator(Stream);

impl Generator {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        *options.choose(&mut self.0).expect("there are options")
    }

    /// A scenario with no faults, and about how many steps it takes to form and make its changes.
    fn fault_free_scenario(&mut self, seed: u64, draw: &Draw) -> (Scenario, u32) {
        let boxes: u32 = match draw.is_wide {
            // A run costs about the square of its robots, so large swarms are kept rare.
            true if self.0.random_bool(0.01) => self.0.random_range(25..=58),
            true if self.0.random_bool(0.04) => self.0.random_range(9..=24),
            true => self.pick(&[1, 2, 2, 3, 3, 4, 4, 5, 6, 8]),
            false => self.pick(&[1, 2, 3, 4, 4, 5, 6, 7, 8, 12]),
        };
        let gestures: u32 = self.pick(&[0, 1, 2, 2, 3]);
        let robots = 4 * (boxes + 1) + self.0.random_range(2..=14);
        let drawn = self.pick(&[&Method::Communication, &Method::Movement]);
        let method = draw.method.as_ref().unwrap_or(drawn);
        let change_steps = match method {
            Method::Communication => 6,
            _ => 6 + 2 * boxes,
        };
        let method = method.name();
        let (start, forming) = self.pick(&[("formed", 0), ("formed", 0), ("queue", 4 * boxes)]);
        let gate = self.pick(&["north", "east", "south", "west"]);
        let latency = self.pick(&["1ms", "20ms", "20ms", "20ms", "100ms", "500ms"]);
        let loss = self.pick(&[0.0, 0.0, 0.1, 0.3]);
        let text = format!(
            "seed = {seed}
             method = '{method}'
             protocol = 'guarded'
             shape.gate = '{gate}'
             random = {{ boxes = {boxes}, gestures = {gestures} }}
             swarm = {{ robots = {robots}, start = '{start}' }}
             radio = {{ latency = '{latency}', loss = {loss} }}"
        );
        let scenario = Source::from_text("chaos", &text).resolve(&[]);
        let mut scenario = scenario.expect("every draw is valid");
        if scenario.takes_reshapes() {
            let first = &scenario.setup.swarm.shape;
            scenario.gestures = reshapes::gestures(first, gestures.max(1), &mut self.0);
        }
        if draw.is_wide {
            self.add_hardware(&mut scenario);
        }
        let busy_steps = 4 + forming + scenario.gestures.len() as u32 * change_steps;
        (scenario, busy_steps)
    }

    /// A shared channel in a third of the seeds, and batteries in half of those that have chargers.
    fn add_hardware(&mut self, scenario: &mut Scenario) {
        let fullest = scenario.shapes().map(|shape| shape.node_count()).max();
        let swarm = Arc::make_mut(&mut scenario.setup.swarm);
        if self.0.random_ratio(1, 3) {
            swarm.radio.bit_rate = Some(self.pick(&[50_000, 250_000, 1_000_000]));
            swarm.radio.shared_channel = true;
        }
        let station = swarm.rail();
        if station.reaches_a_charger(fullest.unwrap_or(0)) && self.0.random() {
            scenario.setup.battery = Some(BatterySpec {
                endurance: swarm.step * station.circulating() * self.pick(&[3, 5, 10]),
                recharge: swarm.step * self.pick(&[1, 2, 4]),
            });
        }
    }

    fn warm_up_fault(&mut self, swarm: &SwarmSpec) -> Fault {
        let robots = self.robots(swarm.robots);
        let after = Timing::new(swarm).warm_up().scaled(self.0.random());
        Fault {
            step: 0,
            after: whole_millis(after),
            kind: self.fault(robots),
        }
    }

    /// The robots for a fault: mostly a few, sometimes a run of consecutive ids, and sometimes any
    /// number.
    fn robots(&mut self, swarm: u16) -> Vec<RobotId> {
        let swarm = usize::from(swarm);
        let many = self.0.random_range(1..=swarm);
        let mut ids = match self.pick(&[1, 1, 1, 2, 3, 0, many]) {
            0 => (self.0.random_range(0..=swarm - many)..)
                .take(many)
                .collect(),
            count => index::sample(&mut self.0, swarm, count).into_vec(),
        };
        ids.sort_unstable();
        ids.into_iter().map(|id| RobotId(id as u16)).collect()
    }

    fn steps(&mut self) -> u32 {
        self.pick(&[1, 1, 2, 3, 5, 8, 13, 30])
    }

    fn fault(&mut self, mut robots: Vec<RobotId>) -> FaultKind<u32> {
        let steps = self.steps();
        match self.0.random_range(0..5) {
            0 => FaultKind::Cut {
                cut: Cut::Blackout(robots),
                lasts: steps,
            },
            1 => {
                let one_way = self.0.random();
                FaultKind::Cut {
                    cut: Cut::Partition { robots, one_way },
                    lasts: steps,
                }
            }
            2 => {
                // Crash only a few, or most runs would end with too few robots.
                robots.truncate(self.pick(&[2, 3, 6]));
                FaultKind::Crash { robots }
            }
            3 => FaultKind::Freeze {
                robots,
                lasts: steps,
            },
            _ => {
                let most = Span::from_millis(self.pick(&[400, 2_000, 15_000, 3_600_000]));
                let by = whole_millis(most.scaled(self.0.random_range(-1.0..1.0)));
                FaultKind::ClockJump { robots, by }
            }
        }
    }

    /// Adds a period of heavy loss or of bursts.
    fn degrade_radio(&mut self, scenario: &mut Scenario, step: u32) {
        let usual = scenario.setup.swarm.radio;
        let radio = match self.pick(&[0.0, 0.6, 0.9, 0.99, 1.0, 1.0]) {
            0.0 => RadioSpec {
                burst_share: self.pick(&[0.3, 0.6, 0.9]),
                burst_length: Span::from_secs(self.pick(&[1, 10, 60])),
                ..usual
            },
            loss => RadioSpec { loss, ..usual },
        };
        let end = RadioChange::new(step + self.steps(), usual);
        scenario
            .radio_changes
            .extend([RadioChange::new(step, radio), end]);
        scenario.radio_changes.sort_by_key(|change| change.step);
    }

    /// A first run finds when a change depends on a robot, and the fault strikes that robot then.
    fn aimed_fault(&mut self, scenario: &Scenario) -> Option<Fault> {
        let mut finder = TargetFinder {
            changes_left: scenario.gestures.len(),
            ..TargetFinder::default()
        };
        paper::simulate(scenario, &mut finder);
        finder.targets.retain(|targets| !targets.is_empty());
        let &(robot, at) = finder.targets.choose(&mut self.0)?.choose(&mut self.0)?;
        let at = at + Span::from_millis(self.0.random_range(-30..30));

        let step = finder.starts.partition_point(|&start| start <= at);
        let after = whole_millis(at - *finder.starts.get(step.checked_sub(1)?)?);
        let kind = match self.0.random() {
            true => FaultKind::Crash {
                robots: vec![robot],
            },
            false => self.fault(vec![robot]),
        };
        let step = step as u32;
        (after < scenario.setup.swarm.step).then_some(Fault { step, after, kind })
    }
}

fn whole_millis(span: Span) -> Span {
    Span::from_millis(span.as_micros() / 1_000)
}

/// Watches a run for the robots and times at which to aim a fault.
struct TargetFinder {
    /// Three lists of robots and times: sensing a gesture, holding the memory message, and being
    /// the change robot.
    targets: Vec<Vec<(RobotId, TrueTime)>>,
    /// When each step began.
    starts: Vec<TrueTime>,
    changes_left: usize,
}

impl Default for TargetFinder {
    fn default() -> Self {
        Self {
            targets: vec![Vec::new(); 3],
            starts: Vec::new(),
            changes_left: 0,
        }
    }
}

impl TargetFinder {
    fn record_event(&mut self, timed: &TimedEvent) {
        let (part, robot) = match timed.event {
            Event::Sensed { robot, .. } => (0, Some(robot)),
            Event::MemoryHop { robot, .. } => (1, Some(robot)),
            Event::PrimaryEnd { robot, .. } | Event::Swap { robot, .. } => (2, robot),
            Event::Resolved { .. } => return self.changes_left -= 1,
            _ => return,
        };
        self.targets[part].extend(robot.map(|robot| (robot, timed.at)));
    }
}

impl Observer<Setup> for TargetFinder {
    fn observe(&mut self, news: &News) -> io::Result<()> {
        match news {
            News::Event(event) => self.record_event(event),
            News::Step(closed) => self.starts.push(closed.step.begins),
            _ => {}
        }
        Ok(())
    }

    fn steer(&mut self, _: TrueTime) -> Steering {
        match self.changes_left {
            0 => Steering::Interrupt,
            _ => Steering::GoOn,
        }
    }
}
