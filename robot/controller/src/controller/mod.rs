//! The whole robot: on each wake it listens, senses, takes a step if one is due, and talks.

mod prefetch;

use sculpt_model::paper::custom::MethodProcess;
use sculpt_model::paper::{Answer, Belief, Gesture, Motion, Note, RobotConfig, Role, Wake};
use sculpt_model::time::LocalTime;

use crate::message::{Message, Unicast};
use crate::mode::Mode;
use crate::robot::Robot;
use crate::shared_routes::SharedRoutes;
use crate::step::{Decision, Response};

const LOW_BATTERY: f32 = 0.1;

/// A robot as a state machine: a [`Wake`] goes in and an [`Answer`] comes out.
///
/// What a robot needs only once in a step is boxed. Most wakes then touch few cache lines.
#[derive(Debug)]
#[repr(align(64))]
pub struct Controller {
    mode: Mode,
    robot: Robot,
    /// When the method's timer rings.
    method_timer: LocalTime,
    battery_is_low: bool,
}

impl Controller {
    /// A custom method must come with its `process`.
    pub fn new(
        config: RobotConfig,
        process: Option<Box<dyn MethodProcess>>,
        routes: SharedRoutes,
    ) -> Self {
        Self {
            mode: Mode::new(&config),
            robot: Robot::new(config, process, routes),
            method_timer: LocalTime::NEVER,
            battery_is_low: false,
        }
    }

    /// Whether the robot has a part in a change, so that its next wake may well call the method.
    pub fn is_changing(&self) -> bool {
        self.robot.navigator.is_changing()
    }

    pub fn handle(&mut self, wake: &Wake) -> Answer {
        let mut answer = Answer::default();
        self.handle_into(wake, &mut answer);
        answer
    }

    /// Overwrites an earlier answer, and so reuses its memory.
    #[inline]
    pub fn handle_into(&mut self, wake: &Wake, answer: &mut Answer) {
        answer.frames.clear();
        answer.action.clear();
        if let Mode::Guarded(guard) = &mut self.mode {
            let wake = guard.hide_clock_jumps(wake);
            return self.handle_wake(&wake, answer);
        }
        self.handle_wake(wake, answer);
    }

    fn handle_wake(&mut self, wake: &Wake, answer: &mut Answer) {
        self.listen(wake, answer);
        self.sense(wake, &mut answer.action.notes);
        let synced_in = self.mode.synced_in(&self.robot);
        let next_beacon = self
            .robot
            .network
            .send_beacon_if_due(synced_in, wake, answer);
        if wake.now >= self.method_timer {
            self.ring_timer(wake.now, answer);
        }
        if wake.now >= self.robot.next_decision() {
            self.take_step(wake, answer);
        }
        if wake.now >= self.robot.network.next_send() {
            self.send_due(wake.now, answer);
        }

        let Self { mode, robot, .. } = self;
        answer.action.leds = robot.led_panel.leds();
        answer.action.clock_correction = robot.network.clock.correction();
        answer.wake_at = next_beacon
            .min(self.method_timer)
            .min(robot.next_decision())
            .min(robot.network.next_send());
        mode.finish_wake(robot, wake, answer);
    }

    fn listen(&mut self, wake: &Wake, answer: &mut Answer) {
        let mut unread = wake.heard.as_slice();
        self.robot.network.flood.expect_frames(unread.len());
        while let [heard, rest @ ..] = self
            .mode
            .hear_leading_beacons(&mut self.robot.network, unread)
        {
            if let Some(message) = self.robot.network.receive(&heard.bytes) {
                self.hear(message, heard.at, wake, answer);
            }
            unread = rest;
        }
    }

    #[inline(never)]
    fn hear(&mut self, message: Message, arrived: LocalTime, wake: &Wake, answer: &mut Answer) {
        let Self { mode, robot, .. } = self;
        match message {
            Message::Beacon(beacon) => mode.hear_beacon(robot, beacon, None, arrived),
            Message::StationBeacon(beacon, synced_in) => {
                mode.hear_beacon(robot, beacon, Some(synced_in), arrived);
            }
            Message::ProbingBeacon(beacon, synced_in, probe) => {
                // A stamp of unknown age is no use. Were it adopted, its error would add up hop by hop.
                if robot.network.measure(beacon.from, &probe, arrived, wake) {
                    mode.hear_beacon(robot, beacon, synced_in, arrived);
                }
            }
            Message::Unicast(unicast) => self.hear_unicast(&unicast, wake.now, answer),
            Message::Datagram(datagram) => {
                let (now, notes) = (
                    robot.network.clock.to_swarm(wake.now),
                    &mut answer.action.notes,
                );
                if let Some(response) = robot.navigator.hear_datagram(&datagram, now, notes) {
                    self.carry_out(response, wake.now, wake.now, answer);
                }
            }
            Message::Ack(id) => robot.network.retransmitter.acknowledge(id),
            news => mode.hear_news(robot, news, arrived, wake.now, answer),
        }
    }

    fn hear_unicast(&mut self, unicast: &Unicast, now: LocalTime, answer: &mut Answer) {
        let (robot, notes) = (&mut self.robot, &mut answer.action.notes);
        let swarm_time = robot.network.clock.to_swarm(now);
        if let Some(response) = robot.navigator.hear(unicast, swarm_time, notes) {
            self.carry_out(response, now, now, answer);
            self.robot.network.send(&Message::Ack(unicast.id()), answer);
        }
    }

    #[cold]
    fn ring_timer(&mut self, now: LocalTime, answer: &mut Answer) {
        self.method_timer = LocalTime::NEVER;
        let swarm_time = self.robot.network.clock.to_swarm(now);
        if let Some(response) = self.robot.navigator.ring(swarm_time) {
            self.carry_out(response, now, now, answer);
        }
    }

    /// Does what the method asks. Its messages wait until `send_from`.
    fn carry_out(
        &mut self,
        response: Response,
        now: LocalTime,
        send_from: LocalTime,
        answer: &mut Answer,
    ) {
        let (robot, action) = (&mut self.robot, &mut answer.action);
        for message in response.messages {
            robot.network.queue_message(message, send_from);
        }
        if response.calls_resume {
            self.mode.call_resume(robot, now, &mut action.notes);
        }
        if let Some(wait) = response.timer {
            self.method_timer = now + wait;
        }
        action.method_calls.extend(response.record.map(|it| *it));
    }

    fn sense(&mut self, wake: &Wake, notes: &mut Vec<Note>) {
        let asked_for = match &wake.senses.gesture {
            Some(Gesture::Shown(difference)) => Some(difference.clone()),
            Some(Gesture::Turned) => self.robot.led_panel.offer().map(Into::into),
            None => None,
        };
        if let Some(difference) = asked_for {
            self.mode
                .propose(&mut self.robot, difference, wake.now, notes);
        }
        let is_low = wake.senses.battery < LOW_BATTERY;
        if is_low && !self.battery_is_low {
            notes.push(Note::LowBattery);
        }
        self.battery_is_low = is_low;
    }

    #[inline(never)]
    fn take_step(&mut self, wake: &Wake, answer: &mut Answer) {
        let Self { mode, robot, .. } = self;
        let Some((step, depart)) = robot.begin_step(wake.now) else {
            return;
        };
        let change = robot.network.flood.notice().map_or(0, |it| it.change);
        let (heading, remembered) = robot.navigator.heading_and_memory_size();
        let Decision { to, role, response } = mode.decide(robot, step, depart, wake, answer);
        assert!(
            role != Role::Holding || to.is_none(),
            "a holding robot does not drive"
        );
        mode.update_leds(robot, step);
        if role != Role::Holding {
            robot.network.retransmitter.give_up();
        }
        let arrives = depart + robot.swarm.chassis.drive_time();
        self.carry_out(response, wake.now, arrives, answer);
        let belief = Belief {
            step,
            change,
            role,
            heading,
            remembered,
        };
        answer.action.motion = Some(Motion { to, depart, belief });
    }

    #[inline(never)]
    fn send_due(&mut self, now: LocalTime, answer: &mut Answer) {
        let network = &mut self.robot.network;
        self.mode.send_news_if_due(network, now, answer);
        network.send_messages_if_due(now, answer);
    }
}
