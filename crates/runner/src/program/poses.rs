//! The text of `poses.csv`.

use std::fmt::Write;

use sculpt_model::program::{Pose, Sample};
use sculpt_referee::rounding::rounded;

use crate::csv_number::CsvNumber;

pub const POSES_HEADER: &str = "time_s,robot,x_m,y_m,theta_rad,red,green,blue";

pub(super) fn rows(samples: &[Sample]) -> String {
    let mut csv = String::new();
    for sample in samples {
        let (robot, Pose { x, y, theta }) = (sample.robot, sample.pose);
        let (time, [red, green, blue]) = (sample.at.since_zero().as_secs_f64(), sample.led);
        // Adding zero turns -0 into 0.
        let [time, x, y, theta] = [time, x, y, theta].map(|it| CsvNumber(rounded(it) + 0.0));
        writeln!(csv, "{time},{robot},{x},{y},{theta},{red},{green},{blue}")
            .expect("a String takes any write");
    }
    csv
}
