//! The loops of a function.

use petgraph::Direction::Incoming;
use petgraph::visit::{Dfs, EdgeRef, VisitMap};
use rustc_hash::FxHashSet;

use super::{Action, Function, Loop, NodeId, NodeKind, UnknownKind};

impl Function {
    pub fn loop_at(&self, node: NodeId) -> Option<&Loop> {
        match &self.graph[node].kind {
            NodeKind::LoopHead(found) => Some(found),
            _ => None,
        }
    }

    /// The heads of the loops that might not end.
    pub fn open_loops(&self) -> impl Iterator<Item = NodeId> {
        self.graph.node_indices().filter(|&node| self.loop_at(node).is_some_and(|l| !l.is_finite))
    }

    /// The head, and the nodes from which a run can come back to it without leaving the loop.
    pub fn loop_body(&self, head: NodeId) -> FxHashSet<NodeId> {
        let mut outside = Dfs::new(&self.graph, self.entry);
        outside.discovered.visit(head);
        while outside.next(&self.graph).is_some() {}
        let mut body = FxHashSet::from_iter([head]);
        let mut pending = vec![head];
        while let Some(node) = pending.pop() {
            let before = self.graph.neighbors_directed(node, Incoming);
            pending.extend(before.filter(|n| !outside.discovered.is_visited(n) && body.insert(*n)));
        }
        body
    }

    /// Whether every turn of the loop asks an unknown call whether to leave it.
    pub fn is_polling(&self, head: NodeId) -> bool {
        let body = self.loop_body(head);
        let may_leave = |node: NodeId| {
            self.graph.edges(node).any(|edge| {
                let action = &edge.weight().action;
                matches!(action, Action::Guess(why) if why.kind == UnknownKind::Call)
                    && !body.contains(&edge.target())
            })
        };
        let (mut seen, mut pending) = (FxHashSet::default(), vec![head]);
        while let Some(node) = pending.pop() {
            if !may_leave(node) {
                pending.extend(
                    self.graph.neighbors(node).filter(|n| body.contains(n) && seen.insert(*n)),
                );
            }
        }
        !seen.contains(&head)
    }
}
