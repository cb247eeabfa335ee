//! One robot's custom method, as a child process that is called and answers.

mod launcher;
mod lines;
mod printed;

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;
use std::{io, path};

use sculpt_model::paper::RobotConfig;
use sculpt_model::paper::custom::{Call, Command, CustomMethod, MethodProcess, Reply};
use sculpt_model::robot::RobotId;

pub use self::launcher::MethodLauncher;
use self::lines::Line;
use self::printed::Printed;
use crate::child::{Child, EXIT_POLL, GRACE};
use crate::error_text::ErrorText;
use crate::outbox::Outbox;
use crate::stall::{self, StallTimer};

const MOST_COMMANDS_IN_A_CALL: usize = 1_000;

/// Why a method can be called no more.
#[derive(Debug, thiserror::Error)]
enum MethodFailure {
    #[error("{0}")]
    Declared(String),
    #[error("it broke the line protocol with the line {0:?}")]
    BadLine(String),
    #[error("it gave over {MOST_COMMANDS_IN_A_CALL} commands in one call")]
    Flood,
    #[error("its process ended with {0}")]
    Ended(String),
    #[error(
        "{traceback}it did not answer within {limit:?} of the host's time. If it is not stuck in a \
         loop, raise `custom_method.stall_limit`"
    )]
    Stalled { traceback: String, limit: Duration },
    #[error("{0}")]
    Io(#[from] io::Error),
}

/// The line that ends an answer.
enum Last {
    Ready { holds: bool },
    End(Vec<Command>),
}

/// A method that has been spawned. Many can start at once, and then be waited for in turn.
#[derive(Debug)]
pub struct StartingMethod(MethodHost);

impl StartingMethod {
    pub fn spawn(
        config: &RobotConfig,
        method: &CustomMethod,
        launcher: &Arc<MethodLauncher>,
    ) -> io::Result<Self> {
        let (mut child, mut outbox) = (
            launcher.spawn(config.id, method)?,
            lines::greeting(config, method),
        );
        child.send(&mut outbox.0);
        Ok(Self(MethodHost {
            child,
            outbox,
            robot: config.id,
            holds: false,
            stall_limit: method.stall_limit.to_duration(),
            launcher: Arc::clone(launcher),
        }))
    }

    /// Blocks until the method is ready. The error has what it printed, and then why it failed.
    pub fn wait(self) -> Result<MethodHost, String> {
        let mut host = self.0;
        let failure = match host.await_answer(StallTimer::start_patiently()) {
            Ok(Last::Ready { holds }) => return Ok(MethodHost { holds, ..host }),
            Ok(Last::End(_)) => MethodFailure::BadLine("end".to_owned()),
            Err(failure) => failure,
        };
        let failure = host.end(&failure);
        Err(host.take_printed() + &failure)
    }
}

#[derive(Debug)]
pub struct MethodHost {
    child: Child<Printed>,
    outbox: Outbox,
    robot: RobotId,
    holds: bool,
    stall_limit: Duration,
    launcher: Arc<MethodLauncher>,
}

impl MethodHost {
    fn await_answer(&mut self, mut timer: StallTimer) -> Result<Last, MethodFailure> {
        let (mut commands, mut error, mut is_loading) = (Vec::new(), ErrorText::default(), false);
        loop {
            self.child.send(&mut self.outbox.0);
            while let Some(line) = self.child.next_line() {
                let line = String::from_utf8_lossy(line);
                match Line::parse(&line) {
                    Some(Line::End) => return Ok(Last::End(commands)),
                    Some(Line::Ready { holds }) => return Ok(Last::Ready { holds }),
                    Some(Line::Command(_)) if commands.len() == MOST_COMMANDS_IN_A_CALL => {
                        return Err(MethodFailure::Flood);
                    }
                    Some(Line::Command(command)) => commands.push(command),
                    Some(Line::Loading(has_begun)) => is_loading = has_begun,
                    Some(Line::Error(text)) => error.push(text),
                    Some(Line::Fail) => return Err(MethodFailure::Declared(error.take())),
                    None => return Err(MethodFailure::BadLine(line.chars().take(60).collect())),
                }
            }
            if timer.has_run_out(self.child.pid(), self.stall_limit, is_loading) {
                return Err(self.stop_stalled());
            }
            let has_more_to_send = !self.outbox.0.is_empty();
            // The method's own children can hold its pipes open after it has gone.
            if self.child.has_hung_up()
                || !self.child.wait(has_more_to_send, stall::TICK)?
                    && self.child.exit_status().is_some()
            {
                return Err(self.await_exit());
            }
        }
    }

    /// Asks the method where it is stuck.
    fn stop_stalled(&mut self) -> MethodFailure {
        self.launcher.has_stalled.store(true, Ordering::Relaxed);
        self.child.signal_stall();
        let (mut timer, mut traceback) = (StallTimer::start(), String::new());
        while !self.child.has_hung_up() && !timer.has_run_out(self.child.pid(), GRACE, false) {
            _ = self.child.wait(false, stall::TICK);
            while let Some(line) = self.child.next_line() {
                if let Some(Line::Error(text)) = Line::parse(&String::from_utf8_lossy(line)) {
                    traceback.extend([text, "\n"]);
                }
            }
        }
        let limit = self.stall_limit;
        MethodFailure::Stalled { traceback, limit }
    }

    fn await_exit(&mut self) -> MethodFailure {
        self.child.close_input();
        let mut timer = StallTimer::start();
        while self.child.exit_status().is_none()
            && !timer.has_run_out(self.child.pid(), GRACE, false)
        {
            _ = self.child.wait(false, EXIT_POLL);
        }
        MethodFailure::Ended(match self.child.exit_status() {
            Some(status) => status.to_string(),
            None => "descriptor 4 closed".to_owned(),
        })
    }

    /// Kills the process, and puts the failure in words.
    fn end(&mut self, failure: &MethodFailure) -> String {
        self.child.kill();
        self.without_folder(failure.to_string())
    }

    fn take_printed(&mut self) -> String {
        self.child.copy_output();
        let printed = self.child.output.take();
        self.without_folder(printed)
    }

    /// The folder is temporary, and differs from run to run.
    fn without_folder(&self, text: String) -> String {
        if text.is_empty() {
            return text;
        }
        let folder = self.launcher.folder_of(self.robot);
        text.replace(&format!("{}{}", folder.display(), path::MAIN_SEPARATOR), "")
    }
}

impl MethodProcess for MethodHost {
    fn holds(&self) -> bool {
        self.holds
    }

    fn call(&mut self, call: &Call) -> Reply {
        if self.launcher.has_stalled.load(Ordering::Relaxed) {
            return Reply::default();
        }
        self.child.output.enter_step(call.step);
        lines::put_call(&mut self.outbox, call);
        let (commands, failure) = match self.await_answer(StallTimer::start()) {
            Ok(Last::End(commands)) => (commands, None),
            Ok(Last::Ready { .. }) => {
                (Vec::new(), Some(MethodFailure::BadLine("ready".to_owned())))
            }
            Err(failure) => (Vec::new(), Some(failure)),
        };
        Reply {
            commands,
            failure: failure.map(|it| self.end(&it)),
            printed: self.take_printed(),
        }
    }
}
