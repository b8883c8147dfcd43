//! The paper's operations on one counter, and the classes of automata that they make.

use std::fmt;

use super::Automaton;
use crate::arith::{Comparison, Linear, Relation, Term, Var};
use crate::cfg::{Action, ParameterKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AutomatonClass {
    /// One counter that never goes below zero, and no parameters.
    Oca,
    /// Natural parameters, in tests only. Constant steps may have any size.
    Ocapt,
    /// Natural parameters, in steps too.
    Socap,
    /// Anything that the paper's automata cannot do.
    Extended,
}

impl fmt::Display for AutomatonClass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            AutomatonClass::Oca => "OCA",
            AutomatonClass::Ocapt => "OCAPT",
            AutomatonClass::Socap => "SOCAP",
            AutomatonClass::Extended => "extended",
        })
    }
}

/// One of the paper's operations. Its operand is a natural number or one parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CounterOperation {
    Add(Linear),
    Subtract(Linear),
    Equal(Linear),
    AtLeast(Linear),
}

impl CounterOperation {
    pub fn actions(&self, counter: Var) -> Vec<Action> {
        let value = Linear::from(counter);
        let at_least = |bound: &Linear| Action::Test(Comparison::at_least(&value, bound));
        match self {
            CounterOperation::Add(step) => vec![Action::Assign(counter, &value + step)],
            CounterOperation::Subtract(step) => {
                vec![Action::Assign(counter, &value - step), at_least(&0.into())]
            }
            CounterOperation::Equal(bound) => vec![Action::Test(Comparison::equal(&value, bound))],
            CounterOperation::AtLeast(bound) => vec![at_least(bound)],
        }
    }

    /// The operations whose actions are exactly these, if there are any.
    pub fn recognise(mut actions: &[Action], counter: Var) -> Option<Vec<CounterOperation>> {
        let mut operations = Vec::new();
        while let Some(first) = actions.first() {
            let operation = CounterOperation::starting_with(first, counter)?;
            actions = actions.strip_prefix(operation.actions(counter).as_slice())?;
            operations.push(operation);
        }
        Some(operations)
    }

    fn starting_with(action: &Action, counter: Var) -> Option<CounterOperation> {
        let operand = |sum: Linear| {
            let is_parameter = sum.as_term().and_then(Term::as_var).is_some_and(|v| v < counter);
            (is_parameter || sum.as_constant().is_some_and(|n| !n.is_negative())).then_some(sum)
        };
        let value = Linear::from(counter);
        match action {
            Action::Assign(_, sum) if *sum != value => (operand(sum - &value)
                .map(CounterOperation::Add))
            .or_else(|| operand(&value - sum).map(CounterOperation::Subtract)),
            Action::Test(Comparison { sum, relation: Relation::Zero }) => {
                operand(value - sum).map(CounterOperation::Equal)
            }
            Action::Test(Comparison { sum, relation: Relation::AtLeastZero }) => {
                operand(value - sum).map(CounterOperation::AtLeast)
            }
            _ => None,
        }
    }
}

impl Automaton {
    /// The first variable, which is the only one in the paper's automata.
    pub fn counter(&self) -> Var {
        Var(self.parameters.len() as u32)
    }

    /// The smallest of the paper's classes that holds this automaton as it is written.
    pub fn class(&self) -> AutomatonClass {
        if self.variables.len() > 1
            || self.parameters.iter().any(|parameter| parameter.kind != ParameterKind::Natural)
            || self.states.iter().any(|state| state.is_silent || state.is_transient)
        {
            return AutomatonClass::Extended;
        }
        let is_parametric_step = |operation: &CounterOperation| match operation {
            CounterOperation::Add(step) | CounterOperation::Subtract(step) => {
                step.as_constant().is_none()
            }
            CounterOperation::Equal(_) | CounterOperation::AtLeast(_) => false,
        };
        let least =
            if self.parameters.is_empty() { AutomatonClass::Oca } else { AutomatonClass::Ocapt };
        let class_of =
            |actions: &[Action]| match CounterOperation::recognise(actions, self.counter()) {
                None => AutomatonClass::Extended,
                Some(operations) if operations.iter().any(is_parametric_step) => {
                    AutomatonClass::Socap
                }
                Some(_) => least,
            };
        self.transitions.iter().map(|t| class_of(&t.actions)).max().unwrap_or(least)
    }
}

#[cfg(test)]
mod tests {
    use crate::automaton::oca::read;

    #[test]
    fn names_the_smallest_class() {
        for (lines, class) in [
            ("q -> q: +0", "OCA"),
            ("q -> q: -1000000; =7; >=2", "OCA"),
            ("variables i\nq -> q: i -= 1; i >= 0", "OCA"),
            ("parameters x\nq -> q: +5\nq -> q: =x\nq -> q: >=x", "OCAPT"),
            ("parameters x\nq -> q: -x", "SOCAP"),
            ("parameters x\nq -> q: <=x", "extended"),
            ("parameters x: int\nq -> q: =x", "extended"),
            ("q -> q: c -= 1", "extended"),
            ("q -> q: guess", "extended"),
            ("variables i, j\nq -> q: i += 1", "extended"),
            ("transient q\nq -> q: +1", "extended"),
        ] {
            let automaton = read(&format!("initial q\n{lines}")).unwrap();
            assert_eq!(automaton.class().to_string(), class, "{lines}");
        }
    }
}
