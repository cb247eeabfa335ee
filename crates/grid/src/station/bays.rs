//! The paper's station: a line of parking bays beside two one-way lanes.
//!
//! ```text
//!    X E     the exit and the entry
//!    v q     rows 1 and 2: the queue, which moves in step with the entry
//!    v q
//!    v ^
//!    v ^     the last row of the stem
//!  B v ^     the bays
//!  B v ^
//! ```

use crate::geometry::{Cell, Node, Side};
use crate::shape::Gate;

/// A node of the station, with its row. Row 1 is next to the gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Waypoint {
    /// On the lane that leads away from the exit.
    Outbound(u32),
    Bay(u32),
    /// On the lane that leads to the entry.
    Inbound(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Bays {
    gate: Gate,
    stem: u32,
    robots: u32,
}

impl Bays {
    pub const QUEUE_ROWS: u32 = 2;
    /// With this many rows before the first bay, parked robots are out of range of the gate.
    pub const SHORTEST_STEM: u32 = 4;
    /// With fewer robots outside than this plus the stem, none could park and be back in time.
    const FEWEST_BEYOND_STEM: u32 = 5;

    /// `stem` is the number of rows before the first bay.
    pub fn new(gate: Gate, stem: u32, robots: u32) -> Self {
        Self { gate, stem, robots }
    }

    /// The shortest stem that leaves an empty node between `cell` and the bays.
    pub fn stem_to_clear(gate: Gate, cell: Cell) -> u32 {
        let places = cell.nodes().map(|node| lane_and_row(gate, node));
        let in_line = places.into_iter().filter(|&(lane, _)| lane == BAY_LANE);
        let rows = in_line.map(|(_, row)| u32::try_from(row + 1).unwrap_or(0));
        rows.fold(Self::SHORTEST_STEM, u32::max)
    }

    pub fn clears(self, cell: Cell) -> bool {
        Self::stem_to_clear(self.gate, cell) <= self.stem
    }

    pub fn stem(self) -> u32 {
        self.stem
    }

    pub(super) fn robots(self) -> u32 {
        self.robots
    }

    pub(super) fn fewest_outside(self) -> u32 {
        self.stem.saturating_add(Self::FEWEST_BEYOND_STEM)
    }

    /// How many bays are in use while the shape holds `in_shape` robots. A bay is booked until its
    /// robot is back in the shape, so the robot that is just leaving needs one more.
    pub fn in_use(self, in_shape: u32) -> u32 {
        self.robots.saturating_sub(in_shape) + 1
    }

    /// How many robots start on the inbound lane, if the shape has `empty_nodes` to be filled.
    pub fn first_queue(self, empty_nodes: u32) -> u32 {
        self.stem.max(empty_nodes)
    }

    /// Where the `outside` robots begin, in the order in which they will enter. The last is still on
    /// its way to a bay, where it links the parked robots to the rest by radio.
    pub fn start_nodes(self, outside: u32, empty_nodes: u32) -> impl Iterator<Item = Node> {
        let queued = self.first_queue(empty_nodes);
        let queue = (1..=queued).map(Waypoint::Inbound);
        let parked =
            (1..outside.saturating_sub(queued)).map(move |bay| Waypoint::Bay(self.stem + bay));
        let waypoints = queue
            .chain(parked)
            .chain([Waypoint::Outbound(self.stem + 1)]);
        waypoints.map(move |waypoint| self.node(waypoint))
    }

    pub(super) fn start_facing(self, node: Node) -> Option<Side> {
        let outwards = self.gate.side;
        self.locate(node).map(|waypoint| match waypoint {
            Waypoint::Outbound(_) => outwards,
            Waypoint::Bay(_) => outwards.clockwise(),
            Waypoint::Inbound(_) => outwards.opposite(),
        })
    }

    /// Row 0 of a lane is the gate's own node.
    pub fn node(self, waypoint: Waypoint) -> Node {
        let (lane, row) = match waypoint {
            Waypoint::Bay(row) => (BAY_LANE, row),
            Waypoint::Outbound(row) => (0, row),
            Waypoint::Inbound(row) => (1, row),
        };
        let beside_gate = self
            .gate
            .exit()
            .toward(self.gate.side.clockwise(), lane as i32);
        beside_gate.toward(self.gate.side, row as i32)
    }

    pub fn locate(self, node: Node) -> Option<Waypoint> {
        let (lane, row) = lane_and_row(self.gate, node);
        let row = u32::try_from(row).ok().filter(|&row| row > 0)?;
        match lane {
            BAY_LANE => (row > self.stem).then_some(Waypoint::Bay(row)),
            0 => Some(Waypoint::Outbound(row)),
            1 => Some(Waypoint::Inbound(row)),
            _ => None,
        }
    }
}

/// Lanes are counted from the exit's, towards the entry's.
const BAY_LANE: i64 = -1;

fn lane_and_row(gate: Gate, node: Node) -> (i64, i64) {
    let x = i64::from(node.x) - i64::from(gate.exit().x);
    let y = i64::from(node.y) - i64::from(gate.exit().y);
    let along = |side: Side| {
        let (dx, dy) = side.unit();
        x * i64::from(dx) + y * i64::from(dy)
    };
    (along(gate.side.clockwise()), along(gate.side))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lanes_start_at_the_gate_on_every_side() {
        for side in Side::ALL {
            let gate = Gate {
                root: Cell::new(-3, 2),
                side,
            };
            let bays = Bays::new(gate, 4, 30);
            assert_eq!(bays.node(Waypoint::Outbound(1)), gate.exit().across());
            assert_eq!(bays.node(Waypoint::Inbound(0)), gate.entry());
            for waypoint in [
                Waypoint::Outbound(1),
                Waypoint::Bay(5),
                Waypoint::Inbound(9),
            ] {
                assert_eq!(bays.locate(bays.node(waypoint)), Some(waypoint));
            }
            assert_eq!(bays.locate(bays.node(Waypoint::Bay(4))), None);
        }
    }

    #[test]
    fn only_a_box_in_line_with_the_bays_lengthens_the_stem() {
        let gate = Gate {
            root: Cell::new(0, 0),
            side: Side::South,
        };
        let stems = [[1, 5], [1, -1], [1, -2], [1, -3], [2, -3], [-1, -3]]
            .map(|cell| Bays::stem_to_clear(gate, cell.into()));
        assert_eq!(stems, [4, 4, 5, 7, 4, 4]);
    }
}
