//! The engines differ only in how many robots they wake at once. This tries both ways in one
//! process, which is fast enough for every seed, and finds differences too small for a digest.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::rc::Rc;

use sculpt_model::codec;
use sculpt_model::paper::{Advance, Answer, Report, Setup, Wake};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::Timebase;
use sculpt_radio::{GridFloor, World};
use sculpt_runner::engine::{Engine, EngineError};
use sculpt_runner::paper::sim::{Robot, SimEngine};
use sculpt_runner::{Session, paper};
use sculpt_scenario::Source;

/// A robot that keeps a hash of every bit that it has been told.
#[derive(Clone)]
struct Witness(Rc<RefCell<(Box<dyn Robot>, DefaultHasher)>>);

impl Robot for Witness {
    fn handle(&mut self, wake: &Wake, answer: &mut Answer) {
        let (robot, hash) = &mut *self.0.borrow_mut();
        hash.write(&codec::encode(wake));
        robot.handle(wake, answer);
    }
}

fn witnessed(setup: &Setup) -> (SimEngine<Witness>, Vec<Witness>) {
    let witnesses = RefCell::new(Vec::new());
    let engine = SimEngine::with(setup, |_, controller| {
        let witness = Witness(Rc::new(RefCell::new((
            Box::new(controller),
            DefaultHasher::new(),
        ))));
        witnesses.borrow_mut().push(witness.clone());
        witness
    });
    (engine.unwrap(), witnesses.into_inner())
}

/// Wakes all the robots that it may before it takes an answer, as the relay does.
struct EagerEngine {
    world: World<GridFloor>,
    robots: Vec<Witness>,
}

impl Engine<Setup> for EagerEngine {
    fn advance(&mut self, Advance { orders, until }: Advance) -> Result<Report, EngineError> {
        orders.into_iter().for_each(|order| self.world.obey(order));
        let mut answers = BTreeMap::<RobotId, Answer>::new();
        loop {
            while let Some((robot, wake)) = self.world.wake_next(until) {
                self.robots[robot.index()].handle(wake, answers.entry(robot).or_default());
            }
            match self.world.awaited() {
                Some(robot) => self.world.answer(robot, &answers[&robot]),
                None => return Ok(self.world.report(until)),
            }
        }
    }
}

pub(crate) fn assert_order_is_immaterial(scenario: &Path) {
    let scenario = Source::open(scenario).unwrap().resolve(&[]).unwrap();
    let run = |engine: Box<dyn Engine<Setup>>, robots: &[Witness]| {
        let session = Session::new(&scenario.setup, engine, Timebase::Virtual, Vec::new());
        let summary = paper::direct(&scenario, session);
        let told = Vec::from_iter(robots.iter().map(|it| it.0.borrow().1.finish()));
        (summary.digest, told)
    };
    let (one_by_one, first) = witnessed(&scenario.setup);
    let (_, second) = witnessed(&scenario.setup);
    let eager = EagerEngine {
        world: GridFloor::world(&scenario.setup),
        robots: second.clone(),
    };
    assert_eq!(
        run(Box::new(eager), &second),
        run(Box::new(one_by_one), &first)
    );
}
