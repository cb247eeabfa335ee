//! The rail: two lanes in the corridor, along which robots move in step with the shape.

use super::GateFlow;
use crate::geometry::{Node, Side};
use crate::shape::Gate;

/// The rows nearest the gate, which have no charger.
const APPROACH_ROWS: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    Outbound,
    Inbound,
}

/// The rail of a swarm. Row 1 is next to the gate.
#[derive(Clone, Copy, Debug)]
pub struct Rail {
    gate: Gate,
    robots: u32,
}

impl Rail {
    /// The fewest robots on the rail: one row, which leads from the exit back to the entry.
    pub const FEWEST_ROBOTS: u32 = 2;

    /// With fewer, the rail turns back before the first charger.
    pub const FEWEST_TO_CHARGE: u32 = 2 * (APPROACH_ROWS + 1);

    /// The nodes of both lanes that have no charger.
    pub const APPROACH_NODES: u32 = 2 * APPROACH_ROWS;

    pub fn new(gate: Gate, robots: u32) -> Self {
        Self { gate, robots }
    }

    /// How many robots circulate, which is also the steps in a lap. A row holds two robots, so an
    /// odd robot is left over as the spare.
    pub fn circulating(self) -> u32 {
        self.robots & !1
    }

    /// The rows in use while the shape holds `in_shape` robots.
    pub fn rows(self, in_shape: u32) -> u32 {
        self.robots_on_rail(in_shape).div_ceil(2)
    }

    /// Where the robots outside the shape begin: the next to enter first, and any spare last.
    pub fn start_nodes(self, in_shape: u32) -> impl Iterator<Item = Node> {
        let rows = 1..=self.rows(in_shape);
        let inbound = rows.clone().map(move |row| self.node(Lane::Inbound, row));
        let outbound = rows.rev().map(move |row| self.node(Lane::Outbound, row));
        inbound.chain(outbound).chain(self.spare_node())
    }

    /// Where an odd robot parks: past the longest that the rail can be.
    pub fn spare_node(self) -> Option<Node> {
        let row = self.rows(0).max(APPROACH_ROWS) + 1;
        (self.robots % 2 == 1).then(|| self.node(Lane::Inbound, row))
    }

    /// Whether a robot that stands on `node` is charged.
    pub fn charges(self, node: Node) -> bool {
        self.locate(node)
            .is_some_and(|(_, row)| row > APPROACH_ROWS)
    }

    /// Whether the robots that circulate are charged while the shape holds `in_shape` of them.
    pub fn reaches_a_charger(self, in_shape: u32) -> bool {
        self.rows(in_shape) > APPROACH_ROWS
    }

    /// How many chargers are in use while the shape holds `in_shape` robots.
    pub fn chargers(self, in_shape: u32) -> u32 {
        (2 * self.rows(in_shape)).saturating_sub(Self::APPROACH_NODES)
    }

    /// Where the robot on `node` goes in a step that begins with `in_shape` robots in the shape.
    pub fn next(self, node: Node, flow: GateFlow, in_shape: u32) -> Option<Node> {
        let (lane, row) = self.locate(node)?;
        let at_end = row >= self.rows(in_shape);
        let rows_are_whole = self.robots_on_rail(in_shape).is_multiple_of(2);
        let onward = self.node(lane, row + 1);
        let turn = self.node(Lane::Inbound, row);
        match (lane, flow) {
            (Lane::Inbound, GateFlow::Out) => None,
            (Lane::Inbound, _) => Some(self.node(lane, row - 1)),
            (Lane::Outbound, GateFlow::Through) => Some(if at_end { turn } else { onward }),
            (Lane::Outbound, GateFlow::In) => (at_end && rows_are_whole).then_some(turn),
            (Lane::Outbound, GateFlow::Out) if at_end && !rows_are_whole => Some(turn),
            (Lane::Outbound, GateFlow::Out) => Some(onward),
        }
    }

    fn robots_on_rail(self, in_shape: u32) -> u32 {
        self.circulating().saturating_sub(in_shape)
    }

    fn gate_node(self, lane: Lane) -> Node {
        match lane {
            Lane::Outbound => self.gate.exit(),
            Lane::Inbound => self.gate.entry(),
        }
    }

    /// Row 0 is the gate's own node.
    pub fn node(self, lane: Lane, row: u32) -> Node {
        self.gate_node(lane).toward(self.gate.side, row as i32)
    }

    /// The lane and row of a node on the rail.
    #[inline]
    pub fn locate(self, node: Node) -> Option<(Lane, u32)> {
        if !self.gate.corridor_contains(node.cell()) {
            return None;
        }
        let exit = self.gate.exit();
        let row = match self.gate.side {
            Side::West | Side::East => node.x.abs_diff(exit.x),
            Side::North | Side::South => node.y.abs_diff(exit.y),
        };
        let is_in =
            |&lane: &Lane| (1..=self.robots + 2).contains(&row) && self.node(lane, row) == node;
        let lane = [Lane::Outbound, Lane::Inbound].into_iter().find(is_in)?;
        Some((lane, row))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::GateFlow;
    use super::*;
    use crate::geometry::Cell;

    /// Runs the rail for some steps, and checks that it ends packed and in its original order.
    fn assert_stays_packed(side: Side, flow: GateFlow, steps: u32) {
        let root = Cell::new(1, -2);
        let gate = Gate { root, side };
        let station = Rail::new(gate, 20);
        let mut in_shape = 8;
        let mut queue: VecDeque<Node> = station.start_nodes(in_shape).collect();
        for _ in 0..steps {
            for node in &mut queue {
                *node = station.next(*node, flow, in_shape).unwrap_or(*node);
            }
            if flow != GateFlow::Out {
                assert_eq!(queue.pop_front(), Some(gate.entry()));
                in_shape += 1;
            }
            if flow != GateFlow::In {
                queue.push_back(gate.exit().across());
                in_shape -= 1;
            }
        }
        assert_eq!(
            queue,
            station.start_nodes(in_shape).collect::<VecDeque<_>>()
        );
    }

    #[test]
    fn the_rail_stays_packed_and_first_in_first_out() {
        for side in Side::ALL {
            assert_stays_packed(side, GateFlow::Through, 1);
            assert_stays_packed(side, GateFlow::In, 4);
            assert_stays_packed(side, GateFlow::Out, 4);
        }
    }

    #[test]
    fn only_the_rail_past_the_approach_charges() {
        let (root, side) = (Cell::new(0, 0), Side::South);
        let station = Rail::new(Gate { root, side }, 7);
        let charged =
            [[0, 3], [0, -2], [0, -3], [1, -3], [2, -3]].map(|n| station.charges(n.into()));
        assert_eq!(charged, [false, false, true, true, false]);
        assert!(station.charges(station.spare_node().unwrap()));
    }
}
