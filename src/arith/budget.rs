//! Work counted in steps, so that every machine gives up at the same place.

use std::cell::Cell;

/// The budget ran out before the operation finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spent;

pub type Budgeted<T> = Result<T, Spent>;

/// The steps that an analysis may still take. A step is about one operation on one constraint.
#[derive(Debug)]
pub struct Budget {
    left: Cell<u64>,
}

impl Budget {
    pub fn new(steps: u64) -> Budget {
        Budget { left: Cell::new(steps) }
    }

    pub fn left(&self) -> u64 {
        self.left.get()
    }

    #[inline]
    pub fn spend(&self, steps: usize) -> Budgeted<()> {
        let left = self.left.get().checked_sub(steps as u64);
        self.left.set(left.unwrap_or(0));
        left.map(drop).ok_or(Spent)
    }

    /// Runs `work` on at most `steps` of this budget, and charges what it took.
    pub fn limited<T>(&self, steps: u64, work: impl FnOnce(&Budget) -> T) -> T {
        let allowed = steps.min(self.left());
        let part = Budget::new(allowed);
        let result = work(&part);
        self.left.set(self.left().saturating_sub(allowed - part.left()));
        result
    }

    /// Runs `work`, each of whose steps costs `price` of this budget's.
    pub fn at_price<T>(&self, price: u64, work: impl FnOnce(&Budget) -> T) -> T {
        let part = Budget::new(self.left() / price);
        let result = work(&part);
        self.left.set(self.left() % price + part.left() * price);
        result
    }

    /// Runs `work` on one part in `parts` of what is left.
    pub fn share<T>(&self, parts: u64, work: impl FnOnce(&Budget) -> T) -> T {
        self.limited(self.left() / parts, work)
    }

    /// Runs `work` on so many eighths of what is left.
    pub fn eighths<T>(&self, count: u64, work: impl FnOnce(&Budget) -> T) -> T {
        self.limited(self.left() / 8 * count, work)
    }

    /// Runs `work` on most of what is left. The rest is for making use of its result.
    pub fn most<T>(&self, work: impl FnOnce(&Budget) -> T) -> T {
        self.eighths(6, work)
    }
}
