//! What happens during a run: faults and radio changes, each checked against the rest.

use sculpt_model::paper::{SwarmSpec, Timing};
use sculpt_model::time::Span;

use super::keys::{Draft, FaultDraft};
use super::scenario::{Fault, RadioChange};
use crate::error::Problem;
use crate::kinds::Time;
use crate::limits;
use crate::radio_update::UpdateReader;
use crate::warnings::Warnings;

const DEFAULT_FAULT_STEPS: u32 = 3;

/// The steps of a run, into which everything must fit.
pub(crate) struct Schedule {
    steps: Option<u32>,
    step_length: Span,
}

impl Schedule {
    pub(crate) fn new(steps: Option<u32>, step_length: Span) -> Result<Self, Problem> {
        let schedule = Self { steps, step_length };
        schedule.check_length("steps", steps.unwrap_or(0))?;
        Ok(schedule)
    }

    pub(crate) fn faults(
        &self,
        drafts: Vec<FaultDraft>,
        swarm: &SwarmSpec,
        warnings: &mut Warnings,
    ) -> Result<Vec<Fault>, Problem> {
        let warm_up = Timing::new(swarm).warm_up();
        let fault = |(number, draft): (u32, FaultDraft)| {
            let entry = format!("fault.{number}");
            if draft.steps.is_some() {
                draft
                    .effect
                    .warn_if_endless(&format!("{entry}.steps"), warnings);
            }
            self.fault(&entry, draft, swarm.robots, warm_up)
        };
        (1..).zip(drafts).map(fault).collect()
    }

    pub(crate) fn radio_changes(
        &self,
        draft: &Draft,
        swarm: &SwarmSpec,
        reader: UpdateReader,
    ) -> Result<Vec<RadioChange>, Problem> {
        let warm_up = Timing::new(swarm).warm_up();
        let from_boot = |update| ((0, Span::ZERO), "radio".to_owned(), update);
        let mut entries = Vec::from_iter(draft.radio_trace.as_update().map(from_boot));
        for (number, change) in (1..).zip(&draft.radio_changes) {
            let entry = format!("radio_change.{number}");
            let step = change
                .step
                .or(change.update.may_start_at_boot().then_some(0));
            let moment = self.moment(&entry, step, change.after, warm_up)?;
            entries.push((moment, entry, change.update.clone()));
        }
        let change = |((step, after), update)| RadioChange {
            step,
            after,
            update,
        };
        Ok(reader.read(entries)?.into_iter().map(change).collect())
    }

    fn fault(
        &self,
        entry: &str,
        draft: FaultDraft,
        robot_count: u16,
        warm_up: Span,
    ) -> Result<Fault, Problem> {
        let (step, after) = self.moment(entry, draft.step, draft.after, warm_up)?;
        self.check_length(&format!("{entry}.steps"), draft.steps.unwrap_or(0))?;
        let steps = draft.steps.unwrap_or(DEFAULT_FAULT_STEPS);
        let kind = draft.effect.resolve(entry, steps, robot_count)?;
        Ok(Fault { step, after, kind })
    }

    /// A step, and a time within it.
    fn moment(
        &self,
        entry: &str,
        step: Option<u32>,
        after: Span,
        warm_up: Span,
    ) -> Result<(u32, Span), Problem> {
        let step = self.required_step(entry, step)?;
        let (period, length) = match step {
            0 => ("the warm-up", warm_up),
            _ => ("a step", self.step_length),
        };
        if after >= length {
            let message = format!("{after} is not within {period} of {length}");
            let problem = Problem::new(message, "shorten `after`, and name a later `step`");
            return Err(problem.at_keys([&format!("{entry}.after"), "swarm.step"]));
        }
        Ok((step, after))
    }

    fn required_step(&self, entry: &str, step: Option<u32>) -> Result<u32, Problem> {
        let step =
            step.ok_or_else(|| Problem::missing(entry, "step", "say when, as in `step = 40`"))?;
        self.check_step(entry, step)
    }

    /// Returns `step` if the run will reach it.
    pub(crate) fn check_step(&self, entry: &str, step: u32) -> Result<u32, Problem> {
        let key = format!("{entry}.step");
        if let Some(last) = self.steps.filter(|&last| step > last) {
            let message = format!("`{key}` is {step}, but the run ends after step {last}");
            let help = "name an earlier step, or raise `steps`, or leave `steps` out";
            return Err(Problem::new(message, help).at_keys([&key, "steps"]));
        }
        self.check_length(&key, step)?;
        Ok(step)
    }

    fn check_length(&self, key: &str, steps: u32) -> Result<(), Problem> {
        if self.step_length * steps > limits::RUN {
            let [step, most] = [self.step_length, limits::RUN].map(Time::format);
            let message = format!("{steps} steps of {step} are too long to simulate");
            let help = format!("a run may last up to {most}");
            return Err(Problem::new(message, help).at_keys([key, "swarm.step"]));
        }
        Ok(())
    }
}
