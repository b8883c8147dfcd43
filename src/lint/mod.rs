//! The lint: of all that can go wrong, it reports what is worth a person's attention.
//!
//! For each function, `search` has the evaluator run calls that `inputs` makes, and `prover` adds
//! the engine's. `severity` grades what goes wrong, `message` words it, and `fix` looks for a remedy.

mod calls;
mod code;
mod fix;
mod function;
pub mod ignore;
mod inputs;
mod message;
mod prover;
pub mod pytest;
mod search;
mod severity;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::cmp::Reverse;

use self::code::Code;
use self::search::Runner;
use crate::arith::Condition;
use crate::automaton::Tracking;
use crate::cfg::{Function, Hazards};
use crate::check::Check;
use crate::check::diagnostic::{Diagnostic, Severity};
use crate::python::project::{Def, Project};
use crate::python::{self, LowerOptions, Lowering, Purpose};
use crate::text::span::Span;

#[derive(Clone)]
pub struct Options {
    pub checks: Vec<Check>,
    pub notes: Notes,
    /// Whether findings get their conditions, guards and fixes.
    pub remedies: bool,
    pub tracking: Tracking,
    /// A Python condition on the parameters.
    pub assumption: Option<String>,
}

/// What becomes of the findings of the severity `note`. It changes no other finding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notes {
    Dropped,
    /// They are kept, but the engine is not asked for their conditions.
    Counted,
    Explained,
}

/// The lint of one file.
pub struct Lint<'p> {
    code: Code<'p>,
    runner: Runner<'p>,
    lowering: Lowering<'p>,
    signatures: inputs::Cache,
    fixes_tried: Cell<usize>,
    options: Options,
}

/// A diagnostic as the search of one function gives it. It may lie in another of the same file.
pub struct Finding {
    diagnostic: Diagnostic,
    /// The calls that led to the fault, and then the fault.
    path: Vec<Span>,
}

impl<'p> Lint<'p> {
    pub fn new(project: &'p Project<'p>, options: Options) -> Lint<'p> {
        Lint {
            code: Code::new(project),
            runner: Runner::new(project),
            lowering: Lowering::new(project),
            signatures: inputs::Cache::default(),
            fixes_tried: Cell::new(0),
            options,
        }
    }

    /// `None` past a limit, or if the assumption is not about this function.
    fn lower(&self, def: Def<'p>) -> Option<(Function, Condition)> {
        let assumption = self.options.assumption.as_deref();
        let options = LowerOptions { purpose: Purpose::Lint, hazards: Hazards::NONE, assumption };
        let function = self.lowering.lower(def, options).ok()?;
        let condition = assumption.map(|text| python::condition(text, &function.parameters));
        Some((function, condition.unwrap_or(Ok(Condition::TRUE)).ok()?))
    }
}

/// The diagnostics of a file, from the findings of all its functions: one for each place.
pub fn merge(mut findings: Vec<Finding>) -> Vec<Diagnostic> {
    let is_error = |it: &&Finding| it.diagnostic.severity == Severity::Error;
    let errors: Vec<Span> = findings.iter().filter(is_error).map(|it| it.diagnostic.span).collect();
    // An error on the way is the cause, and is enough.
    findings.retain(|it| {
        !it.path.iter().any(|span| *span != it.diagnostic.span && errors.contains(span))
    });
    findings.sort_by_key(|Finding { diagnostic, path }| {
        let supposes = diagnostic.witness.as_ref().is_none_or(|it| !it.supposing.is_empty());
        (diagnostic.span, diagnostic.code, Reverse(diagnostic.severity), supposes, path.len())
    });
    findings.dedup_by_key(|it| (it.diagnostic.span, it.diagnostic.code));
    findings.into_iter().map(|it| it.diagnostic).collect()
}
