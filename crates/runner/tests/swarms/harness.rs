//! Runs a scenario in this process, and keeps all that it produced.

use std::io;
use std::path::Path;
use std::sync::Arc;

use sculpt_controller::Controller;
use sculpt_grid::{Edit, Node, Point, Rail, Shape};
use sculpt_model::paper::{Answer, Method, Setup, SwarmSpec, Wake};
use sculpt_model::robot::RobotId;
use sculpt_model::spec::Timebase;
use sculpt_referee::paper::{StepRow, TimedEvent, Violation};
use sculpt_runner::engine::Engine;
use sculpt_runner::paper::sim::{Robot, SimEngine};
use sculpt_runner::paper::{self, ClosedStep, News, Summary};
use sculpt_runner::{Observer, Outcome, Session};
use sculpt_scenario::paper::{Gesture, Scenario};
use sculpt_scenario::{Override, Source};

/// A built-in scenario, with `KEY=VALUE` overrides.
pub(crate) fn built_in(name: &str, settings: &[&str]) -> Scenario {
    let overrides: Vec<Override> = settings.iter().map(|text| text.parse().unwrap()).collect();
    let source = Source::open(Path::new(name)).unwrap();
    source.resolve(&overrides).unwrap()
}

/// A scenario that makes `edits` to a formed shape, with as few robots as can make them. Its steps
/// are short, so that fewer beacons are simulated.
pub(crate) fn sculpting(shape: &Shape, edits: &[Edit], method: Method) -> Scenario {
    let mut scenario = built_in("paper-addition", &["swarm.step=5s"]);
    let (mut edited, mut most) = (shape.clone(), shape.node_count());
    for &edit in edits {
        edited = edited.edited(edit).unwrap();
        most = most.max(edited.node_count());
    }
    let swarm = swarm_of(&mut scenario);
    (swarm.shape, swarm.method) = (shape.clone(), method);
    swarm.robots = (most + Rail::FEWEST_ROBOTS) as u16;
    let gesture = |&edit| Gesture::new(edit);
    scenario.gestures = edits.iter().map(gesture).collect();
    scenario
}

pub(crate) fn swarm_of(scenario: &mut Scenario) -> &mut SwarmSpec {
    Arc::make_mut(&mut scenario.setup.swarm)
}

pub(crate) fn legal_edits(shape: &Shape) -> Vec<Edit> {
    let mut edits = shape.candidate_edits();
    edits.retain(|&edit| shape.edited(edit).is_ok());
    edits
}

#[derive(Default)]
pub(crate) struct Recording {
    pub moves: String,
    pub events: Vec<TimedEvent>,
    pub steps: Vec<StepRow>,
}

impl Observer<Setup> for Recording {
    fn motion(&mut self, csv: &str) -> io::Result<()> {
        self.moves += csv;
        Ok(())
    }

    fn observe(&mut self, news: &News) -> io::Result<()> {
        match *news {
            News::Event(event) => self.events.push(event.clone()),
            News::Step(ClosedStep { row, .. }) => self.steps.push(row.clone()),
            _ => {}
        }
        Ok(())
    }
}

pub(crate) struct Run {
    pub summary: Summary,
    pub recording: Recording,
}

impl Run {
    pub(crate) fn of(scenario: &Scenario) -> Self {
        Self::on(SimEngine::start(&scenario.setup).unwrap(), scenario)
    }

    pub(crate) fn on(engine: impl Engine<Setup> + 'static, scenario: &Scenario) -> Self {
        let mut recording = Recording::default();
        let (setup, engine) = (&scenario.setup, Box::new(engine));
        let session = Session::new(setup, engine, Timebase::Virtual, vec![&mut recording]);
        let summary = paper::direct(scenario, session);
        Self { summary, recording }
    }

    #[track_caller]
    pub(crate) fn passing(scenario: &Scenario) -> Self {
        let run = Self::of(scenario);
        let Summary {
            outcome, violation, ..
        } = &run.summary;
        assert_eq!(
            *outcome,
            Outcome::Pass,
            "{violation:#?}\n{}",
            scenario.to_toml()
        );
        run
    }

    #[track_caller]
    pub(crate) fn violation(&self) -> &Violation {
        assert_eq!(self.summary.outcome, Outcome::Fail);
        self.summary.violation.as_ref().unwrap()
    }

    pub(crate) fn warning(&self) -> &str {
        self.summary.warning.as_deref().unwrap_or_default()
    }

    /// The rows of `moves.csv`.
    pub(crate) fn drives(&self) -> impl DoubleEndedIterator<Item = Drive> {
        let (_, rows) = self.recording.moves.split_once('\n').unwrap();
        rows.lines().map(|row| {
            let cells = Vec::from_iter(row.split(',').map(|cell| cell.parse::<f64>().unwrap()));
            let [from, to] = [4, 6].map(|i| Point {
                x: cells[i],
                y: cells[i + 1],
            });
            Drive {
                step: cells[0] as u32,
                robot: cells[1] as u32,
                depart_s: cells[2],
                from,
                to,
            }
        })
    }

    /// The last robot to have reached `node` by the end of `step`.
    pub(crate) fn robot_on(&self, node: Node, step: u32) -> u32 {
        let is_arrival = |drive: &Drive| drive.step <= step && drive.to == node.into();
        self.drives().rfind(is_arrival).unwrap().robot
    }
}

pub(crate) struct Drive {
    pub step: u32,
    pub robot: u32,
    pub depart_s: f64,
    pub from: Point,
    pub to: Point,
}

/// Goes between a correct controller and the world.
pub(crate) type Tamper = Box<dyn FnMut(&mut Controller, &Wake) -> Answer>;

struct WrongRobot {
    controller: Controller,
    tamper: Option<Tamper>,
}

impl Robot for WrongRobot {
    fn handle(&mut self, wake: &Wake, answer: &mut Answer) {
        *answer = match &mut self.tamper {
            Some(tamper) => tamper(&mut self.controller, wake),
            None => self.controller.handle(wake),
        };
    }
}

pub(crate) fn run_with(scenario: &Scenario, tamper: impl Fn(RobotId) -> Option<Tamper>) -> Run {
    let engine = SimEngine::with(&scenario.setup, |id, controller| WrongRobot {
        controller,
        tamper: tamper(id),
    });
    Run::on(engine.unwrap(), scenario)
}
