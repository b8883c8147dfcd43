//! Follows one run of a graph, with numbers. What is not known is drawn from a fixed seed.

use oorandom::Rand32;
use petgraph::visit::EdgeRef;
use smallvec::SmallVec;

use crate::arith::{Int, Linear, Valuation, Var};
use crate::cfg::{Action, Function, NodeId};

/// A run stops at a larger number, as repeated squaring would soon fill the memory.
const MAX_BITS: u64 = 1024;
/// A forgotten value is drawn from so many, from its bound or from zero upwards.
const DRAWN_VALUES: u32 = 5;

pub struct GraphRun<'a> {
    function: &'a Function,
    pub node: NodeId,
    values: Vec<Int>,
    random: Rand32,
}

impl<'a> GraphRun<'a> {
    pub fn new(function: &'a Function, arguments: &Valuation) -> GraphRun<'a> {
        let mut values = vec![Int::ZERO; function.parameters.len() + function.variables.len()];
        for (var, value) in arguments.iter() {
            values[var.index()] = value.clone();
        }
        GraphRun { function, node: function.entry, values, random: Rand32::new(0) }
    }

    pub fn get(&self, var: Var) -> Int {
        self.values[var.index()].clone()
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
        let Some(edge) = open.get(self.random.rand_u32() as usize % open.len().max(1)) else {
            return false;
        };
        let written = match &edge.weight().action {
            Action::Assign(var, sum) => Some((var, self.value(sum))),
            Action::Forget { var, at_least, .. } => {
                let least = at_least.as_ref().map_or(Int::ZERO, |sum| self.value(sum));
                Some((var, least + Int::new(self.random.rand_range(0..DRAWN_VALUES).into())))
            }
            _ => None,
        };
        if let Some((var, value)) = written {
            if value.bits() > MAX_BITS {
                return false;
            }
            self.values[var.index()] = value;
        }
        self.node = edge.target();
        true
    }
}
