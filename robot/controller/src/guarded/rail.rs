//! Moves on the rail, chosen with the proximity sensor. Counting robots, as the paper's protocol
//! does, fails once some have been lost.
//!
//! An outbound robot turns into the first gap that it sees in the inbound lane. With no robot
//! missing, that gap is at the far end. Otherwise the turn closes the gap before it reaches the
//! shape.

use sculpt_grid::{GateFlow, Lane, Node, Rail};

use super::edge::Edge;
use super::surroundings::{Surroundings, TOLERANCE};

#[derive(Clone, Debug)]
pub(super) struct RailFollower {
    station: Rail,
    /// The inbound row that this robot last saw a body driving towards.
    seen_arriving: Option<u32>,
    /// Whether this robot stood still in the last step, and so did not check its sensor.
    stood: bool,
}

impl RailFollower {
    pub(super) fn new(station: Rail) -> Self {
        Self {
            station,
            seen_arriving: None,
            stood: true,
        }
    }

    pub(super) fn watch(&mut self, destination: Node, around: Surroundings) {
        if let Some((Lane::Outbound, row)) = self.station.locate(destination) {
            let feeders = [self.inbound(row), self.turn(row)];
            let mut bodies = feeders.into_iter().flat_map(|edge| edge.bodies(around));
            if bodies.any(|share| share > TOLERANCE && share < 1.0 - TOLERANCE) {
                self.seen_arriving = Some(row);
            }
        }
    }

    /// Where the robot on `node` goes. `queue_has_cleared` if it has not lately been held up.
    pub(super) fn next(
        &mut self,
        node: Node,
        flow: GateFlow,
        queue_has_cleared: bool,
        around: Surroundings,
    ) -> Option<Node> {
        let (lane, row) = self.station.locate(node)?;
        let was_flowing =
            queue_has_cleared && (self.seen_arriving.take() == Some(row) || self.stood);
        let next = match (lane, flow) {
            (Lane::Inbound, GateFlow::Out) => None,
            (Lane::Inbound, _) => Some(self.inbound(row - 1).to),
            (Lane::Outbound, _) if self.turns(row, flow, was_flowing, around) => {
                Some(self.turn(row).to)
            }
            (Lane::Outbound, GateFlow::In) => None,
            // With no robot behind, wait. Otherwise a short rail would pass the same gap back into
            // the shape for ever.
            (Lane::Outbound, GateFlow::Through)
                if self.outbound(row).bodies(around).next().is_none() =>
            {
                None
            }
            (Lane::Outbound, _) => Some(self.outbound(row + 1).to),
        };
        self.stood = flow != GateFlow::Through || next.is_none();
        next
    }

    fn turns(&self, row: u32, flow: GateFlow, was_flowing: bool, around: Surroundings) -> bool {
        // Beyond the last row there is only the spare.
        let is_last_row = row >= self.station.rows(0);
        let is_at_row = |share: f64| share > 1.0 - TOLERANCE;
        let is_beside = self.inbound(row).bodies(around).any(is_at_row);
        let is_coming = !is_last_row && !self.inbound(row).bodies(around).all(is_at_row);
        let mut just_past = self.inbound(row - 1).bodies(around);
        let is_queued = just_past.any(|share| share > TOLERANCE && !is_at_row(share));
        match flow {
            GateFlow::In => is_beside && !is_coming,
            GateFlow::Out => !is_beside,
            // Turning into a stalled inbound lane would block the outbound lane, and so the exit.
            GateFlow::Through => {
                is_last_row || (!is_coming && !is_queued && (was_flowing || !is_beside))
            }
        }
    }

    /// The edge that leads to an inbound row from the one behind.
    fn inbound(&self, row: u32) -> Edge {
        let [from, to] = [row + 1, row].map(|row| self.station.node(Lane::Inbound, row));
        Edge { from, to }
    }

    fn outbound(&self, row: u32) -> Edge {
        let [from, to] = [row - 1, row].map(|row| self.station.node(Lane::Outbound, row));
        Edge { from, to }
    }

    fn turn(&self, row: u32) -> Edge {
        let [from, to] = [Lane::Outbound, Lane::Inbound].map(|lane| self.station.node(lane, row));
        Edge { from, to }
    }
}
