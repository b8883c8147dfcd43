//! One pass over the inputs: its reports, what is printed of them, and the exit status.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal, stderr, stdout};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::{Args, Emission};
use super::baseline::Baselines;
use super::disk::Disk;
use super::input::Input;
use super::settings::Projects;
use super::terminal::print;
use super::{CLEAN, FAILED, FINDINGS, cache, discover, files, unmet, workers};
use crate::analysis::outcome::{Failure, Outcome, SYNTAX, Severity};
use crate::analysis::request::{Question, Request, Scope};
use crate::lint::pytest;
use crate::report::words::count;
use crate::report::{Format, Hidden, Printer, Report, Source, json};
use crate::text::span::Mistake;
use crate::text::wording::printable;

pub struct Batch<'a> {
    args: &'a Args,
    request: Request,
    format: Format,
    /// Sorted by name.
    reports: Vec<Report>,
    hidden: Hidden,
    /// The name of each baseline that was written, with its number of findings.
    written: Vec<(String, usize)>,
}

impl<'a> Batch<'a> {
    pub fn new(args: &'a Args) -> io::Result<Batch<'a>> {
        let mut batch = Batch {
            args,
            request: args.query.request(),
            format: args.format.unwrap_or(Format::Text),
            reports: Vec::new(),
            hidden: Hidden::default(),
            written: Vec::new(),
        };
        match Projects::new(args, None) {
            Ok(projects) => batch.run(&Arc::new(projects))?,
            Err(refusal) => batch.reports.push(*refusal),
        }
        Ok(batch)
    }

    fn run(&mut self, projects: &Arc<Projects>) -> io::Result<()> {
        let (args, current_folder) = (self.args, &projects.current_folder);
        let configured = || projects.of_folder(current_folder)?.config.output_format;
        self.format = args.format.or_else(configured).unwrap_or(Format::Text);
        // The summary counts the notes that it hides.
        self.request.notes = args.verbose || self.has_summary() && self.is_lint();
        self.request.only_counts_notes = !args.verbose;
        let (inputs, refusals) = discover::inputs(args, projects, &self.request);
        self.reports = refusals;
        self.reports.extend(projects.take_refusals());
        if args.write_baseline && inputs.iter().all(|input| input.baseline.is_none()) {
            self.reports.push(no_baseline_named());
            return Ok(());
        }
        let analysed = self.analyse(inputs, current_folder)?;
        self.apply_baselines(analysed, current_folder);
        if matches!(self.format, Format::Sarif | Format::Github) {
            self.name_from_repository(current_folder);
        }
        self.reports.sort_by(|a, b| a.source.name.cmp(&b.source.name));
        unmet::excuse_assumption(&mut self.reports);
        if let Some(failure) = unmet::option(&self.request, &self.reports) {
            self.reports.iter_mut().for_each(|report| report.outcome.emitted.clear());
            self.reports.push(Report::failed(Source::default(), failure));
        }
        Ok(())
    }

    fn analyse(
        &self,
        inputs: Vec<Input>,
        current_folder: &Path,
    ) -> io::Result<Vec<(Input, Report)>> {
        let waits_for_keys = inputs.iter().any(|i| i.path.is_none()) && io::stdin().is_terminal();
        let show_progress = !self.args.quiet && !waits_for_keys && stderr().is_terminal();
        let caches = BTreeSet::from_iter(inputs.iter().filter_map(|input| input.cache.clone()));
        let disk = Disk::default();
        let analyse = |input: &Input| {
            let mut report = input.analyse(&disk).pruned(self.args.verbose);
            report.cite(|path| {
                Some(Source::new(files::shown(current_folder, path), disk.text(path)))
            });
            report
        };
        let analysed = workers::analyse_all(inputs, analyse, show_progress);
        // The process is about to end, and freeing every parsed module would only delay that.
        std::mem::forget(disk);
        caches.iter().for_each(|folder| drop(cache::tidy(folder)));
        analysed
    }

    /// Keeps the reports, without what their baselines list.
    fn apply_baselines(&mut self, analysed: Vec<(Input, Report)>, current_folder: &Path) {
        let listings = analysed.iter().filter_map(|(input, _)| input.baseline.as_ref());
        let paths = listings.map(|listing| listing.path.as_path());
        let mut baselines = Baselines::read(paths, current_folder, self.args.write_baseline);
        if self.args.write_baseline {
            self.written = baselines.write(&analysed);
        }
        for (input, mut report) in analysed {
            self.hidden.notes += report.hidden_notes;
            self.hidden.in_baseline += baselines.filter(&input, &mut report);
            self.reports.push(report);
        }
        self.reports.extend(baselines.refusals);
    }

    /// Services take a path to start at the root of the repository, wherever ocfind was run.
    fn name_from_repository(&mut self, current_folder: &Path) {
        let workspace = std::env::var_os("GITHUB_WORKSPACE").map(PathBuf::from);
        let roots = [files::repository(current_folder), workspace.as_deref()];
        let rename = |name: &str| {
            let path = files::absolute(current_folder, Path::new(name));
            let holds = |root: &&Path| root.is_absolute() && path.starts_with(root);
            let root = roots.into_iter().flatten().find(holds).or_else(|| files::repository(&path));
            Some(files::relative(root.filter(|_| name != "-")?, &path))
        };
        self.reports.iter_mut().for_each(|report| report.source.rename(&rename));
    }

    fn is_lint(&self) -> bool {
        self.request.question == Question::Lint && self.request.emit.is_none()
    }

    fn has_summary(&self) -> bool {
        self.format == Format::Text && !self.args.quiet
    }

    fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.reports.iter().map(|report| &report.outcome)
    }

    fn has_failed(&self) -> bool {
        self.outcomes().any(|outcome| !outcome.failures.is_empty())
    }

    fn analysed_files(&self) -> usize {
        let analysed = |outcome: &&Outcome| outcome.failures.is_empty() || outcome.has_results();
        self.outcomes().filter(analysed).count()
    }

    pub fn print(&self) -> io::Result<()> {
        let colour = self.args.color;
        if self.args.query.emit == Some(Emission::Tests) {
            print(stdout(), colour, |to| write!(to.out, "{}", self.tests()))?;
        } else if self.request.emit.is_some() {
            print(stdout(), colour, |to| {
                let mut emitted = self.outcomes().flat_map(|outcome| &outcome.emitted);
                emitted.try_for_each(|emitted| writeln!(to.out, "{}", emitted.text.trim_end()))
            })?;
            print(stderr(), colour, |to| Format::Text.write(&self.reports, to.out, to.colour))?;
        } else {
            print(stdout(), colour, |to| self.report(to))?;
        }
        print(stderr(), colour, |to| to.failures(&self.reports))
    }

    fn tests(&self) -> String {
        let findings = self.reports.iter().flat_map(|Report { source, outcome, .. }| {
            outcome.diagnostics.iter().map(|diagnostic| {
                let line = source.line_index(diagnostic.span.start) + 1;
                pytest::Finding { path: &source.name, line, diagnostic }
            })
        });
        pytest::file(&findings.collect::<Vec<_>>())
    }

    fn report(&self, to: &mut Printer) -> io::Result<()> {
        let is_for_people = matches!(self.format, Format::Text | Format::Concise);
        match self.format {
            _ if self.args.query.preconditions && is_for_people => return self.preconditions(to),
            Format::Json if self.args.statistics => json::write(&self.reports, true, to.out)?,
            _ if self.args.statistics => to.statistics(&self.reports)?,
            format => format.write(&self.reports, to.out, to.colour)?,
        }
        if self.has_summary() { self.summary(to) } else { Ok(()) }
    }

    /// Of the findings only syntax errors are shown, since they explain a gap in the list.
    fn preconditions(&self, to: &mut Printer) -> io::Result<()> {
        for Report { source, outcome, .. } in &self.reports {
            let mut mistakes = outcome.diagnostics.iter().filter(|found| found.code == SYNTAX);
            mistakes.try_for_each(|found| to.diagnostic(source, found))?;
        }
        let is_named = self.request.scope != Scope::Everything;
        to.preconditions(&self.reports, self.args.verbose || is_named)?;
        let files = self.analysed_files();
        if self.has_summary() && !is_named && (files > 0 || !self.has_failed()) {
            to.preconditions_summary(&self.reports, files)?;
        }
        Ok(())
    }

    /// There is no summary after answers, and no "no findings" beside a failure.
    fn summary(&self, to: &mut Printer) -> io::Result<()> {
        for (name, number) in &self.written {
            writeln!(to.out, "Wrote {} to {}.", count(*number, "finding"), printable(name))?;
        }
        let files = self.analysed_files();
        let answered = self.outcomes().any(|o| !o.answers.is_empty() || !o.sentences.is_empty());
        if self.outcomes().any(|outcome| !outcome.diagnostics.is_empty()) && !answered {
            to.summary(&self.reports, files, self.hidden)
        } else if answered || self.has_failed() || !self.written.is_empty() {
            Ok(())
        } else if files == 0 {
            writeln!(to.out, "No Python files to check.")
        } else if self.is_lint() {
            to.summary(&self.reports, files, self.hidden)
        } else {
            writeln!(to.out, "Nothing to check for this property in {}.", count(files, "file"))
        }
    }

    pub fn status(&self) -> u8 {
        let mut diagnostics = self.outcomes().flat_map(|outcome| &outcome.diagnostics);
        if self.has_failed() {
            FAILED
        } else if !self.args.exit_zero && diagnostics.any(|found| found.severity > Severity::Note) {
            FINDINGS
        } else {
            CLEAN
        }
    }
}

fn no_baseline_named() -> Report {
    let mistake = Mistake::of_whole("there is no file to check that has a baseline").with_help(
        "name one with `--baseline FILE`, or with the key `baseline` of `[tool.ocfind]`",
    );
    Report::failed(Source::default(), Failure::option("--write-baseline", "", mistake))
}
