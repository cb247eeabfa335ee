//! What a person who watches the run may ask of it, between two steps.

use sculpt_scenario::paper::Scenario;

#[derive(Debug, Default)]
pub struct LiveInput {
    /// A scenario to replace the running one. The two may differ only in steps still to come.
    pub scenario: Option<Scenario>,
    pub finish: Finish,
}

/// When a run ends, unless it fails or its `steps` run out first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Finish {
    /// After one lap with no gesture, change or fault, once none is left to come.
    #[default]
    AfterAQuietLap,
    NotYet,
    /// As soon as no change is in progress.
    Soon,
}
