//! Finds the loop counters of a function, which an answer names.

use rustc_hash::FxHashSet;

use super::{Automaton, Refined, StateId};
use crate::cfg::{Action, Function};

impl Refined {
    /// The named variables that a loop changes and carries from turn to turn.
    /// Those that decide whether it goes on come first.
    pub fn counters(&self, function: &Function) -> Vec<String> {
        let Automaton { transitions, parameters, .. } = &self.automaton;
        let live = self.automaton.live_variables();
        let mut outgoing = vec![Vec::new(); self.origin.len()];
        transitions.iter().for_each(|transition| outgoing[transition.from].push(transition));
        let bodies = function.loop_bodies();
        let mut ranked = Vec::new();
        for (head, body) in
            self.origin.iter().enumerate().filter_map(|(s, n)| Some((s, bodies.get(&(*n)?)?)))
        {
            let is_inside = |state: StateId| self.origin[state].is_some_and(|n| body.contains(&n));
            let mut states: Vec<StateId> =
                body.iter().filter_map(|&node| self.state_of(node)).collect();
            states.sort_unstable();
            let steps = || states.iter().flat_map(|&state| &outgoing[state]);
            let mut tested = FxHashSet::default();
            for action in steps().filter(|t| !is_inside(t.to)).flat_map(|t| &t.actions) {
                if let Action::Test(test) = action {
                    test.sum.each_var(&mut |var| _ = tested.insert(var));
                }
            }
            for var in steps().flat_map(|t| &t.actions).filter_map(Action::written) {
                let is_tested = tested.contains(&var);
                ranked.extend(live[head].contains(&var).then_some((!is_tested, var)));
            }
        }
        ranked.sort_by_key(|(is_untested, _)| *is_untested);
        let mut names: Vec<String> = Vec::new();
        let sources = ranked.iter().map(|(_, var)| self.sources[var.index() - parameters.len()]);
        for name in sources.filter_map(|source| function.variable(source)?.name.as_ref()) {
            if !name.ends_with(" is None") && !names.contains(name) {
                names.push(name.clone());
            }
        }
        names
    }
}
