//! The defaults of each profile. `docs/programs.md` says where each figure comes from.

use sculpt_model::params::Params;
use sculpt_model::program::{ApiSpec, BodySpec, FloorSpec, PoseSpec, Profile};
use sculpt_model::spec::{ClockSpec, RadioSpec};
use sculpt_model::time::Span;

use super::keys::{Draft, ProgramDraft, SwarmDraft};

pub(super) const TESTBED_DURATION: Span = Span::from_secs(600);
pub(super) const TESTBED_FIELD: FloorSpec = FloorSpec {
    min_x_m: -1.2,
    max_x_m: 1.0,
    min_y_m: -1.4,
    max_y_m: 2.35,
    walls: false,
};
pub(super) const THIRTY_A_SECOND: Span = Span::from_micros(33_333);

impl Draft {
    pub(super) fn for_profile(profile: Profile) -> Self {
        let mut draft = Self::default();
        if profile == Profile::Simulator {
            draft.duration = Span::from_secs(60);
            draft.program.api = ApiSpec {
                profile,
                bare_delay: Span::from_millis(20),
                message_bytes: 1792,
                pads_messages: false,
                buffer_messages: 36,
                ..draft.program.api
            };
            draft.swarm.body = BodySpec {
                diameter_m: 0.12,
                unit_speed_mps: 0.001_696,
                most_units: 100.0,
                motor_timeout: Span::ZERO,
                speed_spread: 0.0,
                ..draft.swarm.body
            };
            draft.pose = PoseSpec {
                period: Span::from_millis(50),
                noise_m: 0.0,
                noise_rad: 0.0,
                ..draft.pose
            };
            draft.floor = walled(10.0, 10.0);
            draft.radio.range_m = 20.0;
        }
        draft
    }
}

/// About the origin.
pub(super) fn walled(length_m: f64, width_m: f64) -> FloorSpec {
    FloorSpec {
        min_x_m: -length_m / 2.0,
        max_x_m: length_m / 2.0,
        min_y_m: -width_m / 2.0,
        max_y_m: width_m / 2.0,
        walls: true,
    }
}

/// The testbed.
impl Default for Draft {
    fn default() -> Self {
        let api = ApiSpec {
            profile: Profile::Testbed,
            call_time: Span::from_millis(1),
            bare_delay: Span::from_millis(200),
            message_bytes: 64,
            pads_messages: true,
            buffer_messages: 10_000,
            python2_division: false,
            stall_limit: Span::from_secs(5),
            may_idle: false,
        };
        let body = BodySpec {
            diameter_m: 0.11,
            wheelbase_m: 0.08,
            unit_speed_mps: 0.001_35,
            most_units: 50.0,
            motor_timeout: Span::from_secs(1),
            speed_spread: 0.075,
            wheel_imbalance: 0.0,
            start_spread: Span::ZERO,
            is_solid: true,
        };
        Self {
            seed: 1,
            duration: TESTBED_DURATION,
            requirements: Vec::new(),
            params: Params::default(),
            program: ProgramDraft {
                file: None,
                command: None,
                poses: None,
                pose_columns: None,
                settings: None,
                python: None,
                score: None,
                api,
            },
            swarm: SwarmDraft { robots: None, body },
            pose: PoseSpec {
                period: THIRTY_A_SECOND,
                jitter: Span::ZERO,
                noise_m: 0.000_2,
                noise_rad: 0.03,
                record_period: Span::from_millis(100),
                always_ready: false,
            },
            floor: TESTBED_FIELD,
            radio: RadioSpec {
                range_m: 10_000.0,
                ..RadioSpec::default()
            },
            // A program's clock counts from its start, and nothing synchronises it.
            clock: ClockSpec {
                offset: Span::ZERO,
                sync: false,
                ..ClockSpec::default()
            },
            radio_trace: Default::default(),
            walls: Vec::new(),
            faults: Vec::new(),
            radio_changes: Vec::new(),
        }
    }
}
