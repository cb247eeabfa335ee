//! Comparisons whose tolerance follows from the size of the sample.

/// A true model strays further than this many standard errors for one seed in 16,000.
const STANDARD_ERRORS: f64 = 4.0;

pub(super) const UNIFORM_KURTOSIS: f64 = 1.8;
pub(super) const NORMAL_KURTOSIS: f64 = 3.0;
pub(super) const EXPONENTIAL_KURTOSIS: f64 = 9.0;

#[track_caller]
pub(super) fn assert_estimate(measured: f64, expected: f64, standard_error: f64) {
    let bound = STANDARD_ERRORS * standard_error;
    assert!(
        (measured - expected).abs() <= bound,
        "measured {measured}, expected {expected} give or take {bound}"
    );
}

/// For independent trials.
#[track_caller]
pub(super) fn assert_share(hits: usize, trials: usize, chance: f64) {
    let trials = trials as f64;
    let standard_error = (chance * (1.0 - chance) / trials).sqrt();
    assert_estimate(hits as f64 / trials, chance, standard_error);
}

#[track_caller]
pub(super) fn assert_mean(sample: &[f64], mean: f64, deviation: f64) {
    let size = sample.len() as f64;
    assert_estimate(
        sample.iter().sum::<f64>() / size,
        mean,
        deviation / size.sqrt(),
    );
}

/// Checks the mean and the variance.
#[track_caller]
pub(super) fn assert_moments(sample: &[f64], mean: f64, deviation: f64, kurtosis: f64) {
    assert_mean(sample, mean, deviation);
    let squares: Vec<_> = sample.iter().map(|x| (x - mean).powi(2)).collect();
    let variance = deviation * deviation;
    assert_mean(&squares, variance, variance * (kurtosis - 1.0).sqrt());
}
