//! Counter automata: refined from a graph or read from a `.oca` file. They know no Python.

mod class;
pub mod draw;
mod model;
pub mod oca;
mod product;

pub use class::Class;
pub use model::{Automaton, State, StateId, Transition};
pub use product::{Product, product};
