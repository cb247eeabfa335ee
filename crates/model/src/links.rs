//! What makes the radio differ from link to link, and from moment to moment.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::robot::RobotId;
use crate::spec::RadioSpec;
use crate::time::Span;

/// Measured settings in order of time, each from its time until the next one's.
pub type Series = Vec<(Span, RadioPatch)>;
/// By sender and receiver.
pub type LinkTraces = BTreeMap<[RobotId; 2], Series>;

/// New radio settings, for some links or for all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RadioUpdate {
    pub links: Links,
    pub patch: RadioPatch,
    /// Further settings that follow a measurement. Its times count from the update.
    pub trace: Arc<Series>,
    /// In place of `trace`, for the links that were measured one by one.
    pub link_traces: Arc<LinkTraces>,
}

impl RadioUpdate {
    /// Whether every link then has the same settings, and keeps them.
    pub fn is_uniform(&self) -> bool {
        self.links == Links::default() && self.trace.is_empty() && self.link_traces.is_empty()
    }

    pub fn patches(&self) -> impl Iterator<Item = &RadioPatch> {
        let rows = self.trace.iter().chain(self.link_traces.values().flatten());
        [&self.patch]
            .into_iter()
            .chain(rows.map(|(_, patch)| patch))
    }

    /// A radio that is as slow and as lossy as this one ever is.
    pub fn worst(&self) -> RadioSpec {
        self.patches().fold(self.patch.values, |worst, patch| {
            let then = patch.applied_to(worst);
            RadioSpec {
                latency: worst.latency.max(then.latency),
                jitter: worst.jitter.max(then.jitter),
                loss: worst.loss.max(then.loss),
                bit_rate: worst.bit_rate.into_iter().chain(then.bit_rate).min(),
                ..worst
            }
        })
    }
}

/// Replaces the whole radio.
impl From<RadioSpec> for RadioUpdate {
    fn from(values: RadioSpec) -> Self {
        Self {
            links: Links::default(),
            patch: RadioPatch {
                keys: RadioKeys::ALL,
                values,
            },
            trace: Arc::default(),
            link_traces: Arc::default(),
        }
    }
}

/// The links that fit every list that is given. Each list is sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Links {
    pub from: Option<Vec<RobotId>>,
    pub to: Option<Vec<RobotId>>,
    /// At either end.
    pub robots: Option<Vec<RobotId>>,
}

impl Links {
    pub fn contains(&self, sender: RobotId, receiver: RobotId) -> bool {
        allows(&self.from, sender)
            && allows(&self.to, receiver)
            && (allows(&self.robots, sender) || allows(&self.robots, receiver))
    }

    pub fn has_all_from(&self, sender: RobotId) -> bool {
        self.to.is_none() && allows(&self.from, sender) && allows(&self.robots, sender)
    }
}

fn allows(list: &Option<Vec<RobotId>>, robot: RobotId) -> bool {
    list.as_ref()
        .is_none_or(|list| list.binary_search(&robot).is_ok())
}

/// Values for some of a radio's settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RadioPatch {
    pub keys: RadioKeys,
    pub values: RadioSpec,
}

/// A set of the fields of a [`RadioSpec`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RadioKeys(u32);

macro_rules! radio_fields {
    ($($field:ident,)*) => {
        const NAMES: &[&str] = &[$(stringify!($field),)*];

        impl RadioPatch {
            pub fn applied_to(&self, base: RadioSpec) -> RadioSpec {
                let mut bits = (0..).map(|bit| self.keys.0 >> bit & 1 == 1);
                let mut is_set = || bits.next() == Some(true);
                RadioSpec {
                    preset: base.preset,
                    $($field: if is_set() { self.values.$field } else { base.$field },)*
                }
            }
        }
    };
}

radio_fields![
    range_m,
    latency,
    jitter,
    jitter_model,
    loss,
    edge_loss,
    burst_share,
    burst_length,
    burst_loss,
    duplicate,
    bit_rate,
    queue_frames,
    shared_channel,
    carrier_sense,
    max_frame_bytes,
    tx_power_dbm,
    path_loss_exponent,
    shadowing_db,
    noise_floor_dbm,
    sensitivity_dbm,
    capture_db,
    spreading_factor,
];

impl RadioKeys {
    pub const ALL: Self = Self((1 << NAMES.len()) - 1);

    pub fn matching(is_wanted: impl Fn(&str) -> bool) -> Self {
        let wanted = (0..).zip(NAMES).filter(|(_, name)| is_wanted(name));
        Self(wanted.map(|(bit, _)| 1 << bit).sum())
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        NAMES.iter().copied().filter(move |name| self.has(name))
    }

    pub fn has(self, name: &str) -> bool {
        !self.within(Self::matching(|it| it == name)).is_empty()
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
