//! The standard streams: whether they take colours, and what it means when they close.

use std::env;
use std::io::{self, BufWriter, IsTerminal, Write};

use clap::ColorChoice;

use crate::report::Printer;

/// A reader that has gone away, as `head` does, is no error.
pub fn print(
    stream: impl Write + IsTerminal,
    choice: ColorChoice,
    content: impl FnOnce(&mut Printer) -> io::Result<()>,
) -> io::Result<()> {
    let colour = takes_colour(choice, stream.is_terminal());
    let mut out = BufWriter::new(stream);
    match content(&mut Printer { out: &mut out, colour }).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

fn takes_colour(choice: ColorChoice, is_terminal: bool) -> bool {
    let value = |name| env::var_os(name).filter(|value| !value.is_empty());
    let is_on = |name| value(name).is_some_and(|value| value != "0");
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto if value("NO_COLOR").is_some() => false,
        ColorChoice::Auto if is_on("FORCE_COLOR") || is_on("CLICOLOR_FORCE") => true,
        ColorChoice::Auto => is_terminal && value("TERM").is_none_or(|term| term != "dumb"),
    }
}
