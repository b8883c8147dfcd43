//! The verdicts that the solver has given under one budget. Merging cells and printing them ask the
//! same questions many times.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Constraint;
use super::solve::Feasibility;

/// It is emptied when it has this many, which bounds its memory.
const MAX_VERDICTS: usize = 1 << 14;

#[derive(Debug, Default)]
pub(super) struct Memo(RefCell<FxHashMap<Vec<Constraint>, Feasibility>>);

impl Memo {
    pub fn get(&self, constraints: &[Constraint]) -> Option<Feasibility> {
        self.0.borrow().get(constraints).cloned()
    }

    pub fn insert(&self, constraints: &[Constraint], verdict: Feasibility) {
        let mut verdicts = self.0.borrow_mut();
        if verdicts.len() == MAX_VERDICTS {
            verdicts.clear();
        }
        verdicts.insert(constraints.to_vec(), verdict);
    }
}
