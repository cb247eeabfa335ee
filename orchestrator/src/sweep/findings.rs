//! What a comparison found, in words, for the page and the terminal alike.
//!
//! A difference is claimed only where its interval excludes zero, and only for the essential
//! measures, which are fixed in advance. No sentence says that the arms are equal.

use std::collections::BTreeMap;

use super::analysis::{Analysis, Setting, Tally};
use super::headlines::{Headline, PASS_RATE};
use super::keys;
use super::statistics::Estimate;
use crate::numbers::{brief, capitalised, count, list};

const MOST_SETTINGS_NAMED: usize = 8;
const TOO_FEW_SEEDS: &str = "There are too few seeds for a finding: a paired difference needs 6 for its confidence interval.";

/// What the statistics show of a rival, against the baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Finding {
    Higher,
    Lower,
    Unclear,
    HiddenByFailures,
    TooFewPairs,
}

type Cases<'a> = Vec<(&'a Setting<'a>, Option<Estimate>)>;

/// The rivals come in turn, each with its clear differences first. The last sentence counts the
/// passes, and is the only one if there is only one arm.
pub(crate) fn sentences(analysis: &Analysis) -> Vec<String> {
    let mut told = match analysis.rivals().len() {
        0 => Vec::new(),
        _ if !has_intervals(analysis) => vec![TOO_FEW_SEEDS.to_owned()],
        rivals => Vec::from_iter((0..rivals).flat_map(|rival| differences(analysis, rival))),
    };
    told.push(passes(analysis));
    told
}

fn differences(analysis: &Analysis, rival: usize) -> Vec<String> {
    let (first, second) = (analysis.baseline(), &analysis.rivals()[rival]);
    let both = total(analysis, |arm| is_paired(arm, rival));
    let all_alike = both.passed == 0 || both.failed == 0;
    let between = match analysis.rivals() {
        [_] => String::new(),
        _ => format!(" for {second} and {first}"),
    };
    let measures = analysis
        .headlines
        .iter()
        .filter(|it| analysis.is_essential(it));
    let mut told = Vec::new();
    // Measures with the same doubts, and nothing clear, share their sentences.
    let mut doubtful = BTreeMap::<Vec<(Finding, String)>, Vec<&str>>::new();
    for headline in measures.filter(|it| it.name != PASS_RATE || !all_alike) {
        let (mut clear, mut doubts) = (Vec::new(), Vec::new());
        for (finding, cases) in group(analysis, headline, rival) {
            match finding {
                Finding::Higher => clear.push(("higher", cases)),
                Finding::Lower => clear.push(("lower", cases)),
                _ => doubts.push((finding, place(analysis, &cases))),
            }
        }
        if clear.is_empty() {
            doubtful.entry(doubts).or_default().push(&headline.quantity);
            continue;
        }
        let subjects = [capitalised(&headline.quantity), "It".to_owned()];
        let claim = |(subject, (word, cases)): (String, (&str, Cases))| {
            let (at, size) = (place(analysis, &cases), size(headline, &cases));
            let basis = basis(analysis, headline, rival, &cases);
            format!("{subject} is {word} with {second} than with {first}{at}, by {size}{basis}.")
        };
        let claims = subjects.into_iter().zip(clear).map(claim);
        let doubts = doubts.iter().map(|it| doubt(it, "it"));
        told.push(Vec::from_iter(claims.chain(doubts)).join(" "));
    }
    for (doubts, names) in doubtful {
        let pronoun = if names.len() == 1 { "it" } else { "them" };
        let names = list(&names, "or") + &between;
        let objects = [names.as_str()].into_iter().chain([pronoun; 2]);
        let doubts = doubts.iter().zip(objects).map(|(it, what)| doubt(it, what));
        told.push(Vec::from_iter(doubts).join(" "));
    }
    told
}

fn doubt((finding, at): &(Finding, String), what: &str) -> String {
    let at = at.replacen(" at every ", " at any ", 1);
    match finding {
        Finding::HiddenByFailures => format!("Too many runs failed to compare {what}{at}."),
        Finding::TooFewPairs => format!("There are too few pairs of runs to compare {what}{at}."),
        _ => format!("There is no clear difference in {what}{at}."),
    }
}

/// How far the sentences can be trusted. None if they compare nothing.
pub(crate) fn caveat(analysis: &Analysis) -> Option<String> {
    let many = match analysis.rivals() {
        [_] => "measures and settings",
        _ => "comparisons, measures and settings",
    };
    has_intervals(analysis).then(|| {
        format!(
            "A paired difference is clear if its 95% confidence interval excludes \
             zero. The intervals are not widened for the number of {many}."
        )
    })
}

fn has_intervals(analysis: &Analysis) -> bool {
    let metrics = analysis.settings.iter().flat_map(|it| &it.metrics);
    metrics
        .flat_map(|it| it.differences.iter().flatten())
        .any(|it| it.interval.is_some())
}

/// Whether an arm is the baseline, or this rival.
fn is_paired(arm: usize, rival: usize) -> bool {
    arm == 0 || arm == 1 + rival
}

/// Over every setting, for some of the arms.
fn total(analysis: &Analysis, is_counted: impl Fn(usize) -> bool) -> Tally {
    let tallies = analysis
        .settings
        .iter()
        .flat_map(|it| it.tallies.iter().enumerate());
    let tallies = tallies.filter(|&(arm, _)| is_counted(arm));
    tallies.fold(Tally::default(), |sum, (_, it)| Tally {
        passed: sum.passed + it.passed,
        failed: sum.failed + it.failed,
        broke_a_rule: sum.broke_a_rule + it.broke_a_rule,
    })
}

fn passes(analysis: &Analysis) -> String {
    let of = |Tally { passed, failed, .. }| {
        format!("{passed} of {}", count(passed + failed, "run", "runs"))
    };
    let all = total(analysis, |_| true);
    if analysis.rivals().is_empty() || all.passed == 0 || all.failed == 0 {
        return format!("{} passed.", of(all));
    }
    let clause = |(arm, name): (usize, &String)| {
        let runs = of(total(analysis, |it| it == arm));
        match arm {
            0 => format!("{runs} passed with {name}"),
            _ if arm == analysis.rivals().len() => format!(", and {runs} with {name}."),
            _ => format!(", {runs} with {name}"),
        }
    };
    analysis
        .plan
        .arms
        .values
        .iter()
        .enumerate()
        .map(clause)
        .collect()
}

fn judge(difference: Option<Estimate>, has_failures: bool) -> Finding {
    match difference.map(|it| (it.value, it.interval)) {
        None if has_failures => Finding::HiddenByFailures,
        // An infinite difference says which arm failed, and nothing about the measure.
        Some((value, _)) if value.is_infinite() => Finding::HiddenByFailures,
        None | Some((_, None)) => Finding::TooFewPairs,
        Some((_, Some([low, _]))) if low > 0.0 => Finding::Higher,
        Some((_, Some([_, high]))) if high < 0.0 => Finding::Lower,
        Some((_, Some(ends))) if ends.iter().any(|it| it.is_infinite()) => {
            Finding::HiddenByFailures
        }
        Some(_) => Finding::Unclear,
    }
}

/// Whether failed runs count among the figures of this rival's difference.
fn has_failures(headline: &Headline, setting: &Setting, rival: usize) -> bool {
    let ranks_failures = headline.name != PASS_RATE && !headline.is_score();
    let mut tallies = setting.tallies.iter().enumerate();
    ranks_failures && tallies.any(|(arm, it)| is_paired(arm, rival) && it.broke_a_rule > 0)
}

/// The settings, by what they show of a measure.
fn group<'a>(
    analysis: &'a Analysis,
    headline: &Headline,
    rival: usize,
) -> BTreeMap<Finding, Cases<'a>> {
    let mut groups = BTreeMap::<Finding, Cases>::new();
    for setting in &analysis.settings {
        let difference = setting
            .metric(&headline.name)
            .and_then(|it| it.differences[rival]);
        let finding = judge(difference, has_failures(headline, setting, rival));
        groups
            .entry(finding)
            .or_default()
            .push((setting, difference));
    }
    groups
}

/// What a difference rests on, if that is anything but a pair of figures for every seed.
fn basis(analysis: &Analysis, headline: &Headline, rival: usize, cases: &Cases) -> String {
    let mut basis = String::new();
    if cases
        .iter()
        .any(|(it, _)| has_failures(headline, it, rival))
    {
        basis += ", with failed runs ranked worst";
    }
    let mut estimates = cases.iter().filter_map(|&(_, it)| it);
    if estimates.any(|it| it.n < analysis.plan.seeds.len()) {
        basis += ", over the seeds that have both figures";
    }
    basis
}

/// The size of differences that all have one sign.
fn size(headline: &Headline, cases: &Cases) -> String {
    let estimates = Vec::from_iter(cases.iter().filter_map(|&(_, it)| it));
    let number = |value: f64| brief(value.abs() * headline.factor());
    let sizes = || estimates.iter().map(|it| it.value.abs());
    let (least, most) = (
        sizes().fold(f64::INFINITY, f64::min),
        sizes().fold(0.0, f64::max),
    );
    let median = if headline.is_proportion() {
        ""
    } else {
        "a median of "
    };
    let amount = headline.difference(most);
    match estimates[..] {
        [
            Estimate {
                value,
                interval: Some([low, high]),
                ..
            },
        ] => {
            let [near, far] = if value < 0.0 {
                [high, low]
            } else {
                [low, high]
            }
            .map(number);
            format!("{median}{amount} (95% interval {near} to {far})")
        }
        _ if number(least) == number(most) => format!("{median}{amount}"),
        _ => format!(
            "{median}{} to {amount}, depending on the setting",
            number(least)
        ),
    }
}

/// As in " where radio latency is 20ms or 1s". Empty if there is only one setting.
fn place(analysis: &Analysis, cases: &Cases) -> String {
    let settings = analysis.settings.len();
    let axes = analysis.plan.axes.iter().enumerate();
    let varied = Vec::from_iter(axes.filter(|(_, axis)| axis.values.len() > 1));
    let names = Vec::from_iter(varied.iter().map(|(_, axis)| keys::quantity(&axis.key)));
    let values = |(setting, _): &(&Setting, _)| {
        let values = Vec::from_iter(varied.iter().map(|&(i, _)| setting.values[i])).join(", ");
        if varied.len() > 1 {
            format!("({values})")
        } else {
            values
        }
    };
    let (verb, names) = (
        if names.len() > 1 { "are" } else { "is" },
        list(&names, "and"),
    );
    match cases.len() {
        _ if settings == 1 => String::new(),
        all if all == settings => format!(" at every {names} tried"),
        many if many > MOST_SETTINGS_NAMED => format!(" in {many} of the {settings} settings"),
        _ => {
            let values = Vec::from_iter(cases.iter().map(values));
            format!(" where {names} {verb} {}", list(&values, "or"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::statistics::median_with_unknowns;
    use super::*;

    const FAILED: f64 = f64::INFINITY;

    #[test]
    fn a_difference_is_claimed_only_if_its_interval_excludes_zero() {
        let cases: [(&[f64], usize, Finding); 9] = [
            (&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], 0, Finding::Higher),
            (&[-1.0; 6], 0, Finding::Lower),
            (&[0.0, 9.0, 9.0, 9.0, 9.0, 9.0], 0, Finding::Unclear),
            (&[0.0; 6], 0, Finding::Unclear),
            (&[9.0; 5], 0, Finding::TooFewPairs),
            (&[9.0; 5], 1, Finding::HiddenByFailures),
            (&[FAILED; 6], 0, Finding::HiddenByFailures),
            (
                &[-FAILED, 9.0, 9.0, 9.0, 9.0, 9.0],
                0,
                Finding::HiddenByFailures,
            ),
            (&[], 6, Finding::HiddenByFailures),
        ];
        for (differences, both_failed, expected) in cases {
            let estimate = median_with_unknowns(differences.to_vec(), both_failed);
            assert_eq!(
                judge(estimate, both_failed > 0),
                expected,
                "{differences:?}"
            );
        }
    }
}
