//! The calls that the search tries: what each parameter takes, and values of that kind.

mod alphabet;
mod annotation;
mod choices;
mod entry;
mod examples;
mod generate;
mod mutate;
mod pattern;
mod resize;
pub mod shape;
mod signature;
mod term;
mod tree;
mod trial;
mod usage;
mod uses;

pub use choices::{Choices, Manner};
pub use entry::Entry;
pub use examples::Example;
pub use generate::{Defaults, Generator};
pub use mutate::Hint;
pub use signature::{Cache, Formal, Kind, Signatures};
pub use term::{Call, Term, quoted};
pub use trial::Trial;
