//! The command line: arguments, configuration, files and threads. It does no solving.

mod args;
mod config;
mod discover;
mod input;
mod patterns;
mod settings;
mod terminal;
mod unmet;
mod workers;

use std::io::{self, IsTerminal, stderr, stdout};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

pub use self::args::Query;
pub use self::input::analyse_bytes;
pub use self::workers::on_deep_stack;

use self::args::Args;
use self::settings::Projects;
use self::terminal::print;
use crate::analysis::{Outcome, Question, Request, Severity};
use crate::report::{Format, Printer, Report, Source, failure, words};
use crate::server;

const CLEAN: u8 = 0;
const FINDINGS: u8 = 1;
const FAILED: u8 = 2;

/// Runs the `ocfind` command on the arguments of this process, and returns its exit status.
pub fn run() -> ExitCode {
    let status = match Args::try_parse().and_then(compatible) {
        Ok(args) => dispatch(&args).unwrap_or_else(|error| {
            let message = format!("error: {}\n", words::printable(&input::cause(&error)));
            let _ = print(stderr(), args.color, |to| to.out.write_all(message.as_bytes()));
            FAILED
        }),
        Err(error) => {
            let _ = error.print();
            if error.use_stderr() { FAILED } else { CLEAN }
        }
    };
    ExitCode::from(status)
}

fn compatible(args: Args) -> Result<Args, clap::Error> {
    if args.query.emit.is_some() && args.format.is_some_and(|format| format != Format::Text) {
        let message = "--emit prints the automaton in place of a report, so it takes no --format";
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
        let page = page(code).map_err(io::Error::other)?;
        print(stdout(), args.color, |to| writeln!(to.out, "{}", page.trim_end()))?;
        return Ok(CLEAN);
    }
    if args.server {
        // The protocol asks for the status 1 if the client leaves without a shutdown.
        return Ok(u8::from(!server::serve(&|path| editor_request(args, path))?));
    }
    let run = Run::new(args)?;
    run.print(args)?;
    Ok(run.status(args))
}

fn page(code: &str) -> Result<&'static str, String> {
    Ok(crate::check::rule(args::check_named(code)?).page)
}

/// The configuration is read afresh each time, so that a change to it counts from the next edit.
fn editor_request(args: &Args, path: Option<&Path>) -> Result<Option<Request>, String> {
    let projects = Projects::new(args).map_err(|refusal| failure::in_brief(&[*refusal]))?;
    let path = projects.absolute(path.unwrap_or(Path::new("untitled")));
    let settings =
        projects.of_file(&path).ok_or_else(|| failure::in_brief(&projects.take_refusals()))?;
    let is_linted = !settings.hides(&path) && !input::is_notebook(&path);
    Ok(is_linted.then(|| settings.request(&path, &Request::default())))
}

/// One pass over the inputs.
struct Run {
    request: Request,
    format: Format,
    /// Sorted by name.
    reports: Vec<Report>,
}

impl Run {
    fn new(args: &Args) -> io::Result<Run> {
        let request = Request { notes: args.verbose, ..args.query.request() };
        let projects = match Projects::new(args) {
            Ok(projects) => Arc::new(projects),
            Err(refusal) => {
                let format = args.format.unwrap_or(Format::Text);
                return Ok(Run { request, format, reports: vec![*refusal] });
            }
        };
        let configured = || projects.of_folder(&projects.current_folder)?.config.output_format;
        let format = args.format.or_else(configured).unwrap_or(Format::Text);
        let (inputs, mut reports) = discover::inputs(args, &projects, &request);
        let waits_for_keys = inputs.iter().any(|i| i.path.is_none()) && io::stdin().is_terminal();
        let show_progress = !args.quiet && !waits_for_keys && stderr().is_terminal();
        reports.extend(projects.take_refusals());
        reports.extend(workers::analyse_all(inputs, show_progress)?);
        reports.sort_by(|a, b| a.source.name.cmp(&b.source.name));
        unmet::excuse_assumption(&mut reports);
        if let Some(failure) = unmet::option(&request, &reports) {
            reports.iter_mut().for_each(|report| report.outcome.emitted.clear());
            reports.push(Report::failed(Source::default(), failure));
        }
        Ok(Run { request, format, reports })
    }

    fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.reports.iter().map(|report| &report.outcome)
    }

    fn has_failed(&self) -> bool {
        self.outcomes().any(|outcome| !outcome.failures.is_empty())
    }

    fn print(&self, args: &Args) -> io::Result<()> {
        if self.request.emit.is_some() {
            print(stdout(), args.color, |to| {
                let mut emitted = self.outcomes().flat_map(|outcome| &outcome.emitted);
                emitted.try_for_each(|emitted| writeln!(to.out, "{}", emitted.text.trim_end()))
            })?;
            print(stderr(), args.color, |to| Format::Text.write(&self.reports, to.out, to.colour))?;
        } else {
            print(stdout(), args.color, |to| {
                self.format.write(&self.reports, to.out, to.colour)?;
                if self.format == Format::Text && !args.quiet { self.summary(to) } else { Ok(()) }
            })?;
        }
        print(stderr(), args.color, |to| to.failures(&self.reports))
    }

    /// Answers speak for themselves, and "no findings" must not stand beside a failure.
    fn summary(&self, to: &mut Printer) -> io::Result<()> {
        let analysed = |outcome: &&Outcome| outcome.failures.is_empty() || outcome.has_results();
        let files = self.outcomes().filter(analysed).count();
        let answered = self.outcomes().any(|o| !o.answers.is_empty() || !o.sentences.is_empty());
        if self.outcomes().any(|outcome| !outcome.diagnostics.is_empty()) && !answered {
            to.summary(&self.reports, files)
        } else if answered || self.has_failed() {
            Ok(())
        } else if files == 0 {
            writeln!(to.out, "No Python files to check.")
        } else if self.request.question == Question::Lint {
            to.summary(&self.reports, files)
        } else {
            writeln!(to.out, "Nothing in {} can violate the property.", words::count(files, "file"))
        }
    }

    fn status(&self, args: &Args) -> u8 {
        let mut diagnostics = self.outcomes().flat_map(|outcome| &outcome.diagnostics);
        if self.has_failed() {
            FAILED
        } else if !args.exit_zero && diagnostics.any(|found| found.severity > Severity::Note) {
            FINDINGS
        } else {
            CLEAN
        }
    }
}
