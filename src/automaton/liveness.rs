//! Which variables can still be read from each state.

use rustc_hash::FxHashSet;

use super::{Automaton, Transition};
use crate::arith::Var;

impl Automaton {
    /// For each state, sorted.
    pub fn live_variables(&self) -> Vec<Vec<Var>> {
        let mut incoming: Vec<Vec<&Transition>> = vec![Vec::new(); self.states.len()];
        let mut pending = Vec::new();
        for transition in &self.transitions {
            incoming[transition.to].push(transition);
            for (index, action) in transition.actions.iter().enumerate() {
                action.each_read(&mut |var| {
                    let is_own =
                        transition.actions[..index].iter().any(|a| a.written() == Some(var));
                    if !is_own && !self.is_parameter(var) {
                        pending.push((transition.from, var));
                    }
                });
            }
        }
        let mut live = vec![Vec::new(); self.states.len()];
        let mut seen = FxHashSet::default();
        while let Some((state, var)) = pending.pop() {
            if seen.insert((state, var)) {
                live[state].push(var);
                let keeps = |t: &&&Transition| t.actions.iter().all(|a| a.written() != Some(var));
                pending.extend(incoming[state].iter().filter(keeps).map(|t| (t.from, var)));
            }
        }
        live.iter_mut().for_each(|vars| vars.sort_unstable());
        live
    }
}
