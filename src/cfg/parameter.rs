//! The quantities that an answer is about, and the values that they can take.

use crate::arith::{Cell, Constraint, Linear, Var};

/// A quantity that the caller chooses. No step changes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// The argument or attribute, such as `xs` or `self.size`.
    pub subject: String,
    pub kind: ParameterKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    Integer,
    /// An integer from 0 up, as in the paper's automata.
    Natural,
    /// `len(subject)`, from 0 up.
    Length,
    /// 1 if the subject is true, else 0.
    Truth,
    /// 1 if `subject is None`, else 0.
    IsNone,
}

impl Parameter {
    /// The Python expression that regions and examples use for it.
    pub fn name(&self) -> String {
        match self.kind {
            ParameterKind::Length => format!("len({})", self.subject),
            ParameterKind::IsNone => format!("{} is None", self.subject),
            _ => self.subject.clone(),
        }
    }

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
