//! The energy budget, held against runs that are long enough to flatten a battery.

use std::collections::BTreeMap;
use std::ops::Range;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use sculpt_model::paper::BatterySpec;
use sculpt_referee::paper::ViolationKind;
use sculpt_runner::paper::{self, Summary};
use sculpt_scenario::paper::Scenario;
use sculpt_scenario::paper::energy::Shortfall::{LosingLaps, TooLongAtFirst, TooLongAway};
use sculpt_scenario::paper::energy::{Budget, Shortfall};

use crate::harness::{Recording, Run, built_in, swarm_of};

/// A scenario is at the edge if a battery that lasts this much more or less gets another verdict.
const EDGE: f64 = 0.05;
/// How far the lowest battery may be from the budget's.
const TOLERANCE: f64 = 0.005;

fn verdict(scenario: &Scenario) -> Result<f64, Shortfall> {
    Budget::of(scenario).unwrap().balance().lowest_battery
}

fn battery(scenario: &Scenario) -> BatterySpec {
    scenario.setup.battery.unwrap()
}

fn is_at_the_edge(scenario: &Scenario) -> bool {
    let lasts_with = |factor| {
        let mut scenario = scenario.clone();
        let battery = scenario.setup.battery.as_mut().unwrap();
        battery.endurance = battery.endurance.scaled(factor);
        verdict(&scenario).is_ok()
    };
    lasts_with(1.0 - EDGE) != lasts_with(1.0 + EDGE)
}

/// Runs until a swarm that loses `share` of each lap's drain would be flat, and until every robot
/// has had all of its bays twice. The length owes nothing to the budget.
fn long_run(scenario: &Scenario, share: f64) -> Summary {
    let (swarm, in_shape) = (&scenario.setup.swarm, scenario.last_shape().node_count());
    let least_drain = (swarm.step * (in_shape + 4)).ratio(battery(scenario).endurance);
    let robots = u32::from(swarm.robots);
    let bays = swarm.station().bays().map_or(0, |_| robots - in_shape + 1);
    let laps = (1.0 / (share * least_drain)).ceil() as u32 + 2 * bays + 4;
    let mut scenario = scenario.clone();
    scenario.steps = Some(laps * robots);
    paper::simulate(&scenario, &mut Recording::default())
}

/// None if a battery ran flat.
#[track_caller]
fn lowest_battery(scenario: &Scenario, run: &Summary) -> Option<f64> {
    match &run.violation {
        None => Some(run.figures.energy.lowest_battery.unwrap()),
        Some(violation) if violation.kind == ViolationKind::FlatBattery => None,
        Some(violation) => panic!("{violation:?}\n{}", scenario.to_toml()),
    }
}

#[track_caller]
fn lasts(scenario: &Scenario, share: f64) -> bool {
    lowest_battery(scenario, &long_run(scenario, share)).is_some()
}

struct Draw(TestRunner);

impl Draw {
    fn new(seed: u64) -> Self {
        Self(TestRunner::new(Config {
            rng_seed: RngSeed::Fixed(seed),
            ..Config::default()
        }))
    }

    fn any<S: Strategy>(&mut self, values: S) -> S::Value {
        values.new_tree(&mut self.0).unwrap().current()
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.any(0..choices.len())]
    }

    /// As likely to double as to halve.
    fn factor(&mut self, range: Range<f64>) -> f64 {
        self.any(range.start.ln()..range.end.ln()).exp()
    }
}

/// Odd seeds have bays. Batteries are drawn about a rough guess at what the swarm needs.
fn draw(seed: u64, gestures: u32) -> Scenario {
    let mut draw = Draw::new(seed);
    let has_bays = seed % 2 == 1;
    let (speed_mps, fastest_step_s) = draw.pick(&[(0.1, 3.0), (0.2, 1.5), (0.07, 4.3)]);
    let step_s = fastest_step_s * if has_bays { 4.0 } else { 1.2 } * draw.factor(1.0..3.0);
    let (station, protocol) = match has_bays {
        true => ("bays", "paper"),
        false => ("rail", draw.pick(&["paper", "paper", "guarded"])),
    };
    let spread = match protocol {
        "paper" => draw.pick(&[0.0, 0.0, 0.02]),
        _ => 0.0,
    };
    let settings = [
        format!("seed={seed}"),
        // Some of these batteries last under a minute, and the budget allows for the worst offset.
        "clock.offset=100ms".to_owned(),
        format!("protocol={protocol}"),
        format!("station.kind={station}"),
        format!("random.boxes={}", draw.any(1..=8_u32)),
        format!("random.gestures={gestures}"),
        format!("shape.gate={}", draw.pick(&["north", "east", "south"])),
        format!("swarm.start={}", draw.pick(&["queue", "formed"])),
        format!("swarm.step={step_s:.2}s"),
        format!("swarm.beacon={:.2}s", step_s / draw.pick(&[2.0, 4.0])),
        format!("swarm.speed_mps={speed_mps}"),
        format!("swarm.speed_spread={spread}"),
    ];
    let mut scenario = built_in("random", &settings.each_ref().map(String::as_str));

    let most_boxes = scenario.shapes().map(|it| it.box_count()).max().unwrap();
    let least = scenario.setup.swarm.station().robots_needed(most_boxes);
    let robots = least + draw.any(0..24_u32);
    swarm_of(&mut scenario).robots = robots as u16;

    let in_shape = scenario.last_shape().node_count();
    let away_steps = in_shape + 4 + if has_bays { (robots - in_shape) / 2 } else { 4 };
    let step = scenario.setup.swarm.step;
    let endurance = (step * away_steps).scaled(draw.factor(0.7..5.0));
    let rest_to_work = f64::from(robots - in_shape) / f64::from(away_steps);
    scenario.setup.battery = Some(BatterySpec {
        endurance,
        recharge: endurance.scaled(rest_to_work * draw.factor(0.15..1.0)),
    });
    scenario
}

/// How many of the scenarios had each verdict, by whether they had bays.
type Tally = BTreeMap<(bool, Result<(), Shortfall>), u32>;

fn compare_with_long_runs(scenarios: usize) -> Tally {
    let (mut tally, mut widest_gap, mut last_seed) = (Tally::new(), 0.0_f64, 0);
    let drawn = (0..).map(|seed| (seed, draw(seed, 0)));
    for (seed, scenario) in drawn.filter(|(_, it)| !is_at_the_edge(it)).take(scenarios) {
        let balance = Budget::of(&scenario).unwrap().balance();
        let run = long_run(&scenario, EDGE / (1.0 + EDGE));
        match (balance.lowest_battery, lowest_battery(&scenario, &run)) {
            (Err(_), None) => {}
            (Ok(budgeted), Some(measured)) if (budgeted - measured).abs() < TOLERANCE => {
                widest_gap = widest_gap.max((budgeted - measured).abs());
                let bays_used = run.figures.station.as_ref().map(|it| it.bays_used);
                assert!(bays_used.is_none_or(|it| it == balance.chargers), "{seed}");
            }
            (_, measured) => panic!(
                "seed {seed} ran down to {measured:?}, against {balance:?}\n{}",
                scenario.to_toml()
            ),
        }
        let kind = (
            run.figures.station.is_some(),
            balance.lowest_battery.map(drop),
        );
        *tally.entry(kind).or_default() += 1;
        last_seed = seed;
    }
    println!("seeds 0 to {last_seed}, lowest batteries within {widest_gap:.4}: {tally:?}");
    tally
}

#[track_caller]
fn assert_on_each_station(tally: &Tally, outcomes: &[Result<(), Shortfall>], least: u32) {
    for has_bays in [false, true] {
        for &outcome in outcomes {
            let count = tally.get(&(has_bays, outcome));
            assert!(count.is_some_and(|&it| it >= least), "{tally:?}");
        }
    }
}

#[test]
fn the_budget_agrees_with_a_few_long_runs() {
    let outcomes = [Ok(()), Err(TooLongAtFirst)];
    assert_on_each_station(&compare_with_long_runs(16), &outcomes, 1);
}

#[test]
#[ignore = "takes minutes"]
fn the_budget_agrees_with_200_long_runs() {
    let outcomes = [
        Ok(()),
        Err(TooLongAway),
        Err(TooLongAtFirst),
        Err(LosingLaps),
    ];
    assert_on_each_station(&compare_with_long_runs(200), &outcomes, 5);
}

#[test]
fn the_fewest_robots_last_and_one_fewer_do_not() {
    for station in ["station.kind=rail", "station.kind=bays"] {
        let with_robots = |robots: u16| {
            let battery = "battery={endurance='15m', recharge='10m'}";
            let robots = format!("swarm.robots={robots}");
            built_in(
                "persistence",
                &[station, battery, &robots, "swarm.beacon=4s"],
            )
        };
        let fewest = Budget::of(&with_robots(40)).unwrap().fewest().unwrap();
        assert!(lasts(&with_robots(fewest.robots), 0.01), "{station}");
        assert!(!lasts(&with_robots(fewest.robots - 1), 0.01), "{station}");
    }
}

#[test]
fn a_search_for_the_fewest_that_would_take_minutes_says_how_far_it_went() {
    let battery = "battery={endurance='40h', recharge='40h'}";
    let scenario = built_in(
        "random",
        &["station.kind=bays", "random.boxes=300", battery],
    );
    let most = Budget::of(&scenario).unwrap().fewest().unwrap_err();
    assert!((3_000..5_000).contains(&most), "{most}");
}

#[test]
fn a_run_that_passes_but_could_not_last_warns_of_it() {
    let warns = |battery| {
        let run = Run::passing(&built_in("persistence", &[battery, "steps=40"]));
        let mut warnings = run.summary.warnings();
        warnings.any(|it| it.contains("cannot last"))
    };
    assert!(warns("battery={endurance='15m', recharge='2h'}"));
    assert!(!warns("battery={endurance='15m', recharge='3m'}"));
}

/// A run lasts through its changes or fails, and the budget answers for the time after them.
fn compare_after_changes(scenarios: usize) {
    let drawn = (1_000..).map(|seed| (seed, draw(seed, 1 + seed as u32 / 2 % 4)));
    let passing = drawn.filter(|(_, scenario)| {
        !is_at_the_edge(scenario) && Run::of(scenario).summary.violation.is_none()
    });
    let mut tally = BTreeMap::<_, u32>::new();
    for (seed, scenario) in passing.take(scenarios) {
        let budget = Budget::of(&scenario).unwrap();
        let is_bound = budget.worst_case().is_some() && !budget.is_hopeless();
        let (budgeted, measured) = (verdict(&scenario).is_ok(), lasts(&scenario, EDGE));
        assert!(budgeted == measured || (is_bound && measured), "{seed}");
        *tally.entry((is_bound, budgeted, measured)).or_default() += 1;
    }
    println!(
        "by whether the budget is a bound, whether it lasts, and whether the run did: {tally:?}"
    );
}

#[test]
fn the_budget_tells_what_follows_a_few_runs_with_changes() {
    compare_after_changes(8);
}

#[test]
#[ignore = "takes minutes"]
fn the_budget_tells_what_follows_200_runs_with_changes() {
    compare_after_changes(200);
}

#[test]
fn the_budget_is_never_kinder_than_a_rail_that_crashes_have_shortened() {
    for crashed in ["[3]", "[3,9]", "[3,9,20]", "[1,2,3,4]"] {
        let settings = [
            "protocol=guarded",
            "steps=400",
            "swarm={robots=30, start='formed', beacon='4s'}",
            "battery={endurance='10h', recharge='100h'}",
            &format!("fault=[{{kind='crash', step=5, robots={crashed}}}]"),
        ];
        let scenario = built_in("persistence", &settings);
        let balance = Budget::of(&scenario).unwrap().balance();
        let budgeted = (balance.lap_drain - balance.lap_charge) / f64::from(balance.chargers + 20);
        let steps = Run::passing(&scenario).recording.steps;
        let [early, late] = [99, 399].map(|step| steps[step].lowest_battery.unwrap());
        let ratio = (early - late) / 300.0 / budgeted;
        assert!((0.9..1.02).contains(&ratio), "{crashed}: {ratio}");
    }
}
