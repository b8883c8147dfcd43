//! Counter automata: refined from a graph or read from a `.oca` file. They know no Python.

mod class;
mod counters;
pub mod draw;
mod labels;
mod lines;
mod liveness;
mod model;
pub mod oca;
mod product;
mod refine;

pub use class::AutomatonClass;
pub use lines::{EXIT, line_label, refine_lines};
pub use model::{Automaton, State, StateId, Transition};
pub use product::{Product, product};
pub use refine::{Refined, Tracking, refine};
