//! The events of a run that are worth a line in the page's log, or a mark on its timeline.

use rustc_hash::FxHashSet;
use serde::Serialize;
use serde_json::Value;

/// Events that the timeline marks.
const MARKED_EVENTS: [&str; 3] = ["gesture", "fault", "radio_change"];

#[derive(Debug, Serialize)]
pub(crate) struct Mark {
    /// The step whose snapshot has the event.
    pub step: u32,
    pub event: Value,
}

#[derive(Debug, Default)]
pub(crate) struct Log {
    pub entries: Vec<Mark>,
    pub marks: Vec<Mark>,
    /// The kinds of event that have had their one line, each with the change or step that it is for.
    seen: FxHashSet<(String, u64)>,
}

impl Log {
    pub(crate) fn add(&mut self, step: u32, events: Vec<Value>) {
        for event in events {
            let name = event["event"].as_str().unwrap_or_default();
            let mut is_first_in = |scope| self.seen.insert((name.to_owned(), scope));
            let is_logged = match name {
                "formed" | "gesture" | "gesture_repeated" | "turned" | "swap" | "resolved"
                | "disrupted" | "recovered" | "fault" | "fault_end" | "radio_change"
                | "quiet_lap" => true,
                // Many robots report each of these.
                "resume_called" | "abandoned" | "courier" => {
                    is_first_in(event["change"].as_u64().unwrap_or_default())
                }
                "missed_pass_back" => is_first_in(step.into()),
                _ => false,
            };
            if MARKED_EVENTS.contains(&name) {
                let event = event.clone();
                self.marks.push(Mark { step, event });
            }
            if is_logged {
                self.entries.push(Mark { step, event });
            }
        }
    }
}
