//! A method that speaks the protocol in `docs/method-protocol.md`.
//!
//! Each robot replays Algorithm 1 on the new shape as far as its own node, and takes that for its
//! memory. It needs no message.

use std::collections::HashSet;
use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};

type Place = (i32, i32);

fn main() -> Result<(), Box<dyn Error>> {
    let from_sculpt = BufReader::new(File::open("/dev/fd/3")?);
    let mut to_sculpt = File::options().write(true).open("/dev/fd/4")?;
    let (mut entry, mut boxes) = ((0, 0), HashSet::new());

    // The lines end when the run does.
    for line in from_sculpt.lines() {
        match Vec::from_iter(line?.split(' '))[..] {
            ["sculpt", "method", version] if version != "1" => {
                return Err(format!("cannot speak version {version}").into());
            }
            ["set", "entry", x, y] => entry = (x.parse()?, y.parse()?),
            ["start"] => writeln!(to_sculpt, "ready")?,
            ["shape", ref numbers @ ..] => {
                boxes.clear();
                for pair in numbers.chunks_exact(2) {
                    boxes.insert((pair[0].parse()?, pair[1].parse()?));
                }
            }
            ["begin", _now, _step, x, y, ..] => {
                let memory = steps_to((x.parse()?, y.parse()?), entry, &boxes);
                writeln!(to_sculpt, "memory {memory}\nhand_back\nend")?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// Algorithm 1, as a digit for each step: 0 for along, and 1 for across.
fn steps_to(goal: Place, entry: Place, boxes: &HashSet<Place>) -> String {
    let box_of = |(x, y): Place| (x >> 1, y >> 1);
    let (mut node, mut steps) = (entry, String::new());
    let (mut visited, mut entered) = (HashSet::new(), HashSet::new());
    while node != goal {
        visited.insert(node);
        entered.insert(box_of(node));
        let (x, y) = node;
        let (along, across) = match (x & 1, y & 1) {
            (0, 0) => ((x, y + 1), (x - 1, y)),
            (0, _) => ((x + 1, y), (x, y + 1)),
            (_, 0) => ((x - 1, y), (x, y - 1)),
            _ => ((x, y - 1), (x + 1, y)),
        };
        let is_new_box = boxes.contains(&box_of(across)) && !entered.contains(&box_of(across));
        let crosses = is_new_box || visited.contains(&along);
        steps.push(if crosses { '1' } else { '0' });
        node = if crosses { across } else { along };
    }
    steps
}
