//! For each state, the values of the counter from which some target is still in reach.

use super::levels::{Levels, PLATEAU};
use super::network::Network;
use super::targets::{Target, Targets};
use crate::arith::{Budget, Budgeted, Int, Term};
use crate::automaton::StateId;

/// A component counts as unbounded once so many steps have been relaxed. That is safe, as windows
/// only prune.
const MAX_RELAXATIONS: usize = 200_000;

/// For the signs 1 and -1, and for each state, the greatest `sign * counter` that can still meet a
/// target.
pub struct Windows([(Int, Vec<Most>); 2]);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Most {
    Nothing,
    Value(Int),
    Unbounded,
}

impl Windows {
    pub fn new(
        network: &Network,
        targets: &Targets,
        is_open: &impl Fn(&Target) -> bool,
        budget: &Budget,
    ) -> Budgeted<Windows> {
        let side =
            |sign: Int| greatest(network, targets, is_open, &sign, budget).map(|most| (sign, most));
        Ok(Windows([side(Int::ONE)?, side(-Int::ONE)?]))
    }

    /// Whether the form of the levels shows that all of them lie outside the window of the state.
    pub fn excludes(&self, state: StateId, levels: &Levels) -> bool {
        self.0.iter().any(|(sign, most)| {
            let moves_away = |(term, factor): &(Term, Int)| {
                *term != Term::Var(PLATEAU) && factor.signum() == sign.signum()
            };
            levels.level.terms().iter().all(moves_away)
                && Most::Value(levels.level.constant() * sign) > most[state]
        })
    }
}

/// Longest paths by Bellman and Ford's method. A component whose values still grow after as many
/// rounds as it has states is unbounded.
fn greatest(
    network: &Network,
    targets: &Targets,
    is_open: &impl Fn(&Target) -> bool,
    sign: &Int,
    budget: &Budget,
) -> Budgeted<Vec<Most>> {
    let own = |state: StateId| {
        let values = targets.at[state]
            .iter()
            .filter(|target| is_open(target))
            .map(|target| target.value.as_constant());
        let most = values.map(|value| value.map_or(Most::Unbounded, |it| Most::Value(it * sign)));
        most.max().unwrap_or(Most::Nothing)
    };
    budget.spend(targets.at.iter().map(|all| 1 + all.len()).sum())?;
    let mut most: Vec<Most> = (0..targets.at.len()).map(own).collect();
    for members in &network.components.members {
        let steps = || members.iter().flat_map(|&state| &targets.steps[state]);
        let mut is_growing = true;
        for _ in 0..=members.len().min(1 + MAX_RELAXATIONS / (1 + steps().count())) {
            if !std::mem::take(&mut is_growing) {
                break;
            }
            for step in steps() {
                budget.spend(1)?;
                let before = match &most[step.to] {
                    Most::Value(value) => Most::Value(value - sign * step.effect.amount()),
                    end => end.clone(),
                };
                if before > most[step.from] {
                    (most[step.from], is_growing) = (before, true);
                }
            }
            // Each state of a component leads to every other.
            if members.iter().any(|&state| most[state] == Most::Unbounded) {
                is_growing = true;
                break;
            }
        }
        if is_growing {
            members.iter().for_each(|&state| most[state] = Most::Unbounded);
        }
    }
    Ok(most)
}
