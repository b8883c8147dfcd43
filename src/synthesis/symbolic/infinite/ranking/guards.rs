//! Ranks moves by the sums that their guards test. That takes no linear program, and ends most loops.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::arith::{Budget, Budgeted, Constraint, Kind, Linear};
use crate::synthesis::symbolic::moves::{Moment, Move};
use crate::synthesis::symbolic::system::TransitionSystem;

/// With more moves than this, any move is taken to be able to follow any other.
const MAX_PAIRED: usize = 40;

/// The moves that a run might take infinitely often while it accepts infinitely often.
pub fn unranked(system: &TransitionSystem, moves: Vec<Move>, budget: &Budget) -> Vec<Move> {
    let left = members(&groups_left(system, &moves, budget));
    let kept = moves.into_iter().enumerate().filter(|(index, _)| left.binary_search(index).is_ok());
    kept.map(|(_, step)| step).collect()
}

/// The same moves in groups, in one of which each such run stays in the end.
pub fn unranked_groups(
    system: &TransitionSystem,
    moves: Vec<Move>,
    budget: &Budget,
) -> Vec<Vec<Move>> {
    let of_group = |group: Vec<usize>| group.into_iter().map(|at| moves[at].clone()).collect();
    groups_left(system, &moves, budget).into_iter().map(of_group).collect()
}

fn groups_left(system: &TransitionSystem, moves: &[Move], budget: &Budget) -> Vec<Vec<usize>> {
    let mut ranking = Ranking { system, moves, follows: None };
    let all: Vec<usize> = (0..moves.len()).collect();
    let groups = ranking.survivors(&all, budget).unwrap_or_else(|_| vec![all]);
    let left = members(&groups);
    if (1..=MAX_PAIRED).contains(&left.len())
        && let Ok(follows) = ranking.possible_pairs(&left, budget)
    {
        ranking.follows = Some(follows);
        return ranking.survivors(&left, budget).unwrap_or(groups);
    }
    groups
}

fn members(groups: &[Vec<usize>]) -> Vec<usize> {
    let mut all = groups.concat();
    all.sort_unstable();
    all.dedup();
    all
}

struct Ranking<'a> {
    system: &'a TransitionSystem,
    moves: &'a [Move],
    follows: Option<Vec<(usize, usize)>>,
}

impl Ranking<'_> {
    fn possible_pairs(&self, among: &[usize], budget: &Budget) -> Budgeted<Vec<(usize, usize)>> {
        let mut pairs = Vec::new();
        for (&a, &b) in among.iter().flat_map(|a| among.iter().map(move |b| (a, b))) {
            let (first, second) = (&self.moves[a], &self.moves[b]);
            if first.to == second.from && !first.joined_to(second).is_empty(budget)? {
                pairs.push((a, b));
            }
        }
        Ok(pairs)
    }

    fn survivors(&self, among: &[usize], budget: &Budget) -> Budgeted<Vec<Vec<usize>>> {
        let mut survivors = Vec::new();
        for group in self.accepting_cycles(among, budget)? {
            match self.split(&group, budget)? {
                Some(parts) => {
                    for part in parts {
                        survivors.extend(self.survivors(&part, budget)?);
                    }
                }
                None => survivors.push(members(&[group])),
            }
        }
        survivors.sort_unstable();
        survivors.dedup();
        Ok(survivors)
    }

    /// The largest groups of moves that can all follow each other, with an accepting one in each.
    fn accepting_cycles(&self, among: &[usize], budget: &Budget) -> Budgeted<Vec<Vec<usize>>> {
        budget.spend(1 + among.len().pow(2) / 4)?;
        let mut graph = DiGraph::<usize, ()>::new();
        let nodes: Vec<NodeIndex> = among.iter().map(|&index| graph.add_node(index)).collect();
        for (&a, &b) in nodes.iter().flat_map(|a| nodes.iter().map(move |b| (a, b))) {
            let pair = (graph[a], graph[b]);
            let can_follow = match &self.follows {
                Some(pairs) => pairs.binary_search(&pair).is_ok(),
                None => self.moves[pair.0].to == self.moves[pair.1].from,
            };
            if can_follow {
                graph.add_edge(a, b, ());
            }
        }
        let is_cycle =
            |group: &Vec<NodeIndex>| group.len() > 1 || graph.contains_edge(group[0], group[0]);
        let groups = kosaraju_scc(&graph).into_iter().filter(is_cycle);
        let groups =
            groups.map(|group| group.into_iter().map(|node| graph[node]).collect::<Vec<_>>());
        Ok(groups
            .filter(|group| group.iter().any(|&index| self.moves[index].is_accepting))
            .collect())
    }

    /// If a sum never rises, an endless run either stops lowering it or stops seeing it above zero.
    fn split(&self, group: &[usize], budget: &Budget) -> Budgeted<Option<Vec<Vec<usize>>>> {
        'sums: for sum in self.candidates(group) {
            let (mut level, mut unbounded) = (Vec::new(), Vec::new());
            for &index in group {
                let step = &self.moves[index];
                let fall = &sum - step.after(&sum);
                if !step.guard.implies(&Constraint::at_least_zero(fall.clone()), budget)? {
                    continue 'sums;
                }
                if !step.guard.implies(&Constraint::positive(&fall), budget)? {
                    level.push(index);
                }
            }
            if level.len() == group.len() {
                continue;
            }
            for &index in group {
                if !self.moves[index]
                    .guard
                    .implies(&Constraint::at_least_zero(sum.clone()), budget)?
                {
                    unbounded.push(index);
                }
            }
            if unbounded.iter().all(|index| level.contains(index)) {
                return Ok(Some(vec![level]));
            }
            if unbounded.len() < group.len() {
                return Ok(Some(vec![level, unbounded]));
            }
        }
        Ok(None)
    }

    fn candidates(&self, group: &[usize]) -> Vec<Linear> {
        let moves = || group.iter().map(|&index| &self.moves[index]);
        let is_unsteady =
            |var| Moment::Next.has(var) || moves().any(|s| self.system.is_dead(s.to, var));
        let mut sums = Vec::new();
        for fact in moves().flat_map(|step| step.guard.constraints()).flat_map(Constraint::halves) {
            if fact.kind == Kind::AtLeastZero
                && !fact.any_var(&is_unsteady)
                && fact.any_var(&|var| moves().any(|step| step.changes(var)))
                && fact.is_presburger()
            {
                sums.push(fact.sum);
            }
        }
        // Of parallel sums, the one with the largest constant is above zero most often.
        sums.sort_by(|a, b| a.terms().cmp(b.terms()).then(b.constant().cmp(a.constant())));
        sums.dedup_by(|a, b| a.terms() == b.terms());
        sums
    }
}
