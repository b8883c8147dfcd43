//! Turns the valuations with an accepted run into the two regions of an answer, with examples.

use super::{Coverage, Succinct};
use crate::arith::{Budget, Budgeted, Cell, Description, Int, Set, Spent};
use crate::arith::{PointSearch, Valuation, Var, schedule};
use crate::automaton::Product;
use crate::synthesis::one_counter::dispatch::{Decision, DescribedRegions};
use crate::synthesis::one_counter::machine::Machine;
use crate::synthesis::one_counter::run::Lasso;
use crate::synthesis::regions::{Regions, rest_of};

/// The most that it may cost to list the complement of a region.
const COMPLEMENT_STEPS: u64 = 100_000;

/// The succinct method for a whole answer. The valuations that it has found on each side outlive
/// its budget.
pub struct RegionSearch<'a> {
    violations: &'a Product,
    succinct: Succinct,
    vars: Vec<Var>,
    domain: Set,
    points: PointSearch,
    example: Option<Valuation>,
    counterexample: Option<Valuation>,
}

impl<'a> RegionSearch<'a> {
    /// `None` unless the product is an OCA or an OCAPT, and the domain is a Presburger set.
    pub fn new(violations: &'a Product, domain: &Set) -> Option<RegionSearch<'a>> {
        let count = violations.automaton.parameters.len();
        Some(RegionSearch {
            violations,
            points: PointSearch::new(domain, count)?,
            succinct: Succinct::new(&Machine::of(violations)?)?,
            vars: (0..).map(Var).take(count).collect(),
            domain: domain.clone(),
            example: None,
            counterexample: None,
        })
    }

    /// Looks for a valuation on each side before the whole region, which can cost far more.
    pub fn decide(&mut self, budget: &Budget) -> Budgeted<Decision> {
        let mut accepting = budget.part(schedule::PARTIAL_REGION, |part| {
            self.succinct.accepting(Coverage::Partial, part)
        })?;
        if !accepting.is_complete && !self.vars.is_empty() {
            let some_holds =
                budget.part(schedule::VALUATIONS, |part| self.find_points(&accepting.region, part));
            if some_holds == Ok(false) {
                return Ok(exactly(Set::default(), self.domain.clone()));
            }
        }
        if !accepting.is_complete {
            accepting = budget.part(schedule::WHOLE_REGION, |part| {
                self.succinct.accepting(Coverage::Complete, part)
            })?;
        }
        if accepting.is_complete { self.describe(accepting.region, budget) } else { Err(Spent) }
    }

    /// Whether the property holds at some valuation, given `some` of those at which it fails. The
    /// others are proposed and decided one at a time.
    fn find_points(&mut self, some: &Description, budget: &Budget) -> Budgeted<bool> {
        self.counterexample = budget
            .part(schedule::FIRST_POINT, |part| self.points.point_inside(some, part))
            .ok()
            .flatten();
        let is_skipped = std::cell::Cell::new(false);
        let holds = |point: &Valuation| {
            let run = budget.part(schedule::ONE_VALUATION, |part| self.run_at(point, part));
            is_skipped.set(is_skipped.get() || run.is_err());
            matches!(run, Ok(None))
        };
        self.example = self.points.point_outside(some, &holds, budget)?;
        if self.example.is_none() && is_skipped.get() {
            Err(Spent)
        } else {
            Ok(self.example.is_some())
        }
    }

    fn run_at(&self, point: &Valuation, budget: &Budget) -> Budgeted<Option<Lasso>> {
        budget.spend(Machine::reading_cost(self.violations))?;
        let values: Vec<Int> = self.vars.iter().map(|&var| point.get(var)).collect();
        let machine = Machine::at(self.violations, &values);
        machine.as_ref().and_then(Succinct::new).ok_or(Spent)?.run(budget)
    }

    fn describe(&mut self, fails: Description, budget: &Budget) -> Budgeted<Decision> {
        let RegionSearch { domain, points, .. } = &*self;
        if fails.is_everything() {
            return Ok(exactly(Set::default(), domain.clone()));
        }
        let listed = budget.part(schedule::SHORTCUT, |part| fails.listed(part)).unwrap_or_default();
        let listed = budget.part(schedule::TIDYING, |part| listed.tidied(part));
        let rest = budget.part(schedule::SHORTCUT, |part| points.beyond(fails, &listed, part));
        if rest.is_nothing()
            && let Ok(holds) =
                budget.limited(COMPLEMENT_STEPS, |part| rest_of(domain, &listed, part))
        {
            return Ok(exactly(holds, listed.intersection(domain, budget)?));
        }
        let fails = Description::any([Description::Set(listed), rest]);
        let counterexample =
            match budget.part(schedule::EASY_POINT, |part| points.point_inside(&fails, part)) {
                Ok(None) => return Ok(exactly(domain.clone(), Set::default())),
                found => found.ok().flatten().or(self.counterexample.clone()),
            };
        if self.example.is_none() {
            self.example = match points.point_outside(&fails, &|_| true, budget) {
                Ok(None) => return Ok(exactly(Set::default(), domain.clone())),
                found => found.ok().flatten(),
            };
        }
        // An exact answer without a counterexample would give no finding, and so read as safe.
        let counterexample = counterexample.ok_or(Spent)?;
        let (domain, example) = (self.domain.clone(), self.example.clone());
        Ok(Decision::Described(DescribedRegions { fails, domain, example, counterexample }))
    }

    /// Adds the valuations that it found before its budget ended.
    pub fn add_examples(&self, regions: &mut Regions) {
        let sides =
            [(&mut regions.holds, &self.example), (&mut regions.fails, &self.counterexample)];
        for (region, point) in sides {
            let point = point.as_ref().filter(|point| !region.contains(point));
            region.extend(point.map(|point| Cell::only(&self.vars, point)));
        }
    }
}

fn exactly(holds: Set, fails: Set) -> Decision {
    Decision::Listed(Regions { holds, fails, gap: None })
}
