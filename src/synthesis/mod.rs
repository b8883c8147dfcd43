//! Decides properties of automata. It knows nothing of source text or of output.

pub mod run;
