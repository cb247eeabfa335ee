//! What a reader of a verdict should know about what the run did and did not test.

use sculpt_referee::paper::{Event, LAPS_TO_RECOVER, TimedEvent};

#[derive(Debug)]
pub(super) struct RunWarnings {
    steps_to_recover: u32,
    /// The last step with a fault or a radio change in it.
    last_disturbed: Option<u32>,
    /// The first disruption that no fault or radio change explains.
    unexplained: Option<String>,
    untested: Vec<String>,
    pub(super) has_moved: bool,
}

impl RunWarnings {
    pub(super) fn new(lap: u32) -> Self {
        Self {
            steps_to_recover: LAPS_TO_RECOVER * lap,
            last_disturbed: None,
            unexplained: None,
            untested: Vec::new(),
            has_moved: false,
        }
    }

    pub(super) fn disturbed_in(&mut self, step: u32) {
        self.last_disturbed = self.last_disturbed.max(Some(step));
    }

    pub(super) fn record_event(&mut self, TimedEvent { step, event, .. }: &TimedEvent) {
        let is_recent = |last: u32| step.saturating_sub(last) <= self.steps_to_recover;
        if let Event::Disrupted { cause } = event
            && !self.last_disturbed.is_some_and(is_recent)
        {
            self.unexplained.get_or_insert(format!(
                "the swarm was disrupted in step {step} with no fault or radio change behind it, \
                 where the paper's protocol would have failed: {cause}"
            ));
        }
    }

    pub(super) fn struck_too_late(&mut self, event: &Event) {
        if let Event::Fault(fault) = event {
            self.untested.push(format!(
                "the {} struck after the last step's drives, so its effect on them was not tested",
                fault.kind
            ));
        }
    }

    pub(super) fn ended_under_fault(&mut self) {
        let warning = "`steps` ran out while a fault was in force, so its end was not tested";
        self.untested.push(warning.to_owned());
    }

    pub(super) fn finish(self) -> impl Iterator<Item = String> {
        self.unexplained.into_iter().chain(self.untested)
    }
}
