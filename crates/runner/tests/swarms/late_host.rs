//! The wall clock's verdict, with the host's lateness scripted.

use sculpt_model::paper::{Advance, Report, Setup};
use sculpt_model::spec::Timebase;
use sculpt_model::time::Span;
use sculpt_runner::engine::{Engine, EngineError};
use sculpt_runner::paper::Summary;
use sculpt_runner::paper::sim::SimEngine;
use sculpt_runner::{Interrupt, Outcome, Session, paper};

use crate::harness::built_in;

struct LateEngine(SimEngine, Span);

impl Engine<Setup> for LateEngine {
    fn advance(&mut self, advance: Advance) -> Result<Report, EngineError> {
        let mut report = self.0.advance(advance)?;
        report.lateness.wakes.push(self.1);
        Ok(report)
    }
}

const LOSSLESS: &str = "radio.loss=0";
const DEAD: &str = "radio.loss=1";

/// The scenario has the radio `asked`, and the host makes it behave like the radio `got`.
fn verdict(asked: &str, got: &str, late_ms: i64) -> Summary {
    let engine =
        SimEngine::start(&built_in("paper-addition", &[got, "timing.warm_up=40s"]).setup).unwrap();
    let engine = Box::new(LateEngine(engine, Span::from_millis(late_ms)));
    let scenario = built_in("paper-addition", &[asked, "timing.warm_up=40s"]);
    let session = Session::new(
        &scenario.setup,
        engine,
        Timebase::Wall { speed: 100.0 },
        Vec::new(),
    );
    let summary = paper::direct(&scenario, session);
    paper::confirm(summary, &scenario, &Interrupt::default())
}

#[test]
fn a_punctual_host_leaves_the_verdict_to_the_swarm() {
    let passed = verdict(LOSSLESS, LOSSLESS, 2264);
    assert_eq!(passed.outcome, Outcome::Pass);
    assert_eq!(passed.host.unwrap().wake_lateness_max_ms, Some(2264.0));
    assert_eq!(verdict(DEAD, DEAD, 1).outcome, Outcome::Fail);
}

#[test]
fn a_wake_later_than_the_slack_voids_the_run() {
    let summary = verdict(LOSSLESS, LOSSLESS, 2265);
    assert_eq!(summary.outcome, Outcome::Error);
    assert!(summary.error.unwrap().ends_with("Try --speed 20."));
}

#[test]
fn an_outcome_that_the_virtual_clock_does_not_share_is_the_hosts() {
    for (asked, got) in [(LOSSLESS, DEAD), (DEAD, LOSSLESS)] {
        let summary = verdict(asked, got, 1);
        assert_eq!((summary.outcome, summary.violation), (Outcome::Error, None));
        assert!(
            summary
                .error
                .unwrap()
                .contains("timing decided the outcome")
        );
    }
}
