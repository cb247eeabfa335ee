//! Snapshots, the lines of `frames.jsonl`. Each has all that is needed to draw one step.

use rustc_hash::{FxHashMap, FxHashSet};
use sculpt_grid::{Bays, Cell, Node, Point, Side};
use sculpt_model::paper::{Belief, Colour, Record, Report, RobotState, Role, SwarmSpec};
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;
use sculpt_referee::paper::{Event, Phase, TimedEvent};
use sculpt_referee::rounding::seconds;
use sculpt_runner::paper::ClosedStep;
use serde::{Deserialize, Serialize};

/// One step, from the end of the previous step's drives to the end of its own.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub step: u32,
    pub skew_ms: Option<f64>,
    /// The share of radio frames that reached the robots in range.
    pub delivery: Option<f64>,
    pub lowest_battery: Option<f64>,
    /// As in `events.jsonl`.
    pub events: Vec<serde_json::Value>,
    pub from_s: f64,
    pub to_s: f64,
    pub phase: Phase,
    pub boxes: Vec<Cell>,
    pub range_m: f64,
    pub robots: Robots,
    /// The sender, the receiver and the number of radio frames, for each link that lost any in
    /// this step. None if the run did not count them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lost_frames: Option<Vec<(RobotId, RobotId, u32)>>,
}

/// The robots' states in columns, indexed by robot. That is several times shorter than an object
/// for each robot.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Robots {
    /// None once the robot has crashed.
    pub role: Vec<Option<Role>>,
    pub from: Vec<[f32; 2]>,
    pub to: Vec<[f32; 2]>,
    /// When the robot departs and arrives, from the snapshot's start.
    pub drive_ms: Vec<Option<[i64; 2]>>,
    /// The heading before the drive, as an index of west, north, east and south.
    pub facing: Vec<u8>,
    /// The node that the robot means to go to next.
    pub next: Vec<Option<Node>>,
    pub change: Vec<u32>,
    pub remembered: Vec<u32>,
    pub battery_percent: Vec<u8>,
    /// Relative to the median robot's clock.
    pub clock_error_us: Vec<i64>,
    /// The robots whose `next` nodes form a closed loop.
    pub looping: Vec<RobotId>,
    pub blacked_out: Vec<RobotId>,
    /// One letter for each robot: `r`, `g` or `b` for a colour, and `-` for off.
    #[serde(default)]
    pub offer_leds: String,
    #[serde(default)]
    pub parity_leds: String,
    /// With bays, every drive of each robot that drove between waypoints, in order of time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub station_drives: Vec<StationDrive>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StationDrive {
    robot: RobotId,
    from: Node,
    to: Node,
    drive_ms: [i64; 2],
}

#[derive(Clone, Copy, Debug)]
struct TrackedRobot {
    position: Point,
    true_position: Point,
    facing: Side,
    belief: Option<Belief>,
    blackouts: u32,
}

/// Watches a run, and makes its snapshots.
#[derive(Debug)]
pub(crate) struct SnapshotRecorder {
    bays: Option<Bays>,
    tracked: Vec<TrackedRobot>,
    states: Vec<Option<RobotState>>,
    events: Vec<serde_json::Value>,
    last: Option<TrueTime>,
    /// Running totals at the last snapshot.
    delivered_and_lost: [u64; 2],
    /// Since the last snapshot. None unless links are watched.
    losses: Option<Vec<(RobotId, RobotId, u32)>>,
}

impl SnapshotRecorder {
    pub(crate) fn new(swarm: &SwarmSpec) -> Self {
        let tracked = |node: Node| TrackedRobot {
            position: node.into(),
            true_position: node.into(),
            facing: swarm.station().start_facing(node),
            belief: None,
            blackouts: 0,
        };
        Self {
            tracked: swarm.placements().into_iter().map(tracked).collect(),
            bays: swarm.station().bays(),
            states: Vec::new(),
            events: Vec::new(),
            last: None,
            delivered_and_lost: [0; 2],
            losses: None,
        }
    }

    pub(crate) fn record_report(&mut self, report: &Report) {
        self.states.clone_from(&report.floor.robots);
        for record in &report.floor.records {
            if let Record::Stepped { robot, belief, .. } = *record
                && let Some(tracked) = self.tracked.get_mut(robot.index())
            {
                tracked.belief = Some(belief);
            }
        }
    }

    pub(crate) fn record_losses(&mut self, losses: &[(RobotId, RobotId, u32)]) {
        self.losses.get_or_insert_default().extend(losses);
    }

    pub(crate) fn record_event(&mut self, timed: &TimedEvent) {
        self.events.extend(serde_json::to_value(timed));
        if let Event::Turned { robot, .. } = timed.event {
            let facing = &mut self.tracked[robot.index()].facing;
            *facing = facing.clockwise();
        }
        if let Event::Fault(fault) | Event::FaultEnd(fault) = &timed.event
            && fault.kind == "blackout"
        {
            let change = if matches!(timed.event, Event::Fault(_)) {
                1
            } else {
                -1
            };
            for robot in &fault.robots {
                let blackouts = &mut self.tracked[robot.index()].blackouts;
                *blackouts = blackouts.saturating_add_signed(change);
            }
        }
    }

    pub(crate) fn take_snapshot(&mut self, closed: &ClosedStep) -> Snapshot {
        let ClosedStep { step, row, .. } = closed;
        let from = self.last.replace(closed.now).unwrap_or(step.begins);
        let totals = [row.delivered, row.lost];
        let before = std::mem::replace(&mut self.delivered_and_lost, totals);
        let [delivered, lost] = [0, 1].map(|i| totals[i].saturating_sub(before[i]) as f64);
        Snapshot {
            step: step.number,
            skew_ms: row.neighbour_skew_max_ms,
            delivery: (delivered + lost > 0.0).then(|| delivered / (delivered + lost)),
            lowest_battery: row.lowest_battery,
            events: std::mem::take(&mut self.events),
            from_s: seconds(from.since_zero()),
            to_s: seconds(closed.now.since_zero()),
            phase: row.phase,
            boxes: closed.shape.cells().collect(),
            range_m: closed.radio.range_m,
            robots: self.robots(closed, from),
            lost_frames: self.take_losses(),
        }
    }

    fn take_losses(&mut self) -> Option<Vec<(RobotId, RobotId, u32)>> {
        let mut losses = std::mem::take(self.losses.as_mut()?);
        // Each report's are nearly in order, which the stable sort makes use of.
        losses.sort_by_key(|&(from, to, _)| (from, to));
        let links = losses.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        let total = |link: &[(_, _, u32)]| (link[0].0, link[0].1, link.iter().map(|it| it.2).sum());
        Some(links.map(total).collect())
    }

    fn robots(&mut self, closed: &ClosedStep, since: TrueTime) -> Robots {
        let mut errors = Vec::from_iter(self.states.iter().flatten().map(|it| it.clock_error));
        errors.sort_unstable();
        let median_error = errors.get(errors.len() / 2).copied().unwrap_or_default();
        let mut robots = Robots::default();
        let mut links = FxHashMap::default();

        let ids = RobotId::all();
        for ((id, tracked), state) in ids.zip(&mut self.tracked).zip(&self.states) {
            let moves = &closed.step.moves;
            let moves = &moves[moves.partition_point(|it| it.robot < id)
                ..moves.partition_point(|it| it.robot <= id)];
            let drive = moves.last().copied();
            let TrackedRobot {
                position, belief, ..
            } = *tracked;
            // A guarded robot that is held up can make several drives, or be in the middle of one.
            let (from, to) = (position, state.map_or(position, |it| it.position));
            let whole = drive.filter(|it| (it.from, it.to) == (from, to));
            let times = whole.map_or([closed.step.begins.max(since), closed.now], |it| {
                [it.depart, it.arrive]
            });
            let (node, held) = (from.nearest_node(), belief.and_then(|it| it.heading));
            let next = whole
                .and_then(|it| it.to.node())
                .or(held.map(|it| node.next(it)));
            let next = next.filter(|_| state.is_some());
            links.extend(
                next.filter(|it| closed.shape.contains(it.cell()))
                    .map(|it| (node, (id, it))),
            );

            robots
                .role
                .push(state.map(|_| belief.map_or(Role::Charging, |it| it.role)));
            let true_from = tracked.true_position;
            let true_to = state.map_or(true_from, |it| it.true_position);
            robots.from.push([true_from.x as f32, true_from.y as f32]);
            robots.to.push([true_to.x as f32, true_to.y as f32]);
            let offset_ms = |time: TrueTime| (time - since).as_micros() / 1_000;
            robots
                .drive_ms
                .push((from != to).then(|| times.map(offset_ms)));
            robots.facing.push(tracked.facing as u8);
            robots.next.push(next);
            robots.change.push(belief.map_or(0, |it| it.change));
            robots.remembered.push(belief.map_or(0, |it| it.remembered));
            robots
                .battery_percent
                .push(state.map_or(0, |it| (it.battery * 100.0).round() as u8));
            robots
                .clock_error_us
                .push(state.map_or(0, |it| (it.clock_error - median_error).as_micros()));
            robots
                .blacked_out
                .extend((tracked.blackouts > 0).then_some(id));
            let leds = state.map(|it| it.leds).unwrap_or_default();
            robots.offer_leds.push(letter(leds.offer));
            robots.parity_leds.push(letter(leds.parity));
            let mut last_leg = (from, to);
            if moves.iter().any(|it| it.is_within(self.bays)) {
                for drive in moves {
                    last_leg = (drive.from, drive.to);
                    robots.station_drives.push(StationDrive {
                        robot: id,
                        from: drive.from.nearest_node(),
                        to: drive.to.nearest_node(),
                        drive_ms: [drive.depart, drive.arrive].map(offset_ms),
                    });
                }
            }

            (tracked.position, tracked.true_position) = (to, true_to);
            tracked.facing = Side::from_to(last_leg.0, last_leg.1).unwrap_or(tracked.facing);
        }
        robots.looping = looping(&robots.next, &links);
        robots
    }
}

fn letter(colour: Colour) -> char {
    match colour {
        Colour::Off => '-',
        Colour::Red => 'r',
        Colour::Green => 'g',
        Colour::Blue => 'b',
    }
}

/// The robots on closed loops. `links` maps a node to the robot on it and that robot's next node.
fn looping(starts: &[Option<Node>], links: &FxHashMap<Node, (RobotId, Node)>) -> Vec<RobotId> {
    let (mut looping, mut seen) = (Vec::new(), FxHashSet::default());
    for mut node in starts.iter().copied().flatten() {
        let mut walk = Vec::new();
        while let Some(&(robot, next)) = links.get(&node).filter(|_| seen.insert(node)) {
            walk.push((node, robot));
            node = next;
        }
        let round = walk.into_iter().skip_while(|&(passed, _)| passed != node);
        looping.extend(round.map(|(_, robot)| robot));
    }
    looping.sort_unstable();
    looping
}
