//! Runs a scenario in this process, and keeps all that it produced.

use std::io;
use std::path::Path;
use std::sync::Arc;

use sculpt_controller::Controller;
use sculpt_grid::{Difference, Edit, Node, Point, Rail, Shape};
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

pub(crate) fn sculpting(shape: &Shape, edits: &[Edit], method: Method) -> Scenario {
    changing(shape, edits.iter().map(|&edit| edit.into()), method)
}

/// A scenario that makes these changes to a formed shape, with as few robots as can make them. Its
/// steps are short, so that fewer beacons are simulated.
pub(crate) fn changing(
    shape: &Shape,
    differences: impl IntoIterator<Item = Difference>,
    method: Method,
) -> Scenario {
    let mut scenario = built_in("paper-addition", &["swarm.step=5s"]);
    scenario.gestures = differences.into_iter().map(Gesture::new).collect();
    let swarm = swarm_of(&mut scenario);
    (swarm.shape, swarm.method) = (shape.clone(), method);
    let most = scenario.shapes().map(|it| it.node_count()).max().unwrap();
    swarm_of(&mut scenario).robots = (most + Rail::FEWEST_ROBOTS) as u16;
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
