//! The values that parameters can take, by their kinds alone.

use super::{Parameter, ParameterKind};
use crate::arith::{Cell, Constraint, Linear, Var};

impl Parameter {
    /// What its kind implies of `var`, which stands for it.
    pub fn domain(&self, var: Var) -> Vec<Constraint> {
        let value = Linear::from(var);
        let sums = match self.kind {
            ParameterKind::Integer => vec![],
            ParameterKind::Natural | ParameterKind::Length => vec![value],
            ParameterKind::Truth | ParameterKind::IsNone => vec![(-&value).plus(1), value],
        };
        sums.into_iter().map(Constraint::at_least_zero).collect()
    }
}

/// Every valuation of the parameters, where parameter `i` is `Var(i)`.
pub fn domain(parameters: &[Parameter]) -> Cell {
    Cell::of(parameters.iter().zip(0..).flat_map(|(parameter, index)| parameter.domain(Var(index))))
}
