//! Decides each step's move, by choosing which of the paper's algorithms applies.

mod repair;

use std::mem;
use std::sync::Arc;

use sculpt_grid::{Edit, GateFlow, Heading, Node, Shape, Side, Station};
use sculpt_model::paper::{Method, Note, Role, Start, SwarmSpec};

use crate::default_behaviour::Memory;
use crate::message::{HeadingCommand, Notice, Unicast};
use crate::primary_change::{self, PathPosition};
use crate::route::Route;
use crate::secondary_change::communication;
use crate::secondary_change::movement::{self, Interim};
use crate::shared_routes::SharedRoutes;

/// What the robot believes the whole swarm to be doing.
#[derive(Clone, Debug)]
enum Phase {
    /// Entering an empty shape, one robot in each step.
    Forming,
    Flowing,
    Primary {
        edit: Edit,
        start: u32,
        edited: Shape,
    },
    /// Standing still while the memory message travels.
    Holding,
}

/// What the robot steers by.
#[derive(Clone, Debug)]
enum Guidance {
    Rail,
    /// On the preferred path, with a memory to match.
    Path(Memory),
    ChangeRobot(Memory),
    /// Downstream of a change, where the robot's memory is of no use.
    Interim(Interim),
}

impl Guidance {
    /// As if the robot had come to `node` by the default behaviour.
    fn at(node: Node, route: &Arc<Route>) -> Self {
        Memory::at(node, route).map_or(Self::Rail, Self::Path)
    }
}

/// What the robot does in one step.
#[derive(Debug)]
pub(crate) struct Decision {
    pub(crate) to: Option<Node>,
    pub(crate) role: Role,
    /// Sent when the robot arrives.
    pub(crate) unicast: Option<Unicast>,
}

impl Decision {
    pub(crate) const HOLD: Self = Self {
        to: None,
        role: Role::Holding,
        unicast: None,
    };

    pub(crate) fn drive(to: Node, role: Role) -> Self {
        Self {
            to: Some(to),
            role,
            unicast: None,
        }
    }
}

/// What the navigator did with a received unicast. All but `Ignored` are acknowledged.
#[derive(Debug)]
pub(crate) enum UnicastOutcome {
    Ignored,
    Accepted,
    Forward(Unicast),
    /// The memory message has reached the exit.
    PathRewritten,
}

#[derive(Clone, Debug)]
pub(crate) struct Navigator {
    method: Method,
    station: Station,
    routes: SharedRoutes,
    route: Arc<Route>,
    /// The number of the last change begun.
    change: u32,
    /// The last step decided.
    step: u32,
    /// The node on which that step ends.
    node: Node,
    phase: Phase,
    guidance: Guidance,
}

impl Navigator {
    pub(crate) fn new(swarm: &SwarmSpec, node: Node, routes: SharedRoutes) -> Self {
        let route = routes.of(&swarm.shape);
        Self {
            method: swarm.method,
            station: swarm.station(),
            change: 0,
            step: 0,
            node,
            phase: match swarm.start {
                Start::Queue => Phase::Forming,
                Start::Formed => Phase::Flowing,
            },
            guidance: Guidance::at(node, &route),
            route,
            routes,
        }
    }

    /// For a robot at the head of the bays' queue, which knows from its log that `changes` changes
    /// have made `shape`.
    pub(crate) fn prepare_to_enter(&mut self, shape: &Shape, changes: u32) {
        let gate = shape.gate();
        (self.route, self.change) = (self.routes.of(shape), changes);
        self.rebuild(gate.entry().toward(gate.side, 1), 0);
    }

    pub(crate) fn route(&self) -> &Arc<Route> {
        &self.route
    }

    pub(crate) fn shape(&self) -> &Shape {
        self.route.shape()
    }

    pub(crate) fn change(&self) -> u32 {
        self.change
    }

    pub(crate) fn node(&self) -> Node {
        self.node
    }

    /// For the run's record only: the heading that the robot holds for its node, and how many nodes
    /// it remembers.
    pub(crate) fn heading_and_memory_size(&self) -> (Option<Heading>, u32) {
        match &self.guidance {
            Guidance::Rail => (None, 0),
            Guidance::Interim(interim) => (interim.heading(), 0),
            Guidance::Path(memory) | Guidance::ChangeRobot(memory) => {
                (Some(memory.heading(self.route.shape())), memory.steps() + 1)
            }
        }
    }

    /// `rail` says where a robot on the rail goes, given the flow through the gate and the number
    /// of robots in the shape.
    pub(crate) fn decide(
        &mut self,
        step: u32,
        notice: Option<Notice>,
        rail: impl FnOnce(GateFlow, u32) -> Option<Node>,
        notes: &mut Vec<Note>,
    ) -> Decision {
        self.step = step;
        self.enter_phase(notice);
        if let Phase::Primary { start, .. } = self.phase {
            assert!(
                start <= step,
                "a primary change never runs before its start step"
            );
        }
        let mut decision = match (&self.phase, &mut self.guidance) {
            (_, Guidance::Rail) => self.move_on_rail(rail),
            (Phase::Primary { edit, .. }, Guidance::Path(memory)) => {
                primary_change::step(memory, self.route.shape(), *edit)
                    .map_or(Decision::HOLD, |(to, role)| Decision::drive(to, role))
            }
            (Phase::Holding | Phase::Primary { .. }, _) => Decision::HOLD,
            (_, Guidance::Path(memory)) => Decision::drive(
                memory.advance(memory.heading(self.route.shape())),
                Role::Default,
            ),
            (_, Guidance::ChangeRobot(memory)) => Decision {
                to: Some(memory.advance(memory.heading(self.route.shape()))),
                role: Role::ChangeRobot,
                unicast: movement::claim(memory, self.route.shape(), step + 1),
            },
            (_, Guidance::Interim(interim)) => {
                let interim = mem::take(interim);
                self.follow(interim, notes)
            }
        };
        if let Some(to) = decision.to {
            self.move_to(to);
        }
        if let Some(unicast) = self.finish_primary(notes) {
            decision.unicast = Some(unicast);
        }
        decision
    }

    pub(crate) fn handle_unicast(
        &mut self,
        unicast: &Unicast,
        notes: &mut Vec<Note>,
    ) -> UnicastOutcome {
        let is_mine =
            |command: &HeadingCommand| command.node == self.node && command.step == self.step + 1;
        match (unicast, &mut self.guidance) {
            (Unicast::PassBack(command) | Unicast::Claim(command), _) if !is_mine(command) => {
                return UnicastOutcome::Ignored;
            }
            (Unicast::Memory { change, node, .. }, _)
                if (*change, *node) != (self.change, self.node)
                    || !matches!(self.phase, Phase::Holding) =>
            {
                return UnicastOutcome::Ignored;
            }
            (Unicast::PassBack(command), Guidance::Interim(interim)) => {
                interim.passed_back = Some(command.heading);
            }
            (Unicast::Claim(command), Guidance::Interim(interim)) => {
                interim.claimed = Some(command.heading);
            }
            (Unicast::Memory { trail, .. }, Guidance::Interim(interim)) => {
                let Some(memory) = communication::receive(trail, &self.route, self.node) else {
                    return UnicastOutcome::Ignored;
                };
                notes.push(Note::MemoryHop {
                    change: self.change,
                    turned: interim.heading() != Some(memory.heading(self.route.shape())),
                });
                let onward = communication::forward(&memory, self.route.shape(), self.change);
                self.guidance = Guidance::Path(memory);
                return onward.map_or(UnicastOutcome::PathRewritten, UnicastOutcome::Forward);
            }
            // A repeat of the memory message, or a pass-back that ends at the change robot.
            _ => {}
        }
        UnicastOutcome::Accepted
    }

    fn enter_phase(&mut self, notice: Option<Notice>) {
        if matches!(self.phase, Phase::Forming) && self.step > self.route.shape().node_count() {
            self.phase = Phase::Flowing;
        }
        let Some(Notice {
            change,
            edit,
            start,
            resume,
        }) = notice
        else {
            return;
        };
        if change > self.change && start <= self.step {
            self.change = change;
            // Only a robot that has missed a change can find this one illegal.
            if let Ok(edited) = self.route.shape().edited(edit) {
                self.phase = Phase::Primary {
                    edit,
                    start,
                    edited,
                };
            }
        } else if matches!(self.phase, Phase::Holding)
            && change == self.change
            && resume.is_some_and(|resume| resume <= self.step)
        {
            self.phase = Phase::Flowing;
        }
    }

    fn move_on_rail(&self, rail: impl FnOnce(GateFlow, u32) -> Option<Node>) -> Decision {
        let full = self.route.shape().node_count();
        let (flow, in_shape) = match self.phase {
            Phase::Holding => return Decision::HOLD,
            Phase::Forming => (GateFlow::In, self.step - 1),
            Phase::Flowing => (GateFlow::Through, full),
            Phase::Primary { edit, start, .. } => match edit {
                Edit::Add(_) => (GateFlow::In, full + (self.step - start)),
                Edit::Remove(_) => (GateFlow::Out, full.saturating_sub(self.step - start)),
            },
        };
        let to = rail(flow, in_shape);
        let is_adjacent = |to| {
            Side::ALL
                .map(|side| self.node.toward(side, 1))
                .contains(&to)
        };
        assert!(
            to.is_none_or(is_adjacent),
            "a robot on the rail drives only to an adjacent node"
        );
        Decision {
            to,
            role: if self.station.charges(self.node) {
                Role::Charging
            } else {
                Role::Default
            },
            unicast: None,
        }
    }

    fn follow(&self, interim: Interim, notes: &mut Vec<Note>) -> Decision {
        let (change, step) = (self.change, self.step);
        if self.node == self.route.shape().gate().exit() {
            return Decision::drive(self.node.across(), Role::PassBack);
        }
        if interim.is_swap() {
            notes.push(Note::Swapped { change });
        }
        let heading = interim.heading().unwrap_or_else(|| {
            notes.push(Note::MissedPassBack);
            Heading::Along
        });
        Decision {
            to: Some(self.node.next(heading)),
            role: Role::PassBack,
            unicast: Some(movement::pass_back(self.node, heading, step + 1)),
        }
    }

    fn move_to(&mut self, to: Node) {
        let gate = self.route.shape().gate();
        if to == gate.exit().across() {
            self.guidance = Guidance::Rail;
        } else if to == gate.entry() && matches!(self.guidance, Guidance::Rail) {
            self.guidance = Guidance::Path(Memory::at_entry(&self.route));
        }
        self.node = to;
    }

    /// After the last primary step, gives the robot its part in the secondary change. On the start
    /// node, returns the unicast that begins that change.
    fn finish_primary(&mut self, notes: &mut Vec<Note>) -> Option<Unicast> {
        let Phase::Primary {
            edit,
            start,
            edited,
        } = &mut self.phase
        else {
            return None;
        };
        if self.step - *start + 1 < primary_change::STEPS {
            return None;
        }
        let (edit, before) = (*edit, mem::replace(&mut self.route, self.routes.of(edited)));
        self.phase = match self.method {
            Method::Communication => Phase::Holding,
            Method::Movement => Phase::Flowing,
        };
        let Guidance::Path(memory) = &self.guidance else {
            return None;
        };
        match (
            primary_change::path_position(memory, edit.cell()),
            self.method,
        ) {
            (PathPosition::Upstream, _) => None,
            (PathPosition::Downstream, _) => {
                let heading = primary_change::interim_heading(memory, before.shape(), edit);
                self.guidance = Guidance::Interim(Interim::heading_known(heading));
                None
            }
            (PathPosition::AtStartNode, Method::Communication) => {
                let change = self.change;
                notes.push(Note::MemoryHop {
                    change,
                    turned: false,
                });
                communication::forward(memory, self.route.shape(), change)
            }
            (PathPosition::AtStartNode, Method::Movement) => {
                let claim = movement::claim(memory, self.route.shape(), self.step + 1);
                self.guidance = Guidance::ChangeRobot(memory.clone());
                claim
            }
        }
    }
}
