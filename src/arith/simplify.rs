//! Shorter descriptions of one cell.

use super::{Budget, Budgeted, Cell, Constraint, Int, Kind, Linear, Term, Var};

/// Rewriting one constraint by another almost always settles in two rounds.
const ROUNDS: usize = 6;
/// A non-linear value with more terms keeps its name, or a chain of products would double each time.
const MAX_TERMS: usize = 12;

impl Cell {
    /// The same points with no needless constraint, or `None` if it is proved empty.
    pub fn simplified(self, budget: &Budget) -> Budgeted<Option<Cell>> {
        if self.is_simplified {
            return self.nonempty(budget);
        }
        let Some(cell) = self.reduced(budget)?.nonempty(budget)? else { return Ok(None) };
        let cell = cell.with_hidden_equations(budget)?;
        let mut cell = cell.given(&Cell::default(), budget)?;
        cell.is_simplified = true;
        cell.nonempty(budget)
    }

    /// Uses each equation and each congruence to remove its last variable from the others.
    pub fn reduced(mut self, budget: &Budget) -> Budgeted<Cell> {
        for _ in 0..ROUNDS {
            let (mut index, mut is_settled) = (0, true);
            while index < self.constraints().len() && !self.is_void() {
                if let Some(next) = self.reduced_by(&self.constraints()[index]) {
                    budget.spend(2 * next.constraints().len())?;
                    is_settled = false;
                    self = next;
                }
                index += 1;
            }
            if is_settled {
                break;
            }
        }
        Ok(self)
    }

    fn reduced_by(&self, rule: &Constraint) -> Option<Cell> {
        if rule.kind == Kind::AtLeastZero {
            return None;
        }
        let (pivot, value) = solved(rule)?;
        let rewrite = |other: &Constraint| match rule.divisor() {
            _ if other == rule => None,
            None => other.replaced(&|term| (*term == pivot).then(|| value.clone())),
            Some(modulus) => reduced_modulo(other, &pivot, &value, modulus),
        };
        self.constraints().iter().any(|c| rewrite(c).is_some()).then(|| self.rewritten(rewrite))
    }

    /// Turns into equations the inequalities that leave no slack.
    pub(super) fn with_hidden_equations(self, budget: &Budget) -> Budgeted<Cell> {
        let Some(point) = self.known_point() else { return Ok(self) };
        let is_tight = |c: &&Constraint| {
            c.kind == Kind::AtLeastZero
                && point.of(&c.sum).is_zero()
                && !self.can_move_freely(&c.sum, None)
        };
        let mut equations = Vec::new();
        for constraint in self.constraints().iter().filter(is_tight) {
            if self.clone().with(Constraint::positive(&constraint.sum)).nonempty(budget)?.is_none()
            {
                equations.push(Constraint::zero(constraint.sum.clone()));
            }
        }
        if equations.is_empty() { Ok(self) } else { self.with_all(equations).reduced(budget) }
    }

    /// Whether some variable can raise `sum` without end and break no constraint but `except`.
    fn can_move_freely(&self, sum: &Linear, except: Option<&Constraint>) -> bool {
        let is_free = |var: Var, direction: i64| {
            let mut others = self.constraints().iter().filter(|&c| Some(c) != except);
            others.all(|other| {
                let against = other.sum.coefficient(var).signum() * direction;
                !other.nests(var)
                    && match other.kind {
                        Kind::Zero => against == 0,
                        Kind::AtLeastZero => against >= 0,
                        Kind::MultipleOf(_) => true,
                    }
            })
        };
        sum.is_plain()
            && sum.terms().iter().any(|(t, f)| t.as_var().is_some_and(|v| is_free(v, f.signum())))
    }

    /// Only the constraints that are needed within `context`.
    pub fn given(&self, context: &Cell, budget: &Budget) -> Budgeted<Cell> {
        let mut kept = self.clone();
        let (plain, others): (Vec<_>, Vec<_>) =
            self.constraints().iter().partition(|constraint| constraint.is_plain());
        for constraint in others.into_iter().rev().chain(plain.into_iter().rev()) {
            budget.spend(kept.constraints().len() / 2)?;
            let is_needed = context.constraints().is_empty()
                && constraint.divisor().is_none()
                && (kept.can_move_freely(&-&constraint.sum, Some(constraint))
                    || constraint.kind == Kind::Zero
                        && kept.can_move_freely(&constraint.sum, Some(constraint)));
            if !is_needed {
                let rest = kept.filtered(|other| other != constraint);
                // Lemmas on products start from the linear constraints, so those stay.
                let is_usable = |c: &Constraint| !constraint.is_plain() || !c.is_nonlinear();
                let mut known = rest.and(context);
                if !known.constraints().iter().all(is_usable) {
                    known = known.filtered(is_usable);
                }
                if known.implies(constraint, budget)? {
                    kept = rest;
                }
            }
        }
        Ok(kept)
    }
}

/// The last term of an equation or congruence, and what it equals, if its factor is 1 or -1.
fn solved(rule: &Constraint) -> Option<(Term, Linear)> {
    let is_pivot = |(term, _): &&(Term, Int)| match term.as_var() {
        Some(var) => !rule.nests(var),
        None => rule.kind == Kind::Zero && rule.sum.terms().len() == 1,
    };
    let (pivot, factor) = rule.sum.terms().iter().rev().find(is_pivot)?;
    let rest = rule.sum.without(pivot);
    // A later variable in the value would undo the order that makes rewriting end.
    let is_last = pivot.as_var().is_none_or(|pivot| !rest.any_var(&|var| var > pivot));
    (factor.is_unit() && is_last && (rest.is_plain() || rest.size() <= MAX_TERMS))
        .then(|| (pivot.clone(), rest.scaled(&-factor)))
}

/// Puts `value` for `pivot` wherever only the remainder by a divisor of `modulus` matters.
fn reduced_modulo(
    constraint: &Constraint,
    pivot: &Term,
    value: &Linear,
    modulus: &Linear,
) -> Option<Constraint> {
    let reduce = |sum: &Linear, divisor: &Linear| {
        let factor = sum.factor_of(pivot);
        let applies = !factor.is_zero() && modulus.scaled(&factor).is_multiple_of(divisor);
        applies.then(|| sum.without(pivot).add_scaled(&factor, value))
    };
    if let Some(sum) = constraint.divisor().and_then(|divisor| reduce(&constraint.sum, divisor)) {
        return Some(constraint.with_sum(sum));
    }
    if constraint.is_plain() {
        return None;
    }
    constraint.replaced(&|term| {
        let (dividend, divisor) = term.as_remainder()?;
        Some(reduce(dividend, divisor)?.remainder(divisor))
    })
}
