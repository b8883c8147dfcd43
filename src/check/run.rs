//! Follows one run of a graph, with numbers. What is not known is decided by a seed.

use petgraph::visit::EdgeRef;
use smallvec::SmallVec;

use crate::arith::{Int, Linear, Valuation, Var};
use crate::cfg::{Action, Function, NodeId};

/// A run stops at a larger number, as repeated squaring would soon fill the memory.
const MOST_BITS: u64 = 1024;

pub struct Run<'a> {
    function: &'a Function,
    pub node: NodeId,
    values: Vec<Int>,
    dice: Dice,
    /// How far each node is from the goal, until the run has been there.
    distances: Option<&'a [usize]>,
}

/// Knuth's linear congruential generator.
pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(seed)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }
}

impl<'a> Run<'a> {
    pub fn new(function: &'a Function, arguments: &Valuation, seed: u64) -> Run<'a> {
        let mut values = vec![Int::ZERO; function.parameters.len() + function.variables.len()];
        for (var, value) in arguments.iter() {
            values[var.index()] = value.clone();
        }
        Run { function, node: function.entry, values, dice: Dice::new(seed), distances: None }
    }

    /// The run will mostly guess what leads to the node from which these are the distances.
    pub fn heading(self, distances: &'a [usize]) -> Run<'a> {
        Run { distances: Some(distances), ..self }
    }

    pub fn get(&self, var: Var) -> Int {
        self.values[var.index()].clone()
    }

    pub fn values(&self) -> &[Int] {
        &self.values
    }

    pub fn value(&self, sum: &Linear) -> Int {
        sum.evaluate(&|var| self.get(var))
    }

    /// Takes one edge, and says whether it could.
    pub fn step(&mut self) -> bool {
        let graph = &self.function.graph;
        let passes = |action: &Action| match action {
            Action::Test(test) => test.holds_at(&|var| self.get(var)),
            _ => true,
        };
        let open: SmallVec<[_; 2]> =
            graph.edges(self.node).filter(|edge| passes(&edge.weight().action)).collect();
        self.distances.take_if(|distances| distances[self.node.index()] == 0);
        let edge = match (&open[..], self.distances) {
            ([], _) => return false,
            ([only], _) => only,
            ([a, b], Some(distances)) if self.dice.below(16) > 0 => {
                std::cmp::min_by_key(a, b, |edge| distances[edge.target().index()])
            }
            (several, _) => &several[self.dice.below(several.len())],
        };
        let written = match &edge.weight().action {
            Action::Assign(var, sum) => Some((var, self.value(sum))),
            Action::Forget { var, at_least, .. } => {
                let least = at_least.as_ref().map_or(Int::ZERO, |sum| self.value(sum));
                Some((var, least + Int::new(self.dice.below(5) as i64)))
            }
            _ => None,
        };
        if let Some((var, value)) = written {
            if value.bits() > MOST_BITS {
                return false;
            }
            self.values[var.index()] = value;
        }
        self.node = edge.target();
        true
    }
}
