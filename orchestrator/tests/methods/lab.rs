//! A desk with a small scenario on it, and the two example methods.

use std::ops::Deref;

use serde_json::Value;

use crate::common::Desk;

/// Removing this box leaves a sub-cycle, so the primary change alone is not enough.
const REMOVAL: &str = "shape.map = '''\n##\nE#'''
swarm = { start = 'formed', robots = 20 }
gesture = [{ remove = [0, 1] }]";

pub(crate) const MEMORY_MESSAGE: &str = "memory-message/method.py";
pub(crate) const PASS_BACK: &str = "pass-back/method.py";

/// Each robot works out its memory alone. This is the body of `start`.
pub(crate) const REPLAY: &str = "memory = Memory(robot.shape)
while memory.node != robot.node:
    memory = memory.after(memory.default_heading())
robot.memory = memory";

pub(crate) struct Lab(Desk);

impl Deref for Lab {
    type Target = Desk;

    fn deref(&self) -> &Desk {
        &self.0
    }
}

impl Lab {
    pub(crate) fn new() -> Self {
        let desk = Desk::new();
        desk.write("small.toml", REMOVAL);
        desk.expect(0, "init --from memory-message");
        desk.expect(0, "init --from pass-back");
        Self(desk)
    }

    /// Writes `mine.py`. Each member is a line of the class, or a signature and a body.
    pub(crate) fn with_method(members: &[(&str, &str)]) -> Self {
        let mut code = "from sculpt import *\nclass Mine(Method):\n    pass\n".to_owned();
        for (first, body) in members {
            code += &match body.is_empty() {
                true => format!("    {first}\n"),
                false => format!("    def {first}:\n"),
            };
            code.extend(body.lines().map(|line| format!("        {line}\n")));
        }
        let lab = Self::new();
        lab.write("mine.py", code);
        lab
    }

    /// Writes `mine.py` as an example with one edit.
    pub(crate) fn with_edit(example: &str, old: &str, new: &str) -> Self {
        let lab = Self::new();
        let code = lab.read(example);
        assert!(code.contains(old), "{old}");
        lab.write("mine.py", code.replace(old, new));
        lab
    }

    /// Runs `mine.py` on `sim`, into `out`. Returns what was said, and the summary.
    #[track_caller]
    pub(crate) fn run(&self, status: i32, options: &str) -> (String, Value) {
        let command = format!("run small.toml --engine sim --method mine.py --out out {options}");
        (self.expect(status, &command), self.json("out/summary.json"))
    }

    /// The lines of `out/method.log`, each without its time, step and robot.
    pub(crate) fn printed(&self) -> Vec<String> {
        let text = |line: &str| line.split_once(": ").unwrap().1.to_owned();
        self.read("out/method.log").lines().map(text).collect()
    }
}

#[track_caller]
pub(crate) fn assert_says(said: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(said.contains(phrase), "no {phrase:?} in:\n{said}");
    }
}
