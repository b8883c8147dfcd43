//! A function as a control-flow graph over integer variables. It knows no Python syntax.

mod action;
mod domain;
mod function;
mod graph;
mod inline;
mod loops;
mod slice;

pub use action::{Action, Parameter, ParameterKind, Unknown, UnknownKind};
pub use domain::domain;
pub use function::{Argument, Call, Formal, Function, Variable};
pub use graph::{Edge, End, Fault, FaultKind, Graph, Loop, Node, NodeId, NodeKind};
pub use inline::inlined;
pub use slice::{Fate, slice};
