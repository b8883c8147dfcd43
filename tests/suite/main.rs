//! Tests that drive the `ocfind` binary.

mod configuration;
mod files;
mod project;
mod usage;
