//! Integer arithmetic: terms, cells, sets, and the decision procedures for divisibility.
//! It knows nothing of automata or of source text.

mod bits;
mod budget;
mod cell;
mod condition;
mod constraint;
mod description;
pub mod divisibility;
mod int;
mod linear;
mod memo;
mod merge;
mod nonlinear;
mod normalise;
mod omega;
mod project;
mod rational;
mod residues;
mod sample;
pub mod schedule;
mod set;
mod settle;
mod simplify;
mod solve;
mod term;
#[cfg(test)]
mod tests;
mod valuation;

pub use budget::{Budget, Budgeted, Cancel, Part, Spent};
pub use cell::Cell;
pub use condition::{Comparison, Condition, Relation};
pub use constraint::{Constraint, Kind};
pub use description::{Description, Exists, PointSearch, Range};
pub use int::Int;
pub use linear::Linear;
pub use project::Rounding;
pub use rational::{LinearProgram, Template};
pub use residues::SMALL_MODULUS;
pub use set::Set;
pub use term::{Operator, Term, Var};
pub use valuation::Valuation;
