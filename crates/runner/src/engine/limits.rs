//! Checks the host's limits before anything is spawned, and shares them among this process's swarms.

use std::fs;
use std::sync::{Condvar, Mutex, PoisonError};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use crate::engine::EngineError;

/// Extra files and threads, for the relay and the orchestrator.
const HEADROOM: u64 = 32;

/// What a swarm takes of the host's limits. Limits on processes count threads too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Demand {
    robots: u64,
    files: u64,
    threads: u64,
}

impl Demand {
    /// Each robot has a pipe from the orchestrator, and a second thread to watch it. A program adds
    /// itself and the leader of its group.
    pub(crate) fn of_processes(robots: u16, has_programs: bool) -> Self {
        Self::new(robots, 1, if has_programs { 4 } else { 2 })
    }

    /// Each program has three pipes.
    pub(crate) fn of_programs(robots: u16) -> Self {
        Self::new(robots, 3, 1)
    }

    fn new(robots: u16, files_each: u64, threads_each: u64) -> Self {
        let robots = robots.into();
        Self {
            robots,
            files: robots * files_each + HEADROOM,
            threads: robots * threads_each + HEADROOM,
        }
    }
}

/// The swarms that are running. A sweep runs several at once.
static SWARMS: Mutex<Vec<Demand>> = Mutex::new(Vec::new());
static SWARM_ENDED: Condvar = Condvar::new();

/// One swarm's share of the limits, until it is dropped.
pub(crate) struct Reservation(Demand);

impl Reservation {
    /// Waits for other swarms to end, if this one fits only without them.
    pub(crate) fn new(demand: Demand) -> Result<Self, EngineError> {
        ensure_limits_for(&[demand])?;
        let mut swarms = SWARMS.lock().unwrap_or_else(PoisonError::into_inner);
        while !swarms.is_empty() && ensure_limits_for(&[&swarms[..], &[demand]].concat()).is_err() {
            swarms = SWARM_ENDED
                .wait(swarms)
                .unwrap_or_else(PoisonError::into_inner);
        }
        swarms.push(demand);
        Ok(Self(demand))
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        let mut swarms = SWARMS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(index) = swarms.iter().position(|&demand| demand == self.0) {
            swarms.swap_remove(index);
        }
        SWARM_ENDED.notify_all();
    }
}

fn ensure_limits_for(swarms: &[Demand]) -> Result<(), EngineError> {
    let total = |part: fn(&Demand) -> u64| swarms.iter().map(part).sum::<u64>();
    let (robots, files, threads) = (
        total(|it| it.robots),
        total(|it| it.files),
        total(|it| it.threads),
    );
    let too_low = |needed, things, allowed, remedy: &str| {
        Err(EngineError(format!(
            "{robots} robots need {needed} {things}, but the limit is {allowed}. \
             Raise it with {remedy}, or run fewer processes: the paper's robots need none with \
             `--engine sim`."
        )))
    };

    if let Err(allowed) = raise(Resource::Nofile, files) {
        return too_low(
            files,
            "open files",
            allowed,
            &format!("`ulimit -n {files}`"),
        );
    }
    let things = "processes and threads";
    if let Err(allowed) = raise(Resource::Nproc, threads) {
        return too_low(threads, things, allowed, &format!("`ulimit -u {threads}`"));
    }
    match container_thread_limit() {
        Some(allowed) if allowed < threads => {
            too_low(threads, things, allowed, "the container's `--pids-limit`")
        }
        _ => Ok(()),
    }
}

/// Lifts a soft limit that is below `needed`. The error is the most that we are allowed.
fn raise(resource: Resource, needed: u64) -> Result<(), u64> {
    let Rlimit { current, maximum } = getrlimit(resource);
    match (current, maximum) {
        (_, Some(hard)) if hard < needed => Err(hard),
        (Some(soft), _) if soft < needed => {
            // Raise it to the hard limit, since the user's other processes count against it too.
            let current = maximum.or(Some(needed));
            setrlimit(resource, Rlimit { current, maximum }).map_err(|_| soft)
        }
        _ => Ok(()),
    }
}

fn container_thread_limit() -> Option<u64> {
    let limit = fs::read_to_string("/sys/fs/cgroup/pids.max").ok()?;
    limit.trim().parse().ok()
}
