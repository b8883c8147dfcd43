//! Outcomes in each output format. It does no solving and opens no files.

pub mod baseline;
mod excerpt;
pub mod failure;
pub mod fingerprint;
pub mod json;
mod lines;
mod preconditions;
pub mod sarif;
mod source;
mod style;
mod summary;
#[cfg(test)]
mod tests;
mod text;
pub mod words;

use std::io::{self, Write};
use std::path::Path;

pub use source::Source;
pub use summary::Hidden;
pub use text::Printer;

use crate::analysis::outcome::{Diagnostic, Failure, Outcome, Severity};
use crate::text::span::FileId;

/// An input and what was found in it.
#[derive(Debug, Default)]
pub struct Report {
    pub source: Source,
    pub outcome: Outcome,
    pub hidden_notes: usize,
}

impl Report {
    pub fn new(source: Source, mut outcome: Outcome) -> Report {
        fingerprint::assign(&source.text, &mut outcome.diagnostics);
        Report { source, outcome, hidden_notes: 0 }
    }

    /// Keeps only what is to be printed.
    pub fn pruned(mut self, with_notes: bool) -> Report {
        let diagnostics = &mut self.outcome.diagnostics;
        let is_hidden = |found: &mut Diagnostic| !with_notes && found.severity == Severity::Note;
        self.hidden_notes += diagnostics.extract_if(.., is_hidden).count();
        if self.outcome.is_silent() {
            // Most files of a project end here, and their texts need not wait for the report.
            self.source = Source::new(self.source.name, "");
        }
        self
    }

    /// Reads the other files that the outcome points into, and frees the list of those consulted.
    pub fn cite(&mut self, read: impl Fn(&Path) -> Option<Source>) {
        for path in self.outcome.cited() {
            self.source.cite(FileId::of(path), read(path).unwrap_or_default());
        }
        self.outcome.consulted = Vec::new();
    }

    pub fn failed(source: Source, failure: Failure) -> Report {
        Report::new(source, failure.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[value(alias = "full")]
    #[serde(alias = "full")]
    Text,
    Concise,
    Json,
    Sarif,
    Github,
}

impl Format {
    pub fn write(self, reports: &[Report], out: &mut dyn Write, colour: bool) -> io::Result<()> {
        match self {
            Format::Text => {
                let mut printer = Printer { out, colour };
                reports.iter().try_for_each(|report| printer.report(report))
            }
            Format::Concise => lines::concise(reports, out),
            Format::Json => json::write(reports, false, out),
            Format::Sarif => sarif::write(reports, out),
            Format::Github => lines::github(reports, out),
        }
    }
}
