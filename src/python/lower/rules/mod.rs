//! What each kind of statement and expression does to the graph and the heap.

mod arithmetic;
mod assignment;
mod attribute;
mod augment;
mod builtins;
mod call;
mod classes;
mod comprehension;
mod condition;
mod consumers;
mod contracts;
mod entry;
mod exceptions;
mod expression;
mod handlers;
mod hidden;
mod iteration;
mod loops;
mod matching;
mod methods;
mod names;
mod range;
mod rounding;
mod sequence;
mod statement;
mod tables;

pub use self::call::Recursion;
pub use self::exceptions::{Handling, Jump};
