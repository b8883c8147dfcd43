//! Trades remainders by small constants for congruences, at the price of more cells.

use super::{Budget, Budgeted, Cell, Constraint, Int, Kind, Linear, Term};

/// Up to this modulus, plain cells are quicker to work with than fewer cells with remainders.
pub const SMALL_MODULUS: i64 = 6;

fn modulus_of(term: &Term) -> Option<i64> {
    term.as_remainder()?.1.as_constant().and_then(Int::to_i64)
}

impl Cell {
    /// One cell for each value of each remainder by a constant up to `limit` that passes `test`.
    pub fn split_remainders(
        self,
        limit: i64,
        test: &impl Fn(&Linear) -> bool,
        budget: &Budget,
    ) -> Budgeted<Vec<Cell>> {
        let mut found = None;
        for constraint in self.constraints().iter().filter(|c| !c.is_plain()) {
            constraint.each_term(&mut |term| {
                if modulus_of(term).is_some_and(|modulus| modulus <= limit)
                    && test(&term.operands()[0])
                {
                    found.get_or_insert(term.clone());
                }
            });
        }
        let Some(term) = found else { return Ok(vec![self]) };
        let mut cells = Vec::new();
        for case in self.by_value(&term, budget)? {
            cells.extend(case.split_remainders(limit, test, budget)?);
        }
        Ok(cells)
    }

    /// The same points with no small remainder as the last term of an inequality. The part where it
    /// holds for every value of the remainder stays one cell, and only the rest is split by that
    /// value.
    pub fn without_small_remainders(self, budget: &Budget) -> Budgeted<Vec<Cell>> {
        let inequalities = self.constraints().iter().filter(|c| c.kind == Kind::AtLeastZero);
        let found = inequalities.filter(|c| c.is_presburger()).find_map(|constraint| {
            let (term, factor) = constraint.sum.terms().last()?;
            let modulus = modulus_of(term).filter(|&modulus| modulus <= SMALL_MODULUS)?;
            let worst =
                if factor.is_positive() { Int::ZERO } else { factor * Int::new(modulus - 1) };
            Some((constraint, term, constraint.sum.without(term).plus(worst)))
        });
        let Some((constraint, term, at_worst)) = found else { return Ok(vec![self]) };
        let roomy =
            self.filtered(|c| c != constraint).with(Constraint::at_least_zero(at_worst.clone()));
        let mut cases: Vec<Cell> = roomy.nonempty(budget)?.into_iter().collect();
        if let Some(tight) = self.clone().with(Constraint::negative(&at_worst)).nonempty(budget)? {
            cases.extend(tight.by_value(term, budget)?);
        }
        let mut cells = Vec::new();
        for case in cases {
            cells.extend(case.without_small_remainders(budget)?);
        }
        Ok(cells)
    }

    fn by_value(&self, remainder: &Term, budget: &Budget) -> Budgeted<Vec<Cell>> {
        let mut cells = Vec::new();
        for value in 0..modulus_of(remainder).unwrap_or_default() {
            budget.spend(self.constraints().len())?;
            let case = self.replace(&|term| (term == remainder).then(|| value.into()));
            let case = case.with(Constraint::zero(Linear::from(remainder.clone()).plus(-value)));
            cells.extend(case.reduced(budget)?.nonempty(budget)?);
        }
        Ok(cells)
    }
}
