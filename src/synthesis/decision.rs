//! Picks the methods for a property of an automaton, by its class.

use super::regions::{Regions, domain, rest_of};
use super::succinct::Succinct;
use super::temporal::synthesise;
use super::valuation::regions_of;
use crate::arith::{Budget, Budgeted, Description, Linear, Set, Spent, Valuation, Within};
use crate::automaton::{Automaton, Class, product};
use crate::cfg::Action;
use crate::ltl::Formula;

/// With no longer step, acceleration goes first, as its regions are the shorter ones.
const SMALL_STEP_BITS: u64 = 6;
/// The most that it may cost to list the complement of a region.
const COMPLEMENT_STEPS: u64 = 100_000;

pub enum Decision {
    Listed(Regions),
    Described(Described),
}

/// An exact answer whose regions have no short lists of cells.
pub struct Described {
    /// `holds` is the rest of the domain.
    pub fails: Description,
    pub domain: Set,
    /// `None` if the budget ended before one was found.
    pub example: Option<Valuation>,
    pub counterexample: Option<Valuation>,
}

/// For which valuations every infinite run satisfies the formula.
pub fn decide(automaton: &Automaton, formula: &Formula, budget: &Budget) -> Decision {
    let accelerated = |budget: &Budget| regions_of(automaton, formula, budget);
    if automaton.class() > Class::Ocapt {
        return Decision::Listed(accelerated(budget));
    }
    if automaton.class() == Class::Ocapt && has_small_steps(automaton) {
        let regions = budget.share(2, |part| synthesise(automaton, formula, part));
        if regions.gap.is_none() {
            return Decision::Listed(regions);
        }
    }
    let decision = budget.most(|part| by_constant_steps(automaton, formula, part));
    decision.unwrap_or_else(|Spent| Decision::Listed(accelerated(budget)))
}

fn has_small_steps(automaton: &Automaton) -> bool {
    let is_small = |sum: &Linear| sum.constant().bits() <= SMALL_STEP_BITS;
    let mut actions = automaton.transitions.iter().flat_map(|transition| &transition.actions);
    actions.all(|action| !matches!(action, Action::Assign(_, sum) if !is_small(sum)))
}

fn by_constant_steps(
    automaton: &Automaton,
    formula: &Formula,
    budget: &Budget,
) -> Budgeted<Decision> {
    let violations = product(automaton, &formula.negated(), budget)?;
    let domain = domain(&automaton.parameters, &automaton.assumption, budget)?;
    let within = Within::new(&domain, automaton.parameters.len()).ok_or(Spent)?;
    let fails = Succinct::new(&violations).ok_or(Spent)?.accepting(budget)?;
    let listed = budget.share(4, |part| fails.listed(part)).unwrap_or_default();
    let listed = budget.share(8, |part| listed.tidied(part));
    let rest = budget.share(4, |part| within.beyond(fails, &listed, part));
    let exactly = |holds, fails| Ok(Decision::Listed(Regions { holds, fails, gap: None }));
    if rest.is_nothing()
        && let Ok(holds) = budget.limited(COMPLEMENT_STEPS, |part| rest_of(&domain, &listed, part))
    {
        return exactly(holds, listed.intersection(&domain, budget)?);
    }
    let fails = Description::any([Description::Set(listed), rest]);
    let counterexample = budget.share(2, |part| within.point_inside(&fails, part));
    let example = within.point_outside(&fails, budget);
    match (example, counterexample) {
        (Ok(None), _) => exactly(Set::default(), domain),
        (_, Ok(None)) => exactly(domain, Set::default()),
        (example, counterexample) => {
            let (example, counterexample) = (example.ok().flatten(), counterexample.ok().flatten());
            Ok(Decision::Described(Described { fails, domain, example, counterexample }))
        }
    }
}
