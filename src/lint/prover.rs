//! What the lint asks the engine. A function is lowered only when there is such a question.

use std::cell::OnceCell;

use super::Lint;
use super::inputs::{Term, Trial};
use super::search::Failure;
use crate::arith::{Budget, Condition, Int, Valuation, Var, schedule};
use crate::cfg::{Function, Operation, Parameter, ParameterKind};
use crate::check::diagnostic::{Edit, Label};
use crate::check::subject::quote;
use crate::check::{Check, Finding, Site, Subject, forced};
use crate::python::project::Def;
use crate::text::span::Span;

pub struct Prover<'a, 'p> {
    lint: &'a Lint<'p>,
    def: Def<'p>,
    budget: &'a Budget,
    lowered: OnceCell<Option<(Function, Condition)>>,
}

/// A place at which the engine has a call that is sure to go wrong.
pub struct Candidate {
    pub span: Span,
    pub check: Check,
    pub operation: Option<Operation>,
    /// The values of that call which have a say.
    pub example: Vec<(Parameter, Int)>,
}

/// What the engine adds to a diagnostic.
#[derive(Default)]
pub struct Explanation {
    /// When it goes wrong: Python in backticks, and what the locals in that stand for.
    pub condition: Option<String>,
    /// When it does not, if ordinary calls are among those.
    pub requirement: Option<String>,
    pub guard: Option<Edit>,
    pub labels: Vec<Label>,
    /// Why the loop never ends in the failure's own call.
    pub cause: Option<String>,
}

impl<'a, 'p> Prover<'a, 'p> {
    pub fn new(lint: &'a Lint<'p>, def: Def<'p>, budget: &'a Budget) -> Prover<'a, 'p> {
        Prover { lint, def, budget, lowered: OnceCell::new() }
    }

    fn subject(&self) -> Option<Subject<'_>> {
        let (function, assumption) =
            self.lowered.get_or_init(|| self.lint.lower(self.def)).as_ref()?;
        let (tracking, assumption) = (self.lint.options.tracking.clone(), assumption.clone());
        Some(Subject {
            text: self.def.module.text(),
            files: self.lint.code.project.files,
            function,
            tracking,
            assumption,
            budget: self.budget,
        })
    }

    /// Asks about the engine's finding at the failure's place, if it has one.
    fn about<T>(&self, failure: &Failure, ask: impl FnOnce(&Finding) -> T) -> Option<T> {
        let subject = &self.subject()?;
        let site = site_of(subject, failure)
            .filter(|site| forced::may_be_forced(subject.function, site.node))?;
        let solution = subject.within(schedule::LINT_QUESTION, |it| it.avoid(&[site]));
        Finding::all(subject, &[site], &solution).iter().find(|it| it.is_sure).map(ask)
    }

    pub fn fails_for_some_arguments(&self, failure: &Failure) -> bool {
        self.about(failure, |_| ()).is_some()
    }

    pub fn fails_in_every_call(&self, failure: &Failure) -> bool {
        self.about(failure, |finding| finding.is_certain()) == Some(true)
    }

    /// Whether no run gets past the function's own statement that leads to the failure.
    pub fn fails_whenever_reached(&self, failure: &Failure) -> bool {
        self.subject().is_some_and(|subject| {
            let site = site_of(&subject, failure);
            site.is_some_and(|site| {
                subject.within(schedule::LINT_QUESTION, |it| forced::is_never_passed(it, &site))
            })
        })
    }

    /// The function's own places of these checks that some call is sure to go wrong at.
    pub fn candidates(&self, checks: &[Check]) -> Vec<Candidate> {
        let Some(subject) = &self.subject() else { return Vec::new() };
        let mut sites = Site::all(subject.function);
        self.budget.part(schedule::LINT_SITES, |part| {
            sites.retain(|site| {
                checks.contains(&site.check)
                    && site.origin == site.span
                    && !site.fault.is_some_and(|fault| fault.is_precondition)
                    && part.spend(subject.function.graph.node_count()).is_ok()
                    && forced::may_be_forced(subject.function, site.node)
            });
        });
        // Loops and faults are asked about apart, so that doubt about the one spares the other.
        let (faults, loops): (Vec<Site>, Vec<Site>) =
            sites.iter().partition(|site| site.fault.is_some());
        let findings = [faults, loops].into_iter().filter(|it| !it.is_empty()).flat_map(|group| {
            let solution = subject.within(schedule::LINT_QUESTION, |it| it.avoid(&group));
            Finding::all(subject, &group, &solution)
        });
        let candidate = |finding: Finding| {
            let value = |var: Var| {
                (subject.function.parameters[var.index()].clone(), finding.example.get(var))
            };
            let Site { span, check, fault, .. } = finding.site;
            let example = finding.causes().into_iter().map(value).collect();
            Candidate { span, check, operation: fault.map(|it| it.operation()), example }
        };
        findings.filter(|finding| finding.is_sure).map(candidate).collect()
    }

    /// If the trial calls another function, its arguments say nothing of this one's.
    pub fn explain(&self, failure: &Failure, is_called_directly: bool) -> Explanation {
        let explain = |finding: &Finding| {
            let at = valuation(&failure.trial, finding).filter(|_| is_called_directly);
            // A part of the failing calls that leaves out the witness would only mislead.
            let is_shown = at.as_ref().map_or(finding.is_whole, |at| finding.fails.contains(at));
            let region = is_shown.then(|| finding.region()).flatten();
            let condition = region.as_ref().and_then(|it| it.fails.clone());
            let locals = locals(finding);
            // A local has no value yet where a guard would stand, and the witness does not show it.
            let region = region.filter(|_| locals.is_empty());
            Explanation {
                condition: condition.map(|it| format!("`{it}`{locals}")),
                guard: region
                    .as_ref()
                    .filter(|_| finding.is_whole)
                    .and_then(|it| finding.guard(it)),
                cause: at
                    .filter(|_| is_shown && locals.is_empty())
                    .and_then(|at| finding.cause_at(&at)),
                requirement: region.and_then(|it| it.requirement),
                labels: finding.counter_labels(),
            }
        };
        self.about(failure, explain).unwrap_or_default()
    }
}

/// Says what the locals are that have a say, as in ", where `words = text.split()`".
fn locals(finding: &Finding) -> String {
    let (Subject { function, files, .. }, causes) = (finding.subject, finding.causes());
    let defined = function.hidden.iter().filter(|it| causes.contains(&it.var)).map(|it| {
        quote(&format!(
            "{} = {}",
            function.parameters[it.var.index()].subject,
            files.text(it.value)
        ))
    });
    let defined = defined.collect::<Vec<_>>().join(" and ");
    if defined.is_empty() { defined } else { format!(", where {defined}") }
}

/// A callee that is called in several places has a site for each.
fn site_of<'a>(subject: &Subject<'a>, failure: &Failure) -> Option<Site<'a>> {
    let is_same = |site: &Site| {
        (site.check, site.origin) == (failure.check, failure.span)
            && failure.path().any(|it| it == site.span)
    };
    Site::all(subject.function).into_iter().find(is_same)
}

/// The trial's own values for the parameters that have a say. `None` if one is no argument.
fn valuation(trial: &Trial, finding: &Finding) -> Option<Valuation> {
    let causes = finding.causes();
    let value = |(parameter, var): (&Parameter, Var)| {
        let size = |term: &Term| term.integer().or(term.length().map(|it| it as i64));
        let given =
            trial.argument(&parameter.subject).and_then(|term| match (term, parameter.kind) {
                (_, ParameterKind::IsNone) => Some(i64::from(*term == Term::None)),
                (Term::Bool(truth), _) => Some(i64::from(*truth)),
                (_, ParameterKind::Truth) => size(term).map(|it| i64::from(it != 0)),
                _ => size(term),
            });
        let is_hidden = finding.subject.function.hidden.iter().any(|it| it.var == var);
        let otherwise = || (is_hidden || !causes.contains(&var)).then(|| finding.example.get(var));
        Some((var, given.map(Int::new).or_else(otherwise)?))
    };
    finding.subject.function.parameters.iter().zip((0..).map(Var)).map(value).collect()
}
