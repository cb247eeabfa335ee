//! Times whole `sculpt` commands, with their files, on the cases in `docs/performance.md`.
//!
//! `cargo bench --bench performance [-- WORD]` runs the cases whose names have the word.
//! `SCULPT` names another build to time. `BASELINE` names one to run in turn with it, and to compare
//! with. `ROUNDS` is how often each case runs; the tables give medians. `python3` must have numpy.

mod cases;
mod reading;

use std::env;

use crate::cases::{CHAOS_SEEDS, Case};
use crate::reading::Reading;

const DEFAULT_ROUNDS: usize = 3;

struct Bench {
    sculpt: String,
    baseline: Option<String>,
    rounds: usize,
    word: String,
}

fn main() {
    let word = env::args().skip(1).find(|it| !it.starts_with('-'));
    let rounds = env::var("ROUNDS").map(|it| it.parse().expect("ROUNDS is a whole number"));
    let bench = Bench {
        sculpt: env::var("SCULPT").unwrap_or(env!("CARGO_BIN_EXE_sculpt").to_owned()),
        baseline: env::var("BASELINE").ok(),
        rounds: rounds.unwrap_or(DEFAULT_ROUNDS).max(1),
        word: word.unwrap_or_default(),
    };
    let is_chosen = |case: &Case| case.name.contains(&bench.word);
    print_table(
        "case | wall s | × real time | deliveries/s | peak MB | ready s | MB a robot | digest | × baseline",
        cases::for_speed()
            .into_iter()
            .filter(is_chosen)
            .map(|case| bench.speed(&case)),
    );
    print_table(
        "case | seeds/s | × baseline",
        Some(Case::chaos())
            .filter(is_chosen)
            .map(|case| bench.chaos(&case)),
    );
    print_table(
        "case | built-in s | Python s | × | s to start the interpreters",
        cases::for_methods()
            .iter()
            .filter(|pair| is_chosen(&pair[1]))
            .map(|pair| bench.custom_method(pair)),
    );
    print_table(
        "case | processor ms a simulated second | with 10 × the robots | × | peak MB | with 10 × the robots | ×",
        cases::for_growth()
            .iter()
            .filter(|pair| is_chosen(&pair[0]))
            .map(|pair| bench.growth(pair)),
    );
}

impl Bench {
    fn speed(&self, case: &Case) -> String {
        let (readings, speed_up) = self.beside_baseline(case);
        let optional = |value: Option<f64>| value.map(|it| format!("{it:.2}")).unwrap_or_default();
        let of_all = |figure: fn(&Reading) -> f64| median(readings.iter().map(figure));
        format!(
            "{} | {:.2} | {:.1} | {:.0} | {:.0} | {} | {} | {:.8} | {speed_up}",
            case.name,
            of_all(|it| it.wall_s),
            of_all(|it| it.rate("/sim_seconds")),
            of_all(|it| it.rate("/radio/delivered")),
            of_all(|it| it.peak_mb),
            optional(readings[0].ready_s),
            optional(readings[0].robot_mb),
            readings[0].summary["digest"].as_str().expect("it is text"),
        )
    }

    fn chaos(&self, case: &Case) -> String {
        let (readings, speed_up) = self.beside_baseline(case);
        let rate = f64::from(CHAOS_SEEDS) / median(readings.iter().map(|it| it.wall_s));
        format!("{} | {rate:.1} | {speed_up}", case.name)
    }

    /// The times are of the whole command, less the time in which its engine started.
    fn custom_method(&self, pair: &[Case; 2]) -> String {
        let rounds = (0..self.rounds).map(|_| pair.each_ref().map(|case| self.measure(case)));
        let rounds = Vec::from_iter(rounds);
        let start_s = |it: &Reading| {
            it.summary["startup_seconds"]
                .as_f64()
                .expect("it is a number")
        };
        let run_s = |it: &Reading| it.wall_s - start_s(it);
        let [built_in, python] = [0, 1].map(|i| median(rounds.iter().map(|it| run_s(&it[i]))));
        format!(
            "{} | {built_in:.2} | {python:.2} | {:.1} | {:.1}",
            pair[1].name,
            median(rounds.iter().map(|[twin, it]| run_s(it) / run_s(twin))),
            median(rounds.iter().map(|[_, it]| start_s(it))),
        )
    }

    fn growth(&self, pair: &[Case; 2]) -> String {
        let rounds = (0..self.rounds).map(|_| pair.each_ref().map(|case| self.measure(case)));
        let rounds = Vec::from_iter(rounds);
        let compare = |figure: fn(&Reading) -> f64| {
            let [small, large] = [0, 1].map(|i| median(rounds.iter().map(|it| figure(&it[i]))));
            format!("{small:.2} | {large:.2} | {:.1}", large / small)
        };
        let time = compare(|it| 1e3 / it.rate("/sim_seconds") * it.cpu_s / it.wall_s);
        format!("{} | {time} | {}", pair[0].name, compare(|it| it.peak_mb))
    }

    /// The readings, and the median of the rounds' speed-ups with their range. That is empty if
    /// there is no baseline, or it cannot run the case.
    fn beside_baseline(&self, case: &Case) -> (Vec<Reading>, String) {
        let (mut readings, mut speed_ups) = (Vec::new(), Vec::new());
        for _ in 0..self.rounds {
            let before = self.baseline.as_ref().map(|it| Reading::take(it, case));
            let reading = readings.push_mut(self.measure(case));
            if let Some(before) = before.filter(|it| it.has_succeeded) {
                assert_eq!(
                    before.summary["digest"], reading.summary["digest"],
                    "{}",
                    case.name
                );
                speed_ups.push(before.wall_s / reading.wall_s);
            }
        }
        speed_ups.sort_by(f64::total_cmp);
        let range = speed_ups.first().zip(speed_ups.last());
        let describe =
            |(least, most)| format!("{:.2} ({least:.2} to {most:.2})", median(speed_ups.clone()));
        (readings, range.map(describe).unwrap_or_default())
    }

    fn measure(&self, case: &Case) -> Reading {
        let reading = Reading::take(&self.sculpt, case);
        let by_status = if reading.has_succeeded {
            "pass"
        } else {
            "broken"
        };
        let outcome = reading.summary["outcome"].as_str().unwrap_or(by_status);
        assert_eq!(
            outcome, case.outcome,
            "{}: {:#}",
            case.name, reading.summary
        );
        let collisions = reading.summary["collisions"].as_u64();
        assert!(matches!(collisions, None | Some(0)), "{}", case.name);
        reading
    }
}

fn print_table(header: &str, rows: impl IntoIterator<Item = String>) {
    for (index, row) in rows.into_iter().enumerate() {
        if index == 0 {
            println!(
                "\n| {header} |\n{}|",
                "|---".repeat(header.split('|').count())
            );
        }
        println!("| {row} |");
    }
}

/// Of an even count, the greater of the middle two.
fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
