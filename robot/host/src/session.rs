//! The rules of the line protocol, as a state machine with no I/O.

use std::collections::VecDeque;
use std::{iter, mem};

use sculpt_model::program::{Answer, ApiSpec, Command, Ending, Pose, Profile, RobotConfig, Wake};
use sculpt_model::robot::{Act, Frame, FrameLabel, Heard};
use sculpt_model::time::LocalTime;

use crate::error_text::ErrorText;
use crate::lines::{self, Line};
use crate::outbox::Outbox;

/// Far more than the calls that fit before a horizon.
const MOST_COMMANDS: usize = 200_000;
const MOST_WARNINGS: usize = 5;
const LONGEST_WARNING: usize = 300;

/// What the program did wrong.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Breach {
    #[error("it sent a line that is not in the protocol: {0:?}")]
    Unreadable(String),
    #[error("it sent a line out of turn: {0:?}")]
    OutOfTurn(String),
    #[error("it named a time that has passed, or is beyond its horizon: {0:?}")]
    BadTime(String),
    #[error("it sent more than {MOST_COMMANDS} commands without sleeping")]
    Flood,
}

/// What a line from the program leads to.
#[must_use]
#[derive(Debug, PartialEq)]
pub(crate) enum Next {
    /// More lines are due, once the program has read the outbox.
    Listen,
    /// The program waits for its next wake.
    Idle,
    Exit(Ending),
}

#[derive(Debug)]
pub(crate) struct Session {
    pub outbox: Outbox,
    /// The first few that the program gave, for the summary.
    pub warnings: Vec<String>,
    pub is_loading: bool,
    api: ApiSpec,
    /// Whether the program takes inputs ahead of their time. None until it is ready.
    looks_ahead: Option<bool>,
    wants_rssi: bool,
    /// The time of the program's next command.
    now: LocalTime,
    /// The end of the current wake.
    horizon: LocalTime,
    /// Inputs that the program has yet to be given, oldest first.
    heard: VecDeque<Heard>,
    poses: VecDeque<(LocalTime, Pose)>,
    last_fix: u64,
    answer: Answer,
    error: ErrorText,
}

impl Session {
    pub(crate) fn new(config: &RobotConfig) -> Self {
        Self {
            outbox: lines::greeting(config),
            warnings: Vec::new(),
            is_loading: false,
            api: config.api,
            looks_ahead: None,
            wants_rssi: false,
            now: LocalTime::ZERO,
            horizon: LocalTime::ZERO,
            heard: VecDeque::new(),
            poses: VecDeque::new(),
            last_fix: 0,
            answer: Answer::default(),
            error: ErrorText::default(),
        }
    }

    pub(crate) fn handle_wake(&mut self, wake: Wake) {
        (self.now, self.horizon) = (wake.now, wake.horizon);
        // Whatever is left from the last wake has arrived by now, even if the clock has jumped back.
        let left = self.heard.iter_mut().map(|heard| &mut heard.at);
        for at in left.chain(self.poses.iter_mut().map(|(at, _)| at)) {
            *at = wake.now.min(*at);
        }
        self.heard.extend(wake.heard);
        for fix in wake.senses.fixes.into_iter().flatten() {
            let arrives = wake.now + fix.arrives_in;
            if fix.serial > self.last_fix && arrives < wake.horizon {
                self.last_fix = fix.serial;
                self.poses.push_back((arrives, fix.pose));
            }
        }
        self.give_turn();
    }

    pub(crate) fn is_ready(&self) -> bool {
        self.looks_ahead.is_some()
    }

    /// For a wake that the program will never see.
    pub(crate) fn set_time(&mut self, now: LocalTime) {
        self.now = now;
    }

    pub(crate) fn handle_line(&mut self, text: &str) -> Result<Next, Breach> {
        let quoted = || text.chars().take(60).collect();
        let line = Line::parse(text).ok_or_else(|| Breach::Unreadable(quoted()))?;
        match (line, self.looks_ahead) {
            (Line::Warn(text), _) => self.add_warning(text),
            (Line::Loading(has_begun), _) => self.is_loading = has_begun,
            (Line::Error(text), _) => self.error.push(text),
            (Line::Fail, _) => return Ok(Next::Exit(Ending::Failed(self.error.take()))),
            (Line::Ready { looks_ahead }, None) => {
                self.looks_ahead = Some(looks_ahead);
                return Ok(Next::Idle);
            }
            (Line::Rssi, None) => self.wants_rssi = true,
            (Line::Ready { .. } | Line::Rssi, Some(_)) | (_, None) | (Line::At(_), Some(false)) => {
                return Err(Breach::OutOfTurn(quoted()));
            }
            (Line::At(time), _) if (self.now..self.horizon).contains(&time) => self.now = time,
            (Line::At(_), _) => return Err(Breach::BadTime(quoted())),
            (Line::Wheels(speeds), _) => self.command(Command::Wheels(speeds)),
            (Line::Led(levels), _) => self.command(Command::Led(levels.map(|it| self.level(it)))),
            (Line::Send(label, bytes), _) => self.send(label, bytes),
            (Line::Stop, _) => self.command(Command::EndRun),
            (Line::Sleep(until), _) => return Ok(self.sleep(until)),
            (Line::Done, _) => return Ok(Next::Exit(Ending::Returned)),
        }
        match self.answer.later.len() > MOST_COMMANDS {
            true => Err(Breach::Flood),
            false => Ok(Next::Listen),
        }
    }

    /// What the program has done since it woke.
    pub(crate) fn take_answer(&mut self, ending: Option<Ending>) -> Answer {
        if let Some(ending) = ending {
            self.command(Command::Exit(ending));
        }
        mem::take(&mut self.answer)
    }

    fn give_turn(&mut self) {
        let now = self.now;
        while let Some(heard) = self.heard.pop_front_if(|it| it.at <= now) {
            self.outbox.heard(&heard, self.wants_rssi);
        }
        let arrived = iter::from_fn(|| self.poses.pop_front_if(|&mut (at, _)| at <= now));
        if let Some((at, pose)) = arrived.last() {
            self.outbox.pose(at, pose);
        }
        if self.looks_ahead != Some(true) {
            return self.outbox.wake(now, now);
        }
        for heard in self.heard.drain(..) {
            while let Some((at, pose)) = self.poses.pop_front_if(|&mut (at, _)| at < heard.at) {
                self.outbox.later().pose(at, pose);
            }
            self.outbox.later().heard(&heard, self.wants_rssi);
        }
        for (at, pose) in self.poses.drain(..) {
            self.outbox.later().pose(at, pose);
        }
        self.outbox.wake(now, self.horizon);
    }

    /// A sleep that ends before the horizon needs nothing from the world.
    fn sleep(&mut self, until: LocalTime) -> Next {
        let until = until.max(self.now + self.api.call_time);
        if until >= self.horizon {
            self.answer.wake_at = until;
            return Next::Idle;
        }
        self.now = until;
        self.give_turn();
        Next::Listen
    }

    fn send(&mut self, label: FrameLabel, mut bytes: Vec<u8>) {
        let size = usize::from(self.api.message_bytes);
        if self.api.pads_messages || bytes.len() > size {
            bytes.resize(size, 0);
        }
        let frame = Frame {
            label,
            is_urgent: false,
            bytes: bytes.into(),
        };
        self.answer.later.push((self.now, Act::Send(frame)));
    }

    fn command(&mut self, command: Command) {
        self.answer.later.push((self.now, Act::Do(Some(command))));
    }

    fn level(&self, asked: f64) -> i32 {
        match self.api.profile {
            Profile::Testbed => asked.clamp(0.0, 100.0) as i32,
            Profile::Simulator => asked as i32,
        }
    }

    fn add_warning(&mut self, text: &str) {
        let warning = text.chars().take(LONGEST_WARNING).collect();
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
