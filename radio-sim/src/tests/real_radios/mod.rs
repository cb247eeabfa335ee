//! The presets, on robots that stand still and send what they are told to.

mod access;
mod against_ns3;
mod reception;

use std::collections::VecDeque;

use rand::{Rng, SeedableRng};
use sculpt_model::control::Order;
use sculpt_model::preset::Preset;
use sculpt_model::random::Stream;
use sculpt_model::robot::{Answer, Frame, FrameLabel};
use sculpt_model::spec::RadioSpec;
use sculpt_model::time::{LocalTime, Span, TrueTime};
use sculpt_model::trace::{TracedFrame, Watch};
use sculpt_model::traffic::RadioCounts;
use sculpt_model::wall::Wall;

use super::plane::{Place, Plane};
use crate::world::World;

fn radio(preset: Preset) -> RadioSpec {
    preset.applied_to(RadioSpec::default())
}

/// `count` places in rows of `columns`.
fn grid(count: usize, columns: usize, gap_m: f64) -> Vec<Place> {
    let place = |index| [index % columns, index / columns].map(|it| gap_m * it as f64);
    (0..count).map(place).collect()
}

struct Field {
    world: World<Plane>,
    /// For each robot, when it sends a frame, and of how many bytes.
    scripts: Vec<VecDeque<(Span, usize)>>,
}

impl Field {
    fn new(radio: RadioSpec, places_m: Vec<Place>) -> Self {
        Self::with_walls(radio, Vec::new(), places_m)
    }

    fn with_walls(radio: RadioSpec, walls: Vec<Wall>, places_m: Vec<Place>) -> Self {
        Self {
            scripts: vec![VecDeque::new(); places_m.len()],
            world: Plane::world(radio, walls, places_m),
        }
    }

    fn send(mut self, robot: usize, at_us: i64, bytes: usize) -> Self {
        self.scripts[robot].push_back((Span::from_micros(at_us), bytes));
        self
    }

    /// The first `senders` wait from a half to one and a half periods between their frames.
    fn chatter(mut self, senders: usize, rate: f64, bytes: usize, frames: usize) -> Self {
        let (period, mut random) = (Span::from_secs_f64(1.0 / rate), Stream::seed_from_u64(1));
        for script in &mut self.scripts[..senders] {
            let mut at = period.scaled(random.random());
            for _ in 0..frames.div_ceil(senders) {
                script.push_back((at, bytes));
                at += period.scaled(random.random_range(0.5..1.5));
            }
        }
        self
    }

    fn run_to(&mut self, until: Span) -> (RadioCounts, Vec<TracedFrame>) {
        let until = TrueTime::ZERO + until;
        while let Some((robot, wake)) = self.world.wake_next(until) {
            let (script, mut answer) = (&mut self.scripts[robot.index()], Answer::default());
            while let Some((_, bytes)) = script.pop_front_if(|it| it.0 <= wake.now.since_zero()) {
                answer.frames.push(Frame {
                    label: FrameLabel(0),
                    is_urgent: false,
                    bytes: vec![0; bytes].into(),
                });
            }
            let next = script.front();
            answer.wake_at = next.map_or(LocalTime::NEVER, |it| LocalTime::ZERO + it.0);
            self.world.answer(robot, &answer);
        }
        let report = self.world.report(until);
        (report.radio, report.watched.frames)
    }

    fn counts(mut self) -> RadioCounts {
        self.run_to(Span::from_secs(100_000)).0
    }

    /// In order of sending.
    fn trace(mut self) -> Vec<TracedFrame> {
        self.world.obey(Order::Watch(Watch {
            frames: true,
            links: false,
        }));
        let (_, mut frames) = self.run_to(Span::from_secs(100_000));
        frames.sort_by_key(|frame| (frame.sent, frame.from));
        frames
    }

    /// What becomes of each frame at robot 0.
    fn fates(self) -> Vec<&'static str> {
        let frames = self.trace().into_iter().filter(|it| it.from.0 != 0);
        let fate = |frame: TracedFrame| match frame.fates.first() {
            Some((robot, fate)) if robot.0 == 0 => fate.name(),
            _ => "out of range",
        };
        frames.map(fate).collect()
    }
}
