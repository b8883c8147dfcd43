//! Finds exactly for which arguments a Python function is safe and ends.

mod analysis;
mod arith;
mod automaton;
mod cfg;
mod cli;
mod grammar;
mod ltl;
mod pad;
mod python;
mod report;
mod span;

pub use cli::run;
