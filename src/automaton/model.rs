//! An automaton with parameters and any number of integer variables. The paper's have one variable.

use crate::arith::{Condition, Var};
use crate::cfg::{Action, Parameter};

pub type StateId = usize;

/// Variables are numbered in one row: first the `parameters`, then the `variables`, which start
/// at zero.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub parameters: Vec<Parameter>,
    pub variables: Vec<String>,
    /// The valuations that are asked about, beyond what the kind of each parameter implies.
    pub assumption: Condition,
    pub states: Vec<State>,
    pub initial: StateId,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    /// Unique, and a label too.
    pub name: String,
    pub labels: Vec<String>,
    /// A point inside a statement: it adds no letter to the word that a property reads.
    /// No cycle is made of silent states alone.
    pub is_silent: bool,
    /// A run counts only if it is infinite and keeps passing through states that are not
    /// transient. In the paper no state is. In a function all are but its ends and the heads of
    /// loops that might not end, so that no run stays in a `for` loop for ever.
    pub is_transient: bool,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub from: StateId,
    pub to: StateId,
    /// Done in order, as one step. The paper's `-x` is an assignment, then a test for `>= 0`.
    pub actions: Vec<Action>,
}

impl Automaton {
    pub fn is_parameter(&self, var: Var) -> bool {
        var.index() < self.parameters.len()
    }

    /// Asks only about the valuations that also meet `condition`.
    pub fn assume(&mut self, condition: Condition) {
        self.assumption = match std::mem::replace(&mut self.assumption, Condition::TRUE) {
            earlier if earlier == Condition::TRUE => condition,
            earlier => Condition::All(vec![earlier, condition]),
        };
    }
}
