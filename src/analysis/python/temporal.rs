//! `--reach`, `--buchi`, `--cobuchi` and `--ltl`, over the lines and the ends of a function.

use std::collections::BTreeSet;

use super::{answer, safety};
use crate::analysis::answer::member;
use crate::analysis::automata::{violating_run, violation};
use crate::analysis::outcome::{Answer, Diagnostic, Failure, Label, Outcome, Valuation};
use crate::analysis::property::Property;
use crate::analysis::request::{Check, Request, Scope};
use crate::arith::{Budget, schedule};
use crate::automaton::{EXIT, line_label, refine_lines};
use crate::cfg::Hazards;
use crate::check::Subject;
use crate::python::project::{Def, Module};
use crate::text::span::{Mistake, Span};
use crate::text::wording::{cite, unknown_name};

pub struct Temporal {
    pub property: Property,
    /// The lines that the formula names.
    lines: BTreeSet<usize>,
    /// Whether one function was asked for.
    is_singled_out: bool,
}

/// The labels that every function has: one for all its ends, and one for each kind of fault.
pub fn end_labels<'a>() -> impl Iterator<Item = &'a str> {
    [EXIT].into_iter().chain(Check::FAULTS.map(|check| check.name()))
}

impl Temporal {
    /// `None` for another kind of question, or if the function that is asked for is elsewhere.
    pub fn of(module: &Module, request: &Request) -> Result<Option<Temporal>, Failure> {
        if safety::checks(&request.question).is_some() {
            return Ok(None);
        }
        let Some(property) = Property::of(&request.question)? else { return Ok(None) };
        let is_asked = |it: &Def| request.scope.covers(&it.definition.name, it.name_span());
        let asked: Vec<Def> = module.defs().filter(is_asked).collect();
        if asked.is_empty() {
            return Ok(None);
        }
        let statements = asked.iter().flat_map(|def| def.statements());
        let known: BTreeSet<usize> = statements.map(|(line, _)| line).collect();
        let labels = property.formula.labels().into_iter();
        let lines = labels
            .filter(|(label, _)| !end_labels().any(|end| end == *label))
            .map(|(label, span)| line_of(label, span, &known, &request.scope))
            .collect::<Result<_, _>>()
            .map_err(|mistake| property.refusal(mistake))?;
        let is_singled_out = request.scope != Scope::Everything;
        Ok(Some(Temporal { property, lines, is_singled_out }))
    }

    pub fn concerns(&self, def: Def) -> bool {
        self.lines.is_empty() || !self.named_statements(def).is_empty()
    }

    /// A hang, and the faults that the formula names.
    pub fn hazards(&self) -> Hazards {
        let labels = self.property.formula.labels();
        let is_named = |check: &Check| labels.iter().any(|(label, _)| *label == check.name());
        Check::FAULTS
            .into_iter()
            .filter(is_named)
            .map(Check::hazards)
            .chain([Hazards::HANG])
            .collect()
    }

    fn named_statements(&self, def: Def) -> Vec<(usize, Span)> {
        let mut statements = def.statements();
        statements.retain(|(line, _)| self.lines.contains(line));
        statements.dedup_by_key(|(line, _)| *line);
        statements
    }

    pub fn analyse(&self, subject: &Subject, def: Def, outcome: &mut Outcome) {
        let (budget, examined) = (subject.budget, subject.function.examined);
        let is_named = !self.lines.is_empty() || self.is_singled_out;
        if subject.is_top_level() && !is_named && examined & self.hazards() == Hazards::NONE {
            return;
        }
        let solution = subject.problem().satisfy(&self.property.formula, budget);
        let is_of_note = is_named || examined.may_hang();
        if is_of_note || solution.regions.gap.is_some() || !solution.regions.fails.is_empty() {
            let answer = answer::of_function(subject, &solution, self.property.phrases("every"));
            let (fails, parameters) = (&solution.regions.fails, &subject.function.parameters);
            let finding = |at| {
                budget.reserved(schedule::RUN_OF_FUNCTION, |part| {
                    self.finding(subject, def, &answer, &at, part)
                })
            };
            outcome
                .diagnostics
                .extend(member(&answer.counterexample, fails, parameters, budget).map(finding));
            outcome.answers.push(answer);
        }
    }

    fn finding(
        &self,
        subject: &Subject,
        of: Def,
        answer: &Answer,
        at: &Valuation,
        budget: &Budget,
    ) -> Diagnostic {
        let finding = violation(&self.property, "every", answer, at);
        let label = |(line, span)| Label { span, text: line_label(line) };
        let labels = self.named_statements(of).into_iter().map(label).collect();
        // A run through an unknown might be one that no call has.
        let refined = refine_lines(subject.function, &subject.tracking, budget);
        let run = Some(at)
            .filter(|_| refined.first_unknown().is_none())
            .and_then(|at| violating_run(&refined.automaton, &self.property.formula, at, budget));
        let help = run.map(|run| format!("the run is {run}"));
        Diagnostic { function: Some(answer.name.clone()), labels, help, ..finding }
    }
}

/// The line that a label names, which must be one of the `known`.
fn line_of(
    label: &str,
    span: Span,
    known: &BTreeSet<usize>,
    scope: &Scope,
) -> Result<usize, Mistake> {
    let Ok(line) = label.trim_start_matches(|c: char| !c.is_ascii_digit()).parse::<usize>() else {
        let first = known.first().map(|&line| line_label(line));
        let names: Vec<&str> = end_labels().chain(first.as_deref()).collect();
        return Err(unknown_name(span, "label", label, &names));
    };
    let message = match scope {
        _ if line_label(line) != label => format!("there is no label {}", cite(label)),
        _ if known.contains(&line) => return Ok(line),
        Scope::Named(name) => format!("no statement of {} starts on line {line}", cite(name)),
        _ => format!("no statement of a function starts on line {line}"),
    };
    let nearest = known.iter().min_by_key(|known| known.abs_diff(line));
    let help = nearest.map(|&line| format!("did you mean `{}`?", line_label(line)));
    Err(Mistake { span, message, help })
}
