//! Widening with thresholds, for a search that found no fixpoint. Each new cell is widened to those
//! of finitely many facts that hold in it. What the search found before stays as exact as it was.

use super::search::{Reachability, RuleKind, SearchItem};
use crate::arith::{Budget, Budgeted, Cell, Constraint, Kind, Linear, Rounding};
use crate::automaton::StateId;
use crate::synthesis::symbolic::bounds::{Bounds, coarsened};
use crate::synthesis::symbolic::moves::Moment;
use crate::synthesis::symbolic::system::{Component, TransitionSystem};

pub fn close(
    search: &mut Reachability,
    component: &Component,
    entries: &[(StateId, Bounds)],
    budget: &Budget,
) -> Budgeted<()> {
    let system = search.system;
    let thresholds = thresholds(system, component, entries, budget)?;
    let mut pending = Vec::new();
    for (id, item) in search.items.iter().enumerate().filter(|(_, item)| !item.is_done) {
        pending.push((id, own_facts(system, &item.cell, budget)?));
    }
    let rules = search.rules.iter().filter(|rule| rule.kind != RuleKind::Learned);
    let steps: Vec<_> = rules.map(|rule| rule.step.clone()).collect();
    while let Some((id, inherited)) = pending.pop() {
        if search.items[id].is_done {
            continue;
        }
        let (from, source) = (search.items[id].state, search.items[id].cell.clone());
        budget.spend(steps.len() / 8)?;
        for step in steps.iter().filter(|step| step.from == from) {
            let is_dead = |var| system.is_dead(step.to, var);
            for cell in step.image(&source, &is_dead, budget)?.possible() {
                if search.covers(step.to, &cell, false, budget)? {
                    continue;
                }
                let inherited = holding(&inherited, &cell, budget)?;
                let facts = inherited.iter().cloned().chain(holding(&thresholds, &cell, budget)?);
                if let Some(wider) = Cell::of(facts).simplified(budget)? {
                    pending.push((
                        search.add(SearchItem::new(step.to, wider, false), budget)?,
                        inherited,
                    ));
                }
            }
        }
        search.items[id].is_done = true;
    }
    Ok(())
}

/// The last resort: forgets the variables that vary in the component, and keeps what held on entry
/// of the others.
pub fn havoc(
    system: &TransitionSystem,
    component: &Component,
    entries: &[(StateId, Bounds)],
    reached: &mut [Bounds],
) {
    let varying = component.varying(system);
    let varies = |var| varying.binary_search(&var).is_ok();
    let entered = entries.iter().flat_map(|(_, entry)| entry.cells());
    let invariants =
        coarsened(entered.map(|(cell, _)| cell.filtered(|c| !c.any_var(&varies))).collect());
    component.states.iter().for_each(|&state| reached[state].maybe.extend(invariants.clone()));
}

fn holding(facts: &[Constraint], cell: &Cell, budget: &Budget) -> Budgeted<Vec<Constraint>> {
    let mut kept = Vec::new();
    for fact in facts {
        if cell.implies(fact, budget)? {
            kept.push(fact.clone());
        }
    }
    Ok(kept)
}

/// The cell's constraints, and what they say of the parameters alone.
fn own_facts(system: &TransitionSystem, cell: &Cell, budget: &Budget) -> Budgeted<Vec<Constraint>> {
    let mut facts: Vec<Constraint> =
        cell.constraints().iter().flat_map(Constraint::halves).collect();
    let shadow =
        cell.clone().project(&|var| !system.is_parameter(var), Rounding::Outward, budget)?;
    facts.extend(shadow.cells.iter().flat_map(Cell::constraints).cloned());
    facts.sort();
    facts.dedup();
    Ok(facts)
}

/// Facts from the tests in and after the loop, from its entry, and the signs of its variables.
fn thresholds(
    system: &TransitionSystem,
    component: &Component,
    entries: &[(StateId, Bounds)],
    budget: &Budget,
) -> Budgeted<Vec<Constraint>> {
    let mut cells: Vec<Cell> = entries.iter().flat_map(|(_, entry)| entry.possible()).collect();
    for step in component.inner.iter().chain(&component.exits) {
        cells.push(step.guard.filtered(|c| !c.any_var(&|var| Moment::Next.has(var))));
    }
    for step in &component.inner {
        let is_dead = |var| system.is_dead(step.to, var);
        cells.extend(step.image(&Cell::default(), &is_dead, budget)?.possible());
    }
    let mut facts = Vec::new();
    for fact in cells.iter().flat_map(Cell::constraints).flat_map(Constraint::halves) {
        if fact.kind == Kind::AtLeastZero && fact.is_plain() {
            facts.push(Constraint::negative(&fact.sum));
        }
        facts.push(fact);
    }
    for &var in component.inner.iter().flat_map(|step| &step.changed) {
        for value in [Linear::from(var), -Linear::from(var)] {
            facts.extend([Constraint::positive(&value), Constraint::at_least_zero(value)]);
        }
    }
    facts.sort();
    facts.dedup();
    Ok(facts)
}
