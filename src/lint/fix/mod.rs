//! Finds a small edit after which a function has lost a finding and gained none.

mod edits;

use super::inputs::{Example, Trial};
use super::search::Failure;
use super::severity::Graded;
use super::{Lint, Options};
use crate::arith::{Budget, schedule};
use crate::check::Check;
use crate::check::diagnostic::{Edit, Severity};
use crate::python::eval::{Datum, Verdict};
use crate::python::project::Def;
use crate::text::span::Span;

/// The most findings of one file that fixes are tried for, since each try reads the file again.
const FINDING_LIMIT: usize = 40;
/// The most edits that are tried for one finding, and analysed in full.
const TRIED_LIMIT: usize = 12;
const ANALYSED_LIMIT: usize = 2;
/// The steps that reading one byte of the edited file counts for.
const STEPS_FOR_BYTE: usize = 4;

/// What is known of the function before it is edited.
pub struct Before<'b, 'p> {
    /// The function whose search made the finding.
    pub entry: Def<'p>,
    pub examples: &'b [Example],
    /// Trials that returned, with their results.
    pub results: &'b [(Trial, Datum)],
    /// The places of all its warnings and errors.
    pub findings: &'b [(Span, Check)],
}

impl<'p> Lint<'p> {
    pub(super) fn fix(
        &self,
        graded: &Graded,
        before: &Before<'_, 'p>,
        budget: &Budget,
    ) -> Option<Edit> {
        let mut candidates = edits::candidates(&self.code, graded);
        candidates.retain(|edit| edit.span.file == before.entry.module.file());
        self.fixes_tried.update(|it| it + usize::from(!candidates.is_empty()));
        (self.fixes_tried.get() <= FINDING_LIMIT).then_some(())?;
        let mut scored = Vec::new();
        for edit in candidates.into_iter().take(TRIED_LIMIT) {
            let score = self.edited(&edit, budget, |lint| {
                lint.changed_results(&graded.failure, before, budget)
            });
            scored.extend(score.flatten().map(|score| (score, edit)));
            if scored.last().is_some_and(|(score, _)| *score == 0) {
                break;
            }
        }
        scored.sort_by_key(|(score, _)| *score);
        let is_clean = |edit: &Edit| {
            self.edited(edit, budget, |lint| lint.is_mended(edit, &graded.failure, before, budget))
                == Some(true)
        };
        scored.into_iter().map(|(_, edit)| edit).take(ANALYSED_LIMIT).find(is_clean)
    }

    /// Runs `work` on the lint of the edited file. `None` if that is no Python, or too costly.
    fn edited<T>(
        &self,
        edit: &Edit,
        budget: &Budget,
        work: impl for<'e> FnOnce(&Lint<'e>) -> T,
    ) -> Option<T> {
        let mut text = self.code.project.main().text().to_owned();
        budget.spend(text.len() * STEPS_FOR_BYTE).ok()?;
        text.replace_range(edit.span.start..edit.span.end, &edit.text);
        let options =
            Options { notes: super::Notes::Dropped, remedies: false, ..self.options.clone() };
        self.code.project.with_main_text(&text, |project| {
            project.main().syntax_errors().is_empty().then(|| work(&Lint::new(project, options)))
        })
    }

    /// How many of the calls that returned now give something else. `None` if the witness still
    /// goes wrong, or an example of the docstring does not give what it says.
    fn changed_results(
        &self,
        failure: &Failure,
        before: &Before,
        budget: &Budget,
    ) -> Option<usize> {
        let verdict =
            |trial: &Trial| self.runner.run_within(trial, schedule::ONE_LONG_RUN, budget).verdict;
        matches!(verdict(&failure.trial), Verdict::Returned(_)).then_some(())?;
        let has_result = self
            .code
            .project
            .main()
            .def_at(before.entry.name_span())
            .is_some_and(|it| self.code.flow(it).returned().next().is_some());
        for Example { trial, output } in before.examples {
            match verdict(trial) {
                // The output may be what `print` writes.
                Verdict::Returned(Datum::None) if !has_result => {}
                Verdict::Returned(result) if !is_printed_as(&result, output) => return None,
                Verdict::Raised(_) | Verdict::Hangs(_) => return None,
                _ => {}
            }
        }
        let is_changed = |(trial, old): &&(Trial, Datum)| !matches!(verdict(trial), Verdict::Returned(new) if new == *old);
        Some(before.results.iter().filter(is_changed).count())
    }

    fn is_mended(&self, edit: &Edit, failure: &Failure, before: &Before, budget: &Budget) -> bool {
        let moved = |at: usize| {
            if at >= edit.span.end {
                at + edit.text.len() - (edit.span.end - edit.span.start)
            } else {
                at
            }
        };
        let start = moved(before.entry.name_span().start);
        let Some(entry) =
            self.code.project.main().defs().find(|def| def.name_span().start == start)
        else {
            return false;
        };
        let others = before.findings.iter().filter(|it| **it != (failure.span, failure.check));
        let allowed: Vec<_> =
            others.map(|(span, check)| (moved(span.start), check.name())).collect();
        let found = self.function(entry, budget);
        let mut shown =
            found.iter().map(|it| &it.diagnostic).filter(|it| it.severity > Severity::Note);
        shown.all(|it| allowed.contains(&(it.span.start, it.code))) && budget.left() > 0
    }
}

/// True too where it cannot be told, as for an object.
fn is_printed_as(result: &Datum, output: &str) -> bool {
    let plain = |text: &str| text.replace([' ', '\n'], "").replace('"', "'");
    let written = result.to_string();
    output.is_empty()
        || written.contains("...")
        || output.contains("...")
        || plain(&written) == plain(output)
}
