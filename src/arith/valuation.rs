//! A point: a value for every variable.

use super::{Int, Linear, Var};

/// A variable that was never set is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Valuation(Vec<(Var, Int)>);

impl Valuation {
    pub fn get(&self, var: Var) -> Int {
        self.0.iter().find(|(own, _)| *own == var).map_or(Int::ZERO, |(_, value)| value.clone())
    }

    /// The value of a sum.
    pub fn of(&self, sum: &Linear) -> Int {
        sum.evaluate(&|var| self.get(var))
    }

    pub fn set(&mut self, var: Var, value: Int) {
        match self.0.iter_mut().find(|(own, _)| *own == var) {
            Some(entry) => entry.1 = value,
            None => self.0.push((var, value)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &(Var, Int)> {
        self.0.iter()
    }
}

impl FromIterator<(Var, Int)> for Valuation {
    fn from_iter<I: IntoIterator<Item = (Var, Int)>>(entries: I) -> Valuation {
        Valuation(entries.into_iter().collect())
    }
}
