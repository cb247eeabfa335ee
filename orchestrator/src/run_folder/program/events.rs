//! The events of a run. Contacts can be countless, so only a sample of them is held.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::thinned::Thinned;
use crate::run_folder::EVENTS;
use crate::run_folder::growing_file::GrowingFile;
use crate::status::Refusal;

const MOST_CONTACTS: usize = 1000;
/// Enough for every robot of the largest swarm to end, several times over.
const MOST_OTHERS: usize = 10_000;

#[derive(Debug, Deserialize, Serialize)]
pub(crate) struct Event {
    pub time_s: f64,
    pub event: String,
    pub robot: Option<usize>,
    pub robots: Option<Vec<usize>>,
    pub x_m: Option<f64>,
    pub y_m: Option<f64>,
    pub kind: Option<String>,
    /// A traceback, which is too long to go in a list.
    #[serde(skip_serializing)]
    pub message: Option<String>,
}

pub(crate) struct EventLog {
    file: GrowingFile,
    contacts: Thinned<Event>,
    others: Thinned<Event>,
}

impl EventLog {
    pub(super) fn new(folder: &Path) -> Self {
        Self {
            file: GrowingFile::new(folder.join(EVENTS), None),
            contacts: Thinned::new(MOST_CONTACTS),
            others: Thinned::new(MOST_OTHERS),
        }
    }

    pub(super) fn refresh(&mut self) -> Result<(), Refusal> {
        self.file.read_new(|line| {
            let event = serde_json::from_str::<Event>(line.text);
            let event = event.map_err(|_| line.error("it is not an event"))?;
            match event.event.as_str() {
                "contact" | "wall" => self.contacts.push(event),
                _ => self.others.push(event),
            }
            Ok(())
        })
    }

    /// Counts the events that are not held too.
    pub(crate) fn count(&self) -> usize {
        self.contacts.seen + self.others.seen
    }

    /// A sample of the contacts with robots and walls, and how many there were in all.
    pub(crate) fn contacts(&self) -> (&[Event], usize) {
        (&self.contacts.kept, self.contacts.seen)
    }

    pub(crate) fn in_order(&self) -> Vec<&Event> {
        let mut events = Vec::from_iter(self.contacts.kept.iter().chain(&self.others.kept));
        events.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        events
    }

    pub(crate) fn traceback(&self, robot: usize) -> Option<&str> {
        let mut events = self.others.kept.iter();
        let failure = events.find(|it| it.event == "failed" && it.robot == Some(robot))?;
        failure.message.as_deref()
    }
}
