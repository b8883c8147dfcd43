//! The facts of which an invariant is made.

use crate::arith::{Budget, Budgeted, Cell, Constraint, Int, Kind, Linear, Rounding, Term, Var};
use crate::synthesis::symbolic::moves::Moment;
use crate::synthesis::symbolic::system::{Component, TransitionSystem};

/// Among more changing variables than this, pairs are not compared.
const MAX_COMPARED: usize = 4;
/// A fact with more terms is too costly to check, and unlikely to hold.
const MAX_TERMS: usize = 8;

/// The tests in and after the loop, what its moves establish, the directions in which the tests
/// move, and the signs and order of its variables.
pub fn of_component(
    system: &TransitionSystem,
    component: &Component,
    budget: &Budget,
) -> Budgeted<Vec<Constraint>> {
    let mut facts = Vec::new();
    for step in component.inner.iter().chain(&component.exits) {
        facts.extend(step.tests().flat_map(Constraint::halves));
    }
    for step in &component.inner {
        let is_dead = |var| system.is_dead(step.to, var);
        for cell in step.image(&Cell::default(), &is_dead, budget)?.possible() {
            facts.extend(cell.constraints().iter().flat_map(Constraint::halves));
        }
        let drifts = step.tests().filter_map(|test| step.drift(&test.sum));
        facts.extend(drifts.filter(Linear::is_plain).flat_map(|drift| signs(&drift)));
    }
    let opposites = facts.iter().filter(|fact| fact.kind == Kind::AtLeastZero && fact.is_plain());
    facts.extend(opposites.map(|fact| Constraint::negative(&fact.sum)).collect::<Vec<_>>());
    let changed = component.changed();
    facts.extend(with_counter_for_limit(component, &changed));
    for (index, &var) in changed.iter().enumerate() {
        facts.extend(signs(&var.into()));
        for &other in changed[..index].iter().filter(|_| changed.len() <= MAX_COMPARED) {
            facts.extend(signs(&(Linear::from(var) - Linear::from(other))));
        }
    }
    facts.retain(|fact| fact.any_var(&|var| changed.contains(&var)));
    budget.spend(facts.len())?;
    Ok(ordered(facts))
}

/// What is tested after the loop, with a counter in place of the limit that it counts up to.
fn with_counter_for_limit(component: &Component, changed: &[Var]) -> Vec<Constraint> {
    let is_counter = |term: &Term| term.as_var().is_some_and(|var| changed.contains(&var));
    let mut limits = Vec::new();
    for test in component.inner.iter().flat_map(|step| step.tests()) {
        if let [(limit, by), (counter, against)] = test.sum.terms()
            && (by + against).is_zero()
            && is_counter(counter)
            && !is_counter(limit)
            && !limits.contains(&(limit, counter))
        {
            limits.push((limit, counter));
        }
    }
    let mut facts = Vec::new();
    for test in component.exits.iter().flat_map(|step| step.tests()).flat_map(Constraint::halves) {
        for &(limit, counter) in &limits {
            facts.extend(test.replaced(&|term| (term == limit).then(|| counter.clone().into())));
        }
    }
    facts
}

/// What the entry says of the variables that do not vary, and its facts about those that do.
/// Of a variable that starts as a parameter, these include what is known of that parameter.
pub fn of_entry(
    system: &TransitionSystem,
    entry: &Cell,
    varies: &impl Fn(Var) -> bool,
    budget: &Budget,
) -> Budgeted<(Cell, Vec<Constraint>)> {
    let mut facts: Vec<Constraint> =
        entry.constraints().iter().flat_map(Constraint::halves).collect();
    let mut renamed = entry.clone();
    for equation in entry.constraints().iter().filter(|c| c.kind == Kind::Zero) {
        let is_copied = |(term, factor): &&(Term, Int)| {
            factor.is_unit()
                && term.as_var().is_some_and(|var| system.is_parameter(var) && !equation.nests(var))
        };
        let Some((term, factor)) = equation.sum.terms().iter().rfind(is_copied) else { continue };
        if equation.any_var(varies) {
            let value = equation.sum.without(term).scaled(&-factor);
            renamed = renamed.replace(&|other| (other == term).then(|| value.clone()));
            facts.extend(renamed.constraints().iter().flat_map(Constraint::halves));
        }
    }
    facts.retain(|fact| fact.any_var(varies));
    let steady = entry.filtered(|c| !c.any_var(varies));
    let shadow = entry.clone().project(varies, Rounding::Outward, budget)?.cells;
    let context = if let [only] = shadow.as_slice() { steady.and(only) } else { steady };
    Ok((context, facts))
}

/// In normal form, each once, and of parallel ones the strongest first.
pub fn ordered(facts: Vec<Constraint>) -> Vec<Constraint> {
    let normal = |fact: Constraint| Cell::of([fact]).constraints().to_vec();
    let mut facts: Vec<Constraint> = facts.into_iter().flat_map(normal).collect();
    facts.retain(|fact| fact.sum.size() <= MAX_TERMS && !fact.any_var(&|v| !Moment::Now.has(v)));
    facts.sort_by(|a, b| (a.sum.size(), a).cmp(&(b.sum.size(), b)));
    facts.dedup();
    facts
}

fn signs(sum: &Linear) -> [Constraint; 4] {
    let [above, below] = [sum.clone(), -sum];
    [above.plus(-1), above, below.plus(-1), below].map(Constraint::at_least_zero)
}
