//! Inequalities that hold all over a description. They rule out many choices among its parts at once.

use std::collections::BTreeMap;

use super::Description;
use crate::arith::{Cell, Constraint, Int, Linear, Term, Var};

/// Each sum, plus its number, is at least zero.
type LowerBounds = BTreeMap<Linear, Int>;

impl Description {
    /// Sums that are at least zero at each of its points.
    pub(super) fn lower_bounds(&self) -> impl Iterator<Item = Linear> {
        self.hull().into_iter().map(|(sum, slack)| sum.plus(slack))
    }

    fn hull(&self) -> LowerBounds {
        match self {
            Description::Set(set) => {
                shared(set.cells().iter().map(|cell| of_cell(cell, &|_| false)))
            }
            Description::Exists(exists) => of_cell(&exists.cell(), &|var| exists.binds(var)),
            Description::All(parts) => parts.iter().flat_map(Description::hull).collect(),
            Description::Any(parts) => shared(parts.iter().map(Description::hull)),
        }
    }
}

/// The inequalities of the cell on its free variables. Remainders and bound variables are natural
/// numbers, so an inequality that subtracts one still holds without it.
fn of_cell(cell: &Cell, is_bound: &impl Fn(Var) -> bool) -> LowerBounds {
    let relaxed = |half: Constraint| {
        let mut sum = Linear::default();
        for (term, factor) in half.sum.terms() {
            match term {
                Term::Var(var) if !is_bound(*var) => sum = sum.add_scaled(factor, &(*var).into()),
                Term::Apply(..) if term.as_remainder().is_none() => return None,
                _ if factor.is_negative() => {}
                _ => return None,
            }
        }
        Some((sum, half.sum.constant().clone()))
    };
    let comparisons = cell.constraints().iter().filter(|it| it.divisor().is_none());
    comparisons.flat_map(Constraint::halves).filter_map(relaxed).collect()
}

/// The bounds that hold in a union: those on the sums that every part bounds, each at its weakest.
fn shared(hulls: impl Iterator<Item = LowerBounds>) -> LowerBounds {
    let weaker = |common: LowerBounds, other: LowerBounds| {
        let both = |(sum, slack): (Linear, Int)| {
            other.get(&sum).map(|own| slack.max(own.clone())).map(|it| (sum, it))
        };
        common.into_iter().filter_map(both).collect()
    };
    hulls.reduce(weaker).unwrap_or_default()
}
