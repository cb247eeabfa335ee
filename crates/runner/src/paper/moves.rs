//! The text of `moves.csv`.

use std::fmt::{self, Write};

use sculpt_grid::Node;
use sculpt_model::paper::Move;
use sculpt_model::robot::RobotId;
use sculpt_model::time::TrueTime;

use crate::csv_number::CsvNumber;

const HEADER: &str = "step,robot,depart_s,arrive_s,from_x,from_y,to_x,to_y\n";

/// The header, and the rows of step 0: each robot's starting place.
pub(super) fn opening(placements: &[Node]) -> String {
    let placed = RobotId::all().zip(placements).map(|(robot, &node)| Move {
        step: 0,
        robot,
        depart: TrueTime::ZERO,
        arrive: TrueTime::ZERO,
        from: node.into(),
        to: node.into(),
        true_from: node.into(),
        true_to: node.into(),
        was_delayed: false,
    });
    HEADER.to_owned() + &rows(&Vec::from_iter(placed))
}

pub(super) fn rows(moves: &[Move]) -> String {
    let mut csv = String::new();
    for drive in moves {
        let (step, robot, from, to) = (drive.step, drive.robot, drive.true_from, drive.true_to);
        let (depart, arrive) = (Seconds(drive.depart), Seconds(drive.arrive));
        let [a, b, c, d] = [from.x, from.y, to.x, to.y].map(CsvNumber);
        writeln!(csv, "{step},{robot},{depart},{arrive},{a},{b},{c},{d}")
            .expect("a String takes any write");
    }
    csv
}

struct Seconds(TrueTime);

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let micros = self.0.since_zero().as_micros();
        write!(f, "{}.{:06}", micros / 1_000_000, micros % 1_000_000)
    }
}
