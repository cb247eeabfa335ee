//! The last few calls to each robot's custom method, to quote in a violation.

use std::collections::{BTreeMap, VecDeque};

use sculpt_model::paper::MethodCall;
use sculpt_model::robot::RobotId;

const CALLS_KEPT: usize = 6;

#[derive(Debug, Default)]
pub(super) struct RecentCalls(BTreeMap<RobotId, VecDeque<MethodCall>>);

impl RecentCalls {
    pub(super) fn observe(&mut self, calls: &[MethodCall]) {
        for call in calls {
            let recent = self.0.entry(call.robot).or_default();
            recent.drain(..recent.len().saturating_sub(CALLS_KEPT - 1));
            recent.push_back(call.clone());
        }
    }

    /// Oldest first.
    pub(super) fn of(&self, robot: RobotId) -> Vec<String> {
        let line = |MethodCall { at, record, .. }: &MethodCall| {
            let seconds = at.since_zero().as_secs_f64();
            format!(
                "step {}, at {seconds:.3} s, {}",
                record.step, record.account
            )
        };
        self.0.get(&robot).into_iter().flatten().map(line).collect()
    }

    /// Each robot's last call.
    pub(super) fn latest(&self) -> impl Iterator<Item = &MethodCall> {
        self.0.values().filter_map(VecDeque::back)
    }
}
