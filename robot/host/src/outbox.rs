//! Lines on their way to a child, and the greeting with which both protocols begin.

use std::fmt::{self, Display};
use std::io::Write;

use sculpt_model::params::Params;

#[derive(Debug, Default)]
pub(crate) struct Outbox(pub Vec<u8>);

impl Outbox {
    pub(crate) fn with_greeting(
        protocol: fmt::Arguments,
        settings: &[(&str, &dyn Display)],
        params: &Params,
    ) -> Self {
        let mut outbox = Self::default();
        outbox.line(protocol);
        for (key, value) in settings {
            outbox.line(format_args!("set {key} {value}"));
        }
        for (name, json) in params.iter() {
            outbox.line(format_args!("set params.{name} {json}"));
        }
        outbox.line(format_args!("start"));
        outbox
    }

    pub(crate) fn line(&mut self, text: fmt::Arguments) {
        writeln!(self.0, "{text}").expect("a Vec takes any write");
    }
}
