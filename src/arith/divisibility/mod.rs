//! Decides existential Presburger arithmetic with divisibility, and the BIL fragment.
//!
//! The method is Lipshitz's, as refined by Lechner, Ouaknine and Worrell in *On the Complexity of
//! Linear Arithmetic with Divisibility*. [`search`] takes a formula apart into conjunctions, and
//! [`decide`] settles each one. [`bil`] turns a `forall ... exists` sentence into such a formula.

pub mod bil;
mod cost;
mod decide;
mod formula;
mod lattice;
mod lift;
mod local;
mod order;
mod primes;
mod quotients;
mod relaxation;
mod search;
mod system;
#[cfg(test)]
mod tests;
mod witness;

pub use formula::PadFormula;
pub use lattice::Lattice;
pub use lift::Fresh;
pub use search::{solve, solve_small};
