//! `--preconditions`: one line for each function of which something is known, and a count of the rest.

use std::io;

use unicode_width::UnicodeWidthStr;

use super::style::{BOLD, DIM};
use super::{Printer, Report, words};
use crate::analysis::outcome::Answer;
use crate::analysis::request::Check;
use crate::text::wording::printable;

/// A wider place or signature does not push the other lines to the right.
const ALIGNED_WIDTH: usize = 44;
/// Nobody reads a longer condition in a list.
const LONGEST_CONDITION: usize = 200;

/// What is known of one function, from the most to the least telling.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Knowledge {
    Exact,
    Necessary,
    /// Outside `holds`, some results of unknown calls make the function go wrong.
    Complete,
    /// Most of these only say that a loop with no turns is safe.
    Sufficient,
    AlwaysFails,
    /// It does nothing but raise, as an abstract method does.
    AlwaysRaises,
    Safe,
    Nothing,
}

impl Knowledge {
    fn of(report: &Report, answer: &Answer) -> Knowledge {
        let only_raises = || {
            let all = report.outcome.diagnostics.iter();
            let mut own = all.filter(|found| found.function.as_ref() == Some(&answer.name));
            own.all(|found| found.code == Check::Raise.name())
        };
        match (answer.holds.as_str(), answer.fails.as_str()) {
            ("True", _) => Knowledge::Safe,
            ("False", "False") => Knowledge::Nothing,
            ("False", _) if answer.exact && only_raises() => Knowledge::AlwaysRaises,
            ("False", _) if answer.exact => Knowledge::AlwaysFails,
            (_, "False") if answer.exact => Knowledge::Safe,
            _ if answer.exact => Knowledge::Exact,
            (_, "False") if answer.complete => Knowledge::Complete,
            (_, "False") => Knowledge::Sufficient,
            _ => Knowledge::Necessary,
        }
    }

    fn is_telling(self) -> bool {
        use Knowledge::*;
        matches!(self, Exact | Necessary | Complete | AlwaysFails)
    }

    fn in_words(self, report: &Report, answer: &Answer) -> String {
        let claim = match self {
            Knowledge::Exact => format!("needs {}", condition(&answer.holds)),
            Knowledge::Necessary => format!("needs at least {}", condition(&answer.not_fails)),
            Knowledge::Complete => format!("may fail unless {}", condition(&answer.holds)),
            Knowledge::Sufficient => format!("is safe when {}", condition(&answer.holds)),
            Knowledge::AlwaysFails => "always fails or hangs".to_owned(),
            Knowledge::AlwaysRaises => "always raises".to_owned(),
            Knowledge::Safe => "needs nothing".to_owned(),
            Knowledge::Nothing => "nothing is known".to_owned(),
        };
        match words::reason(&report.source, answer) {
            Some(reason) => format!("{claim}; {reason}"),
            None => claim,
        }
    }
}

fn condition(region: &str) -> String {
    match region.chars().count() {
        length if length <= LONGEST_CONDITION => region.to_owned(),
        length => format!("a condition of {length} characters, which `--format json` prints"),
    }
}

/// The signature, without its last parameters if it is too wide.
fn signature(answer: &Answer) -> String {
    let whole = words::signature(answer);
    let cuts = whole.match_indices(", ").map(|(at, _)| format!("{}, …)", &whole[..at]));
    let shortened = cuts.take_while(|cut| cut.width() <= ALIGNED_WIDTH).last();
    shortened.filter(|_| whole.width() > ALIGNED_WIDTH).unwrap_or(whole)
}

fn classified(reports: &[Report]) -> impl Iterator<Item = (&Report, &Answer, Knowledge)> {
    reports.iter().flat_map(|report| {
        let answers = report.outcome.answers.iter();
        answers.map(move |answer| (report, answer, Knowledge::of(report, answer)))
    })
}

impl Printer<'_> {
    /// With `all`, the functions of which there is little to say are listed too.
    pub fn preconditions(&mut self, reports: &[Report], all: bool) -> io::Result<()> {
        let listed = classified(reports).filter(|(.., known)| all || known.is_telling());
        let rows = Vec::from_iter(listed.map(|(report, answer, known)| {
            let place = report.source.line_place(answer.span.start);
            let row = [place, signature(answer), known.in_words(report, answer)];
            row.map(|text| printable(&text).into_owned())
        }));
        let padding = |column: usize| {
            let widths = rows.iter().map(|row| row[column].width());
            let widest = widths.filter(|&width| width <= ALIGNED_WIDTH).max().unwrap_or_default();
            move |text: &str| " ".repeat(widest.saturating_sub(text.width()) + 3)
        };
        let (after_place, after_signature) = (padding(0), padding(1));
        for [place, signature, claim] in &rows {
            let place = self.paint(DIM, place) + &after_place(place);
            let signature = self.paint(BOLD, signature) + &after_signature(signature);
            writeln!(self.out, "{place}{signature}{claim}")?;
        }
        Ok(())
    }

    pub fn preconditions_summary(&mut self, reports: &[Report], files: usize) -> io::Result<()> {
        let known = Vec::from_iter(classified(reports).map(|(.., known)| known));
        let parts = [
            (Knowledge::Exact, "with an exact precondition"),
            (Knowledge::Necessary, "with a necessary one"),
            (Knowledge::Complete, "that may fail outside one"),
            (Knowledge::AlwaysFails, "always failing"),
            (Knowledge::Sufficient, "with only a sufficient one"),
            (Knowledge::Safe, "needing nothing"),
            (Knowledge::AlwaysRaises, "always raising"),
            (Knowledge::Nothing, "of which nothing is known"),
        ];
        let counted = parts.into_iter().filter_map(|(kind, words)| {
            let number = known.iter().filter(|&&it| it == kind).count();
            (number > 0).then(|| format!("{number} {words}"))
        });
        let (counted, files) = (Vec::from_iter(counted).join(", "), words::count(files, "file"));
        if known.is_empty() {
            return writeln!(self.out, "Nothing to check in {files}.");
        }
        let gap = if known.iter().any(|it| it.is_telling()) { "\n" } else { "" };
        let functions = words::count(known.len(), "function");
        writeln!(self.out, "{gap}{functions} with something to check in {files}: {counted}.")
    }
}
