//! A program's process, and the pipes to it. Nothing that the program does can block the host.

use std::io::{self, ErrorKind, PipeReader, PipeWriter, Read, Write};
use std::process::ExitStatus;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio};
use rustix::process::{Pid, Signal, kill_process};

use crate::process::{Launch, Pipes, Process};

/// Enough for the longest message, in hexadecimal.
const LONGEST_LINE: usize = 256 << 10;
/// A whole pipe's worth.
const CHUNK_BYTES: usize = 64 << 10;
/// How long a child has to flush its files, or to give its traceback, before it is killed.
pub(crate) const GRACE: Duration = Duration::from_secs(2);
/// How often to look for the exit of a child that has closed its pipes.
pub(crate) const EXIT_POLL: Duration = Duration::from_millis(1);

/// Takes what a child prints.
pub(crate) trait Sink {
    fn append(&mut self, bytes: &[u8]);
}

/// Dropping this kills the process.
#[derive(Debug)]
pub(crate) struct Child<S: Sink> {
    process: Process,
    /// Each is None once it has closed.
    to_program: Option<PipeWriter>,
    from_program: Option<PipeReader>,
    printing: Option<PipeReader>,
    /// What has come from the program, of which the first `taken` bytes have been handled.
    received: Vec<u8>,
    taken: usize,
    pub output: S,
}

impl<S: Sink> Child<S> {
    pub(crate) fn spawn(launch: &Launch, output: S) -> io::Result<Self> {
        let (from_host, to_program) = io::pipe()?;
        let (from_program, to_host) = io::pipe()?;
        let (printing, printed) = io::pipe()?;
        ioctl_fionbio(&to_program, true)?;
        ioctl_fionbio(&from_program, true)?;
        ioctl_fionbio(&printing, true)?;
        let pipes = Pipes {
            from_host,
            to_host,
            printing: printed,
        };
        Ok(Self {
            process: Process::start(launch, pipes)?,
            to_program: Some(to_program),
            from_program: Some(from_program),
            printing: Some(printing),
            received: Vec::new(),
            taken: 0,
            output,
        })
    }

    pub(crate) fn pid(&self) -> Pid {
        self.process.pid()
    }

    /// Takes from `bytes` as much as the pipe has room for.
    pub(crate) fn send(&mut self, bytes: &mut Vec<u8>) {
        let Some(pipe) = self.to_program.as_mut().filter(|_| !bytes.is_empty()) else {
            return bytes.clear();
        };
        match pipe.write(bytes) {
            Ok(written) => _ = bytes.drain(..written),
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.close_input(),
            Err(_) => {}
        }
    }

    /// The next line that has come. One that is too long is cut, and so makes no sense.
    pub(crate) fn next_line(&mut self) -> Option<&[u8]> {
        let rest = &self.received[self.taken..];
        let end = rest.iter().position(|&byte| byte == b'\n');
        let end = end.or((rest.len() > LONGEST_LINE).then_some(LONGEST_LINE))?;
        self.taken += end + 1;
        Some(&rest[..end])
    }

    /// Waits until the program sends or prints something or, if `has_more_to_send`, can take more.
    /// Returns whether it did.
    pub(crate) fn wait(&mut self, has_more_to_send: bool, limit: Duration) -> io::Result<bool> {
        let readers = [&self.from_program, &self.printing].into_iter().flatten();
        let mut pipes = Vec::from_iter(readers.map(|pipe| PollFd::new(pipe, PollFlags::IN)));
        let writer = self.to_program.as_ref().filter(|_| has_more_to_send);
        pipes.extend(writer.map(|pipe| PollFd::new(pipe, PollFlags::OUT)));
        match poll(&mut pipes, Timespec::try_from(limit).ok().as_ref()) {
            Ok(0) | Err(Errno::INTR) => return Ok(false),
            Ok(_) => {}
            Err(error) => return Err(error.into()),
        }
        let mut is_ready = pipes.iter().map(|pipe| !pipe.revents().is_empty());
        let has_sent = self.from_program.is_some() && is_ready.next() == Some(true);
        let has_printed = self.printing.is_some() && is_ready.next() == Some(true);
        if has_sent {
            self.received.drain(..self.taken);
            self.taken = 0;
            read_chunk(&mut self.from_program, &mut self.received);
        }
        if has_printed {
            self.copy_output();
        }
        Ok(true)
    }

    /// Whether the program has closed its end, as it does when it exits.
    pub(crate) fn has_hung_up(&self) -> bool {
        self.from_program.is_none()
    }

    pub(crate) fn exit_status(&mut self) -> Option<ExitStatus> {
        self.process.exit_status()
    }

    /// The protocol's sign that the run is over.
    pub(crate) fn close_input(&mut self) {
        self.to_program = None;
    }

    pub(crate) fn discard_lines(&mut self) {
        self.taken = self.received.len();
    }

    /// The Python shim answers this with its traceback. It kills most other programs.
    pub(crate) fn signal_stall(&mut self) {
        if self.exit_status().is_none() {
            _ = kill_process(self.pid(), Signal::USR1);
        }
    }

    pub(crate) fn kill(&mut self) {
        self.process.kill();
        self.copy_output();
        (self.to_program, self.from_program, self.printing) = (None, None, None);
    }

    pub(crate) fn copy_output(&mut self) {
        let mut printed = Vec::new();
        read_chunk(&mut self.printing, &mut printed);
        if !printed.is_empty() {
            self.output.append(&printed);
        }
    }
}

impl<S: Sink> Drop for Child<S> {
    fn drop(&mut self) {
        self.kill();
    }
}

/// Appends what is in the pipe, and drops the pipe at its end.
fn read_chunk(pipe: &mut Option<PipeReader>, into: &mut Vec<u8>) {
    let mut buffer = [0; 4096];
    for _ in 0..CHUNK_BYTES / buffer.len() {
        match pipe.as_mut().map(|pipe| pipe.read(&mut buffer)) {
            Some(Ok(0)) => *pipe = None,
            Some(Ok(count)) => {
                into.extend(&buffer[..count]);
                if count < buffer.len() {
                    return;
                }
            }
            Some(Err(_)) | None => return,
        }
    }
}
