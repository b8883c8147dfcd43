//! Finds the parameter values at which an automaton has a property.
//! It knows nothing of source text or of output.
//!
//! [`contract`] turns an automaton into a [`system`] of [`moves`], [`explore`] finds what those
//! reach, and [`infinite`] which runs go on for ever. [`function`] and [`temporal`] ask the questions.
//! For the paper's automata, [`decision`] also has [`succinct`] and [`certificate`] to turn to.

mod accelerate;
mod bounds;
pub mod certificate;
mod components;
mod contract;
mod decision;
mod explore;
mod function;
mod infinite;
mod moves;
mod regions;
pub mod run;
mod succinct;
mod system;
mod temporal;
mod valuation;

pub use decision::{Decision, Described, decide};
pub use function::{Culprit, Goal, Problem, Solution};
pub use regions::{Gap, Regions};
pub use valuation::regions_of;
