//! The floor as a graph of one-way edges. Robots that disagree about the shape still agree about
//! these edges, so they never meet head on. They conflict only at a node that two edges lead into.

use sculpt_grid::{Heading, Lane, Node, Point, Rail, Side};

use super::edge::Edge;

#[derive(Clone, Copy, Debug)]
pub(super) struct Roadmap(pub Rail);

impl Roadmap {
    pub(super) fn edges_into(self, to: Node) -> [Option<Edge>; 2] {
        let station = self.0;
        let origins = match station.locate(to) {
            Some((Lane::Outbound, row)) => [Some(station.node(Lane::Outbound, row - 1)), None],
            Some((Lane::Inbound, row)) => [
                station.node(Lane::Outbound, row),
                station.node(Lane::Inbound, row + 1),
            ]
            .map(Some),
            None => [Heading::Across, Heading::Along].map(|heading| Some(to.before(heading))),
        };
        origins.map(|from| Some(Edge { from: from?, to }))
    }

    pub(super) fn edges_out_of(self, from: Node) -> impl Iterator<Item = Edge> {
        let around = Side::ALL.into_iter().map(move |side| from.toward(side, 1));
        let edges = around.flat_map(move |to| self.edges_into(to)).flatten();
        edges.filter(move |edge| edge.from == from)
    }

    /// The edge that a robot between two nodes is on.
    pub(super) fn edge_at(self, position: Point) -> Option<Edge> {
        let ends = [f64::floor, f64::ceil]
            .map(|round| Node::new(round(position.x) as i32, round(position.y) as i32));
        let mut edges = ends
            .into_iter()
            .flat_map(|to| self.edges_into(to))
            .flatten();
        edges.find(|edge| ends.contains(&edge.from))
    }
}
