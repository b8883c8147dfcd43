//! The places at which a function may go wrong, and the loops that lead to them.

use petgraph::visit::{Dfs, Reversed, Walker};

use crate::cfg::{Fault, Function, Loop, LoopKind, NodeId};
use crate::check::{Check, Quoted, Subject, Wording};
use crate::text::span::Span;

/// A fault, or the head of a loop that might not end.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub node: NodeId,
    pub check: Check,
    /// Where it lies in the function, which for a callee's site is the call.
    pub span: Span,
    /// The operation or the loop itself, perhaps in another file.
    pub origin: Span,
    /// `None` for a loop.
    pub fault: Option<&'a Fault>,
}

impl<'a> Site<'a> {
    pub fn all(function: &'a Function) -> Vec<Site<'a>> {
        let faults = function.faults().map(|(node, fault)| Site {
            node,
            check: fault.operation().into(),
            span: *fault.via.first().unwrap_or(&fault.span),
            origin: fault.span,
            fault: Some(fault),
        });
        let loops = function.open_loops().filter_map(|node| {
            let Loop { header, via, .. } = function.loop_at(node)?;
            let span = *via.first().unwrap_or(header);
            Some(Site { node, check: Check::Termination, span, origin: *header, fault: None })
        });
        faults.chain(loops).collect()
    }

    pub fn wording(&self, subject: &Subject) -> Wording {
        (self.check.rule().wording)(&Quoted {
            operation: self.fault.map(|fault| fault.operation()),
            is_recursion: subject
                .function
                .loop_at(self.node)
                .is_some_and(|it| it.kind == LoopKind::Recursion),
            code: subject.quote(self.origin),
            operand: self.operand().map(|span| subject.quote(span)),
        })
    }

    pub fn operand(&self) -> Option<Span> {
        self.fault?.operand
    }

    /// The heads of the loops that a run may pass on its way here, the nearest first.
    pub fn loops_before(&self, function: &Function) -> Vec<NodeId> {
        let graph = Reversed(&function.graph);
        let nodes = Dfs::new(graph, self.node).iter(graph);
        let mut loops: Vec<_> = nodes.filter_map(|n| Some((function.loop_at(n)?, n))).collect();
        loops.sort_by_key(|(it, _)| {
            (!it.whole.contains(self.span), it.header.start.abs_diff(self.span.start), it.header)
        });
        loops.into_iter().map(|(_, head)| head).collect()
    }
}

/// The first branch, loop head or end that a run comes to from the node.
pub fn straight_on(function: &Function, mut node: NodeId) -> NodeId {
    loop {
        let mut next = function.graph.neighbors(node);
        match (next.next(), next.next()) {
            (Some(only), None) if function.loop_at(node).is_none() => node = only,
            _ => return node,
        }
    }
}
