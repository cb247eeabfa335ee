//! One robot's program, from its start to its end.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io, mem};

use sculpt_model::program::{Answer, Code, Command, Ending, FloorOrder, RobotConfig, Wake};
use sculpt_model::robot::Act;
use sculpt_model::time::LocalTime;

use crate::child::{Child, EXIT_POLL, GRACE};
use crate::folder;
use crate::fork_server::ForkServer;
use crate::group::ProcessGroup;
use crate::inputs::PlacedInputs;
use crate::output::Output;
use crate::process::Launch;
use crate::session::{Next, Session};
use crate::shim::Shim;
use crate::stall::{self, StallTimer};

/// Where a robot elsewhere keeps the files that it was sent.
const PROGRAM: &str = "program";

#[derive(Debug)]
enum State {
    /// The program is starting, or taking its turn.
    Busy(StallTimer),
    /// It has been told that it is stuck, and may yet say where.
    Stalled(StallTimer),
    /// Its input is closed, so it should exit.
    Exiting(StallTimer, Exit),
    Idle,
    /// The ending is here until an answer has carried it.
    Over(Option<Ending>),
}

/// Why a program is exiting.
#[derive(Debug)]
enum Exit {
    Declared(Ending),
    /// It gave no reason, so its exit status must.
    Unexplained,
    Stopped,
}

/// Call [`Self::poll`] until it is ready: first for the program to start, and then after each wake.
#[derive(Debug)]
pub struct Host {
    child: Child<Output>,
    session: Session,
    state: State,
    stall_limit: Duration,
    may_idle: bool,
    inputs: PlacedInputs,
    /// The orchestrator's requests in the current wake, and the time of that wake.
    requests: (Vec<FloorOrder>, LocalTime),
    folder: PathBuf,
    /// For a robot that shares no disk with the orchestrator, this holds all of its files.
    private_files: Option<Shim>,
}

impl Host {
    pub fn start(
        config: &RobotConfig,
        group: &ProcessGroup,
        forks: Option<&ForkServer>,
    ) -> io::Result<Self> {
        let (command, inputs, folder, private_files) = match &*config.code {
            Code::Local {
                command,
                folder,
                inputs,
                ..
            } => {
                let folder = Path::new(folder).join(config.robot.to_string());
                (command.clone(), inputs.as_slice(), folder, None)
            }
            Code::RemoteCommand(words) => {
                let (shim, command) = (Shim::install()?, words.iter().map(Into::into).collect());
                (command, &[][..], shim.folder().join("work"), Some(shim))
            }
            Code::RemotePython {
                python,
                files,
                inputs,
            } => {
                let shim = Shim::install()?;
                let program = shim.folder().join(PROGRAM);
                folder::unpack(files, &program)?;
                let mut command = shim.command(python, "run");
                command.extend(files.first().map(|file| program.join(&file.path).into()));
                (
                    command,
                    inputs.as_slice(),
                    shim.folder().join("work"),
                    Some(shim),
                )
            }
        };
        fs::create_dir_all(&folder)?;
        let base = private_files
            .as_ref()
            .map(|shim| shim.folder().join(PROGRAM));
        let inputs = PlacedInputs::new(inputs, &base.unwrap_or_default(), &folder)?;
        let launch = Launch {
            command: &command,
            folder: &folder,
            group,
            fork: forks.map(|it| it.fork_of(config.robot)),
        };
        let mut child = Child::spawn(&launch, Output::create(&folder)?)?;
        let mut session = Session::new(config);
        child.send(&mut session.outbox.0);
        Ok(Self {
            child,
            session,
            state: State::Busy(StallTimer::start_patiently()),
            stall_limit: config.api.stall_limit.to_duration(),
            may_idle: config.api.may_idle,
            inputs,
            requests: (Vec::new(), LocalTime::ZERO),
            folder,
            private_files,
        })
    }

    /// Returns at once, so that many programs can take their turns together.
    pub fn wake(&mut self, mut wake: Wake) {
        self.requests = (mem::take(&mut wake.senses.requests), wake.now);
        match self.state {
            State::Idle if self.requests.0.is_empty() => {
                self.session.handle_wake(wake);
                self.child.send(&mut self.session.outbox.0);
                self.state = State::Busy(StallTimer::start());
            }
            State::Idle => self.begin_exit(Exit::Stopped),
            _ => self.session.set_time(wake.now),
        }
    }

    /// Whether the program has finished what it was doing. This blocks for a fraction of a second
    /// at most, so that the caller can attend to other things.
    pub fn poll(&mut self) -> io::Result<bool> {
        self.poll_for(stall::TICK)
    }

    /// Keeps an eye on the program while the caller waits for another.
    pub fn glance(&mut self) -> io::Result<()> {
        self.poll_for(Duration::ZERO).map(drop)
    }

    pub fn is_over(&self) -> bool {
        matches!(self.state, State::Over(_))
    }

    fn poll_for(&mut self, patience: Duration) -> io::Result<bool> {
        let (began, mut has_waited) = (Instant::now(), false);
        loop {
            self.handle_lines();
            self.check_on_process();
            let limit = match self.state {
                State::Idle | State::Over(_) => return Ok(true),
                _ if has_waited && began.elapsed() >= patience => return Ok(false),
                State::Exiting(..) => patience.min(EXIT_POLL),
                _ => patience,
            };
            has_waited = true;
            let outbox = &mut self.session.outbox.0;
            self.child.send(outbox);
            let has_news = self.child.wait(!outbox.is_empty(), limit)?;
            // A program's own children can hold its pipes open after it has gone.
            if !has_news && self.is_listening() && self.child.exit_status().is_some() {
                self.child.wait(false, Duration::ZERO)?;
                self.handle_lines();
                if self.is_listening() {
                    self.begin_exit(Exit::Unexplained);
                }
            }
        }
    }

    /// The answer to the last wake, once [`Self::poll`] is ready.
    pub fn take_answer(&mut self) -> Answer {
        let mut answer = self.session.take_answer(match &mut self.state {
            State::Over(ending) => ending.take(),
            _ => None,
        });
        if self.is_over() {
            answer.wake_at = LocalTime::NEVER;
        }
        let (requests, now) = mem::take(&mut self.requests);
        let reply = |request| (now, Act::Do(Some(self.reply(request))));
        answer.later.extend(requests.into_iter().map(reply));
        answer
    }

    fn reply(&self, request: FloorOrder) -> Command {
        let (files, warnings) = match (request, &self.private_files) {
            (FloorOrder::Stop(_), _) => {
                let warnings = self.session.warnings.iter().cloned();
                (
                    Vec::new(),
                    warnings.chain(self.child.output.warning()).collect(),
                )
            }
            (FloorOrder::SendFiles(_), Some(_)) => folder::pack(&self.folder),
            (FloorOrder::SendFiles(_), None) => Default::default(),
        };
        Command::Reply { files, warnings }
    }

    fn is_listening(&self) -> bool {
        matches!(self.state, State::Busy(_) | State::Stalled(_))
    }

    fn handle_lines(&mut self) {
        while self.is_listening()
            && let Some(line) = self.child.next_line()
        {
            let is_stalled = matches!(self.state, State::Stalled(_));
            match self.session.handle_line(&String::from_utf8_lossy(line)) {
                Ok(Next::Listen) => {}
                // The signal is on its way, so it is too late to go on.
                Ok(Next::Idle) if is_stalled => {}
                Ok(Next::Idle) => self.state = State::Idle,
                Ok(Next::Exit(Ending::Failed(traceback))) if is_stalled => {
                    self.end_stall(&traceback);
                }
                Ok(Next::Exit(ending)) => self.begin_exit(Exit::Declared(ending)),
                Err(breach) => {
                    let message = format!("the program broke the line protocol: {breach}");
                    self.begin_exit(Exit::Declared(Ending::Failed(message)));
                }
            }
        }
    }

    fn check_on_process(&mut self) {
        let (pid, has_hung_up) = (self.child.pid(), self.child.has_hung_up());
        match &mut self.state {
            State::Busy(_) if has_hung_up => self.begin_exit(Exit::Unexplained),
            State::Busy(timer) => {
                if timer.has_run_out(pid, self.stall_limit, self.session.is_loading) {
                    self.child.signal_stall();
                    self.state = State::Stalled(StallTimer::start());
                }
            }
            State::Stalled(timer) => {
                if has_hung_up || timer.has_run_out(pid, GRACE, false) {
                    self.end_stall("");
                }
            }
            State::Exiting(timer, exit) => {
                self.child.discard_lines();
                let status = self.child.exit_status();
                if status.is_some() || timer.has_run_out(pid, GRACE, false) {
                    self.child.kill();
                    self.inputs = PlacedInputs::default();
                    self.state = State::Over(match mem::replace(exit, Exit::Stopped) {
                        Exit::Declared(ending) => Some(ending),
                        Exit::Unexplained => Some(explain(status, &self.child.output.tail())),
                        Exit::Stopped => None,
                    });
                }
            }
            State::Idle | State::Over(_) => {}
        }
    }

    fn begin_exit(&mut self, exit: Exit) {
        self.child.close_input();
        self.state = State::Exiting(StallTimer::start(), exit);
    }

    fn end_stall(&mut self, traceback: &str) {
        let limit = self.stall_limit;
        if self.may_idle && self.session.is_ready() {
            let warning = format!(
                "it made no call for {limit:?}, so it was left idle for the rest of the run"
            );
            self.session.warnings.push(warning);
            return self.begin_exit(Exit::Stopped);
        }
        let message = format!(
            "{traceback}\nthe program ran for {limit:?} of the host's time without calling the robot. A \
             loop must make a call, such as robot.delay(), or in the line protocol send and flush a \
             `sleep`. For a long calculation, raise `program.stall_limit`; for a robot that is parked \
             in an empty loop, set `program.may_idle`"
        );
        self.begin_exit(Exit::Declared(Ending::Stalled(
            message.trim_start().to_owned(),
        )));
    }
}

/// The ending of a program that did not declare one. It has no status if it had to be killed.
fn explain(status: Option<std::process::ExitStatus>, output: &str) -> Ending {
    let cause = match status {
        Some(status) if status.success() => return Ending::Returned,
        Some(status) => format!("the program ended with {status}"),
        None => "the program closed descriptor 4, and did not exit".to_owned(),
    };
    Ending::Failed(format!("{output}\n{cause}").trim_start().to_owned())
}
