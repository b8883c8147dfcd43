//! Finds exactly for which arguments a Python function is safe and ends.

mod analysis;
mod arith;
mod automaton;
mod cfg;
mod grammar;
mod ltl;
mod span;
