//! Chooses the methods for each question about an automaton: the whole regions, one valuation on
//! a side, the side of one valuation, and a run. The cheapest method that applies goes first.

#[cfg(test)]
mod tests;

use super::certificate::{Avoidance, Certifier};
use super::enumeration::{self, Side};
use super::machine::{Machine, filled_in};
use super::run::{Lasso, RunText, replay};
use super::succinct::{RegionSearch, Succinct};
use super::{explicit, progression};
use crate::arith::{
    Budget, Budgeted, Cell, Description, Int, Linear, Set, Valuation, Var, schedule,
};
use crate::automaton::{Automaton, AutomatonClass, Product, product};
use crate::cfg::Action;
use crate::ltl::Formula;
use crate::synthesis::regions::{Gap, Regions, domain};
use crate::synthesis::symbolic::temporal::accepted;

/// If no step has more bits than this, acceleration goes first, as its regions are shorter.
const SMALL_STEP_BITS: u64 = 6;
/// A product with more transitions is large: acceleration seldom finishes on it, so it goes last.
const MAX_SMALL_TRANSITIONS: usize = 500;
/// The steps for the search by progressions, whose runs are shorter, before the complete method.
const SHORT_RUN_STEPS: u64 = 300_000;

pub enum Decision {
    Listed(Regions),
    Described(DescribedRegions),
}

/// An exact answer whose regions have no short lists of cells, and so are written with `any(...)`.
pub struct DescribedRegions {
    /// `holds` is the rest of the domain.
    pub fails: Description,
    pub domain: Set,
    /// `None` if the budget ended before one was found.
    pub example: Option<Valuation>,
    pub counterexample: Valuation,
}

/// For which valuations every infinite run satisfies the formula.
pub fn decide(automaton: &Automaton, formula: &Formula, budget: &Budget) -> Decision {
    match PropertyQuery::new(automaton, formula, budget) {
        Ok(query) if query.is_large() && query.fails_regardless(budget) => {
            Decision::Listed(Side::Fails.regions(query.domain, None))
        }
        Ok(query) if automaton.class() <= AutomatonClass::Ocapt => {
            query.decide_constant_steps(budget)
        }
        Ok(query) => Decision::Listed(query.regions(budget)),
        Err(_) => Decision::Listed(Regions::undecided(Gap::Budget)),
    }
}

/// As [`decide`], but always as lists of cells, and so less often exact.
pub fn regions_of(automaton: &Automaton, formula: &Formula, budget: &Budget) -> Regions {
    let query = PropertyQuery::new(automaton, formula, budget);
    query.map_or(Regions::undecided(Gap::Budget), |query| query.regions(budget))
}

/// An accepted run of `product`, which was made from `automaton`, with one of the `values` for
/// each parameter. `None` says that none was found within the budget, not that there is none.
pub fn find_run(
    automaton: &Automaton,
    product: &Product,
    values: &[Int],
    budget: &Budget,
) -> Option<RunText> {
    let lasso = find_lasso(product, values, budget)?;
    replay::accepts(product, values, &lasso).then(|| lasso.text(automaton, product))
}

pub(super) fn find_lasso(product: &Product, values: &[Int], budget: &Budget) -> Option<Lasso> {
    let explicitly = || explicit::search(product, values, budget).ok()?;
    let Some(machine) = Machine::at(product, values) else { return explicitly() };
    let by_progressions = |part: &Budget| progression::search(&machine, part);
    if !machine.is_monotone() {
        // With upper bounds or resets, the search by progressions can miss a run.
        return budget.part(schedule::ONE_METHOD, by_progressions).or_else(explicitly);
    }
    budget.limited(SHORT_RUN_STEPS, by_progressions).or_else(|| match Succinct::new(&machine) {
        Some(succinct) => succinct.run(budget).ok()?,
        None => by_progressions(budget),
    })
}

/// A property of an automaton, as the product whose accepted runs violate it.
struct PropertyQuery<'a> {
    automaton: &'a Automaton,
    violations: Product,
    domain: Set,
    parameters: Vec<Var>,
}

impl<'a> PropertyQuery<'a> {
    fn new(
        automaton: &'a Automaton,
        formula: &Formula,
        budget: &Budget,
    ) -> Budgeted<PropertyQuery<'a>> {
        let violations = |part: &Budget| product(automaton, &formula.negated(), part);
        Ok(PropertyQuery {
            automaton,
            violations: budget.part(schedule::PRODUCT, violations)?,
            domain: domain(&automaton.parameters, &automaton.assumption, budget)?,
            parameters: (0..automaton.counter().0).map(Var).collect(),
        })
    }

    fn is_large(&self) -> bool {
        self.violations.automaton.transitions.len() > MAX_SMALL_TRANSITIONS
    }

    /// Whether a short search finds a violating run that depends on no parameter.
    fn fails_regardless(&self, budget: &Budget) -> bool {
        let Some(machine) = Machine::of(&self.violations) else { return false };
        let search = |part: &Budget| progression::search(&machine.without_parameters(), part);
        let zeros = vec![Int::ZERO; self.parameters.len()];
        let lasso = budget.part(schedule::SHORTCUT, search);
        lasso.is_some_and(|lasso| replay::accepts(&self.violations, &zeros, &lasso))
    }

    /// The regions of an OCA or an OCAPT.
    fn decide_constant_steps(&self, budget: &Budget) -> Decision {
        if has_small_steps(self.automaton) && !self.is_large() {
            let regions = budget.part(schedule::EARLY_ACCELERATION, |part| self.accelerate(part));
            if regions.gap.is_none() {
                return Decision::Listed(regions);
            }
        }
        let mut search = RegionSearch::new(&self.violations, &self.domain);
        if let Some(search) = &mut search
            && let Ok(decision) = budget.part(schedule::SUCCINCT_METHOD, |part| search.decide(part))
        {
            return decision;
        }
        let mut regions = self.regions(budget);
        if let Some(search) = search {
            search.add_examples(&mut regions);
        }
        Decision::Listed(regions)
    }

    /// The regions of any automaton. If they are inexact, the rest of the budget goes to finding a
    /// valuation for each that has none.
    fn regions(&self, budget: &Budget) -> Regions {
        let mut regions = budget.part(schedule::ACCELERATION, |part| self.accelerate(part));
        if regions.is_cut_short() {
            self.inhabit(&mut regions, budget);
        }
        regions
    }

    fn accelerate(&self, budget: &Budget) -> Regions {
        accepted(&self.violations, &self.domain, budget).unwrap_or(Regions::undecided(Gap::Budget))
    }

    /// Gives each empty region a valuation, or shows that it has none, as far as the budget goes.
    fn inhabit(&self, regions: &mut Regions, budget: &Budget) {
        if self.parameters.is_empty() {
            if let Some(side) = self.side_of(&Valuation::default(), budget) {
                *regions = side.regions(self.domain.clone(), None);
            }
            return;
        }
        let sides = [(Side::Holds, schedule::ONE_SIDE), (Side::Fails, schedule::LAST_SIDE)];
        for (side, share) in sides {
            let point = |part: &Budget| side.of(regions).small_point(&self.parameters, part);
            if regions.gap.is_some() && budget.part(schedule::SHORTCUT, point).is_none() {
                budget.part(share, |part| self.find_valuation(side, regions, part));
            }
        }
    }

    /// Certificates go first, since they can also prove that there is no such valuation.
    fn find_valuation(&self, side: Side, regions: &mut Regions, budget: &Budget) {
        let certify = |part: &Budget| certified(Machine::of(&self.violations)?, side, part);
        match budget.part(schedule::CERTIFICATES, certify) {
            Some(Some(point)) => side.add(self.only(&point), regions, &self.domain, budget),
            Some(None) => *regions = side.opposite().regions(self.domain.clone(), None),
            None => self.enumerate(side, regions, budget),
        }
    }

    fn enumerate(&self, side: Side, regions: &mut Regions, budget: &Budget) {
        let side_of = |point: &Valuation, part: &Budget| self.side_of(point, part);
        let parameters = &self.automaton.parameters;
        enumeration::search(parameters, &self.domain, side, &side_of, regions, budget);
    }

    /// Whether the property holds or fails at one valuation, unless the budget ends.
    fn side_of(&self, point: &Valuation, budget: &Budget) -> Option<Side> {
        let values: Vec<Int> = self.parameters.iter().map(|&var| point.get(var)).collect();
        budget.spend(Machine::reading_cost(&self.violations)).ok()?;
        let machine = Machine::at(&self.violations, &values);
        if let Some(succinct) = machine.as_ref().and_then(Succinct::new)
            && let Ok(run) = budget.part(schedule::ONE_METHOD, |part| succinct.run(part))
        {
            return Some(Side::given_violation(run.is_some()));
        }
        let run = |part: &Budget| find_run(self.automaton, &self.violations, &values, part);
        if budget.part(schedule::ONE_METHOD, run).is_some() {
            return Some(Side::Fails);
        }
        // Without parameters, acceleration has been tried on this very automaton.
        let accelerate = |part: &Budget| self.accelerate_at(point, &values, part);
        if !values.is_empty()
            && let Ok(regions) = budget.part(schedule::ONE_METHOD, accelerate)
            && regions.gap.is_none()
        {
            return Some(Side::given_violation(!regions.holds.contains(point)));
        }
        certified(machine?, Side::Fails, budget).map(|run| Side::given_violation(run.is_some()))
    }

    fn accelerate_at(
        &self,
        point: &Valuation,
        values: &[Int],
        budget: &Budget,
    ) -> Budgeted<Regions> {
        let mut filled = self.violations.clone();
        filled.automaton.transitions.retain_mut(|transition| {
            filled_in(&transition.actions, values).map(|it| transition.actions = it).is_some()
        });
        filled.automaton.assumption = self.only(point).to_condition();
        accepted(&filled, &self.only(point), budget)
    }

    fn only(&self, point: &Valuation) -> Set {
        Cell::only(&self.parameters, point).into()
    }
}

fn has_small_steps(automaton: &Automaton) -> bool {
    let is_small = |sum: &Linear| sum.constant().bits() <= SMALL_STEP_BITS;
    let mut actions = automaton.transitions.iter().flat_map(|transition| &transition.actions);
    actions.all(|action| !matches!(action, Action::Assign(_, sum) if !is_small(sum)))
}

/// A valuation on that side, or `Some(None)` if there is none. `None` is undecided.
fn certified(machine: Machine, side: Side, budget: &Budget) -> Option<Option<Valuation>> {
    let certifier = Certifier::new(&machine)?;
    match side {
        Side::Fails => certifier.valuation_with_run(budget).ok(),
        Side::Holds => match certifier.valuation_without_run(budget).ok()? {
            Avoidance::At(point) => Some(Some(point)),
            Avoidance::Nowhere => Some(None),
            Avoidance::NotInBil => None,
        },
    }
}
