//! Python source: decoding it, parsing it, and lowering each function to a graph.

pub mod decode;
pub mod notebook;
