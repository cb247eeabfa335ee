//! A custom method: one that a user wrote, and that runs as a child process of each robot.

use std::fmt;
use std::sync::Arc;

use sculpt_grid::{Edit, Heading, Node, Shape};
use serde::{Deserialize, Serialize};

use crate::params::Params;
use crate::program::File;
use crate::time::{Span, SwarmTime};

/// It holds its own files, so a robot runs the same code wherever it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CustomMethod {
    /// As the user gave it.
    pub name: String,
    /// The method, and then the files that it imports or reads.
    pub files: Arc<[File]>,
    /// Whether the method is a Python module. If not, it is an executable.
    pub is_python: bool,
    /// The interpreter. None for the usual one.
    pub python: Option<String>,
    /// The host's time after which a call that has not returned is stopped.
    pub stall_limit: Span,
    pub params: Params,
}

/// One robot's running copy of a custom method.
pub trait MethodProcess: fmt::Debug + Send {
    /// Whether the whole swarm stands after the primary change, until it is called to resume.
    fn holds(&self) -> bool;

    /// Blocks until the method has answered, which takes no simulated time.
    fn call(&mut self, call: &Call) -> Reply;
}

#[derive(Debug)]
pub struct Call<'a> {
    pub now: SwarmTime,
    pub step: u32,
    /// Where the robot is, once it has made every move decided so far.
    pub node: Node,
    pub cause: Cause<'a>,
}

#[derive(Debug)]
pub enum Cause<'a> {
    /// The primary change is ending, and the method takes over.
    Start {
        /// After the change.
        shape: &'a Shape,
        edit: Edit,
        position: PathPosition,
        interim_heading: Heading,
        /// The robot's steps from the entry.
        memory: Vec<Heading>,
    },
    Decide,
    Heard(&'a [u8]),
    Timer,
}

/// Where a robot is, relative to the secondary change start node (SCSN): the first node of the
/// path whose across edge leads into the changed box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathPosition {
    Upstream,
    AtStartNode,
    Downstream,
}

#[derive(Debug, Default)]
pub struct Reply {
    pub commands: Vec<Command>,
    pub printed: String,
    /// Why the method broke down, with any traceback. It can then be called no more.
    pub failure: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Choose(Heading),
    Broadcast(Vec<u8>),
    Send {
        to: Node,
        is_acknowledged: bool,
        bytes: Vec<u8>,
    },
    SetTimer(Span),
    /// As steps from the entry.
    ReplaceMemory(Vec<Heading>),
    HandBack,
    Resume,
}

/// What a robot tells of one call. It can fail a run, and never pass one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CallRecord {
    /// By the robot's own count.
    pub step: u32,
    /// What the method was told and what it chose, as a sentence.
    pub account: String,
    pub hands_back: bool,
    pub printed: String,
    pub failure: Option<String>,
}
