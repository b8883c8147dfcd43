//! Answers a request about a Python module, one function at a time.

mod answer;
mod emit;
mod lint;
pub mod mention;
mod safety;
mod temporal;
#[cfg(test)]
mod tests;

use self::temporal::Temporal;
use super::contain;
use crate::analysis::outcome::{Diagnostic, Failure, Outcome};
use crate::analysis::request::{Counter, Question, Request, Scope};
use crate::arith::Condition;
use crate::automaton::Tracking;
use crate::cfg::{Function, Hazards};
use crate::check::Subject;
use crate::python::project::{Def, Definition, Project};
use crate::python::{self, LowerOptions, Lowering, Purpose};
use crate::text::span::Mistake;

pub fn analyse<'p>(project: &'p Project<'p>, request: &Request) -> Outcome {
    if request.question != Question::Lint || request.emit.is_some() {
        return answers(project, request);
    }
    // The names that the options use are checked as for any other question.
    let has_names = request.assume.is_some()
        || matches!(request.scope, Scope::Named(_))
        || matches!(request.counter, Counter::Named(_));
    let mut outcome = if has_names {
        answers(project, request)
    } else {
        Outcome { diagnostics: syntax_errors(project), ..Outcome::default() }
    };
    lint::analyse(project, request, &mut outcome);
    outcome
}

fn answers<'p>(project: &'p Project<'p>, request: &Request) -> Outcome {
    let module = project.main();
    let temporal = match Temporal::of(module, request) {
        Ok(temporal) => temporal,
        Err(failure) => return Outcome { diagnostics: syntax_errors(project), ..failure.into() },
    };
    let mut analysis = Analysis {
        project,
        request,
        lowering: Lowering::new(project),
        temporal,
        outcome: Outcome::default(),
        fit: Fit::Untried,
    };
    for def in module.defs().take_while(|_| !request.cancel.is_cancelled()) {
        let Definition { name, name_span, .. } = def.definition;
        if matches!(request.scope, Scope::Named(_)) {
            analysis.outcome.seen.functions.push(name.clone());
        }
        if request.scope.covers(name, *name_span) && analysis.concerns(def) {
            let done = contain(Some(name), *name_span, || analysis.function(def));
            analysis.outcome.failures.extend(done.flatten().err());
        }
    }
    analysis.finish()
}

struct Analysis<'a, 'p> {
    project: &'p Project<'p>,
    request: &'a Request,
    lowering: Lowering<'p>,
    temporal: Option<Temporal>,
    outcome: Outcome,
    fit: Fit,
}

/// Whether some function has all the names that `--assume` uses.
enum Fit {
    Untried,
    Found,
    Missing(Mistake),
}

impl<'p> Analysis<'_, 'p> {
    /// Whether the request may be about the function, as far as can be told without lowering it.
    fn concerns(&self, def: Def<'p>) -> bool {
        let Request { emit, scope, .. } = self.request;
        let is_wanted = self.temporal.as_ref().is_none_or(|temporal| temporal.concerns(def));
        match emit {
            Some(_) => is_wanted && emit::concerns(def, scope),
            None => is_wanted || matches!(scope, Scope::Named(_)),
        }
    }

    /// What the graph is for, and what the question takes to be at risk in it.
    fn options(&self) -> LowerOptions<'_> {
        let (purpose, hazards) = match (&self.temporal, safety::checks(&self.request.question)) {
            (Some(temporal), _) => (Purpose::Temporal, temporal.hazards()),
            (_, Some(checks)) => (Purpose::Safety, checks.iter().map(|it| it.hazards()).collect()),
            _ if self.request.emit.is_some() => (Purpose::Temporal, Hazards::ALL),
            _ => (Purpose::Lint, Hazards::NONE),
        };
        LowerOptions { purpose, hazards, assumption: self.request.assume.as_deref() }
    }

    fn function(&mut self, def: Def<'p>) -> Result<(), Failure> {
        let (request, options) = (self.request, self.options());
        let budget = &request.start_budget();
        let function = &self.lowering.lower(def, options).map_err(Failure::Input)?;
        let is_asked = request.emit.is_some() || matches!(request.scope, Scope::Named(_));
        if options.purpose == Purpose::Safety
            && function.examined & options.hazards == Hazards::NONE
            && !is_asked
        {
            return Ok(());
        }
        if matches!(request.counter, Counter::Named(_)) {
            let names = function.variables.iter().filter_map(|variable| variable.name.clone());
            self.outcome.seen.counters.extend(names);
        }
        let Some(assumption) = self.assumption(function) else { return Ok(()) };
        let tracking = tracking(&request.counter);
        let (text, files) = (def.module.text(), self.project.files);
        let subject = Subject { text, files, function, tracking, assumption, budget };
        self.dispatch(&subject, def)
    }

    fn dispatch(&mut self, subject: &Subject, def: Def) -> Result<(), Failure> {
        let (request, temporal) = (self.request, self.temporal.as_ref());
        if let Some(format) = request.emit {
            let statements = def.statements();
            let emitted = emit::function(format, subject, &statements, temporal, request)?;
            self.outcome.emitted.push(emitted);
        } else if let Some(temporal) = temporal {
            temporal.analyse(subject, def, &mut self.outcome);
        } else if let Some(checks) = safety::checks(&self.request.question) {
            safety::analyse(subject, &checks, &mut self.outcome);
        }
        Ok(())
    }

    /// `None` leaves the function out.
    fn assumption(&mut self, function: &Function) -> Option<Condition> {
        let Some(text) = &self.request.assume else { return Some(Condition::TRUE) };
        match python::condition(text, &function.parameters) {
            Ok(condition) => {
                self.fit = Fit::Found;
                return Some(condition);
            }
            // The function that was read furthest has the most telling mistake.
            Err(new) => match &self.fit {
                Fit::Found => {}
                Fit::Missing(old) if progress(old) >= progress(&new) => {}
                _ => self.fit = Fit::Missing(new),
            },
        }
        None
    }

    fn finish(mut self) -> Outcome {
        self.outcome.diagnostics.extend(syntax_errors(self.project));
        self.outcome.seen.assumed_names = matches!(self.fit, Fit::Found);
        if let (Fit::Missing(mistake), Some(text)) = (self.fit, self.request.assume.clone()) {
            self.outcome.failures.push(Failure::Option { flag: "--assume", text, mistake });
        }
        self.outcome
    }
}

fn syntax_errors(project: &Project) -> Vec<Diagnostic> {
    project.main().syntax_errors().iter().cloned().map(Diagnostic::syntax).collect()
}

fn tracking(counter: &Counter) -> Tracking {
    match counter {
        Counter::Automatic => Tracking::Everything,
        Counter::None => Tracking::Nothing,
        Counter::Named(name) => Tracking::Only(name.clone()),
    }
}

fn progress(mistake: &Mistake) -> (bool, usize) {
    (!python::is_unknown_name(mistake), mistake.span.start)
}
