//! Integer arithmetic: terms, cells, sets, and the decision procedures for divisibility.
//! It knows nothing of automata or of source text.

mod budget;
mod condition;
mod int;
mod linear;
mod term;

pub use budget::{Budget, Budgeted, Spent};
pub use condition::{Comparison, Condition, Relation};
pub use int::Int;
pub use linear::Linear;
pub use term::{Operator, Term, Var};
