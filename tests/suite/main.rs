//! Tests that drive the `ocfind` binary.

mod answers;
mod automata;
mod configuration;
mod docs;
mod files;
mod layers;
mod project;
mod usage;
