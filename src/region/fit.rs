//! Searches for a short formula that is right at every sample point.
//!
//! A test that is true only inside gives `test or ...`, and one that is true only outside gives
//! `not test and ...`. The rest has to be right only where it is still evaluated.

use std::cmp::Reverse;

use super::atom::Test;
use super::formula::{Formula, Junction};
use super::mask::Mask;
use super::scope::Scope;
use super::table::{Cost, LEAST_COST, Literal, Table};
use crate::arith::{Budget, Budgeted};

/// How many first tests are compared, where the search may stray from the most promising.
const WIDTH: usize = 3;

#[derive(Clone, Copy)]
pub enum Method {
    /// Takes the most promising test, except at most so many times on a path.
    Strays(usize),
    /// Starts with two cases, one on each side of a bound.
    Halves,
}

pub type Fit = Formula<Literal>;
/// A literal that is true only inside, before `or`, or only outside, to be negated before `and`.
type Opening = (Junction, Literal);

/// What a part of a formula has to do.
#[derive(Clone, Copy)]
struct Task {
    yes: Mask,
    no: Mask,
    /// Where it is evaluated, and so must not raise. This includes the other two.
    reached: Mask,
}

impl Task {
    /// The task for the opposite formula, if the junction is `and`. So all is said for `or` alone.
    fn dual_for(self, junction: Junction) -> Task {
        if junction == Junction::Or { self } else { Task { yes: self.no, no: self.yes, ..self } }
    }

    fn within(self, mask: Mask) -> Task {
        Task { yes: self.yes & mask, no: self.no & mask, reached: self.reached & mask }
    }

    fn without(self, mask: Mask) -> Task {
        self.within(self.reached - mask)
    }

    /// The part of `yes` that lies in the mask, in thousandths.
    fn share(self, mask: Mask) -> u32 {
        1000 * (self.yes & mask).count() / self.yes.count()
    }
}

impl Fit {
    pub fn cost(&self) -> Cost {
        match self {
            Formula::Leaf(literal) => literal.cost,
            Formula::Join(junction, parts) => {
                let brackets = if *junction == Junction::And { 3 } else { 1 };
                parts
                    .iter()
                    .map(|part| part.cost() + brackets * Cost::from(part.is_compound()))
                    .sum()
            }
        }
    }

    /// The samples at which it has this outcome, in any order of evaluation that does not raise.
    fn giving(&self, outcome: bool, all: Mask) -> Mask {
        match self {
            Formula::Leaf(literal) => {
                if outcome {
                    literal.yes
                } else {
                    literal.no
                }
            }
            Formula::Join(junction, parts) => {
                let masks = parts.iter().map(|part| part.giving(outcome, all));
                match junction.neutral() == outcome {
                    true => masks.fold(all, |a, b| a & b),
                    false => masks.fold(Mask::default(), |a, b| a | b),
                }
            }
        }
    }

    fn is_safe(&self, reached: Mask) -> bool {
        match self {
            Formula::Leaf(literal) => reached.is_within(literal.yes | literal.no),
            Formula::Join(junction, parts) => are_safe(*junction, parts, reached),
        }
    }

    fn dual_for(self, junction: Junction) -> Fit {
        if junction == Junction::Or { self } else { self.negated(&Literal::negated) }
    }
}

fn are_safe(junction: Junction, parts: &[Fit], mut reached: Mask) -> bool {
    parts.iter().all(|part| {
        let before = reached;
        reached = reached & part.giving(junction.neutral(), reached);
        part.is_safe(before)
    })
}

pub struct Fitter<'a> {
    pub table: &'a Table,
    pub scope: &'a Scope,
    pub budget: &'a Budget,
}

impl Fitter<'_> {
    /// A formula that costs less than `limit`.
    pub fn best(&self, limit: Cost, method: Method) -> Budgeted<Option<Fit>> {
        let (yes, no) = (self.table.inside, self.table.outside);
        let task = Task { yes, no, reached: yes | no };
        // Trimming may yet bring a longer formula under the limit.
        let slack = if limit > 3 * LEAST_COST { 2 * LEAST_COST } else { 0 };
        let fit = match method {
            Method::Strays(strays) => self.fit(task, limit.saturating_add(slack), strays)?,
            Method::Halves => self.halved(task, limit.saturating_add(slack))?,
        };
        let Some(fit) = fit else { return Ok(None) };
        let fit = self.trimmed(fit, task)?;
        // In another order, other parts are settled first.
        let fit = self.trimmed(self.arranged(fit, task.reached), task)?;
        Ok((fit.cost() < limit).then(|| self.arranged(fit, task.reached)))
    }

    /// The best formula `bound and ... or not bound and ...`.
    fn halved(&self, task: Task, mut limit: Cost) -> Budgeted<Option<Fit>> {
        let mut best = None;
        for low in self.table.splitters(task.reached).into_iter().step_by(2) {
            if !matches!(self.table.test(&low), Test::AtLeast(..)) {
                continue;
            }
            let half = |literal: Literal, limit: Cost| {
                let rest =
                    self.fit(task.within(literal.yes), limit.saturating_sub(literal.cost), 0)?;
                Ok(rest.map(|rest| Formula::join(Junction::And, [Formula::Leaf(literal), rest])))
            };
            let Some(above) = half(low, limit.saturating_sub(2 * LEAST_COST))? else { continue };
            let Some(below) = half(low.negated(), limit.saturating_sub(above.cost()))? else {
                continue;
            };
            let whole = Formula::join(Junction::Or, [below, above]);
            if whole.cost() < limit {
                limit = whole.cost();
                best = Some(whole);
            }
        }
        Ok(best)
    }

    fn fit(&self, task: Task, mut limit: Cost, strays: usize) -> Budgeted<Option<Fit>> {
        if task.yes.is_empty() || task.no.is_empty() {
            return Ok(Some(Formula::constant(!task.yes.is_empty())));
        }
        if limit <= LEAST_COST {
            return Ok(None);
        }
        let (mut best, openings) = self.openings(task, limit)?;
        let width = if strays == 0 { 1 } else { WIDTH };
        for rank in 0..=width {
            limit = best.as_ref().map_or(limit, Fit::cost);
            let opening = match openings.get(rank).filter(|_| rank < width) {
                Some(&(junction, literal)) => Some((junction, Formula::Leaf(literal))),
                None if rank == width && (strays > 0 || openings.is_empty()) => {
                    self.compound_opening(task, limit, strays.saturating_sub(1))?
                }
                None => None,
            };
            let Some((junction, first)) = opening else { continue };
            let rest = task.without(first.giving(true, task.reached));
            let strays = if rank == 0 || openings.is_empty() { strays } else { strays - 1 };
            if let Some(rest) = self.fit(rest, limit.saturating_sub(first.cost()), strays)? {
                let whole = Formula::join(junction, [first.dual_for(junction), rest]);
                if whole.cost() < limit {
                    best = Some(whole);
                }
            }
        }
        Ok(best)
    }

    /// The cheapest literal that does the whole task, and those that settle a part, best first.
    fn openings(&self, task: Task, limit: Cost) -> Budgeted<(Option<Fit>, Vec<Opening>)> {
        self.budget.spend(4 + 2 * self.table.steps)?;
        let (mut whole, mut limit, mut partial) = (None, limit, Vec::new());
        for junction in [Junction::Or, Junction::And] {
            let task = task.dual_for(junction);
            self.table.each_decider(task.yes, task.no, task.reached, |literal| {
                if !task.yes.is_within(literal.yes) {
                    if literal.cost + LEAST_COST < limit {
                        partial.push((
                            100 * task.share(literal.yes) / literal.cost,
                            junction,
                            literal,
                        ));
                    }
                } else if literal.cost < limit {
                    limit = literal.cost;
                    whole = Some(Formula::Leaf(literal).dual_for(junction));
                }
            });
        }
        self.budget.spend(partial.len())?;
        partial.sort_by_key(|(worth, ..)| Reverse(*worth));
        let mut openings: Vec<Opening> = Vec::new();
        for (_, junction, literal) in partial {
            let settled = literal.yes & (task.yes | task.no);
            let outdoes =
                |(_, own): &(_, Literal)| own.cost <= literal.cost && settled.is_within(own.yes);
            if openings.len() < WIDTH && !openings.iter().any(outdoes) {
                openings.push((junction, literal));
            }
        }
        Ok((whole, openings))
    }

    /// A part `test and (...)` that is true only on one side, and on as much of it as can be seen.
    fn compound_opening(
        &self,
        task: Task,
        limit: Cost,
        strays: usize,
    ) -> Budgeted<Option<(Junction, Fit)>> {
        if limit <= 3 * LEAST_COST {
            return Ok(None);
        }
        let splitters = self.table.splitters(task.reached);
        self.budget.spend(2 * splitters.len() * self.table.steps)?;
        let mut options = Vec::new();
        for junction in [Junction::Or, Junction::And] {
            let task = task.dual_for(junction);
            for literal in splitters.iter().filter(|literal| literal.yes.meets(task.yes)) {
                let mut inner = task.within(literal.yes);
                let (mut settled, mut most) = (Mask::default(), 0);
                self.table.each_decider(inner.yes, inner.no, inner.reached, |second| {
                    settled = settled | second.yes;
                    most = most.max(
                        100 * task.share(inner.yes & second.yes) / (literal.cost + second.cost),
                    );
                });
                let purity = task.share(literal.yes) * (task.no - literal.yes).count();
                if !settled.is_empty() {
                    inner.yes = inner.yes & settled;
                }
                options.push((
                    (most, task.share(settled & inner.yes), purity),
                    junction,
                    literal,
                    inner,
                ));
            }
        }
        let best = options.into_iter().min_by_key(|(worth, ..)| Reverse(*worth));
        let Some((_, junction, &literal, inner)) = best else { return Ok(None) };
        let rest = self.fit(inner, limit.saturating_sub(literal.cost + LEAST_COST), strays)?;
        Ok(rest
            .map(|rest| (junction, Formula::join(Junction::And, [Formula::Leaf(literal), rest]))))
    }

    /// Fits each part again, to do only what the others leave undone. That may be nothing.
    fn trimmed(&self, fit: Fit, task: Task) -> Budgeted<Fit> {
        let Formula::Join(junction, mut parts) = fit else { return Ok(fit) };
        let (decisive, mut reached) = (!junction.neutral(), task.reached);
        for part in &mut parts {
            // Of `n < 0 or n % 2 == 0` and `n <= 0 or n % 2 == 0`, the second says where the change is.
            if let Formula::Leaf(literal) = part {
                *literal = match junction {
                    Junction::Or => self.table.widened(*literal, task.no),
                    Junction::And => self.table.widened(literal.negated(), task.yes).negated(),
                };
            }
        }
        for index in 0..parts.len() {
            self.budget.spend(parts.len())?;
            let old = std::mem::replace(&mut parts[index], Formula::constant(!decisive));
            let settled = parts
                .iter()
                .fold(Mask::default(), |mask, part| mask | part.giving(decisive, reached));
            let own = task.within(reached).dual_for(junction);
            let own = Task { yes: own.yes - settled, ..own }.dual_for(junction);
            let fresh = match own.dual_for(junction).yes.is_empty() {
                true => Some(Formula::constant(!decisive)),
                false => self.fit(own, old.cost(), 0)?,
            };
            parts[index] = self.trimmed(fresh.unwrap_or_else(|| old.clone()), own)?;
            if !are_safe(junction, &parts[index..], reached) {
                parts[index] = old;
            }
            reached = reached & parts[index].giving(!decisive, reached);
        }
        Ok(Formula::join(junction, parts))
    }

    /// Puts simple parts first and the rest by parameter, as far as guards allow.
    fn arranged(&self, fit: Fit, mut reached: Mask) -> Fit {
        let Formula::Join(junction, mut parts) = fit else { return fit };
        parts.sort_by_cached_key(|part| {
            let leaves = part.leaves();
            let stage = |literal: &&Literal| self.scope.stage(self.table.test(literal));
            let is_single = |literal: &&Literal| self.table.test(literal).is_on_one_term();
            let first = leaves.iter().map(|literal| (!is_single(literal), literal.row)).min();
            (leaves.iter().map(stage).max(), leaves.len(), first)
        });
        let mut arranged = Vec::new();
        while !parts.is_empty() {
            let part = parts.remove(parts.iter().position(|p| p.is_safe(reached)).unwrap_or(0));
            let passed = reached & part.giving(junction.neutral(), reached);
            arranged.push(self.arranged(part, reached));
            reached = passed;
        }
        Formula::Join(junction, arranged)
    }
}
