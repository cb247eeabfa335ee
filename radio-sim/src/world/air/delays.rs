//! How long a frame takes from the end of its sending to its arrival.

use rand::Rng;
use rand_distr::{Exp1, StandardNormal};
use sculpt_model::random::Stream;
use sculpt_model::spec::{JitterModel, RadioSpec};
use sculpt_model::time::Span;

/// It may be negative.
#[inline(always)]
pub(super) fn draw(link: &RadioSpec, random: &mut Stream) -> Span {
    let jitters = match link.jitter_model {
        JitterModel::Uniform => random.random_range(-1.0..1.0),
        JitterModel::Normal => draw_normal(random),
        JitterModel::Exponential => draw_exponential(random),
    };
    link.latency + link.jitter.scaled(jitters)
}

// Inlined, these would crowd the usual model's numbers out of the registers.
#[cold]
fn draw_normal(random: &mut Stream) -> f64 {
    let cutoff = f64::from(RadioSpec::NORMAL_CUTOFF);
    let deviations: f64 = random.sample(StandardNormal);
    deviations.clamp(-cutoff, cutoff)
}

#[cold]
fn draw_exponential(random: &mut Stream) -> f64 {
    random.sample(Exp1)
}
