//! A function under analysis, with all that a question about it needs.

use super::Site;
use crate::arith::{Budget, Condition, Part, Set, schedule};
use crate::automaton::Tracking;
use crate::cfg::{self, Function, NodeId};
use crate::python::project::Files;
use crate::synthesis::{Goal, Problem, Regions, Solution};
use crate::text::span::Span;
use crate::text::wording::cite;

#[derive(Clone)]
pub struct Subject<'a> {
    /// The source text of its module.
    pub text: &'a str,
    /// The files of the code that it calls.
    pub files: &'a Files<'a>,
    pub function: &'a Function,
    pub tracking: Tracking,
    pub assumption: Condition,
    /// What is left for all questions about it.
    pub budget: &'a Budget,
}

impl Subject<'_> {
    pub fn problem(&self) -> Problem<'_> {
        let Subject { function, tracking, assumption, .. } = self.clone();
        Problem { function, tracking, assumption }
    }

    /// Runs `work` on a part of the budget.
    pub fn within<T>(&self, part: Part, work: impl FnOnce(&Subject) -> T) -> T {
        self.budget.part(part, |budget| work(&Subject { budget, ..self.clone() }))
    }

    /// Runs `work`, which only puts a result into words, on the reserve.
    pub fn wording<T>(&self, work: impl FnOnce(&Budget) -> T) -> T {
        self.budget.reserved(schedule::WORDING_OF_FINDING, work)
    }

    /// For which arguments nothing goes wrong at these sites.
    pub fn avoid(&self, sites: &[Site]) -> Solution {
        let nodes = |is_fault: bool| {
            sites.iter().filter(|it| it.fault.is_some() == is_fault).map(|it| it.node).collect()
        };
        self.problem().avoid(&Goal { faults: nodes(true), loops: nodes(false) }, self.budget)
    }

    pub fn avoid_end(&self, end: NodeId) -> Regions {
        self.problem().avoid(&Goal { faults: vec![end], loops: vec![] }, self.budget).regions
    }

    /// Every valuation, whatever is assumed.
    pub fn domain(&self) -> Set {
        cfg::domain(&self.function.parameters).into()
    }

    /// Whether the region is proved to hold every valuation.
    pub fn is_everything(&self, region: &Set) -> bool {
        self.wording(|budget| self.domain().is_within(region, budget)) == Ok(true)
    }

    /// Whether it is the module's own code, which has no `def`.
    pub fn is_top_level(&self) -> bool {
        self.function.name_span.end == 0
    }

    pub fn quote(&self, span: Span) -> String {
        quote(self.files.text(span))
    }
}

/// Code in backticks, on one short line.
pub fn quote(code: &str) -> String {
    cite(&code.lines().map(str::trim).collect::<Vec<_>>().join(" "))
}
