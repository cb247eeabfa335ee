//! A method that a user wrote. Each call goes to its process, whose commands are checked here.

mod account;

use rustc_hash::FxHashSet;
use sculpt_grid::{Edit, Heading, Node, Shape};
use sculpt_model::paper::custom::{Call, CallRecord, Cause, Command, MethodProcess, PathPosition};
use sculpt_model::paper::{Note, Role, Timing};
use sculpt_model::robot::RobotId;

use super::interface::{Handover, SecondaryChange};
use crate::default_behaviour::Memory;
use crate::message::{Address, Datagram, Message, Unicast};
use crate::route::Route;
use crate::step::{Decision, Response, Situation};

/// Messages that each cause several more would otherwise fill the memory, and never end the step.
const MOST_CALLS_AND_SENDS_IN_A_STEP: usize = 10_000;

/// What the method may not do.
#[derive(Debug, thiserror::Error)]
enum Misuse {
    #[error("it chose a heading between steps, which only `decide` may do")]
    UntimelyHeading,
    #[error("it gave the robot on {robot} a memory that ends on {memory}")]
    MisplacedMemory { robot: Node, memory: Node },
    #[error("it called for the swarm to resume, but has not declared that the swarm holds")]
    NoHold,
    #[error(
        "its calls and messages came to over {MOST_CALLS_AND_SENDS_IN_A_STEP} in one step, as they \
         do if every robot answers every broadcast"
    )]
    Flood,
}

#[derive(Debug)]
pub(super) struct Custom {
    id: RobotId,
    holds: bool,
    /// None once the method has failed. The robot then stands, and the run ends with the step.
    process: Option<Box<dyn MethodProcess>>,
    /// Of the last acknowledged message that was sent.
    serial: u16,
    /// A step, and the calls and sends in it.
    load: (u32, usize),
    /// None until the first change.
    change: Option<Change>,
}

/// The robot's part in one change.
#[derive(Debug)]
struct Change {
    memory: Memory,
    /// Until the robot first decides.
    interim_heading: Option<Heading>,
    has_timer: bool,
    /// A robot that is handed back with a memory that leads off the preferred path follows it from
    /// here, and so still counts as steered. The change could otherwise look resolved too soon.
    is_handed_back: bool,
    /// The acknowledged messages that it has had, since a repeat must not reach the method.
    received: FxHashSet<(RobotId, u16)>,
}

impl Custom {
    pub(super) fn new(id: RobotId, process: Box<dyn MethodProcess>) -> Self {
        Self {
            id,
            holds: process.holds(),
            process: Some(process),
            serial: 0,
            load: (0, 0),
            change: None,
        }
    }

    fn change(&mut self) -> &mut Change {
        self.change.as_mut().expect("`start` is the first call")
    }

    fn is_holding(&mut self) -> bool {
        self.holds && self.change().interim_heading.is_some()
    }

    /// Returns the response, and any heading that the method chose.
    fn call(&mut self, cause: Cause, at: &Situation) -> (Response, Option<Heading>) {
        let is_handed_back = self.change().is_handed_back;
        let Some(process) = self.process.as_mut().filter(|_| !is_handed_back) else {
            return Default::default();
        };
        let (now, step, node) = (at.now, at.step, at.node);
        let call = Call {
            now,
            step,
            node,
            cause,
        };
        let reply = process.call(&call);
        let account = account::of(&call, &reply);
        let ((mut response, heading), failure) = match reply.failure {
            None => match self.obey(&call.cause, reply.commands, at) {
                Ok(obeyed) => (obeyed, None),
                Err(misuse) => (Default::default(), Some(misuse.to_string())),
            },
            failure => (Default::default(), failure),
        };
        self.process.take_if(|_| failure.is_some());
        response.record = Some(Box::new(CallRecord {
            step,
            account,
            hands_back: self.change().is_handed_back,
            printed: reply.printed,
            failure,
        }));
        (response, heading)
    }

    fn obey(
        &mut self,
        cause: &Cause,
        commands: Vec<Command>,
        at: &Situation,
    ) -> Result<(Response, Option<Heading>), Misuse> {
        let (mut response, mut heading, mut hands_back) = (Response::default(), None, false);
        for command in commands {
            match command {
                Command::Choose(chosen) if matches!(cause, Cause::Decide) => heading = Some(chosen),
                Command::Choose(_) => return Err(Misuse::UntimelyHeading),
                Command::Broadcast(bytes) => {
                    let (to, bytes) = (Address::Everyone { change: at.change }, bytes.into());
                    response
                        .messages
                        .push(Message::Datagram(Datagram { to, bytes }));
                }
                Command::Send {
                    to,
                    is_acknowledged,
                    bytes,
                } => {
                    let (to, bytes) = (self.address_of(to, at), bytes.into());
                    let message = self.message(Datagram { to, bytes }, is_acknowledged);
                    response.messages.push(message);
                }
                Command::SetTimer(wait) => {
                    (response.timer, self.change().has_timer) = (Some(wait), true);
                }
                Command::ReplaceMemory(steps) => self.replace_memory(steps, at)?,
                Command::HandBack => hands_back = true,
                Command::Resume if self.holds => response.calls_resume = true,
                Command::Resume => return Err(Misuse::NoHold),
            }
        }
        self.add_load(1 + response.messages.len(), at.step)?;
        let change = self.change();
        change.is_handed_back = hands_back;
        response.memory =
            (hands_back && change.memory.keeps_to(&at.route)).then(|| change.memory.clone());
        Ok((response, heading))
    }

    fn address_of(&mut self, node: Node, at: &Situation) -> Address {
        let (change, next_step) = (at.change, at.step + 1);
        match self.is_holding() {
            true => Address::Holding { change, node },
            false => Address::Moving { next_step, node },
        }
    }

    fn message(&mut self, datagram: Datagram, is_acknowledged: bool) -> Message {
        if !is_acknowledged {
            return Message::Datagram(datagram);
        }
        self.serial = self.serial.wrapping_add(1);
        Message::Unicast(Unicast::Custom {
            from: self.id,
            serial: self.serial,
            datagram,
        })
    }

    fn replace_memory(&mut self, steps: Vec<Heading>, at: &Situation) -> Result<(), Misuse> {
        let memory = Memory::after(steps.into_iter(), &at.route);
        if memory.node() != at.node {
            let (robot, memory) = (at.node, memory.node());
            return Err(Misuse::MisplacedMemory { robot, memory });
        }
        self.change().memory = memory;
        Ok(())
    }

    fn add_load(&mut self, added: usize, step: u32) -> Result<(), Misuse> {
        let so_far = if self.load.0 == step { self.load.1 } else { 0 };
        self.load = (step, so_far + added);
        match self.load.1 {
            ..=MOST_CALLS_AND_SENDS_IN_A_STEP => Ok(()),
            _ => Err(Misuse::Flood),
        }
    }
}

impl SecondaryChange for Custom {
    fn start(&mut self, handover: Handover, at: &Situation, notes: &mut Vec<Note>) -> Response {
        let cause = Cause::Start {
            shape: at.shape(),
            edit: handover.edit,
            position: handover.position,
            interim_heading: handover.interim_heading,
            memory: handover.memory.trail().headings().collect(),
        };
        self.change = Some(Change {
            memory: handover.memory,
            interim_heading: Some(handover.interim_heading),
            has_timer: false,
            is_handed_back: false,
            received: FxHashSet::default(),
        });
        // Hops are counted from the start node, as they are for the memory message.
        if self.holds && handover.position == PathPosition::AtStartNode {
            let (change, turned) = (at.change, false);
            notes.push(Note::MemoryHop { change, turned });
        }
        self.call(cause, at).0
    }

    fn hear(
        &mut self,
        unicast: &Unicast,
        at: &Situation,
        notes: &mut Vec<Note>,
    ) -> Option<Response> {
        let Unicast::Custom {
            from,
            serial,
            datagram,
        } = unicast
        else {
            return None;
        };
        Some(match self.change().received.insert((*from, *serial)) {
            true => self.hear_datagram(datagram, at, notes),
            false => Response::default(),
        })
    }

    fn hear_datagram(
        &mut self,
        heard: &Datagram,
        at: &Situation,
        notes: &mut Vec<Note>,
    ) -> Response {
        let (response, _) = self.call(Cause::Heard(&heard.bytes), at);
        if let Some(memory) = response.memory.as_ref().filter(|_| self.is_holding()) {
            let turned = self.change().interim_heading != Some(memory.heading(at.shape()));
            let change = at.change;
            notes.push(Note::MemoryHop { change, turned });
        }
        response
    }

    fn ring(&mut self, at: &Situation) -> Response {
        // It may have been set in an earlier change.
        match std::mem::take(&mut self.change().has_timer) {
            true => self.call(Cause::Timer, at).0,
            false => Response::default(),
        }
    }

    fn decide(&mut self, at: &Situation, _: &mut Vec<Note>) -> Decision {
        self.change().interim_heading = None;
        let (mut response, heading) = self.call(Cause::Decide, at);
        let (change, shape) = (self.change(), at.shape());
        let (to, role) = match &mut response.memory {
            Some(memory) => (Some(memory.advance_by_default(shape)), Role::Default),
            None if change.is_handed_back => {
                (Some(change.memory.advance_by_default(shape)), Role::Steered)
            }
            None => (heading.map(|it| change.memory.advance(it)), Role::Steered),
        };
        Decision { to, role, response }
    }

    fn heading(&self, _: &Shape) -> Option<Heading> {
        self.change.as_ref()?.interim_heading
    }

    fn holds(&self) -> bool {
        self.holds
    }

    /// A method that holds is refused where a hold must be planned.
    fn planned_hold(&self, _: &Shape, _: &Timing) -> u32 {
        0
    }

    /// A robot cannot know, so it shows red only while it is steered.
    fn flowing_steps(&self, _: Edit, _: &Route) -> u32 {
        0
    }

    /// The guarded protocol refuses a custom method.
    fn timeout_steps(&self, _: &Shape, _: &Timing) -> u32 {
        u32::MAX
    }
}
