//! From text to a small syntax tree of our own. Nothing outside this folder sees tree-sitter.

mod ast;
mod expression;
mod kinds;
mod literal;
mod pattern;
mod reader;
mod scan;
mod statement;
mod walk;

pub use ast::*;
pub use reader::{NESTING_LIMIT, Parsed, parse};
pub use walk::{Part, each_statement};
