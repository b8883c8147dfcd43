//! Finds a run that violates a property at given values of the parameters, and checks it.

mod counter;
mod explicit;
mod fold;
mod lasso;
mod progression;
mod reach;
mod replay;
#[cfg(test)]
pub(super) mod tests;

use std::fmt;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::arith::{Budget, Int};
use crate::automaton::{Automaton, Product, StateId};
use fold::Piece;

/// A transition of the product, with the value that each of its `Forget`s gives.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Step {
    transition: usize,
    chosen: Vec<Int>,
}

/// A path from the initial configuration, and a cycle to follow it for ever.
#[derive(Clone, Debug)]
struct Lasso {
    stem: Vec<Piece<Step>>,
    cycle: Vec<Piece<Step>>,
}

/// The states that an infinite run visits, without the silent ones and with repeats folded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// Such as `start (q1 q2) × 1000000 q3`. It is empty if the cycle starts at once.
    pub stem: String,
    pub cycle: String,
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if self.stem.is_empty() { "" } else { " " };
        write!(out, "{}{gap}({}) for ever", self.stem, self.cycle)
    }
}

/// An accepted run of `product`, which was made from `automaton`, with one value in `valuation`
/// for each parameter. `None` says that none was found within the budget, not that there is none.
pub fn find(
    automaton: &Automaton,
    product: &Product,
    valuation: &[Int],
    budget: &Budget,
) -> Option<Run> {
    let lasso = search(product, valuation, budget)?;
    replay::accepts(product, valuation, &lasso).then(|| describe(automaton, product, &lasso))
}

fn search(product: &Product, valuation: &[Int], budget: &Budget) -> Option<Lasso> {
    let one_by_one = || explicit::search(product, valuation, budget).ok()?;
    match counter::edges(&product.automaton, valuation) {
        None => one_by_one(),
        Some(edges) if edges.iter().all(|edge| edge.effect.is_papers()) => {
            lasso::search(product, &edges, budget)
        }
        // With upper bounds or resets, the search by progressions can miss a run.
        Some(edges) => {
            budget.share(2, |half| lasso::search(product, &edges, half)).or_else(one_by_one)
        }
    }
}

fn describe(automaton: &Automaton, product: &Product, lasso: &Lasso) -> Run {
    let name = |state: StateId| {
        let state = &automaton.states[product.origin[state]];
        (!state.is_silent).then_some(state.name.as_str())
    };
    let reached = |step: &Step| name(product.automaton.transitions[step.transition].to);
    let mut stem = Vec::from_iter(name(product.automaton.initial).map(Piece::Once));
    stem.extend(fold::filter_map(&lasso.stem, &reached));
    let (stem, cycle) = fold::shorten(stem, fold::filter_map(&lasso.cycle, &reached));
    Run { stem: fold::show(&stem), cycle: fold::show(&cycle) }
}

/// A number for each of `count` nodes, the same within a strongly connected component.
fn component_of(edges: impl Iterator<Item = (usize, usize)>, count: usize) -> Vec<usize> {
    let mut component = vec![usize::MAX; count];
    let graph = DiGraph::<(), (), usize>::from_edges(edges);
    for (number, nodes) in kosaraju_scc(&graph).into_iter().enumerate() {
        nodes.into_iter().for_each(|node| component[node.index()] = number);
    }
    component
}
