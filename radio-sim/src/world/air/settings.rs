//! The radio's settings for each link, at each moment.

use std::cmp;

use sculpt_model::links::{Links, RadioKeys, RadioPatch, RadioUpdate};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::{JitterModel, RadioSpec};
use sculpt_model::time::{Span, TrueTime};

/// An update that is not for every link, or that follows a trace.
#[derive(Debug)]
struct Rule {
    update: RadioUpdate,
    since: TrueTime,
    /// Its keys that no later update has taken over.
    keys: RadioKeys,
}

impl Rule {
    fn applied_to(&self, base: RadioSpec, link: Option<[RobotId; 2]>, at: TrueTime) -> RadioSpec {
        let own = link.and_then(|link| self.update.link_traces.get(&link));
        let trace = own.unwrap_or(&self.update.trace);
        let begun = trace.partition_point(|&(after, _)| self.since + after <= at);
        let patches = [&self.update.patch]
            .into_iter()
            .chain(trace[..begun].last().map(|(_, it)| it));
        patches.fold(base, |spec, patch| {
            self.remainder_of(patch).applied_to(spec)
        })
    }

    fn remainder_of(&self, patch: &RadioPatch) -> RadioPatch {
        RadioPatch {
            keys: patch.keys.within(self.keys),
            ..*patch
        }
    }
}

#[derive(Debug)]
pub(crate) struct Settings {
    /// For every link that no rule names.
    pub(crate) common: RadioSpec,
    /// Oldest first.
    rules: Vec<Rule>,
    /// No link ever has a shorter delay, or a longer range, until the next update.
    pub(crate) min_delay: Span,
    pub(crate) longest_range_m: f64,
    /// How far apart in time neighbours may be awake together. On a shared channel this never grows,
    /// since a new frame can destroy one that left under the old delay.
    pub(crate) lookahead: Span,
}

impl Settings {
    pub(super) fn new(common: RadioSpec) -> Self {
        Self {
            common,
            rules: Vec::new(),
            min_delay: common.min_delay(),
            longest_range_m: common.range_m,
            lookahead: common.min_delay(),
        }
    }

    #[inline]
    pub(super) fn are_uniform(&self) -> bool {
        self.rules.is_empty()
    }

    pub(super) fn update(&mut self, mut update: RadioUpdate, now: TrueTime) {
        let is_for_all = update.links == Links::default();
        for rule in &mut self.rules {
            if is_for_all || rule.update.links == update.links {
                rule.keys = rule.keys.without(update.patch.keys);
            }
        }
        if is_for_all {
            self.common = update.patch.applied_to(self.common);
            update.patch.keys = RadioKeys::default();
        }
        let keys = update
            .patches()
            .fold(RadioKeys::default(), |keys, it| keys.with(it.keys));
        self.rules.push(Rule {
            update,
            since: now,
            keys,
        });
        self.rules.retain(|rule| !rule.keys.is_empty());
        self.find_bounds();
        self.lookahead = match self.common.shared_channel {
            true => self.lookahead.min(self.min_delay),
            false => self.min_delay,
        };
    }

    /// Whether frames could cross a gap within `time`, if every robot passed them on at once. Carrier
    /// sense is quicker, but no robot is woken past a radio that has yet to listen.
    #[inline]
    pub(crate) fn could_carry_news(&self, time: Span, gap_m: impl FnOnce() -> f64) -> bool {
        let reach_m = || self.longest_range_m * time.ratio(self.lookahead).floor();
        // A real radio disturbs robots beyond its range.
        time >= self.lookahead && (self.common.preset.is_some() || gap_m() <= reach_m())
    }

    /// Only its bit rate, its queue and its carrier sense mean anything.
    #[inline]
    pub(super) fn of_sender(&self, sender: RobotId, at: TrueTime) -> RadioSpec {
        self.with_rules(|links| links.has_all_from(sender), None, at)
    }

    pub(super) fn of_link(&self, sender: RobotId, receiver: RobotId, at: TrueTime) -> RadioSpec {
        self.with_rules(
            |links| links.contains(sender, receiver),
            Some([sender, receiver]),
            at,
        )
    }

    #[inline]
    fn with_rules(
        &self,
        applies: impl Fn(&Links) -> bool,
        link: Option<[RobotId; 2]>,
        at: TrueTime,
    ) -> RadioSpec {
        let rules = self.rules.iter().filter(|rule| applies(&rule.update.links));
        rules.fold(self.common, |spec, rule| rule.applied_to(spec, link, at))
    }

    /// A link may take its latency from one rule and its jitter from another, so this takes the
    /// extreme of each.
    fn find_bounds(&mut self) {
        let earliness = |model| match model {
            JitterModel::Exponential => 0,
            JitterModel::Uniform => 1,
            JitterModel::Normal => 2,
        };
        let mut extreme = self.common;
        for rule in &self.rules {
            for patch in rule.update.patches() {
                let then = rule.remainder_of(patch).applied_to(extreme);
                extreme.latency = extreme.latency.min(then.latency);
                extreme.jitter = extreme.jitter.max(then.jitter);
                extreme.jitter_model =
                    cmp::max_by_key(extreme.jitter_model, then.jitter_model, |&it| earliness(it));
                extreme.range_m = extreme.range_m.max(then.range_m);
            }
        }
        (self.min_delay, self.longest_range_m) = (extreme.min_delay(), extreme.range_m);
    }
}
