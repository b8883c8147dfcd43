//! Pictures of automata, as DOT for Graphviz or as finished SVG.

mod dot;
mod picture;
mod place;
mod svg;
#[cfg(test)]
mod tests;

pub use dot::dot;
pub use svg::svg;
