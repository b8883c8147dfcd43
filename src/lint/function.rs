//! The lint of one function, from its first runs to its diagnostics.

use super::calls::{SureCall, sure_calls};
use super::code::{Prospect, is_private, own_name};
use super::fix::Before;
use super::inputs::shape::ORDINARY;
use super::inputs::{Defaults, Entry, Example, Signatures};
use super::prover::{Candidate, Explanation, Prover};
use super::search::{Failure, Search};
use super::severity::{Graded, Grader, Reason, has_assertion_of_counter, is_supplied};
use super::{Finding, Lint, Notes, message};
use crate::arith::{Budget, schedule};
use crate::check::Check;
use crate::check::diagnostic::Severity;
use crate::python::eval::{Cause, Verdict};
use crate::python::project::Def;
use crate::python::syntax::StmtKind;

impl<'p> Lint<'p> {
    pub fn function(&self, def: Def<'p>, budget: &Budget) -> Vec<Finding> {
        if is_supplied(def) || (self.options.assumption.is_some() && self.lower(def).is_none()) {
            return Vec::new();
        }
        let (code, flow) = (&self.code, self.code.flow(def));
        let sure =
            budget.part(schedule::LINT_CALLS, |part| sure_calls(code, &self.runner, &flow, part));
        let prospect = code.prospect(def);
        let may_warn = !is_private(def) && (prospect == Prospect::Slips || code.is_way_in(def));
        let has_bad_call = !sure.is_empty() || code.may_call_badly(&flow);
        if prospect == Prospect::Nothing && !may_warn && !has_bad_call {
            return Vec::new();
        }
        let (signatures, prover) =
            (&Signatures::new(code, &self.signatures), &Prover::new(self, def, budget));
        let Some(entry) = &Entry::of(signatures, def) else {
            return sure
                .into_iter()
                .map(|call| self.unreached(def, call, prover, budget))
                .collect();
        };
        let examples = &if is_private(def) { Vec::new() } else { Example::all(signatures, def) };
        let search =
            &mut Search::new(code, &self.runner, def, entry, self.options.assumption.as_deref());
        budget.part(schedule::LINT_SEARCH, |part| {
            search.try_examples(examples, part);
            search.try_first_shapes(part);
            if may_warn || has_bad_call {
                search.explore(part);
            }
            if may_warn && prospect == Prospect::Slips {
                search.explore_without_object(part);
            }
        });
        for candidate in self.candidates(search, prover) {
            confirm(search, &candidate, budget);
        }
        let (mut findings, mut graded) = (Vec::new(), Vec::new());
        for call in sure {
            match reaching(search, &call, budget) {
                Some(failure) => {
                    graded.push(Graded { failure, reason: Reason::SureCall(call.span) })
                }
                // Every run went well without making the call, so it may be dead code.
                None if search.tally.returned == search.tally.runs => {}
                None => findings.push(self.unreached(def, call, prover, budget)),
            }
        }
        let failures = std::mem::take(&mut search.failures);
        let mut grader = Grader { code, search, prover, budget, places: failures.len() };
        let wanted =
            failures.into_iter().filter(|((_, check), _)| self.options.checks.contains(check));
        graded.extend(wanted.filter_map(|(_, failures)| grader.grade(failures)));
        // A test's own assertions are for its framework to report.
        let is_test = own_name(def).is_some_and(|name| name.starts_with("test"));
        graded.retain(|it| !(is_test && it.failure.check == Check::Assert));
        graded.retain(|it| it.reason != Reason::Note || self.options.notes != Notes::Dropped);
        let shown = graded.iter().filter(|it| it.reason != Reason::Note);
        let places: Vec<_> = shown.map(|it| (it.failure.span, it.failure.check)).collect();
        let before = Before { entry: def, examples, results: &search.results, findings: &places };
        findings.extend(
            graded.into_iter().map(|it| self.finding(def, it, prover, Some(&before), budget)),
        );
        findings.retain(|it| {
            self.options.checks.iter().any(|check| check.name() == it.diagnostic.code)
        });
        findings
    }

    /// The engine is asked where runs cannot tell: far into a loop, or where none came to an end.
    fn candidates(&self, search: &Search<'_, 'p>, prover: &Prover) -> Vec<Candidate> {
        let flow = self.code.flow(search.def);
        let has = |wanted: fn(&StmtKind) -> bool| flow.statements.iter().any(|it| wanted(&it.kind));
        let is_stuck =
            !search.has_verdicts() && !search.entry.has_receiver() && !is_private(search.def);
        let mut checks = Vec::new();
        if has(|it| matches!(it, StmtKind::While(..))) && (is_stuck || search.tally.exhausted > 0) {
            checks.push(Check::Termination);
        }
        if has_assertion_of_counter(&self.code, search.def) {
            checks.push(Check::Assert);
        }
        if is_stuck && search.def.definition.is_top_level() {
            checks.extend([Check::Index, Check::ZeroDivision]);
        }
        checks.retain(|check| {
            self.options.checks.contains(check)
                && !search.failures.keys().any(|(_, it)| it == check)
        });
        if checks.is_empty() { Vec::new() } else { prover.candidates(&checks) }
    }

    /// The error at a call that no trial came to. Its witness is that call alone.
    fn unreached(
        &self,
        def: Def<'p>,
        call: SureCall,
        prover: &Prover<'_, 'p>,
        budget: &Budget,
    ) -> Finding {
        let graded = Graded { failure: call.failure, reason: Reason::SureCall(call.span) };
        let mut finding = self.finding(def, graded, prover, None, budget);
        let line = def.module.line(call.span.start);
        finding
            .diagnostic
            .witness
            .iter_mut()
            .for_each(|it| it.supposing.push(format!("a run comes to line {line}")));
        finding
    }

    fn finding(
        &self,
        def: Def<'p>,
        mut graded: Graded,
        prover: &Prover<'_, 'p>,
        before: Option<&Before<'_, 'p>>,
        budget: &Budget,
    ) -> Finding {
        let is_note = graded.reason.severity() == Severity::Note;
        let is_explained =
            self.options.remedies && (!is_note || self.options.notes == Notes::Explained);
        if is_explained && !graded.failure.is_example {
            graded.failure = self.runner.with_keywords(graded.failure, budget);
        }
        // A condition is on the parameters of the function in which the diagnostic shows it.
        let explanation = match self.code.def_around(graded.failure.span).filter(|_| is_explained) {
            Some(owner) if owner == def => prover.explain(&graded.failure, true),
            Some(owner) => Prover::new(self, owner, budget).explain(&graded.failure, false),
            None => Explanation::default(),
        };
        let mut diagnostic = message::diagnostic(&self.code, def, &graded, explanation);
        if let Some(before) =
            before.filter(|_| is_explained && !is_note && diagnostic.span == graded.failure.span)
        {
            diagnostic.fix =
                budget.part(schedule::LINT_FIX, |part| self.fix(&graded, before, part));
        }
        Finding { diagnostic, path: graded.failure.path().collect() }
    }
}

/// A small trial in which the function makes the call, and it goes wrong.
fn reaching(search: &Search, call: &SureCall, budget: &Budget) -> Option<Failure> {
    let makes_call = |failure: &Failure| failure.stack.contains(&call.span);
    let failures = search.failures.get(&(call.failure.span, call.failure.check))?;
    let failure =
        failures.iter().filter(|it| makes_call(it)).min_by_key(|it| it.run.suppositions.len())?;
    Some(budget.part(schedule::LINT_SHRINKING, |part| search.shrunk(failure, makes_call, part)))
}

/// Has the evaluator run the engine's example. If it gives up, the proof stands, but not where an
/// object's attributes have a say: its class may rule those values out.
fn confirm(search: &mut Search, candidate: &Candidate, budget: &Budget) {
    let mut trial = search.fresh(ORDINARY[0], Defaults::Kept);
    let are_set =
        candidate.example.iter().all(|(parameter, value)| search.set(&mut trial, parameter, value));
    let run = search.run(&trial, budget);
    match &run.verdict {
        Verdict::Unknown(reason)
            if are_set
                && (reason.cause == Cause::Budget
                    || candidate
                        .example
                        .iter()
                        .all(|(it, _)| search.is_parameter(&it.subject))) =>
        {
            let Candidate { span, check, operation, .. } = *candidate;
            search.add(
                Failure {
                    trial,
                    run,
                    check,
                    operation,
                    span,
                    stack: Vec::new(),
                    is_example: false,
                },
                budget,
            );
        }
        _ => search.record(&trial, run, false, budget),
    }
}
