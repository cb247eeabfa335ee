//! What a robot believes the whole swarm to be doing.

use std::sync::Arc;

use sculpt_grid::{Difference, Edit, GateFlow, Shape};

use crate::message::Notice;
use crate::shared_routes::SharedRoutes;
use crate::step::Situation;
use crate::trains::Trains;

#[derive(Debug)]
pub(super) enum Phase {
    /// Entering an empty shape, one robot in each step.
    Forming,
    Flowing,
    Primary {
        edit: Edit,
        start: u32,
        edited: Shape,
    },
    /// Changing many boxes at once.
    Reshaping {
        start: u32,
        /// Kept until the next step begins, so that robots which decide later can share them.
        trains: Arc<Trains>,
    },
    /// Standing still for a secondary change.
    Holding,
}

impl Phase {
    /// Moves on as a step begins: to the next trains, or if the shape has filled or the notice names
    /// that step.
    pub(super) fn advance(
        &mut self,
        at: &mut Situation,
        notice: Option<&Notice>,
        routes: &SharedRoutes,
    ) {
        if matches!(self, Self::Forming) && at.step > at.shape().node_count() {
            *self = Self::Flowing;
        }
        if let Self::Reshaping { trains, .. } = self
            && let Some(next) = trains.next()
        {
            *trains = Arc::clone(next);
        }
        let Some(&Notice {
            change,
            ref difference,
            start,
            resume,
        }) = notice
        else {
            return;
        };
        if change > at.change && start <= at.step {
            at.change = change;
            // Only a robot that has missed a change can find this one illegal.
            let Some(edited) = at.shape().changed_by(difference) else {
                return;
            };
            *self = match *difference {
                Difference::Edit(edit) => Self::Primary {
                    edit,
                    start,
                    edited,
                },
                Difference::Reshape(_) => Self::Reshaping {
                    start,
                    trains: routes.first_trains(at.shape(), &edited),
                },
            };
        } else if matches!(self, Self::Holding)
            && change == at.change
            && resume.is_some_and(|resume| resume <= at.step)
        {
            *self = Self::Flowing;
        }
    }

    /// The flow through the gate in this step, and the number of robots in the shape as it begins.
    /// None if no robot passes.
    pub(super) fn gate_flow(&self, at: &Situation) -> Option<(GateFlow, u32)> {
        let full = at.shape().node_count();
        Some(match *self {
            Self::Holding => return None,
            Self::Reshaping { ref trains, .. } => return trains.gate_flow(),
            Self::Forming => (GateFlow::In, at.step - 1),
            Self::Flowing => (GateFlow::Through, full),
            Self::Primary { edit, start, .. } => match edit {
                Edit::Add(_) => (GateFlow::In, full + (at.step - start)),
                Edit::Remove(_) => (GateFlow::Out, full.saturating_sub(at.step - start)),
            },
        })
    }
}

#[cfg(test)]
mod tests {
    use sculpt_grid::{Cell, Gate, Side};
    use sculpt_model::time::SwarmTime;

    use super::*;

    /// Otherwise a simulated reshape would cost the square of the swarm.
    #[test]
    fn robots_that_decide_in_turn_share_each_steps_trains() {
        let (root, side) = (Cell::new(0, 0), Side::South);
        let [old, new] =
            [1, -1].map(|x| Shape::new(Gate { root, side }, [root, Cell::new(x, 0)]).unwrap());
        let (routes, difference) = (SharedRoutes::default(), old.difference_to(&new).unwrap());
        let notice = Notice {
            change: 1,
            difference,
            start: 1,
            resume: None,
        };
        let mut robots = [old.gate().entry(), old.gate().exit()].map(|node| {
            let (route, now) = (routes.of(&old), SwarmTime::ZERO);
            (
                Phase::Flowing,
                Situation {
                    route,
                    change: 0,
                    step: 0,
                    node,
                    now,
                },
            )
        });
        for step in 1..=3 {
            let [first, second] = robots.each_mut().map(|(phase, at)| {
                at.step = step;
                phase.advance(at, Some(&notice), &routes);
                let Phase::Reshaping { trains, .. } = phase else {
                    panic!("{phase:?}");
                };
                Arc::as_ptr(trains)
            });
            assert_eq!(first, second);
        }
    }
}
