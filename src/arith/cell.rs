//! A conjunction of constraints.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::normalise::{Normal, normalise};
use super::solve::{Feasibility, solve};
use super::{Budget, Budgeted, Constraint, Int, Kind, Linear, Term, Valuation, Var};

/// The integer points at which all of some constraints hold. The default has every point.
///
/// The constraints are sorted and in normal form, and `d >= 1` stands beside each use of `d` as a
/// divisor. Beyond Presburger arithmetic an empty cell may go unnoticed, never the reverse.
#[derive(Clone, Default)]
pub struct Cell {
    constraints: Vec<Constraint>,
    is_void: bool,
    /// A point that was in the cell when last seen. It answers most questions without a search.
    hint: Option<Arc<Valuation>>,
    /// It is unchanged since it was simplified.
    pub(super) is_simplified: bool,
}

impl Cell {
    pub fn of(constraints: impl IntoIterator<Item = Constraint>) -> Cell {
        Cell::default().with_all(constraints)
    }

    /// The points that agree with this one in the `vars`.
    pub fn only(vars: &[Var], point: &Valuation) -> Cell {
        Cell::of(vars.iter().map(|&var| Constraint::zero(Linear::from(var).plus(-point.get(var)))))
    }

    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// Whether its constraints contradict each other syntactically, with no search.
    pub fn is_void(&self) -> bool {
        self.is_void
    }

    pub fn add(&mut self, constraint: Constraint) {
        for required in constraint.requirements() {
            self.add_meaningful(Constraint::positive(&required));
        }
        self.add_meaningful(constraint);
    }

    pub fn with(mut self, constraint: Constraint) -> Cell {
        self.add(constraint);
        self
    }

    pub fn with_all(self, constraints: impl IntoIterator<Item = Constraint>) -> Cell {
        constraints.into_iter().fold(self, Cell::with)
    }

    pub fn and(&self, other: &Cell) -> Cell {
        let mut both = self.clone();
        both.is_void |= other.is_void;
        for constraint in &other.constraints {
            both.insert(constraint.clone());
        }
        both
    }

    /// Adds a constraint whose divisors the cell already keeps positive.
    fn add_meaningful(&mut self, constraint: Constraint) {
        if self.is_void {
            return;
        }
        match normalise(constraint) {
            Normal::Decided(holds) => self.is_void = !holds,
            Normal::Done(constraint) => self.insert(constraint),
            Normal::Same(parts) => parts.into_iter().for_each(|part| self.add_meaningful(part)),
        }
    }

    /// Adds a constraint in normal form, and settles it against any other on the same terms.
    fn insert(&mut self, new: Constraint) {
        let mut index = 0;
        while index < self.constraints.len() && !self.is_void {
            match meet(&self.constraints[index], &new) {
                Meeting::Unrelated => index += 1,
                Meeting::OldSuffices => return,
                Meeting::NewSuffices => drop(self.constraints.remove(index)),
                Meeting::Contradiction => self.is_void = true,
                Meeting::Equation => {
                    self.constraints.remove(index);
                    return self.add_meaningful(Constraint::zero(new.sum));
                }
            }
        }
        let place = self.constraints.partition_point(|old| *old < new);
        self.constraints.insert(place, new);
        self.is_simplified = false;
    }

    /// The cell of the constraints that pass `keep`, which is no smaller.
    pub fn filtered(&self, mut keep: impl FnMut(&Constraint) -> bool) -> Cell {
        let constraints: Vec<_> = self.constraints.iter().filter(|c| keep(c)).cloned().collect();
        let required: Vec<_> = constraints.iter().flat_map(Constraint::requirements).collect();
        let kept = self.with_only(constraints);
        kept.with_all(required.iter().map(Constraint::positive))
    }

    /// Puts in place of each constraint what `change` gives for it, if anything.
    pub fn rewritten(&self, mut change: impl FnMut(&Constraint) -> Option<Constraint>) -> Cell {
        let mut changed = Vec::new();
        let mut constraints = Vec::with_capacity(self.constraints.len());
        for constraint in &self.constraints {
            match change(constraint) {
                Some(new) => changed.push(new),
                None => constraints.push(constraint.clone()),
            }
        }
        self.with_only(constraints).with_all(changed)
    }

    /// The cell of some of its constraints.
    fn with_only(&self, constraints: Vec<Constraint>) -> Cell {
        let is_simplified = self.is_simplified && constraints.len() == self.constraints.len();
        Cell { constraints, is_void: self.is_void, hint: self.hint.clone(), is_simplified }
    }

    pub fn replace(&self, image: &impl Fn(&Term) -> Option<Linear>) -> Cell {
        self.rewritten(|constraint| constraint.replaced(image))
    }

    pub fn substitute(&self, image: &impl Fn(Var) -> Option<Linear>) -> Cell {
        self.replace(&|term| term.as_var().and_then(image))
    }

    pub fn assign(&self, var: Var, value: &Linear) -> Cell {
        self.substitute(&|other| (other == var).then(|| value.clone()))
    }

    pub fn rename(&self, name: &impl Fn(Var) -> Var) -> Cell {
        let mut renamed = self.substitute(&|var| (name(var) != var).then(|| name(var).into()));
        renamed.hint = self.hint.as_ref().map(|hint| {
            let used = hint.iter().filter(|(var, _)| self.mentions(*var));
            Arc::new(used.map(|(var, value)| (name(*var), value.clone())).collect())
        });
        renamed
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.constraints.iter().any(|constraint| constraint.mentions(var))
    }

    pub fn vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        for constraint in &self.constraints {
            constraint.each_term(&mut |term| vars.extend(term.as_var()));
        }
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    pub fn is_presburger(&self) -> bool {
        self.constraints.iter().all(Constraint::is_presburger)
    }

    pub fn contains(&self, point: &Valuation) -> bool {
        !self.is_void && self.constraints.iter().all(|constraint| constraint.holds_at(point))
    }

    /// A point of the cell, if one is at hand without a search.
    pub fn known_point(&self) -> Option<&Valuation> {
        self.hint.as_deref().filter(|hint| self.contains(hint))
    }

    pub(super) fn with_hint(self, point: Valuation) -> Cell {
        Cell { hint: Some(Arc::new(point)), ..self }
    }

    /// The cell, now with a known point where one was found, unless it is proved empty.
    pub fn nonempty(mut self, budget: &Budget) -> Budgeted<Option<Cell>> {
        let nested = |c: &Constraint| if c.sum.is_plain() { 0 } else { c.sum.size() / 2 };
        // Repeated squaring doubles the length of a constant at each turn.
        let words = |constraint: &Constraint| constraint.sum.constant().words();
        budget.spend(
            1 + self.constraints.iter().map(|c| 1 + nested(c) + words(c).pow(2)).sum::<usize>(),
        )?;
        if self.is_void {
            return Ok(None);
        }
        if self.known_point().is_none() {
            match solve(&self.constraints, budget)? {
                Feasibility::Empty => return Ok(None),
                Feasibility::Point(point) => self.hint = Some(point),
                Feasibility::Unknown => {}
            }
        }
        Ok(Some(self))
    }

    /// Whether it is proved empty.
    pub fn is_empty(&self, budget: &Budget) -> Budgeted<bool> {
        Ok(self.clone().nonempty(budget)?.is_none())
    }

    /// Whether the constraint is proved to hold at every point.
    pub fn implies(&self, constraint: &Constraint, budget: &Budget) -> Budgeted<bool> {
        Ok(self.counterexample(constraint, budget)?.is_none())
    }

    /// A part of the cell that is not proved empty, and whose known point, if it has one, breaks
    /// the constraint.
    pub fn counterexample(
        &self,
        constraint: &Constraint,
        budget: &Budget,
    ) -> Budgeted<Option<Cow<'_, Cell>>> {
        budget.spend(1)?;
        let suffices = |own| matches!(meet(own, constraint), Meeting::OldSuffices);
        if self.constraints.iter().any(suffices) {
            return Ok(None);
        }
        if self.hint.as_ref().is_some_and(|hint| !constraint.holds_at(hint) && self.contains(hint))
        {
            return Ok(Some(Cow::Borrowed(self)));
        }
        for case in constraint.negation() {
            if let Some(outside) = self.clone().with(case).nonempty(budget)? {
                return Ok(Some(Cow::Owned(outside)));
            }
        }
        Ok(None)
    }

    /// Whether it is proved to lie within `other`.
    pub fn is_within(&self, other: &Cell, budget: &Budget) -> Budgeted<bool> {
        budget.spend(1 + other.constraints.len())?;
        if other.is_void
            || self.hint.as_ref().is_some_and(|p| !other.contains(p) && self.contains(p))
        {
            return self.is_empty(budget);
        }
        for constraint in &other.constraints {
            if !self.implies(constraint, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The points that are not in `other`.
    pub fn minus(&self, other: &Cell, budget: &Budget) -> Budgeted<Vec<Cell>> {
        if self.and(other).nonempty(budget)?.is_none() {
            return Ok(vec![self.clone()]);
        }
        let (mut pieces, mut rest) = (Vec::new(), self.clone());
        let (linear, others): (Vec<_>, Vec<_>) =
            other.constraints.iter().partition(|c| c.is_plain() && c.divisor().is_none());
        for constraint in linear.into_iter().rev().chain(others) {
            let before = pieces.len();
            for case in constraint.negation() {
                pieces.extend(rest.clone().with(case).nonempty(budget)?);
            }
            if pieces.len() > before {
                rest.add(constraint.clone());
            }
        }
        Ok(pieces)
    }
}

/// How a new constraint relates to one that the cell has.
enum Meeting {
    Unrelated,
    OldSuffices,
    NewSuffices,
    Contradiction,
    /// Two inequalities that pin a sum to zero.
    Equation,
}

fn meet(old: &Constraint, new: &Constraint) -> Meeting {
    let (a, b) = (old.sum.terms(), new.sum.terms());
    if a.len() != b.len() || a.iter().zip(b).any(|(x, y)| x.0 != y.0) {
        return Meeting::Unrelated;
    }
    let is_same = a.iter().zip(b).all(|(x, y)| x.1 == y.1);
    if old.divisor().is_some() || new.divisor().is_some() {
        return match old.divisor().filter(|_| is_same && old.kind == new.kind) {
            Some(_) if old.sum.constant() == new.sum.constant() => Meeting::OldSuffices,
            Some(divisor) => match divisor.as_constant() {
                Some(modulus) if !modulus.divides(&(old.sum.constant() - new.sum.constant())) => {
                    Meeting::Contradiction
                }
                _ => Meeting::Unrelated,
            },
            None => Meeting::Unrelated,
        };
    }
    if !is_same && !a.iter().zip(b).all(|(x, y)| (&x.1 + &y.1).is_zero()) {
        return Meeting::Unrelated;
    }
    // The value of the new sum where the old one is zero.
    let sign = Int::new(if is_same { 1 } else { -1 });
    let gap = (new.sum.constant() - sign * old.sum.constant()).signum();
    let holds_if = |holds, outcome| if holds { outcome } else { Meeting::Contradiction };
    match (&old.kind, &new.kind) {
        (Kind::Zero, Kind::Zero) => holds_if(gap == 0, Meeting::OldSuffices),
        (Kind::Zero, _) => holds_if(gap >= 0, Meeting::OldSuffices),
        (_, Kind::Zero) => {
            holds_if(if is_same { gap <= 0 } else { gap >= 0 }, Meeting::NewSuffices)
        }
        _ if is_same && gap >= 0 => Meeting::OldSuffices,
        _ if is_same => Meeting::NewSuffices,
        _ if gap == 0 => Meeting::Equation,
        _ => holds_if(gap > 0, Meeting::Unrelated),
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Cell) -> bool {
        self.is_void == other.is_void && self.constraints == other.constraints
    }
}

impl fmt::Debug for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_void { write!(out, "void") } else { self.constraints.fmt(out) }
    }
}
