//! Replaces each variable that only ever has one value, in terms of the parameters, by that value.

use petgraph::visit::Bfs;

use super::{Action, Function, Graph};
use crate::arith::{Linear, Var};

/// A longer value keeps its name, or a chain of products would double in size at each link.
const MAX_TERMS: usize = 8;

/// The graph after inlining, without the edges whose tests then cannot pass.
pub fn inlined(function: &Function) -> Graph {
    let values = fixed_values(function);
    let image = |var: Var| values[var.index()].clone();
    function.graph.filter_map(
        |_, node| Some(node.clone()),
        |_, edge| {
            let action = match edge.action.map_sums(&|sum| sum.substitute(&image)) {
                Action::Test(test) if test.decided() == Some(false) => return None,
                Action::Test(test) if test.decided() == Some(true) => Action::Skip,
                action => action,
            };
            Some(super::Edge { action, span: edge.span })
        },
    )
}

fn fixed_values(function: &Function) -> Vec<Option<Linear>> {
    let parameters = function.parameters.len();
    let mut writes = vec![0; parameters + function.variables.len()];
    for var in function.graph.edge_weights().filter_map(|edge| edge.action.written()) {
        writes[var.index()] += 1;
    }
    let mut values: Vec<Option<Linear>> = vec![None; writes.len()];
    let mut walk = Bfs::new(&function.graph, function.entry);
    while let Some(node) = walk.next(&function.graph) {
        for edge in function.graph.edges(node) {
            let Action::Assign(var, sum) = &edge.weight().action else { continue };
            let value = sum.substitute(&|var| values[var.index()].clone());
            // A division has a meaning only behind the test of its divisor, so it stays there.
            if writes[var.index()] == 1
                && value.size() <= MAX_TERMS
                && !value.any_var(&|var| var.index() >= parameters)
                && value.requirements().is_empty()
            {
                values[var.index()] = Some(value);
            }
        }
    }
    values
}
