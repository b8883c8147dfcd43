//! A function as a control-flow graph over integer variables. It knows no Python syntax.

mod action;
mod domain;
mod function;
mod graph;

pub use action::{Action, Parameter, ParameterKind, Unknown, UnknownKind};
pub use domain::domain;
pub use function::{Argument, Call, Formal, Function, Variable};
pub use graph::{Edge, End, Fault, FaultKind, Graph, Loop, Node, NodeId, NodeKind};
