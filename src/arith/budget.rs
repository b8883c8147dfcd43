//! Work counted in steps, so that every machine gives up at the same place.
//! The [`schedule`](super::schedule) says how a budget is divided.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::memo::Memo;
use super::schedule;

/// The budget ran out, or was cancelled, before the operation finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spent;

pub type Budgeted<T> = Result<T, Spent>;

/// The steps that an analysis may still take. A step is about one operation on one constraint.
#[derive(Debug)]
pub struct Budget {
    left: Cell<u64>,
    shared: Rc<Shared>,
}

/// What a budget has in common with all its parts.
#[derive(Debug)]
struct Shared {
    /// The steps that are held back, so that an answer can be shown however long it took to find.
    reserve: Cell<u64>,
    cancel: Cancel,
    /// The solver's earlier answers, which cost nothing when they are asked for again.
    memo: Memo,
}

/// How much one piece of work may take of the steps that are left. What it does not use stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    numerator: u64,
    denominator: u64,
    most_steps: u64,
}

impl Part {
    pub(super) const ALL: Part = Part::fraction(1, 1);

    pub(super) const fn fraction(numerator: u64, denominator: u64) -> Part {
        assert!(numerator <= denominator);
        Part { numerator, denominator, most_steps: u64::MAX }
    }

    pub(super) const fn steps(steps: u64) -> Part {
        Part::ALL.at_most(steps)
    }

    /// The same part, with a limit that follows from the size of the work.
    pub const fn at_most(self, steps: u64) -> Part {
        Part { most_steps: if steps < self.most_steps { steps } else { self.most_steps }, ..self }
    }

    /// The size of this part of so many steps.
    pub fn of(self, steps: u64) -> u64 {
        (steps / self.denominator * self.numerator).min(self.most_steps)
    }
}

impl Budget {
    /// The budget of one function, automaton or sentence. All others are parts of such a one.
    pub fn start(steps: u64, cancel: Cancel) -> Budget {
        let reserve = Cell::new(steps.max(schedule::LEAST_RESERVE));
        Budget {
            left: Cell::new(steps),
            shared: Rc::new(Shared { reserve, cancel, memo: Memo::default() }),
        }
    }

    /// A budget that nothing cancels.
    #[cfg(test)]
    pub fn new(steps: u64) -> Budget {
        Budget::start(steps, Cancel::default())
    }

    /// A cancelled budget has no steps left.
    #[inline]
    pub fn left(&self) -> u64 {
        if self.shared.cancel.is_cancelled() { 0 } else { self.left.get() }
    }

    #[inline]
    pub fn spend(&self, steps: usize) -> Budgeted<()> {
        let left = self.left().checked_sub(steps as u64);
        self.left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Spent)
    }

    /// Runs `work` on a part of what is left, and charges what it took.
    pub fn part<T>(&self, part: Part, work: impl FnOnce(&Budget) -> T) -> T {
        self.draw(&self.left, part, work)
    }

    /// Runs `work` on a part of what is left of the reserve, and charges the reserve.
    pub fn reserved<T>(&self, part: Part, work: impl FnOnce(&Budget) -> T) -> T {
        self.draw(&self.shared.reserve, part, work)
    }

    /// Runs `work` on at most `steps` of this budget, and charges what it took.
    pub fn limited<T>(&self, steps: u64, work: impl FnOnce(&Budget) -> T) -> T {
        self.part(Part::steps(steps), work)
    }

    /// Runs `work`, each of whose steps costs `price` of this budget's.
    pub fn at_price<T>(&self, price: u64, work: impl FnOnce(&Budget) -> T) -> T {
        let part = self.with_steps(self.left() / price);
        let result = work(&part);
        self.left.set(self.left() % price + part.left() * price);
        result
    }

    pub(super) fn memo(&self) -> &Memo {
        &self.shared.memo
    }

    fn draw<T>(&self, source: &Cell<u64>, part: Part, work: impl FnOnce(&Budget) -> T) -> T {
        let allowed = part.of(source.get());
        let part = self.with_steps(allowed);
        let result = work(&part);
        source.set(source.get().saturating_sub(allowed - part.left()));
        result
    }

    fn with_steps(&self, steps: u64) -> Budget {
        Budget { left: Cell::new(steps), shared: Rc::clone(&self.shared) }
    }
}

/// A flag, shared by its clones, with which another thread ends the budgets that hold it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_is_charged_what_it_takes() {
        let budget = Budget::new(100);
        assert_eq!(budget.part(Part::fraction(1, 4), |part| part.spend(10)), Ok(()));
        assert_eq!(budget.left(), 90);
        assert_eq!(budget.part(Part::fraction(1, 3).at_most(20), |it| it.spend(21)), Err(Spent));
        assert_eq!(budget.left(), 70);
    }

    #[test]
    fn all_parts_draw_on_one_reserve() {
        let budget = Budget::new(0);
        assert_eq!(budget.part(Part::ALL, |it| it.reserved(Part::ALL, |it| it.spend(7))), Ok(()));
        assert_eq!(budget.reserved(Part::ALL, Budget::left), schedule::LEAST_RESERVE - 7);
    }

    #[test]
    fn cancelling_ends_a_part_under_way_and_the_reserve() {
        let cancel = Cancel::default();
        let budget = Budget::start(100, cancel.clone());
        let work = |part: &Budget| (part.spend(1), cancel.cancel(), part.spend(1));
        assert_eq!(budget.part(Part::fraction(1, 2), work), (Ok(()), (), Err(Spent)));
        assert_eq!((budget.left(), budget.reserved(Part::ALL, Budget::left)), (0, 0));
    }
}
