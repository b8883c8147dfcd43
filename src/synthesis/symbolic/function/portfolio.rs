//! Tries one method after another until the answer is exact, or inexact for a lasting reason.

use super::attempt::{Attempt, Found, FunctionModel};
use super::guesses::{Guesses, without_checks};
use super::{Culprit, Goal, Problem, Solution};
use crate::arith::{Budget, Cell, Constraint, Part, Set, schedule};
use crate::automaton::{Refined, Tracking, refine};
use crate::cfg::NodeId;
use crate::synthesis::regions::{Gap, Regions, domain, plain_part, rest_of};
use crate::synthesis::symbolic::explore::{Effort, Method};
use crate::synthesis::symbolic::infinite::is_ranked;
use crate::synthesis::symbolic::moves::{Basis, Move};

const BRIEF_ACCELERATION: Method = Method::Acceleration(Effort::Low);
/// How often invariants are sought again, for the valuations that are still open.
const MAX_REFINEMENTS: usize = 3;
/// More open cells than this are not taken one by one.
const MAX_OPEN_CELLS: usize = 8;

pub struct Portfolio<'a> {
    problem: &'a Problem<'a>,
    goal: &'a Goal,
    domain: Set,
    budget: &'a Budget,
    /// The true parts of all attempts so far.
    solution: Solution,
    guesses: Guesses,
    /// A longer search would add little: it would only unroll, or only guesses are left to blame.
    is_effort_futile: bool,
}

impl Portfolio<'_> {
    pub fn solve(problem: &Problem, goal: &Goal, budget: &Budget) -> Solution {
        let targets = [goal.faults.as_slice(), &goal.loops].concat();
        let refined = refine(problem.function, &problem.tracking, &targets, budget);
        let solution =
            Solution::new(Regions::undecided(Gap::Budget), refined.counters(problem.function));
        let Ok(domain) = domain(&problem.function.parameters, &problem.assumption, budget) else {
            return solution;
        };
        let guesses = Guesses::default();
        let mut portfolio =
            Portfolio { problem, goal, domain, budget, solution, guesses, is_effort_futile: false };
        let model = portfolio.model(&refined, schedule::MAIN_ATTEMPT);
        if let Some(model) = &model {
            portfolio.try_methods(model);
        }
        if portfolio.is_open()
            && !portfolio.guesses.is_holds_maximal
            && problem.tracking == Tracking::Everything
            && refined.automaton.variables.len() > 1
        {
            portfolio.track_chief_counter(&targets);
        }
        portfolio.solution.regions =
            std::mem::take(&mut portfolio.solution.regions).settled(budget);
        if let Some(model) = &model {
            portfolio.blame_guesses(model);
        }
        let mut solution = portfolio.solution;
        solution.is_complete |= solution.regions.gap.is_none();
        solution.is_unrolled &= matches!(solution.regions.gap, Some(Gap::NoSummary(_)));
        solution
    }

    fn is_open(&self) -> bool {
        self.solution.regions.is_cut_short()
    }

    fn model<'a>(&self, refined: &'a Refined, share: Part) -> Option<FunctionModel<'a>>
    where
        Self: 'a,
    {
        self.budget
            .part(share, |it| FunctionModel::new(self.problem.function, self.goal, refined, it))
            .ok()
    }

    fn try_methods(&mut self, model: &FunctionModel) {
        let ends = |part: &Budget| is_ranked(&model.system, &|step| model.is_turn(step), part);
        if self.goal.faults.is_empty() && self.budget.part(schedule::EARLY_RANKING, ends) {
            self.solution.regions = Regions { holds: self.domain.clone(), ..Regions::default() };
            return;
        }
        let system = &model.system;
        let motions = system.motions();
        let mut has_closed_forms = system.may_have_closed_forms();
        // Only a closed form is likely to settle a test of a product, so it goes first.
        if has_closed_forms
            && system.moves.iter().flat_map(Move::tests).any(Constraint::is_nonlinear)
        {
            self.attempt(model, Method::ClosedForms, schedule::CLOSED_FORM_ATTEMPT);
            has_closed_forms = false;
        }
        // Acceleration would only unroll a loop that is no translation, so there it comes later.
        let is_translation = motions.iter().all(|motion| motion.is_translation());
        if is_translation {
            self.accelerate(model);
        }
        if !motions.is_empty() {
            self.attempt(model, Method::Invariants, schedule::INVARIANT_ATTEMPT);
        }
        if has_closed_forms && !self.guesses.is_holds_maximal {
            self.attempt(model, Method::ClosedForms, schedule::CLOSED_FORM_ATTEMPT);
        }
        // With one counter, a longer search is the likelier to be exact.
        let is_one_counter = is_translation && system.live.iter().all(|live| live.len() <= 1);
        if !is_one_counter && !motions.is_empty() {
            self.refine_invariants(model);
        }
        if !is_translation {
            self.accelerate(model);
        }
        if !self.is_effort_futile {
            self.attempt(model, Method::Acceleration(Effort::Medium), schedule::MAIN_ATTEMPT);
        }
        if is_one_counter && !motions.is_empty() {
            self.refine_invariants(model);
        }
        if !self.is_effort_futile {
            self.attempt(model, Method::Acceleration(Effort::High), schedule::FURTHER_ATTEMPT);
        }
    }

    fn accelerate(&mut self, model: &FunctionModel) {
        self.attempt(model, BRIEF_ACCELERATION, schedule::BRIEF_ATTEMPT);
        if self.is_open() && !self.is_effort_futile && !self.goal.faults.is_empty() {
            self.go_past_checks(model.refined);
        }
    }

    fn run(&self, model: &FunctionModel, domain: &Set, method: Method, share: Part) -> Found {
        self.budget.part(share, |part| Attempt { model, domain, method }.run(part))
    }

    /// Makes an attempt on the whole domain, if the answer is still open.
    fn attempt(&mut self, model: &FunctionModel, method: Method, share: Part) {
        if self.is_open() {
            let found = self.run(model, &self.domain, method, share);
            self.is_effort_futile |= found.is_effort_futile;
            self.absorb_found(model, found);
        }
    }

    /// An invariant for fewer valuations is stronger. So once some are settled, such as those that
    /// enter a recurrent set, each cell of the rest gets an attempt of its own.
    fn refine_invariants(&mut self, model: &FunctionModel) {
        let mut tried = self.domain.clone();
        for round in 0..MAX_REFINEMENTS {
            let cells =
                self.is_open().then(|| self.open_cells(round > 0)).flatten().unwrap_or_default();
            for cell in cells {
                if !self.is_open() || tried.cells().contains(&cell) {
                    continue;
                }
                tried.push(cell.clone());
                let share = schedule::REFINED_INVARIANTS;
                let mut found = self.run(model, &cell.into(), Method::Invariants, share);
                found.regions.gap.clone_from(&self.solution.regions.gap);
                self.absorb_found(model, found);
            }
        }
    }

    /// Simple cells with all that is open, cut where some run is known to go wrong. To prove more
    /// of `holds` it is enough to leave out `fails`, which gives fewer cells.
    fn open_cells(&self, without_holds: bool) -> Option<Vec<Cell>> {
        let Regions { holds, fails, .. } = &self.solution.regions;
        let known = if without_holds { &fails.union(holds) } else { fails };
        let cells = self.budget.part(schedule::SHORTCUT, |part| {
            let open = rest_of(&self.domain, &plain_part(known), part).ok()?;
            let violable =
                open.intersection(&plain_part(&self.guesses.violable), part).ok()?.tidied(part);
            let others = rest_of(&open, &violable, part).ok()?;
            Some(if without_holds { others.union(&violable) } else { others })
        })?;
        (cells.cells().len() <= MAX_OPEN_CELLS).then(|| cells.into_iter().collect())
    }

    /// Finds more of `holds`, on an automaton whose runs go on past failed checks. If that solves
    /// it and the region has a parametric divisor, the guesses are blamed for what is open and the
    /// search stops: unknown branches in a loop with a parametric step would exhaust any budget.
    fn go_past_checks(&mut self, refined: &Refined) {
        let (relaxed, share) =
            (without_checks(refined, self.goal), schedule::ATTEMPT_WITHOUT_CHECKS);
        let Some(model) = self.model(&relaxed, share) else { return };
        let relaxed = self.run(&model, &self.domain, BRIEF_ACCELERATION, share).regions;
        let is_final = !relaxed.is_cut_short()
            && self.goal.loops.is_empty()
            && !relaxed.holds.cells().iter().all(Cell::is_presburger);
        let gap = refined.first_unknown().filter(|_| is_final).map_or(Gap::Budget, Gap::Unknown);
        self.absorb(Regions { holds: relaxed.holds, ..Regions::undecided(gap) }, Vec::new());
    }

    /// Tries a coarser automaton that tracks only the chief counter. The reason for an inexact
    /// answer stays as it was, since the variables left out here did not cause it.
    fn track_chief_counter(&mut self, targets: &[NodeId]) {
        let Some(counter) = self.solution.counters.first() else { return };
        let tracking = Tracking::Only(counter.clone());
        let coarse = refine(self.problem.function, &tracking, targets, self.budget);
        let Some(model) = self.model(&coarse, schedule::FURTHER_ATTEMPT) else { return };
        let Found { regions, culprits, .. } =
            self.run(&model, &self.domain, BRIEF_ACCELERATION, schedule::FURTHER_ATTEMPT);
        let gap = regions.gap.as_ref().and(self.solution.regions.gap.clone());
        self.absorb(Regions { gap, ..regions }, culprits);
    }

    /// Works out whether an inexact answer is complete, and names a guess as its reason if one is.
    fn blame_guesses(&mut self, model: &FunctionModel) {
        let Portfolio { solution, guesses, domain, budget, .. } = self;
        let Some(unknown) = solution.regions.gap.as_ref().and(model.refined.first_unknown()) else {
            return;
        };
        solution.is_complete = guesses.complete(model, &solution.regions, domain, budget);
        if solution.regions.is_cut_short()
            && (solution.is_complete || guesses.is_holds_maximal && self.is_effort_futile)
        {
            solution.regions.gap = Some(Gap::Unknown(unknown));
        }
    }

    fn absorb_found(&mut self, model: &FunctionModel, found: Found) {
        self.guesses.note(&found);
        self.solution.is_unrolled |= found.is_unrolled;
        self.absorb(found.regions, found.culprits);
        if self.is_open() && found.basis != Basis::Determined {
            let regions = &mut self.solution.regions;
            if self.guesses.are_regions_maximal(regions, &self.domain, self.budget) {
                regions.gap =
                    model.refined.first_unknown().map(Gap::Unknown).or(regions.gap.take());
            }
            // Behind a forgotten value, a longer search seldom finds that every run fails.
            self.is_effort_futile |=
                self.guesses.is_holds_maximal && found.basis == Basis::Approximation;
        }
    }

    fn absorb(&mut self, regions: Regions, culprits: Vec<Culprit>) {
        let Portfolio { solution, domain, budget, .. } = self;
        let is_first = solution.regions.holds.is_empty()
            && solution.regions.fails.is_empty()
            && solution.regions.gap == Some(Gap::Budget);
        if regions.gap.is_none() || is_first {
            (solution.regions, solution.culprits) = (regions, culprits);
            return;
        }
        solution.regions.absorb(regions, domain, budget);
        for new in culprits {
            let is_same = |old: &&mut Culprit| (old.node, old.is_sure) == (new.node, new.is_sure);
            match solution.culprits.iter_mut().find(is_same) {
                Some(old) => {
                    let both = old.fails.union(&new.fails);
                    old.fails = budget.part(schedule::TIDYING, |part| both.tidied(part));
                }
                None => solution.culprits.push(new),
            }
        }
        if solution.culprits.iter().any(|culprit| culprit.is_sure) {
            solution.culprits.retain(|culprit| culprit.is_sure);
        }
    }
}
