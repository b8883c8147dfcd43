//! Reachability certificates: the runs of a SOCAP as a formula of arithmetic with divisibility.
//!
//! This is section 4 of Pérez and Raha's paper. An equality test fixes the counter, so a run is a
//! chain of segments from one such test to the next. Each segment can be rearranged into a falling
//! part (type 1), a plateau (type 3) and a rising part (type 2). Whether some valuation has a run
//! is then always decidable. Whether some valuation has none is decidable only in part.

mod chain;
mod ending;
mod flow;
mod graph;
mod paths;
mod segment;
mod smt;
#[cfg(test)]
mod tests;

pub use self::smt::region_script;

use self::chain::find_certificate;
use self::graph::WeightedGraph;
use self::paths::PathTable;
use super::machine::Machine;
use crate::arith::divisibility::{Fresh, PadFormula, bil, solve_small};
use crate::arith::{Budget, Budgeted, Linear, Spent, Valuation, Var};
use crate::automaton::Product;
use crate::cfg::{Parameter, ParameterKind};

/// How many certificates outside the BIL fragment are excluded piece by piece before giving up.
const MAX_PIECES: usize = 32;

/// Whether some valuation has no run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Avoidance {
    At(Valuation),
    /// Every valuation has a run.
    Nowhere,
    /// The answer depends on certificates outside the BIL fragment.
    NotInBil,
}

/// A question about the runs of a SOCAP, at the valuations within its assumption.
pub struct Certifier {
    graph: WeightedGraph,
    parameters: Vec<Parameter>,
    domain: PadFormula,
    fresh: Fresh,
}

impl Certifier {
    /// `None` unless the machine is a SOCAP, and its assumption needs only sums and divisibility.
    pub fn new(machine: &Machine) -> Option<Certifier> {
        let graph = WeightedGraph::of(machine)?;
        let mut fresh = Fresh::starting_at(Var(machine.parameters.len() as u32 + 1));
        let mut domain = vec![PadFormula::from_condition(&machine.assumption, &mut fresh)?];
        for (parameter, var) in machine.parameters.iter().zip((0..).map(Var)) {
            if parameter.kind != ParameterKind::Integer {
                domain.push(PadFormula::at_least_zero(var.into()));
            }
            if matches!(parameter.kind, ParameterKind::Truth | ParameterKind::IsNone) {
                domain.push(PadFormula::at_least_zero((-Linear::from(var)).plus(1)));
            }
        }
        let parameters = machine.parameters.clone();
        Some(Certifier { graph, parameters, domain: PadFormula::And(domain), fresh })
    }

    /// Asks about the runs that a product accepts.
    pub fn of(product: &Product) -> Option<Certifier> {
        Certifier::new(&Machine::of(product)?)
    }

    /// A small valuation that has a run, or `None` if there is none.
    pub fn valuation_with_run(&self, budget: &Budget) -> Budgeted<Option<Valuation>> {
        let table = PathTable::new(&self.graph, budget)?;
        let Some(run) = find_certificate(&table, &self.domain, self.fresh.clone())? else {
            return Ok(None);
        };
        let mut parts: Vec<PadFormula> = run.flows.iter().map(|flow| flow.formula()).collect();
        parts.push(self.domain.clone());
        let smaller = solve_small(&PadFormula::And(parts), &self.graph.naturals, budget);
        Ok(Some(self.parameters_at(&smaller.ok().flatten().unwrap_or(run.point))))
    }

    /// A valuation without a run, by counterexample-guided search: it proposes a valuation that no
    /// certificate so far covers, and if that has a run, excludes the certificate of the run. Of a
    /// certificate outside BIL it excludes a part that is in BIL, which often suffices.
    pub fn valuation_without_run(&self, budget: &Budget) -> Budgeted<Avoidance> {
        let mut pieces = 0;
        match self.exclude_runs(&mut pieces, budget) {
            Err(Spent) if pieces > 0 => Ok(Avoidance::NotInBil),
            answer => answer,
        }
    }

    fn exclude_runs(&self, pieces: &mut usize, budget: &Budget) -> Budgeted<Avoidance> {
        let table = PathTable::new(&self.graph, budget)?;
        let (mut open, mut fresh) = (vec![self.domain.clone()], self.fresh.clone());
        while *pieces <= MAX_PIECES {
            let proposal =
                solve_small(&PadFormula::And(open.clone()), &self.graph.naturals, budget)?;
            let Some(point) = proposal.map(|point| self.parameters_at(&point)) else {
                return Ok(Avoidance::Nowhere);
            };
            let pin = |(var, value): &(Var, _)| PadFormula::zero(Linear::from(*var).plus(-value));
            let pinned = PadFormula::And(point.iter().map(pin).collect());
            let Some(run) = find_certificate(&table, &pinned, fresh.clone())? else {
                return Ok(Avoidance::At(point));
            };
            *pieces += usize::from(!run.flows.iter().all(|flow| flow.is_in_bil()));
            let parts = run.flows.iter().map(|flow| flow.bil_part(&run.point, &mut fresh));
            let body = PadFormula::And(parts.collect());
            let mut inner = body.variables();
            inner.retain(|var| var.index() >= self.parameters.len());
            let refutation = bil::refutation(&body, &inner, &PadFormula::TRUE, &mut fresh, budget)?;
            open.push(refutation.expect("this part of a certificate is in the fragment"));
        }
        Ok(Avoidance::NotInBil)
    }

    /// An SMT-LIB script, of polynomial size, that is satisfiable just at the valuations that have
    /// a run. The parameters are constants under their own names.
    pub fn smt2(&self, budget: &Budget) -> Budgeted<String> {
        smt::script(&self.graph, &self.parameters, &self.domain, budget)
    }

    fn parameters_at(&self, point: &Valuation) -> Valuation {
        (0..).map(Var).take(self.parameters.len()).map(|var| (var, point.get(var))).collect()
    }
}
