//! The format for people: answers as blocks, findings and failures with excerpts.

use std::borrow::Cow;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::style::{BOLD, CYAN, DIM, GREEN, RED, YELLOW};
use super::words::{self, Claim, Lead};
use super::{Report, Source, excerpt, failure};
use crate::analysis::outcome::{Answer, Diagnostic, Edit, Sentence, Severity};
use crate::text::span::Span;
use crate::text::wording::printable;

/// A region wider than this does not push the other's example to the right.
const ALIGNED_WIDTH: usize = 40;
/// Of a region with more characters than this, only the first `ABRIDGED_REGION` are shown.
const LONGEST_REGION: usize = 4000;
const ABRIDGED_REGION: usize = 400;
/// A fix whose lines have more bytes than this is shown by its title alone.
const LONGEST_PREVIEW: usize = 400;

pub struct Printer<'a> {
    pub out: &'a mut dyn Write,
    pub colour: bool,
}

impl Printer<'_> {
    /// Each answer is followed by the findings in its function.
    pub fn report(&mut self, Report { source, outcome, .. }: &Report) -> io::Result<()> {
        let mut diagnostics = outcome.diagnostics.iter().peekable();
        for answer in &outcome.answers {
            while let Some(found) = diagnostics.next_if(|d| d.span.start < answer.span.start) {
                self.diagnostic(source, found)?;
            }
            self.answer(source, answer)?;
        }
        diagnostics.try_for_each(|found| self.diagnostic(source, found))?;
        outcome.sentences.iter().try_for_each(|sentence| self.sentence(source, sentence))
    }

    /// The text in a style, and safe to print.
    pub(super) fn paint(&self, style: &str, text: &str) -> String {
        let text = printable(text);
        if self.colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text.into_owned() }
    }

    pub fn answer(&mut self, source: &Source, answer: &Answer) -> io::Result<()> {
        let mut about = source.line_place(answer.span.start);
        about.extend(answer.counter.iter().map(|counter| format!("   counter {counter}")));
        about.extend(answer.automaton.iter().map(|facts| format!("   class {}", facts.class)));
        let signature = self.paint(BOLD, &words::signature(answer));
        writeln!(self.out, "{signature}   {}", self.paint(DIM, &about))?;
        self.regions(answer)?;
        let mut remarks = Vec::from_iter(words::caveat(source, answer));
        remarks.extend(words::supposing(&answer.supposing));
        if let Some(facts) = &answer.automaton {
            remarks.push(words::existence(facts));
            remarks.extend(facts.remarks.iter().cloned());
            remarks.extend(facts.run.iter().map(|run| format!("a violating run: {run}")));
        }
        for remark in remarks {
            writeln!(self.out, "  {}", printable(&remark))?;
        }
        writeln!(self.out)
    }

    fn regions(&mut self, answer: &Answer) -> io::Result<()> {
        let claims = words::claims(answer);
        let phrase_width = claims.iter().map(|it| it.phrase.width()).max().unwrap_or_default();
        let widths = claims.iter().map(|claim| claim.region.width());
        let region_width = widths.filter(|&w| w <= ALIGNED_WIDTH).max().unwrap_or_default();
        let padding = |text: &str, width: usize| " ".repeat(width.saturating_sub(text.width()));
        for Claim { phrase, region, example, is_safe } in claims {
            let (region, style) = (&abridged(region), if is_safe { GREEN } else { RED });
            let (gap, painted) = (padding(phrase, phrase_width), self.paint(style, region));
            write!(self.out, "  {}{gap}   {painted}", printable(phrase))?;
            if let Some(example) = words::example(example) {
                write!(self.out, "{}    {}", padding(region, region_width), printable(&example))?;
            }
            writeln!(self.out)?;
        }
        Ok(())
    }

    fn sentence(&mut self, source: &Source, sentence: &Sentence) -> io::Result<()> {
        let place = source.line_place(sentence.span.start);
        let text = self.paint(BOLD, sentence.span.text(&source.text).trim());
        writeln!(self.out, "{text}   {}", self.paint(DIM, &place))?;
        let style = sentence.truth.map_or(YELLOW, |truth| if truth { GREEN } else { RED });
        write!(self.out, "  {}", self.paint(style, words::truth(sentence.truth)))?;
        if let Some(example) = words::example(sentence.witness.as_ref()) {
            write!(self.out, "    {}", printable(&example))?;
        }
        writeln!(self.out, "\n")
    }

    pub fn diagnostic(&mut self, source: &Source, diagnostic: &Diagnostic) -> io::Result<()> {
        let style = match diagnostic.severity {
            Severity::Error => RED,
            Severity::Warning => YELLOW,
            Severity::Note => CYAN,
        };
        let kind = format!("{}[{}]", words::severity(diagnostic.severity), diagnostic.code);
        self.heading(style, &kind, &diagnostic.message)?;
        let frames = excerpt::frames(source, diagnostic.span, &diagnostic.labels, self.colour);
        self.out.write_all(frames.as_bytes())?;
        for (lead, text) in words::remarks(diagnostic) {
            self.remark(lead.name(), &text)?;
            if let (Lead::Fix, Some(fix)) = (lead, &diagnostic.fix) {
                self.preview(source, fix)?;
            }
        }
        writeln!(self.out)
    }

    fn heading(&mut self, style: &str, kind: &str, message: &str) -> io::Result<()> {
        writeln!(self.out, "{}: {}", self.paint(style, kind), self.paint(BOLD, message))
    }

    fn remark(&mut self, lead: &str, text: &str) -> io::Result<()> {
        let (lead, indentation) =
            (self.paint(CYAN, &format!("{lead}:")), " ".repeat(lead.len() + 1));
        for (index, line) in text.lines().enumerate() {
            let lead = if index == 0 { &lead } else { &indentation };
            writeln!(self.out, "  {lead} {}", printable(line))?;
        }
        Ok(())
    }

    /// The lines that the edit touches, as it leaves them.
    fn preview(&mut self, source: &Source, edit: &Edit) -> io::Result<()> {
        let source = source.of(edit.span);
        let end = source.line(source.line_index(edit.span.end)).end;
        let after = Span::new(edit.span.end, end).text(&source.text);
        let edited = [source.before(edit.span.start), &edit.text, after].concat();
        if edited.len() > LONGEST_PREVIEW {
            return Ok(());
        }
        let indentation =
            edited.lines().map(|line| line.len() - line.trim_ascii_start().len()).min();
        for line in edited.lines() {
            let line = line[indentation.unwrap_or_default()..].replace('\t', "    ");
            writeln!(self.out, "       {}", self.paint(GREEN, &line))?;
        }
        Ok(())
    }

    pub fn failures(&mut self, reports: &[Report]) -> io::Result<()> {
        for failure in failure::distinct(reports) {
            let option = failure.option.map(|(flag, text)| Source::new(flag, text));
            match (failure.file.or(option.as_ref()), failure.span) {
                (Some(source), Some(span)) => {
                    self.heading(RED, "error", &failure.message)?;
                    let frames = excerpt::frames(source, span, &[], self.colour);
                    self.out.write_all(frames.as_bytes())?;
                }
                _ => self.heading(RED, "error", &failure.with_file())?,
            }
            self.remark("help", failure.help.unwrap_or_default())?;
        }
        Ok(())
    }
}

fn abridged(region: &str) -> Cow<'_, str> {
    let length = region.chars().count();
    if length <= LONGEST_REGION {
        return region.into();
    }
    let start: String = region.chars().take(ABRIDGED_REGION).collect();
    format!("{start} … (`--format json` has all {length} characters)").into()
}
