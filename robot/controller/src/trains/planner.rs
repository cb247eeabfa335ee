//! Chooses one step's trains.
//!
//! A *stray* is a robot outside the new shape, and a *hole* is an empty node inside it. A *train* is
//! a line of robots that leads to an empty node, and all of them advance by one edge.
//!
//! Trains share no node, so none can collide. Only a train's tail is left empty, and that is a stray's
//! node or the rail's, so no gap opens. Each train fills a hole, lets a robot out or brings a stray
//! nearer, so the reshape ends.

use std::cmp::{Ordering, Reverse};
use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use sculpt_grid::{Node, NodeSet};

use super::floor::Floor;

/// Where the robot on each node goes. Any other robot stands.
pub(super) type Moves = FxHashMap<Node, Node>;

/// The same `occupied` nodes always give the same moves, which is how robots agree without talking.
pub(super) fn moves(floor: &Floor, occupied: &NodeSet) -> Moves {
    let gate = floor.new.gate();
    let is_wanted = |node: Node| floor.new.contains(node.cell());
    let mut strays = Vec::from_iter(occupied.iter().filter(|&node| !is_wanted(node)));
    strays.sort_unstable_by_key(|&node| (Reverse(floor.depth(node)), node));

    let mut planner = Planner {
        occupied,
        reserved: NodeSet::default(),
        moves: Moves::default(),
    };
    // The gate passes only one robot in a step, so its train has the first choice.
    match occupied.len().cmp(&(floor.new.node_count() as usize)) {
        Ordering::Less => planner.dispatch(&[gate.way_in()], |_, end| is_wanted(end)),
        Ordering::Greater => planner.dispatch(&strays, |_, end| end == gate.way_out()),
        Ordering::Equal => {}
    }
    planner.dispatch(&strays, |_, end| is_wanted(end));
    // Strays that empty nodes have cut off from the rest close up.
    planner.dispatch(&strays, |tail, end| {
        floor.depth(end).is_some() && floor.depth(end) < floor.depth(tail)
    });
    planner.moves
}

struct Planner<'a> {
    occupied: &'a NodeSet,
    /// The nodes of the trains so far.
    reserved: NodeSet,
    moves: Moves,
}

impl Planner<'_> {
    /// Gives each tail in turn its shortest train, if it has one. `may_end` says whether a tail's train
    /// may lead to an empty node, and must allow a later tail no more than an earlier one.
    fn dispatch(&mut self, tails: &[Node], may_end: impl Fn(Node, Node) -> bool) {
        let mut dead_ends = NodeSet::default();
        for &tail in tails {
            if self.reserved.contains(tail) || dead_ends.contains(tail) {
                continue;
            }
            let is_open = |node| {
                !self.reserved.contains(node)
                    && !dead_ends.contains(node)
                    && (self.occupied.contains(node) || may_end(tail, node))
            };
            match self.shortest_train(tail, is_open) {
                Ok(train) => self.reserve(&train),
                Err(searched) => dead_ends.extend(searched),
            }
        }
    }

    /// The nodes from the train's empty end back to its tail, or else all those that were searched.
    fn shortest_train(
        &self,
        tail: Node,
        is_open: impl Fn(Node) -> bool,
    ) -> Result<Vec<Node>, Vec<Node>> {
        let mut follower = FxHashMap::from_iter([(tail, None)]);
        let mut frontier = VecDeque::from([tail]);
        while let Some(node) = frontier.pop_front() {
            for next in [node.along(), node.across()] {
                if follower.contains_key(&next) || !is_open(next) {
                    continue;
                }
                follower.insert(next, Some(node));
                if !self.occupied.contains(next) {
                    return Ok(std::iter::successors(Some(next), |it| follower[it]).collect());
                }
                frontier.push_back(next);
            }
        }
        Err(follower.into_keys().collect())
    }

    fn reserve(&mut self, train: &[Node]) {
        self.reserved.extend(train.iter().copied());
        let edges = train.array_windows().map(|&[to, from]| (from, to));
        self.moves.extend(edges);
    }
}
