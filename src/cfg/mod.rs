//! A function as a control-flow graph over integer variables. It knows no Python syntax.

mod action;
mod function;
mod graph;
mod hazards;
mod inline;
mod loops;
mod parameter;
mod slice;

pub use action::{Action, Unknown, UnknownKind};
pub use function::{Formal, Function, Hidden, Supposed, Supposition, Variable};
pub use graph::{Edge, End, Fault, Graph, Loop, LoopKind, Node, NodeId, NodeKind};
pub use hazards::{Hazards, Operation};
pub use inline::inlined;
pub use parameter::{Parameter, ParameterKind, domain};
pub use slice::{Fate, slice};
