//! Linear arithmetic over the rationals: sparse linear programs, and Farkas' lemma on top of them.

mod farkas;
mod program;

pub use farkas::Template;
pub use program::LinearProgram;
