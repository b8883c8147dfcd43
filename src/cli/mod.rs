//! The command line: arguments, configuration, files and threads. It does no solving.

mod args;
mod baseline;
mod batch;
mod cache;
mod config;
mod discover;
mod disk;
mod editor;
mod files;
mod input;
mod modules;
mod patterns;
mod settings;
mod terminal;
mod unmet;
mod workers;

use std::io::{self, stderr, stdout};
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

pub use self::args::Query;
pub use self::input::analyse_bytes;
pub use self::workers::on_deep_stack;

use self::args::Args;
use self::batch::Batch;
use self::terminal::print;
use crate::analysis::request::Question;
use crate::report::Format;
use crate::server;
use crate::text::wording::printable;

const CLEAN: u8 = 0;
const FINDINGS: u8 = 1;
const FAILED: u8 = 2;

/// Runs the `ocfind` command on the arguments of this process, and returns its exit status.
pub fn run() -> ExitCode {
    let status = match Args::try_parse().map(Args::with_environment).and_then(compatible) {
        Ok(args) => dispatch(&args).unwrap_or_else(|error| {
            let message = format!("error: {}\n", printable(&input::cause(&error)));
            let _ = print(stderr(), args.color, |to| to.out.write_all(message.as_bytes()));
            FAILED
        }),
        Err(error) => {
            let status = if error.use_stderr() { FAILED } else { CLEAN };
            let _ = with_arguments_escaped(error).print();
            status
        }
    };
    ExitCode::from(status)
}

/// clap echoes a bad argument unescaped, and a shell's `*` can pass a file name with control codes.
fn with_arguments_escaped(error: clap::Error) -> clap::Error {
    let escaped = std::env::args_os().map(|arg| printable(&arg.to_string_lossy()).into_owned());
    Args::try_parse_from(escaped).err().unwrap_or(error)
}

fn compatible(args: Args) -> Result<Args, clap::Error> {
    if args.query.emit.is_some() && args.format.is_some_and(|format| format != Format::Text) {
        let message = "--emit prints its text in place of a report, so it takes no --format";
        return Err(Args::command().error(ErrorKind::ArgumentConflict, message));
    }
    if args.query.emit == Some(args::Emission::Tests)
        && args.query.request().question != Question::Lint
    {
        let message = "--emit pytest writes tests for the lint's findings, so it takes no property";
        return Err(Args::command().error(ErrorKind::ArgumentConflict, message));
    }
    if args.statistics && matches!(args.format, Some(Format::Sarif | Format::Github)) {
        let message = "--statistics takes the formats text, concise and json";
        return Err(Args::command().error(ErrorKind::ArgumentConflict, message));
    }
    Ok(args)
}

fn dispatch(args: &Args) -> io::Result<u8> {
    if let Some(shell) = args.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Args::command(), "ocfind", &mut script);
        print(stdout(), args.color, |to| to.out.write_all(&script))?;
        return Ok(CLEAN);
    }
    if let Some(code) = &args.explain {
        let page = args::check_named(code).map_err(io::Error::other)?.page();
        print(stdout(), args.color, |to| writeln!(to.out, "{}", page.trim_end()))?;
        return Ok(CLEAN);
    }
    if args.server {
        let configure =
            |path: Option<&Path>, folder: Option<&Path>| editor::configure(args, path, folder);
        let is_orderly = server::serve(&configure, editor::sources(), args.client_process_id)?;
        // The protocol asks for the status 1 if the client leaves without a shutdown.
        return Ok(u8::from(!is_orderly));
    }
    let batch = Batch::new(args)?;
    batch.print()?;
    Ok(batch.status())
}
