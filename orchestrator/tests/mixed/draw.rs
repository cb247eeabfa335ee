//! One seed's scenario. Every draw is valid.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use sculpt_model::random::Stream;
use sculpt_scenario::built_in;

const PROGRAM: &str = r#"
import random, time
def usr(robot):
    speed = int(open("speed.txt").read()) + robot.params.get("extra", 0)
    while True:
        robot.send_msg("x" * random.randint(1, 20))
        pose = robot.get_pose() or [0, 0, 0]
        robot.set_vel(speed - len(robot.recv_msg()) + sum(filter(None, robot.get_rssi())) % 5, speed * pose[1] + time.time() % 7)
        robot.delay(random.choice([1, 30, 200])) if random.random() < 0.9 else robot.delay()
"#;

const TARGETS: &str = r###"'E' '##E' '#E##' "##\nE#" "#E\n#." "#.#\n#E#""###;

pub(crate) struct Mix {
    pub scenario: String,
    /// The files that it names.
    pub files: Vec<(&'static str, String)>,
    pub has_program: bool,
    /// Nothing is wrong in it that the robots should not cope with.
    pub must_pass: bool,
    has_preset: bool,
}

impl Mix {
    pub(crate) fn draw(seed: u64) -> Self {
        let mut random = Stream::seed_from_u64(seed);
        let mix = Self {
            scenario: format!("\nseed = {seed}\n"),
            files: Vec::new(),
            has_program: random.random_bool(0.15),
            must_pass: random.random_bool(0.6),
            has_preset: random.random_bool(0.3),
        };
        let mut draw = Draw { random, mix };
        match draw.mix.has_program {
            true => draw.program(),
            false => draw.paper(),
        }
        draw.mix
    }
}

struct Draw {
    random: Stream,
    mix: Mix,
}

impl Draw {
    fn line(&mut self, line: &str) {
        self.mix.scenario += &format!("{line}\n");
    }

    /// Sets a key to one of the values, which are parted by spaces. Returns that value.
    fn always(&mut self, key: &str, values: &'static str) -> &'static str {
        let value = *Vec::from_iter(values.split(' '))
            .choose(&mut self.random)
            .unwrap();
        self.line(&format!("{key} = {value}"));
        value
    }

    fn sometimes(&mut self, key: &str, values: &'static str) -> Option<&'static str> {
        self.random
            .random_bool(0.35)
            .then(|| self.always(key, values))
    }

    /// For values with which a run may fail.
    fn risky(&mut self, key: &str, values: &'static str) {
        if !self.mix.must_pass && self.random.random_bool(0.15) {
            self.always(key, values);
        }
    }

    /// Starts an entry of a list whose entries may fail a run, or not.
    fn risky_entry(&mut self, list: &str) -> bool {
        let is_drawn = !self.mix.must_pass && self.random.random_bool(0.4);
        if is_drawn {
            self.line(&format!("[[{list}]]"));
        }
        is_drawn
    }

    fn paper(&mut self) {
        let has_bays = self.random.random_bool(0.3);
        let is_custom = self.random.random_bool(0.15);
        match is_custom {
            true => self.custom_method(has_bays),
            false => _ = self.always("method", "'communication' 'movement' 'replan' 'replan'"),
        }
        let is_guarded =
            !has_bays && !is_custom && self.sometimes("protocol", "'guarded'").is_some();
        if !self.mix.must_pass {
            self.always("steps", "70");
        }
        self.risky("require", "['change_s<100'] ['lost==0','sent>0']");
        self.shapes();
        self.line("[swarm]");
        self.always("start", "'formed' 'formed' 'queue'");
        // With a preset, each beacon is a row of the trace for every robot.
        match self.mix.has_preset {
            true => _ = self.always("beacon", "'3s' '5s'"),
            false => _ = self.sometimes("beacon", "'700ms' '2s'"),
        }
        let has_long_step = self.sometimes("step", "'14s' '20s'").is_some();
        // At bays a slow robot needs a longer step. A guarded one stops for a slow one on a corner.
        match (has_bays && !has_long_step) || (is_guarded && self.mix.must_pass) {
            true => self.sometimes("speed_spread", "0.01"),
            false => self.sometimes("speed_spread", "0.01 0.03"),
        };
        // From 8.6 mm a diagonal neighbour may be out of range, and from 10.7 mm robots may touch.
        match self.mix.must_pass {
            true => self.sometimes("position_error_m", "0.001 '3mm'"),
            false => self.sometimes("position_error_m", "0.003 0.009 0.016"),
        };
        self.sometimes("speed_mps", "0.11 0.15");
        self.sometimes("diameter_m", "0.1");
        self.sometimes("edge_m", "0.19");
        if has_bays {
            self.line("[station]\nkind = 'bays'");
            self.sometimes("stem", "12");
        } else {
            self.sometimes("robots", "24 25 30");
        }
        self.line("[person]");
        self.sometimes("gesture", "'turn'");
        self.line("[battery]");
        self.sometimes("endurance", "'3h'");
        self.risky("recharge", "'1m' '5h'");
        self.line("[timing]");
        let is_adaptive = self.sometimes("adaptive", "true").is_some();
        for key in ["warm_up", "notice", "resume"] {
            self.risky(key, "'3s' '40s'");
        }
        self.risky("retry", "'50ms' '1s'");
        self.line("[nominal]");
        if is_adaptive && !has_bays {
            self.sometimes("latency", "'20ms'");
        } else {
            self.risky("latency", "'20ms'");
        }
        self.clock();
        self.risky("sync", "false");
        self.radio();
        self.sometimes("max_frame_bytes", "32 116");
        self.disturbances(|draw, is_fault| {
            draw.always("step", "1 2 5 9");
            draw.sometimes("after", "'1s' '3.5s'");
            if is_fault {
                draw.sometimes("steps", "1 4");
            }
        });
    }

    fn shapes(&mut self) {
        self.line("[random]");
        self.always("boxes", "1 2 3 4");
        self.sometimes("seed", "1 2 3");
        if self.random.random_bool(0.35) {
            self.line("[[gesture]]");
            self.always("become", TARGETS);
            return;
        }
        self.always("gestures", "0 1 1 2");
        self.line("[shape]");
        self.sometimes("gate", "'north' 'east' 'west'");
    }

    fn custom_method(&mut self, has_bays: bool) {
        // The memory message holds, which bays refuse.
        let examples = &built_in::METHODS[usize::from(has_bays)..];
        let (_, code) = examples.choose(&mut self.random).unwrap();
        self.mix.files.push(("mine.py", (*code).to_owned()));
        self.line("method = 'mine.py'\ncustom_method.stall_limit = '20s'");
    }

    fn program(&mut self) {
        self.mix.files = vec![
            ("usr_code.py", PROGRAM.to_owned()),
            ("speed.txt", "30".to_owned()),
        ];
        self.sometimes("params", "{extra=5} {extra=-2.5,unused=['é',{a=true}]}");
        self.risky("require", "['contacts==0'] ['delivered>500']");
        self.line("duration = '3s'\n[program]");
        self.sometimes("profile", "'simulator'");
        self.sometimes("call_time", "'200us' '5ms'");
        self.sometimes("bare_delay", "'50ms'");
        self.sometimes("message_bytes", "8 100");
        self.sometimes("pad_messages", "true false");
        self.sometimes("buffer_messages", "1 4");
        self.sometimes("python2_division", "true");
        self.always("stall_limit", "'1h'");
        self.sometimes("may_idle", "true");
        self.line("[swarm]");
        self.always("robots", "5 6");
        self.sometimes("speed_spread", "0 0.2");
        self.sometimes("wheel_imbalance", "'5%' 0.35");
        self.sometimes("start_spread", "'300ms' '4s'");
        self.sometimes("wheelbase_m", "0.1");
        self.sometimes("unit_speed_mps", "0.005");
        self.sometimes("most_units", "20");
        self.sometimes("motor_timeout", "0 '100ms'");
        self.sometimes("solid", "false");
        self.line("[pose]");
        self.sometimes("period", "'20ms' '300ms'");
        self.sometimes("jitter", "'15ms'");
        self.sometimes("noise_m", "0.01");
        self.sometimes("noise_rad", "0.1");
        self.sometimes("record_period", "'30ms'");
        self.sometimes("always_ready", "true");
        self.line("[floor]");
        self.always(
            "walls",
            if self.mix.must_pass {
                "true"
            } else {
                "true false"
            },
        );
        for (key, value) in [
            ("min_x_m", "-0.6"),
            ("max_x_m", "0.6"),
            ("min_y_m", "-0.6"),
            ("max_y_m", "0.6"),
        ] {
            self.sometimes(key, value);
        }
        self.clock();
        self.radio();
        self.disturbances(|draw, is_fault| {
            draw.always("at", "0 '0.5s' '1234ms'");
            if is_fault {
                draw.sometimes("lasts", "'0.3s' '1s'");
            }
        });
    }

    fn clock(&mut self) {
        self.line("[clock]");
        self.sometimes("drift_ppm", "0 100");
        self.sometimes("wander_ppm", "5");
        self.sometimes("offset", "0 '5s'");
    }

    fn radio(&mut self) {
        self.line("[radio]");
        match self.mix.has_preset {
            true => self.real_channel(),
            false => self.plain_channel(),
        }
        self.sometimes("jitter", "0 '2ms'");
        self.sometimes("jitter_model", "'normal' 'exponential'");
        self.sometimes("loss", "0.05 0.2");
        self.sometimes("duplicate", "0.2");
        self.risky("burst_share", "0.05 0.3");
        self.risky("burst_length", "'100ms' '3s'");
        self.risky("burst_loss", "0.7");
        self.risky("queue_frames", "1 3");
        if !self.mix.must_pass && self.random.random_bool(0.3) {
            self.trace();
        }
    }

    fn plain_channel(&mut self) {
        self.always("latency", "'6ms' '20ms' '20ms' '100ms' '193ms'");
        self.sometimes("range_m", "0.35 0.45");
        self.sometimes("edge_loss", "0.1");
        if self.random.random_bool(0.5) {
            self.always("bit_rate", "'250kbps' '1Mbps'");
            if self.random.random_bool(0.7) {
                self.line("shared_channel = true");
                self.always("carrier_sense", "true true false");
            }
        }
    }

    fn real_channel(&mut self) {
        let presets = match self.mix.must_pass {
            true => "'802.15.4' 'nrf24' 'wifi'",
            false => "'802.15.4' 'nrf24' 'wifi' 'lora'",
        };
        match self.always("preset", presets) {
            "'802.15.4'" => _ = self.sometimes("noise_floor_dbm", "-88"),
            "'lora'" => _ = self.sometimes("spreading_factor", "7 8"),
            _ => {
                self.sometimes("bit_rate", "'250kbps' '2Mbps'");
                self.sometimes("sensitivity_dbm", "-80");
                self.sometimes("capture_db", "3 20");
            }
        }
        self.sometimes("latency", "'6ms' '20ms' '100ms'");
        self.sometimes("tx_power_dbm", "-10 5");
        self.sometimes("path_loss_exponent", "2 4");
        self.sometimes("shadowing_db", "2 4");
    }

    fn trace(&mut self) {
        let text = match self.random.random_range(0..3) {
            0 => "time_s,loss,latency_ms\n0,0,20\n1,0.3,3\n90,0.1,300\n120,0,10\n",
            1 => {
                "time_s,src,dst,pdr,rtt_ms\n0,0,1,0.5,8\n0,1,0,0.9,50\n2,0,1,1,timeout\n80,0,1,1,9\n"
            }
            _ => {
                self.line("trace_columns = 'when=time_ms, q=success_rate'");
                "when,q\n0,0.9\n1500,0.7\n"
            }
        };
        self.line("trace = 'trace.csv'");
        self.mix.files.push(("trace.csv", text.to_owned()));
    }

    /// `when` sets the keys that say when a fault, or else a radio change, happens.
    fn disturbances(&mut self, when: fn(&mut Self, bool)) {
        while self.risky_entry("fault") {
            when(self, true);
            self.always("robots", "[0] [1,2] [0,3,4]");
            match self.always(
                "kind",
                "'blackout' 'partition' 'crash' 'freeze' 'clock-jump'",
            ) {
                "'partition'" => _ = self.sometimes("one_way", "true"),
                "'clock-jump'" => _ = self.always("by", "'200ms' '-3s'"),
                _ => {}
            }
        }
        while self.risky_entry("radio_change") {
            when(self, false);
            self.sometimes("from", "1 [0,2]");
            self.sometimes("to", "3 [1,4]");
            self.sometimes("robots", "2");
            self.sometimes("loss", "0 0.5");
            match self.mix.has_preset {
                true => self.sometimes("tx_power_dbm", "-38 -59 10"),
                false => self.sometimes("range_m", "0.21 0.5"),
            };
            self.always("latency", "'1ms' '30ms' '400ms'");
        }
        if self.risky_entry("wall") {
            self.line("from = [0.4, -3]\nto = [0.6, 9]");
            self.sometimes("loss", "0.3");
        }
    }
}
