//! Tests that drive the `ocfind` binary.

mod answers;
mod automata;
mod configuration;
mod files;
mod project;
mod usage;
