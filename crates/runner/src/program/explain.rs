//! The story of a program's failure. Only the program knows what it needed, so this tells all that
//! was sent its way.

use std::collections::VecDeque;
use std::fmt::{self, Write};
use std::io;

use sculpt_model::program::Setup;
use sculpt_model::robot::RobotId;
use sculpt_model::time::{Span, TrueTime};
use sculpt_model::trace::{TracedFrame, Watch, Watched};
use sculpt_referee::program::Event;

use super::director::direct;
use super::kind::{News, Summary};
use super::prepare::Prepared;
use crate::attempts::{Attempt, losses, write_attempts};
use crate::interrupt::Interrupt;
use crate::observer::Observer;
use crate::session::Session;

/// How far back the story goes.
const LOOK_BACK: Span = Span::from_secs(5);
const MOST_LISTED: usize = 40;

/// Repeats a program's run while listening to its radio. The story is empty unless the run failed.
pub fn explain(prepared: &Prepared, interrupt: &Interrupt) -> io::Result<(Summary, String)> {
    let folder = sculpt_host::Scratch::new()?;
    let setup = prepared.local_setup(folder.path())?;
    let (mut log, mut interrupt) = (Log::default(), interrupt.clone());
    let session = Session::simulated(&setup, vec![&mut log, &mut interrupt]);
    let summary = direct(prepared, &setup, session);
    let mut story = String::new();
    log.tell(&mut story).expect("a String takes any write");
    Ok((summary, story))
}

#[derive(Default)]
struct Log {
    /// The first robot to fail, and when.
    failure: Option<(RobotId, TrueTime)>,
    frames: VecDeque<TracedFrame>,
}

impl Log {
    fn tell(&self, out: &mut String) -> fmt::Result {
        let Some((robot, at)) = self.failure else {
            return Ok(());
        };
        let recent = self
            .frames
            .iter()
            .filter(|it| it.from != robot && (at - LOOK_BACK..=at).contains(&it.sent));
        let attempts = Vec::from_iter(
            recent
                .map(|it| Attempt::to(robot, it))
                .filter(|it| it.fate.is_some()),
        );
        let (count, lost) = (attempts.len(), losses(&attempts));
        writeln!(
            out,
            "In the {LOOK_BACK} before that, {count} messages were sent within range of robot {robot}{lost}."
        )?;
        if count > MOST_LISTED {
            writeln!(
                out,
                "These are the last {MOST_LISTED}. `sculpt run --trace-robots {robot}` writes them all."
            )?;
        }
        write_attempts(
            out,
            &attempts[count.saturating_sub(MOST_LISTED)..],
            Some(at),
        )
    }

    fn record_frames(&mut self, watched: &Watched) {
        let end = self.failure.map_or(TrueTime::NEVER, |(_, at)| at);
        self.frames
            .extend(watched.frames.iter().filter(|it| it.sent <= end).cloned());
        let latest = self.frames.back().map_or(TrueTime::ZERO, |it| it.sent);
        while self
            .frames
            .pop_front_if(|it| it.sent + LOOK_BACK * 2 < latest)
            .is_some()
        {}
    }
}

impl Observer<Setup> for Log {
    fn watch(&self) -> Watch {
        Watch {
            frames: true,
            links: false,
        }
    }

    fn observe(&mut self, news: &News) -> io::Result<()> {
        match news {
            News::Watched(watched) => self.record_frames(watched),
            News::Event(timed) => {
                if let Event::Failed { robot, .. } | Event::LeftField { robot, .. } = timed.event {
                    self.failure.get_or_insert((robot, timed.at));
                }
            }
            News::Traffic(_) | News::Files(..) => {}
        }
        Ok(())
    }
}
