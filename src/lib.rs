//! Finds exactly for which arguments a Python function is safe and ends.

mod analysis;
mod arith;
mod automaton;
mod cfg;
mod check;
mod cli;
mod grammar;
mod library;
mod ltl;
mod outcome;
mod pad;
mod python;
mod region;
mod report;
mod request;
mod server;
mod span;
mod spelling;
mod synthesis;
#[cfg(test)]
mod testing;
mod wording;

pub use cli::run;
pub use library::{Analysis, Error, analyse};
