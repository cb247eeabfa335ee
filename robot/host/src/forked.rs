//! A process that a fork server made, and so is not this one's child.

use std::io::{self, IoSlice, Read, Write};
use std::mem::MaybeUninit;
use std::net::Shutdown;
use std::os::fd::BorrowedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::time::{Duration, Instant};
use std::{fs, slice, thread};

use rustix::cmsg_space;
use rustix::net::{SendAncillaryBuffer, SendAncillaryMessage, SendFlags, sendmsg};
use rustix::process::{Pid, Signal, kill_process, test_kill_process};

/// It takes a dead server to reach this, since nothing then reaps the process.
const DEATH_LIMIT: Duration = Duration::from_secs(2);
const DEATH_POLL: Duration = Duration::from_micros(100);

/// What a fork takes on, in place of what a fresh process would inherit.
pub(crate) struct Claim<'a> {
    /// From the host, to the host, and for printing.
    pub pipes: [BorrowedFd<'a>; 3],
    pub group: u32,
    pub folder: &'a Path,
    pub file: &'a Path,
}

#[derive(Debug)]
pub(crate) struct Forked {
    pub pid: Pid,
    /// A link whose text is the status. The server makes it once it has reaped the process.
    status: PathBuf,
}

impl Forked {
    /// Takes over the fork that waits at `socket`.
    pub(crate) fn claim(socket: &Path, claim: &Claim) -> io::Result<Self> {
        let mut stream = UnixStream::connect(socket)?;
        for pipe in &claim.pipes {
            send_descriptor(&stream, pipe)?;
        }
        let group = claim.group.to_string();
        let [folder, file] = [claim.folder, claim.file].map(|it| it.as_os_str().as_bytes());
        stream.write_all(&[group.as_bytes(), folder, file].join(&0))?;
        stream.shutdown(Shutdown::Write)?;
        let mut reply = String::new();
        stream.read_to_string(&mut reply)?;
        let pid = reply.parse::<u32>().ok();
        let pid = pid.and_then(|it| Pid::from_raw(it.try_into().ok()?));
        Ok(Self {
            pid: pid.ok_or(io::ErrorKind::UnexpectedEof)?,
            status: socket.with_file_name(format!("{reply}.status")),
        })
    }

    pub(crate) fn exit_status(&self) -> Option<ExitStatus> {
        let status = fs::read_link(&self.status).ok()?;
        Some(ExitStatus::from_raw(status.to_str()?.parse().ok()?))
    }

    /// Returns once it has gone.
    pub(crate) fn kill(&self) {
        if self.exit_status().is_none() && kill_process(self.pid, Signal::KILL).is_ok() {
            let began = Instant::now();
            while test_kill_process(self.pid).is_ok() && began.elapsed() < DEATH_LIMIT {
                thread::sleep(DEATH_POLL);
            }
        }
    }
}

/// Each goes with a byte of its own, since Python 2 can receive only one at a time.
fn send_descriptor(stream: &UnixStream, descriptor: &BorrowedFd) -> io::Result<()> {
    let mut space = [MaybeUninit::uninit(); cmsg_space!(ScmRights(1))];
    let mut rights = SendAncillaryBuffer::new(&mut space);
    rights.push(SendAncillaryMessage::ScmRights(slice::from_ref(descriptor)));
    sendmsg(
        stream,
        &[IoSlice::new(&[0])],
        &mut rights,
        SendFlags::empty(),
    )?;
    Ok(())
}
