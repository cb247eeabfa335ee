//! Decides each step's move, by choosing which algorithm applies.

mod history;
mod phase;

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use sculpt_grid::{GateFlow, Heading, Node, Shape, Side, Station};
use sculpt_model::paper::{Note, Role, Start, SwarmSpec};
use sculpt_model::time::SwarmTime;

pub(crate) use self::history::History;
use self::phase::Phase;
use crate::default_behaviour::Memory;
use crate::message::{Address, Datagram, Notice, Unicast};
use crate::primary_change;
use crate::secondary_change::{Handover, SecondaryChange};
use crate::shared_routes::SharedRoutes;
use crate::step::{Decision, Response, Situation};

/// What the robot steers by.
#[derive(Debug)]
enum Guidance {
    Station,
    /// On the preferred path, with a memory to match.
    Memory(Memory),
    /// The method has taken over for a secondary change.
    Method,
    /// On the floor of a reshape.
    Trains,
}

impl Guidance {
    /// As if the robot had come to its node by the default behaviour.
    fn by_default(at: &Situation) -> Self {
        Memory::at(at.node, &at.route).map_or(Self::Station, Self::Memory)
    }
}

#[derive(Debug)]
pub(crate) struct Navigator {
    station: Station,
    routes: SharedRoutes,
    method: Box<dyn SecondaryChange>,
    at: Situation,
    phase: Phase,
    guidance: Guidance,
    history: History,
}

impl Navigator {
    pub(crate) fn new(
        swarm: &SwarmSpec,
        node: Node,
        method: Box<dyn SecondaryChange>,
        routes: SharedRoutes,
    ) -> Self {
        let at = Situation {
            route: routes.of(&swarm.shape),
            change: 0,
            step: 0,
            node,
            now: SwarmTime::ZERO,
        };
        Self {
            station: swarm.station(),
            routes,
            method,
            phase: match swarm.start {
                Start::Queue => Phase::Forming,
                Start::Formed => Phase::Flowing,
            },
            guidance: Guidance::by_default(&at),
            at,
            history: History::default(),
        }
    }

    /// `next_in_station` says where a robot outside the shape goes, given the flow through the gate
    /// and the number of robots in the shape.
    pub(crate) fn decide(
        &mut self,
        step: u32,
        now: SwarmTime,
        notice: Option<&Notice>,
        next_in_station: impl FnOnce(GateFlow, u32) -> Option<Node>,
        notes: &mut Vec<Note>,
    ) -> Decision {
        (self.at.step, self.at.now) = (step, now);
        self.phase.advance(&mut self.at, notice, &self.routes);
        let shape = self.at.shape();
        let mut decision = match (&self.phase, &mut self.guidance) {
            (_, Guidance::Station) => self.move_in_station(next_in_station),
            (Phase::Reshaping { trains, .. }, guidance) => {
                *guidance = Guidance::Trains;
                trains.decide(self.at.node)
            }
            (Phase::Primary { edit, .. }, Guidance::Memory(memory)) => {
                primary_change::step(memory, shape, *edit)
                    .map_or_else(Decision::hold, |(to, role)| Decision::drive(to, role))
            }
            (Phase::Primary { .. } | Phase::Holding, _) | (_, Guidance::Trains) => Decision::hold(),
            (_, Guidance::Memory(memory)) => {
                Decision::drive(memory.advance_by_default(shape), Role::Default)
            }
            (_, Guidance::Method) => self.method.decide(&self.at, notes),
        };
        self.take_back(&mut decision.response);
        if let Some(to) = decision.to {
            self.move_to(to);
        }
        self.finish_trains();
        if let Some(handover) = self.finish_primary() {
            self.guidance = Guidance::Method;
            decision.response = self.method.start(handover, &self.at, notes);
            self.take_back(&mut decision.response);
        }
        decision
    }

    /// None if the unicast is not to be acknowledged.
    pub(crate) fn hear(
        &mut self,
        unicast: &Unicast,
        now: SwarmTime,
        notes: &mut Vec<Note>,
    ) -> Option<Response> {
        if !self.is_at(unicast.address()) {
            return None;
        }
        match self.guidance {
            Guidance::Method => self.call(now, |method, at| method.hear(unicast, at, notes)),
            // The robot has played its part, or has none, but the sender is still waiting.
            _ => Some(Response::default()),
        }
    }

    pub(crate) fn hear_datagram(
        &mut self,
        datagram: &Datagram,
        now: SwarmTime,
        notes: &mut Vec<Note>,
    ) -> Option<Response> {
        if !self.is_at(datagram.to) {
            return None;
        }
        self.call(now, |it, at| Some(it.hear_datagram(datagram, at, notes)))
    }

    /// The method's timer has rung.
    pub(crate) fn ring(&mut self, now: SwarmTime) -> Option<Response> {
        self.call(now, |method, at| Some(method.ring(at)))
    }

    /// Calls the method between moves, if it is steering the robot.
    fn call(
        &mut self,
        now: SwarmTime,
        call: impl FnOnce(&mut dyn SecondaryChange, &Situation) -> Option<Response>,
    ) -> Option<Response> {
        if !matches!(self.guidance, Guidance::Method) {
            return None;
        }
        self.at.now = now;
        let mut response = call(&mut *self.method, &self.at)?;
        self.take_back(&mut response);
        Some(response)
    }

    /// Returns to the default behaviour, if the method hands the robot back.
    fn take_back(&mut self, response: &mut Response) {
        if let Some(memory) = response.memory.take() {
            self.guidance = Guidance::Memory(memory);
        }
    }

    fn is_at(&self, address: Address) -> bool {
        let at = &self.at;
        match address {
            Address::Everyone { change } => change == at.change,
            Address::Holding { change, node } => {
                matches!(self.phase, Phase::Holding) && (change, node) == (at.change, at.node)
            }
            Address::Moving { next_step, node } => (next_step, node) == (at.step + 1, at.node),
        }
    }

    fn move_in_station(&self, next: impl FnOnce(GateFlow, u32) -> Option<Node>) -> Decision {
        let Some((flow, in_shape)) = self.phase.gate_flow(&self.at) else {
            return Decision::hold();
        };
        let (from, to) = (self.at.node, next(flow, in_shape));
        assert!(
            to.is_none_or(|to| Side::ALL.map(|side| from.toward(side, 1)).contains(&to)),
            "a robot in the station drives only to an adjacent node"
        );
        match self.station.charges(from) {
            true => Decision::new(to, Role::Charging),
            false => Decision::new(to, Role::Default),
        }
    }

    fn move_to(&mut self, to: Node) {
        let gate = self.shape().gate();
        if to == gate.way_out() {
            self.guidance = Guidance::Station;
        } else if to == gate.entry() && matches!(self.guidance, Guidance::Station) {
            self.guidance = Guidance::Memory(Memory::at_entry(&self.at.route));
        }
        self.at.node = to;
    }

    /// After the last primary step, adopts the new shape. Returns what the method takes over, if the
    /// robot is on the path.
    fn finish_primary(&mut self) -> Option<Handover> {
        let Phase::Primary {
            edit,
            start,
            ref edited,
        } = self.phase
        else {
            return None;
        };
        assert!(
            start <= self.at.step,
            "a primary change never runs before its start step"
        );
        if self.at.step - start + 1 < primary_change::STEPS {
            return None;
        }
        let before = Arc::clone(&self.at.route);
        self.adopt(&edited.clone(), start..self.at.step + 1);
        self.phase = match self.method.holds() {
            true => Phase::Holding,
            false => Phase::Flowing,
        };
        let Guidance::Memory(memory) = &self.guidance else {
            return None;
        };
        Some(Handover {
            edit,
            position: primary_change::path_position(memory, edit.cell()),
            interim_heading: primary_change::interim_heading(memory, before.shape(), edit),
            memory: memory.clone(),
        })
    }

    /// After the last trains, adopts the new shape and replans.
    fn finish_trains(&mut self) {
        let Phase::Reshaping { start, trains } = &self.phase else {
            return;
        };
        if trains.next().is_some() {
            return;
        }
        let (shape, steps) = (trains.new_shape().clone(), *start..self.at.step + 1);
        self.adopt(&shape, steps);
        self.restart_at(self.at.node, self.at.step);
    }

    /// Takes `shape` to be the shape, after a change that took these steps.
    fn adopt(&mut self, shape: &Shape, steps: Range<u32>) {
        self.history = self.history.with_change(steps, shape);
        self.at.route = self.routes.of(shape);
    }

    /// Starts afresh, as if the default behaviour had reached `node` by the end of `step`.
    pub(crate) fn restart_at(&mut self, node: Node, step: u32) {
        (self.at.node, self.at.step) = (node, step);
        (self.phase, self.guidance) = (Phase::Flowing, Guidance::by_default(&self.at));
    }

    /// For a robot at the head of the bays' queue, which knows from its log what has made `shape`.
    pub(crate) fn prepare_to_enter(&mut self, shape: &Shape, history: History) {
        (self.at.route, self.at.change) = (self.routes.of(shape), history.shapes);
        self.history = history;
        self.restart_at(shape.gate().way_in(), 0);
    }

    /// Skips, in `step`, to the shape that results from this change. The robot has no memory until
    /// it restarts.
    pub(crate) fn abandon(&mut self, notice: &Notice, step: u32) {
        match mem::replace(&mut self.phase, Phase::Flowing) {
            Phase::Primary { start, edited, .. } => self.adopt(&edited, start..step),
            Phase::Reshaping { start, trains } => self.adopt(trains.new_shape(), start..step),
            _ => {}
        }
        if notice.change > self.at.change {
            self.at.change = notice.change;
            if let Some(changed) = self.shape().changed_by(&notice.difference) {
                self.adopt(&changed, step..step);
            }
        }
        self.guidance = Guidance::Station;
    }

    pub(crate) fn at(&self) -> &Situation {
        &self.at
    }

    pub(crate) fn shape(&self) -> &Shape {
        self.at.shape()
    }

    pub(crate) fn history(&self) -> History {
        self.history
    }

    pub(crate) fn method(&self) -> &dyn SecondaryChange {
        &*self.method
    }

    /// Whether the robot still has a part to play in a change.
    pub(crate) fn is_changing(&self) -> bool {
        !matches!(self.phase, Phase::Forming | Phase::Flowing)
            || matches!(self.guidance, Guidance::Method)
    }

    pub(crate) fn is_reshaping(&self) -> bool {
        matches!(self.phase, Phase::Reshaping { .. })
    }

    /// Whether the robot is due to move, and has not been told which way.
    pub(crate) fn lacks_heading(&self) -> bool {
        matches!(
            (&self.phase, &self.guidance),
            (Phase::Flowing, Guidance::Method)
        ) && self.method.heading(self.shape()).is_none()
            && !self.at.is_at_exit()
    }

    /// For the run's record only: the heading that the robot holds for its node, and how many nodes
    /// it remembers.
    pub(crate) fn heading_and_memory_size(&self) -> (Option<Heading>, u32) {
        let (heading, memory) = match &self.guidance {
            Guidance::Station | Guidance::Trains => (None, None),
            Guidance::Memory(memory) => (Some(memory.heading(self.shape())), Some(memory)),
            Guidance::Method => (self.method.heading(self.shape()), self.method.memory()),
        };
        (heading, memory.map_or(0, |memory| memory.steps() + 1))
    }
}
