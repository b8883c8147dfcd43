//! Python's operators and protocols on values.

mod arithmetic;
mod compare;
mod convert;
mod format;
mod hashing;
mod iterate;
mod numbers;
mod repr;
mod subscript;
mod template;

pub use numbers::{MAX_DIGITS, Number, big_to_float, float_to_int};
pub use repr::{float_repr, is_printable, quoted};
