//! A call to a custom method in words, for a person who is looking for a mistake.

use sculpt_model::paper::custom::{Call, Cause, Command, PathPosition, Reply};

const MOST_BYTES_SHOWN: usize = 24;
const MOST_COMMANDS_SHOWN: usize = 8;

/// As in `on (3, 4), heard b'go': sent b'go' to (3, 5), handed back`.
pub(super) fn of(Call { node, cause, .. }: &Call, reply: &Reply) -> String {
    let told = match cause {
        Cause::Start {
            position,
            interim_heading,
            ..
        } => {
            let (place, heading) = (place(*position), interim_heading.name());
            format!("took over {place}, with the interim heading {heading}")
        }
        Cause::Decide => "was asked to decide".to_owned(),
        Cause::Heard(bytes) => format!("heard {}", quoted(bytes)),
        Cause::Timer => "had its timer ring".to_owned(),
    };
    let commands = &reply.commands;
    let mut done = Vec::from_iter(commands.iter().take(MOST_COMMANDS_SHOWN).map(deed));
    if commands.len() > MOST_COMMANDS_SHOWN {
        done.push(format!("and {} more", commands.len() - MOST_COMMANDS_SHOWN));
    }
    let moves = |command: &Command| matches!(command, Command::Choose(_) | Command::HandBack);
    match cause {
        _ if reply.failure.is_some() => done = vec!["failed".to_owned()],
        Cause::Decide if !commands.iter().any(moves) => done.push("chose to stand".to_owned()),
        _ if done.is_empty() => return format!("on {node}, {told}"),
        _ => {}
    }
    format!("on {node}, {told}: {}", done.join(", "))
}

fn deed(command: &Command) -> String {
    match command {
        Command::Choose(heading) => format!("chose {}", heading.name()),
        Command::Broadcast(bytes) => format!("broadcast {}", quoted(bytes)),
        Command::Send { to, bytes, .. } => format!("sent {} to {to}", quoted(bytes)),
        Command::SetTimer(wait) => format!("set its timer for {wait}"),
        Command::ReplaceMemory(steps) => format!("took a memory of {} steps", steps.len()),
        Command::HandBack => "handed back".to_owned(),
        Command::Resume => "called resume".to_owned(),
    }
}

fn place(position: PathPosition) -> &'static str {
    match position {
        PathPosition::Upstream => "upstream",
        PathPosition::AtStartNode => "at the start node",
        PathPosition::Downstream => "downstream",
    }
}

/// As Python writes bytes.
fn quoted(bytes: &[u8]) -> String {
    match bytes.split_at_checked(MOST_BYTES_SHOWN) {
        Some((start, [_, ..])) => format!("b'{}'... ({} bytes)", start.escape_ascii(), bytes.len()),
        _ => format!("b'{}'", bytes.escape_ascii()),
    }
}
