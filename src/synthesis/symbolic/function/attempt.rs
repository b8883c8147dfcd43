//! One try at both regions, from what runs may do and from what they do with no guess.

use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Dfs, Walker};

use super::{Culprit, Goal};
use crate::arith::{Budget, Budgeted, Cell, Set, schedule};
use crate::automaton::{Refined, StateId};
use crate::cfg::{Function, NodeId};
use crate::synthesis::regions::{Gap, Regions, rest_of};
use crate::synthesis::symbolic::bounds::Bounds;
use crate::synthesis::symbolic::contract::contract;
use crate::synthesis::symbolic::explore::{Exploration, Method, explore};
use crate::synthesis::symbolic::infinite::Infinite;
use crate::synthesis::symbolic::moves::{Basis, Move};
use crate::synthesis::symbolic::system::TransitionSystem;

/// A function's automaton, contracted for one goal.
pub struct FunctionModel<'a> {
    pub function: &'a Function,
    pub goal: &'a Goal,
    pub refined: &'a Refined,
    pub system: TransitionSystem,
    /// The loops of the goal that are in the automaton.
    pub loops: Vec<(NodeId, StateId)>,
    /// The other loops that might not end. A run that stays in one violates nothing.
    other_loops: Vec<(NodeId, StateId)>,
}

pub struct Attempt<'a> {
    pub model: &'a FunctionModel<'a>,
    pub domain: &'a Set,
    pub method: Method,
}

pub struct Found {
    pub regions: Regions,
    pub culprits: Vec<Culprit>,
    /// The valuations at which some run of the model is sure to go wrong.
    pub violable: Set,
    /// Those at which some run of the model is sure to come to a harmless end.
    pub survivable: Set,
    /// The least faithful of the moves that may be taken.
    pub basis: Basis,
    /// More effort would only unroll a loop further.
    pub is_effort_futile: bool,
    /// Some of the regions come from the first turns of a loop that has no summary.
    pub is_unrolled: bool,
}

/// The valuations at which runs come to each end.
#[derive(Clone, Default)]
pub struct Ends {
    pub faults: Vec<(NodeId, Bounds)>,
    /// All of those together.
    pub any_fault: Bounds,
    /// Any end that the goal has nothing against.
    pub harmless: Bounds,
}

/// What an attempt has found out.
pub struct Evidence<'a> {
    pub infinite: Infinite<'a>,
    pub possible: Ends,
    /// Of the runs that make no guess. Such a run is the only one at its valuation.
    pub certain: Ends,
    /// The valuations at which a run stays in a loop of the goal, once they are worked out.
    pub hangs: Bounds,
    /// Whether any run may make a guess.
    pub guesses: bool,
    /// Whether what runs may reach is known exactly.
    pub is_exact: bool,
    /// Whether single runs have added to what the bounds on all runs show.
    has_unrolled: bool,
}

impl Ends {
    fn is_exact(&self) -> bool {
        self.harmless.is_exact() && self.faults.iter().all(|(_, bounds)| bounds.is_exact())
    }
}

impl<'a> FunctionModel<'a> {
    pub fn new(
        function: &'a Function,
        goal: &'a Goal,
        refined: &'a Refined,
        budget: &Budget,
    ) -> Budgeted<FunctionModel<'a>> {
        let heads = function.open_loops().filter_map(|node| Some((node, refined.state_of(node)?)));
        let heads: Vec<(NodeId, StateId)> = heads.collect();
        let wanted: Vec<StateId> = heads.iter().map(|(_, state)| *state).collect();
        let system = contract(&refined.automaton, &wanted, &|_| false, budget)?;
        let (loops, other_loops) = heads.into_iter().partition(|(it, _)| goal.loops.contains(it));
        Ok(FunctionModel { function, goal, refined, system, loops, other_loops })
    }

    /// Whether the move starts a turn of a loop of the goal.
    pub fn is_turn(&self, step: &Move) -> bool {
        self.loops.iter().any(|(_, state)| *state == step.from)
    }

    /// Whether a path with no approximation leads to a fault or a loop of the goal.
    pub fn can_fail_by_choices(&self) -> bool {
        let moves = self.system.moves.iter().filter(|step| step.basis <= Basis::Choice);
        let mut graph: DiGraphMap<StateId, ()> = moves.map(|step| (step.from, step.to)).collect();
        let start = graph.add_node(self.system.initial);
        let is_target = |node| self.goal.faults.contains(&node) || self.goal.loops.contains(&node);
        Dfs::new(&graph, start)
            .iter(&graph)
            .any(|it| self.refined.origin[it].is_some_and(is_target))
    }

    /// The other loops, but for those that are taken to end since they poll an unknown call.
    fn unpolled_loops(&self) -> Vec<StateId> {
        if self.other_loops.is_empty() {
            return Vec::new();
        }
        let bodies = self.function.loop_bodies();
        let is_polling = |node: &NodeId| self.function.is_polling(*node, &bodies[node]);
        self.other_loops.iter().filter(|(node, _)| !is_polling(node)).map(|it| it.1).collect()
    }
}

impl Attempt<'_> {
    pub fn run(&self, budget: &Budget) -> Found {
        let FunctionModel { system, loops, other_loops, .. } = self.model;
        let (exploration, possible) =
            budget.part(schedule::EXPLORATION, |part| self.ends(Basis::Approximation, part));
        let reached = system.moves.iter().filter(|step| !exploration.reached[step.from].is_empty());
        let basis = reached.map(|step| step.basis).max().unwrap_or_default();
        let guesses = basis != Basis::Determined;
        let is_exact = possible.is_exact() && exploration.inexact.is_empty();
        let certain = match (guesses, is_exact) {
            (false, _) => possible.clone(),
            (true, true) => Ends::default(),
            (true, false) => self.unguessed_ends(budget),
        };
        let infinite = Infinite { system, exploration: &exploration, method: self.method };
        let hangs = Bounds::default();
        let mut evidence =
            Evidence { infinite, possible, certain, hangs, guesses, is_exact, has_unrolled: false };
        let is_single = !guesses && is_exact;
        let mut regions = match is_single && (loops.is_empty() || other_loops.is_empty()) {
            true => self.of_single_runs(&evidence, budget),
            false => self.with_reason(&mut evidence, budget),
        };
        regions.close_gap(self.domain, budget);
        let culprits = self.culprits(&evidence, &regions.fails, is_single, budget);
        let violable = evidence.possible.any_fault.sure.union(&evidence.hangs.sure);
        let is_unrolled = evidence.has_unrolled && !exploration.inexact.is_empty();
        Found {
            regions,
            culprits,
            violable,
            survivable: evidence.possible.harmless.sure,
            basis,
            is_effort_futile: exploration.is_effort_futile,
            is_unrolled,
        }
    }

    /// The valuations at which the results of unknown calls alone are sure to make a run go wrong.
    pub fn violable_by_choices(&self, budget: &Budget) -> Set {
        let (exploration, ends) =
            budget.part(schedule::EXPLORATION, |part| self.ends(Basis::Choice, part));
        let mut violable = ends.any_fault.sure;
        if !self.model.loops.is_empty() {
            let system = &self.model.system.only(Basis::Choice);
            let infinite = Infinite { system, exploration: &exploration, method: self.method };
            violable.extend(infinite.runs(&|it| self.model.is_turn(it), self.domain, budget).sure);
        }
        violable
    }

    /// The regions of all runs, and what is to blame if they leave something open.
    fn with_reason(&self, evidence: &mut Evidence, budget: &Budget) -> Regions {
        let (mut regions, is_settled) = self.of_all_runs(evidence, budget);
        let only_guesses = evidence.guesses && evidence.is_exact;
        if only_guesses && !is_settled {
            evidence.certain = self.unguessed_ends(budget);
            regions.include(
                &evidence.certain.harmless.sure,
                &evidence.certain.any_fault.sure,
                budget,
            );
        }
        let is_to_blame = only_guesses && (is_settled || self.model.loops.is_empty());
        let unknown = self.model.refined.first_unknown().filter(|_| is_to_blame);
        regions.gap.get_or_insert_with(|| unknown.map_or_else(|| self.gap(evidence), Gap::Unknown));
        regions
    }

    fn unguessed_ends(&self, budget: &Budget) -> Ends {
        let share = schedule::EXPLORATION_WITHOUT_GUESSES;
        budget.part(share, |part| self.ends(Basis::Determined, part)).1
    }

    /// What the runs reach whose moves are all at least as faithful as `basis`.
    fn ends(&self, basis: Basis, budget: &Budget) -> (Exploration, Ends) {
        let FunctionModel { system, refined, goal, .. } = self.model;
        let moves: Vec<&Move> = system.moves.iter().filter(|step| step.basis <= basis).collect();
        let exploration = explore(system, &moves, system.start(self.domain), self.method, budget);
        let mut ends = Ends::default();
        for (node, reached) in refined.origin.iter().zip(&exploration.reached) {
            match node {
                None => ends.harmless = reached.clone(),
                Some(node) if !reached.is_empty() && goal.faults.contains(node) => {
                    ends.faults.push((*node, reached.clone()));
                    ends.any_fault.include(reached.clone());
                }
                Some(_) => {}
            }
        }
        if ends.faults.len() > 1 {
            ends.any_fault = ends.any_fault.tidied(budget);
        }
        (exploration, ends)
    }

    /// The regions where each valuation has one run and the ends are known exactly. A run that
    /// comes to no end hangs.
    fn of_single_runs(&self, evidence: &Evidence, budget: &Budget) -> Regions {
        let FunctionModel { loops, other_loops, .. } = self.model;
        let mut holds = evidence.possible.harmless.sure.clone();
        let mut fails = evidence.possible.any_fault.sure.clone();
        let is_head = |step: &Move| loops.iter().chain(other_loops).any(|it| it.1 == step.from);
        if budget.part(schedule::EARLY_RANKING, |part| evidence.infinite.is_ranked(&is_head, part))
        {
            return Regions { holds, fails, gap: None };
        }
        let (ended, with_hangs) =
            if loops.is_empty() { (&fails, &mut holds) } else { (&holds, &mut fails) };
        let mut gap = None;
        match budget.part(schedule::COMPLEMENT_OF_ENDS, |part| rest_of(self.domain, ended, part)) {
            Ok(rest) => *with_hangs = rest,
            // With many residues, finding the hangs can be easier than taking the complement.
            Err(_) => {
                let hangs = budget.part(schedule::INFINITE_RUNS, |part| {
                    evidence.infinite.runs(&is_head, self.domain, part)
                });
                gap = (!hangs.is_exact()).then_some(Gap::Budget);
                with_hangs.extend(hangs.sure);
            }
        }
        Regions { holds, fails, gap }
    }

    /// The regions from the bounds on all runs, and whether it is known exactly which runs hang.
    fn of_all_runs(&self, evidence: &mut Evidence, budget: &Budget) -> (Regions, bool) {
        let Evidence { infinite, possible, certain, hangs, guesses, has_unrolled, .. } = evidence;
        let minus = |set: &Set, other: &Set| {
            budget.part(schedule::SET_OPERATION, |part| rest_of(set, other, part))
        };
        if !self.model.loops.is_empty() {
            let ended = certain.any_fault.sure.union(&certain.harmless.sure);
            let asked = minus(self.domain, &ended).unwrap_or_else(|_| self.domain.clone());
            *hangs = budget.part(schedule::INFINITE_RUNS, |part| {
                infinite.runs(&|step| self.model.is_turn(step), &asked, part)
            });
        }
        let violating = possible.any_fault.possible().union(&hangs.possible());
        let holds = minus(self.domain, &violating);
        let mut is_settled = hangs.is_exact();
        let fails = minus(&violating, &possible.harmless.possible()).and_then(|doomed| {
            // An over-approximation may reach outside the domain.
            let doomed = doomed.intersection(self.domain, budget)?;
            let heads = if doomed.is_empty() { Vec::new() } else { self.model.unpolled_loops() };
            if heads.is_empty() {
                return Ok(doomed);
            }
            let is_head = |step: &Move| heads.contains(&step.from);
            let stays = budget.part(schedule::BLAME, |part| infinite.runs(&is_head, &doomed, part));
            is_settled &= stays.is_exact();
            minus(&doomed, &stays.possible())
        });
        let gap = (holds.is_err() || fails.is_err()).then_some(Gap::Budget);
        let mut regions =
            Regions { holds: holds.unwrap_or_default(), fails: fails.unwrap_or_default(), gap };
        *has_unrolled = regions.include(&certain.harmless.sure, &certain.any_fault.sure, budget);
        if !*guesses {
            regions.include(&Set::default(), &hangs.sure, budget);
        }
        (regions, is_settled)
    }

    /// The reason for an inexact answer, where no guess is to blame.
    fn gap(&self, evidence: &Evidence) -> Gap {
        let FunctionModel { function, refined, system, loops, other_loops, .. } = self.model;
        let first = |nodes: &mut dyn Iterator<Item = NodeId>| {
            nodes
                .filter_map(|node| Some((function.loop_at(node)?.header, node)))
                .min()
                .map(|it| it.1)
        };
        let inexact = &evidence.infinite.exploration.inexact;
        let open = first(&mut loops.iter().chain(other_loops).map(|(node, _)| *node));
        match open {
            _ if !inexact.is_empty() => {
                Gap::NoSummary(first(&mut inexact.iter().filter_map(|&it| refined.origin[it])))
            }
            Some(head) if evidence.is_exact || !evidence.hangs.is_exact() => Gap::NoRanking(head),
            _ if system.moves.iter().map(|step| &step.guard).all(Cell::is_presburger)
                && evidence.possible.any_fault.cells().all(|(cell, _)| cell.is_presburger()) =>
            {
                Gap::Budget
            }
            _ => Gap::Nonlinear,
        }
    }
}
