//! Counter automata: refined from a graph or read from a `.oca` file. They know no Python.

mod model;

pub use model::{Automaton, State, StateId, Transition};
