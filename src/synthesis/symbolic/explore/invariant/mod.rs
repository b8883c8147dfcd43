//! An inductive invariant of a component, for the runs that enter it in one cell.
//!
//! It has a cell for what each move leads to. That starts as one point, with all the candidate
//! facts that hold there. Each point that a move reaches outside it then drops facts (Houdini) and
//! widens the equations to the affine hull (Karr), until there is no such point.

mod candidates;
mod hull;
mod polynomials;

use std::collections::VecDeque;

use crate::arith::{Budget, Budgeted, Cell, Constraint, Linear, Valuation, Var, schedule};
use crate::automaton::StateId;
use crate::synthesis::symbolic::moves::{Moment, Move};
use crate::synthesis::symbolic::system::{Component, TransitionSystem};
pub use candidates::of_component as candidates;
use hull::AffineHull;

/// Past so many cells, moves that lead to one state share one.
const MAX_APART: usize = 12;
/// No equations are sought among more variables than this.
const MAX_DIMENSIONS: usize = 16;

pub struct Invariant {
    /// Together with the entry, these contain every configuration that is reached.
    pub cells: Vec<(StateId, Cell)>,
    /// The component's moves, each narrowed to where it can start after the first.
    pub moves: Vec<Move>,
}

/// The candidate invariant after some moves, which is weakened until it is inductive.
struct Conjecture {
    state: StateId,
    hull: AffineHull,
    facts: Vec<Constraint>,
}

struct Inference<'a> {
    system: &'a TransitionSystem,
    /// What holds on entry of the variables that the component leaves alone.
    context: Cell,
    candidates: Vec<Constraint>,
    /// The variables that equations may relate.
    related: Vec<Var>,
    conjectures: Vec<Option<Conjecture>>,
}

pub fn infer(
    system: &TransitionSystem,
    component: &Component,
    (start, entry): (StateId, &Cell),
    shared_candidates: &[Constraint],
    budget: &Budget,
) -> Budgeted<Invariant> {
    let inner = &component.inner;
    budget.spend(inner.len() * (1 + entry.constraints().len()))?;
    let varying = component.varying(system);
    let varies = |var| varying.binary_search(&var).is_ok();
    let (context, own) = candidates::of_entry(system, entry, &varies, budget)?;
    let mut candidates = candidates::ordered([shared_candidates, &own].concat());
    let mut related: Vec<Var> = inner.iter().flat_map(|step| step.guard.vars()).collect();
    related.extend(entry.filtered(|c| c.any_var(&varies)).vars());
    related.extend(component.exits.iter().flat_map(|step| step.guard.vars()));
    related.retain(|&var| Moment::Now.has(var));
    related.sort_unstable();
    related.dedup();
    if polynomials::are_wanted(system) {
        let conjecture =
            |it: &Budget| polynomials::guess(system, component, (start, entry), &related, it);
        candidates.extend(budget.part(schedule::SAMPLE_RUNS, conjecture).unwrap_or_default());
    }
    let conjectures = inner.iter().map(|_| None).collect();
    let mut inference = Inference { system, context, candidates, related, conjectures };
    let mut places: Vec<Option<usize>> = vec![None; inner.len()];
    let mut pending: VecDeque<Option<usize>> = [None].into();
    while let Some(source) = pending.pop_front() {
        let (state, cell) = match source.and_then(|index| inference.conjectures[index].as_ref()) {
            Some(conjecture) => (conjecture.state, inference.cell(conjecture).reduced(budget)?),
            None => (start, entry.clone()),
        };
        budget.spend(inner.len())?;
        for (index, step) in inner.iter().enumerate().filter(|(_, step)| step.from == state) {
            let Some(turn) = cell.and(&step.guard).nonempty(budget)? else { continue };
            let place = *places[index].get_or_insert_with(|| inference.place_for(index, step));
            // A conjecture that leads to itself is checked in full only once points no longer move it.
            let is_thorough = source != Some(place);
            if inference.admit(place, step, &turn, is_thorough, budget)?
                && !pending.contains(&Some(place))
            {
                pending.push_back(Some(place));
            }
        }
    }
    inference.finish(inner, budget)
}

impl Inference<'_> {
    fn cell(&self, conjecture: &Conjecture) -> Cell {
        self.context
            .clone()
            .with_all(conjecture.hull.equations())
            .with_all(conjecture.facts.iter().cloned())
    }

    /// A move gets a conjecture of its own while there are few, and then shares one of its target.
    fn place_for(&self, index: usize, step: &Move) -> usize {
        let is_crowded = self.conjectures.iter().flatten().count() >= MAX_APART;
        let is_beside = |it: &Option<Conjecture>| it.as_ref().is_some_and(|it| it.state == step.to);
        self.conjectures.iter().position(is_beside).filter(|_| is_crowded).unwrap_or(index)
    }

    /// Weakens a conjecture until it holds after the `turn`, or, unless `is_thorough`, just once.
    /// Returns whether it changed.
    fn admit(
        &mut self,
        place: usize,
        step: &Move,
        turn: &Cell,
        is_thorough: bool,
        budget: &Budget,
    ) -> Budgeted<bool> {
        let mut has_changed = self.conjectures[place].is_none();
        let mut conjecture =
            self.conjectures[place].take().unwrap_or_else(|| self.first_conjecture(step, turn));
        let mut point = turn.known_point().cloned();
        // The facts before this one are proved, and `known` has them.
        let (mut proved, mut known) = (0, turn.clone());
        let mut are_equations_proved = false;
        loop {
            if let Some(point) = point.take() {
                budget.spend(conjecture.facts.len())?;
                has_changed |= conjecture.include(&step.point_after(&point));
            }
            if has_changed && !is_thorough {
                break;
            }
            if !are_equations_proved {
                match conjecture.hull.counterexample(step, turn, budget)? {
                    Some(outside) => (point, has_changed) = (outside.point, true),
                    None => are_equations_proved = true,
                }
                continue;
            }
            let Some(fact) = conjecture.facts.get(proved).map(|fact| step.claim_after(fact)) else {
                break;
            };
            match known.counterexample(&fact, budget)? {
                Some(outside) => {
                    conjecture.facts.remove(proved);
                    (point, has_changed) = (outside.known_point().cloned(), true);
                }
                None if fact.is_plain() && fact.sum.terms().len() == 1 => {
                    known.add(fact);
                    proved += 1;
                }
                None => proved += 1,
            }
        }
        self.conjectures[place] = Some(conjecture);
        Ok(has_changed)
    }

    fn first_conjecture(&self, step: &Move, turn: &Cell) -> Conjecture {
        let is_dead = |var| self.system.is_dead(step.to, var);
        let live = self.related.iter().filter(|&&var| !is_dead(var));
        let vars: Vec<Linear> = live.map(|&var| var.into()).collect();
        let point = turn.known_point().filter(|_| vars.len() <= MAX_DIMENSIONS);
        let hull =
            point.map(|point| AffineHull::of(&vars, &step.point_after(point))).unwrap_or_default();
        let facts = self.candidates.iter().filter(|fact| !fact.any_var(&is_dead)).cloned();
        Conjecture { state: step.to, hull, facts: facts.collect() }
    }

    fn finish(&self, inner: &[&Move], budget: &Budget) -> Budgeted<Invariant> {
        let mut cells: Vec<(&Conjecture, Cell)> = Vec::new();
        for conjecture in self.conjectures.iter().flatten() {
            cells.extend(self.cell(conjecture).simplified(budget)?.map(|cell| (conjecture, cell)));
        }
        let mut moves = Vec::new();
        for step in inner {
            budget.spend(1 + cells.len() / 4)?;
            let mut sources = Vec::new();
            for (conjecture, cell) in
                cells.iter().filter(|(conjecture, _)| conjecture.state == step.from)
            {
                sources
                    .extend(cell.and(&step.guard).nonempty(budget)?.map(|_| (*conjecture, cell)));
            }
            let before = match sources.as_slice() {
                [] => continue,
                [(_, only)] => Some((*only).clone()),
                [(first, _), others @ ..] => {
                    let common = others
                        .iter()
                        .fold(first.shared_with(first), |all, (other, _)| all.shared_with(other));
                    self.cell(&common).simplified(budget)?
                }
            };
            moves.extend(before.map(|before| step.with(step.guard.and(&before))));
        }
        Ok(Invariant {
            cells: cells.into_iter().map(|(at, cell)| (at.state, cell)).collect(),
            moves,
        })
    }
}

impl Conjecture {
    /// Returns whether the point was outside.
    fn include(&mut self, point: &Valuation) -> bool {
        let count = self.facts.len();
        self.facts.retain(|fact| fact.holds_at(point));
        self.hull.include(point) | (self.facts.len() < count)
    }

    /// What holds in both.
    fn shared_with(&self, other: &Conjecture) -> Conjecture {
        let facts = self.facts.iter().filter(|fact| other.facts.contains(fact)).cloned().collect();
        Conjecture { state: self.state, hull: self.hull.join(&other.hull), facts }
    }
}
