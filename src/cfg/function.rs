//! A function: its graph, the names of its variables, and how it is called.

use std::collections::VecDeque;

use petgraph::Direction::Incoming;

use super::{End, Fault, Graph, Hazards, NodeId, NodeKind, Parameter};
use crate::arith::Var;
use crate::text::span::Span;

/// Variables are numbered in one row: first the `parameters`, then the `variables`.
#[derive(Clone, Debug)]
pub struct Function {
    /// `f`, `Class.method`, `outer.inner`, or `<module>` for the top-level code.
    pub name: String,
    pub name_span: Span,
    /// The first statement after the docstring, before which a guard belongs.
    pub first_statement: Option<Span>,
    /// The arguments as declared, without the receiver of a method.
    pub formals: Vec<Formal>,
    pub parameters: Vec<Parameter>,
    /// Those of the parameters that no caller chooses. Only a graph for the lint has any.
    pub hidden: Vec<Hidden>,
    pub variables: Vec<Variable>,
    pub graph: Graph,
    pub entry: NodeId,
    /// The operations and loops that its code has, even those that cannot go wrong.
    pub examined: Hazards,
    /// What the graph takes for granted, in the order of the code.
    pub suppositions: Vec<Supposition>,
    /// A generator or a coroutine: a call alone runs none of its body.
    pub is_lazy: bool,
}

/// An integer that steps may change. No run depends on its value before the first assignment.
#[derive(Clone, Debug)]
pub struct Variable {
    /// What the user would call it: `i`, `len(stack)`, `self.credit`. The position of a `for` loop
    /// bears the name of its target, so names may repeat. An intermediate result has none.
    pub name: Option<String>,
}

/// A parameter that stands for the length of a local.
#[derive(Clone, Debug)]
pub struct Hidden {
    pub var: Var,
    /// The call that gives the local its value.
    pub value: Span,
}

#[derive(Clone, Debug)]
pub struct Formal {
    pub name: String,
    pub by_keyword: bool,
    pub has_default: bool,
}

#[derive(Clone, Debug)]
pub struct Supposition {
    pub what: Supposed,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Supposed {
    /// The span is that of a callee from outside the project.
    Returns,
    /// The span is that of a method which is taken for `str.split`.
    SplitsText,
    /// No subclass replaces this method.
    NotOverridden(String),
    /// The method of this name is a stub, and what replaces it outside the project returns.
    OverrideReturns(String),
}

impl Function {
    /// `None` for a parameter.
    pub fn variable(&self, var: Var) -> Option<&Variable> {
        self.variables.get(var.index().checked_sub(self.parameters.len())?)
    }

    pub fn fault_at(&self, node: NodeId) -> Option<&Fault> {
        match &self.graph[node].kind {
            NodeKind::End(End::Fault(fault)) => Some(fault),
            _ => None,
        }
    }

    /// The fewest edges from each node to one of the `goals`, or `usize::MAX` if no path leads there.
    pub fn distances_to(&self, goals: &[NodeId]) -> Vec<usize> {
        let mut distances = vec![usize::MAX; self.graph.node_count()];
        goals.iter().for_each(|goal| distances[goal.index()] = 0);
        let mut pending = VecDeque::from(goals.to_vec());
        while let Some(node) = pending.pop_front() {
            for before in self.graph.neighbors_directed(node, Incoming) {
                if distances[before.index()] == usize::MAX {
                    distances[before.index()] = distances[node.index()] + 1;
                    pending.push_back(before);
                }
            }
        }
        distances
    }

    /// What some path of the graph leads to, whether or not any run takes it.
    pub fn hazards(&self) -> Hazards {
        let faults = self.faults().map(|(_, fault)| fault.operation.into());
        faults.chain(self.open_loops().map(|_| Hazards::HANG)).collect()
    }

    pub fn faults(&self) -> impl Iterator<Item = (NodeId, &Fault)> {
        self.graph.node_indices().filter_map(|node| Some((node, self.fault_at(node)?)))
    }
}
