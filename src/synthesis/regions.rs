//! An answer, and how it grows from one attempt to the next.

use crate::arith::{Budget, Budgeted, Cell, Condition, Constraint, Set, schedule};
use crate::cfg::{self, NodeId, Parameter, Unknown};

/// Two true claims about the parameters.
#[derive(Clone, Debug, Default)]
pub struct Regions {
    pub holds: Set,
    pub fails: Set,
    /// Why some valuations are in neither. `None` for an exact answer.
    pub gap: Option<Gap>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Gap {
    /// The outcome depends on something that is not followed.
    Unknown(Unknown),
    /// A loop, with this head in a function, reaches configurations that no set here describes.
    NoSummary(Option<NodeId>),
    /// The loop with this head has neither a ranking function nor a recurrent set that was found.
    NoRanking(NodeId),
    /// No loop is to blame, but a non-linear term that cannot be projected away, such as a product.
    Nonlinear,
    Budget,
}

impl Regions {
    pub fn undecided(gap: Gap) -> Regions {
        Regions { gap: Some(gap), ..Regions::default() }
    }

    /// Whether more work could make the answer better.
    pub fn is_cut_short(&self) -> bool {
        !matches!(self.gap, None | Some(Gap::Unknown(_)))
    }

    /// Adds what another attempt found out about at least the valuations that were still open.
    pub(super) fn absorb(&mut self, other: Regions, domain: &Set, budget: &Budget) {
        if other.gap != Some(Gap::Budget) {
            self.gap = other.gap;
        }
        self.include(&other.holds, &other.fails, budget);
        self.close_gap(domain, budget);
    }

    /// Returns whether a region may have grown.
    pub(super) fn include(&mut self, holds: &Set, fails: &Set, budget: &Budget) -> bool {
        let mut has_grown = false;
        for (own, more) in [(&mut self.holds, holds), (&mut self.fails, fails)] {
            if budget.part(schedule::SHORTCUT, |part| more.is_within(own, part)) != Ok(true) {
                *own = budget.part(schedule::TIDYING, |part| own.union(more).tidied(part));
                has_grown = true;
            }
        }
        has_grown
    }

    pub(super) fn close_gap(&mut self, domain: &Set, budget: &Budget) {
        if self.gap.is_some()
            && budget.part(schedule::NARROWING, |part| self.is_total(domain, part)) == Ok(true)
        {
            self.gap = None;
        }
    }

    fn is_total(&self, domain: &Set, budget: &Budget) -> Budgeted<bool> {
        let known = self.holds.union(&self.fails);
        if known.cells().iter().all(Cell::is_presburger) {
            return domain.is_within(&known, budget);
        }
        Ok(domain.minus(&known, budget)?.settled(budget).is_empty())
    }

    /// Drops the cells that only the complete procedure can show to be empty. An inexact `fails`
    /// keeps only those with a point, so that it never claims a failure that may not exist.
    pub(super) fn settled(self, budget: &Budget) -> Regions {
        let settle =
            |set: Set| budget.part(schedule::SETTLING, |part| set.settled(part).pruned(part));
        let is_kept = |cell: &Cell| self.gap.is_none() || cell.known_point().is_some();
        let (holds, fails) = (settle(self.holds), settle(self.fails));
        Regions { holds, fails: fails.into_iter().filter(is_kept).collect(), gap: self.gap }
    }
}

/// The valuations that are asked about.
pub fn domain(parameters: &[Parameter], assumption: &Condition, budget: &Budget) -> Budgeted<Set> {
    Set::from(cfg::domain(parameters)).intersection(&Set::of_condition(assumption, budget)?, budget)
}

/// The difference, in few cells.
pub(super) fn rest_of(set: &Set, other: &Set, budget: &Budget) -> Budgeted<Set> {
    let rest = set
        .minus(&budget.part(schedule::TIDYING_RESULT, |part| other.clone().pruned(part)), budget)?;
    Ok(if other.is_empty() {
        rest
    } else {
        budget.part(schedule::TIDYING_RESULT, |part| rest.tidied(part))
    })
}

/// The cells with no term but variables, whose complement is simple too.
pub(super) fn plain_part(set: &Set) -> Set {
    let is_plain = |cell: &&Cell| cell.constraints().iter().all(Constraint::is_plain);
    set.cells().iter().filter(is_plain).cloned().collect()
}
