//! Builds a [`TransitionSystem`] by running each path between two kept states on symbolic values.

use super::cases::{
    by_magnitude, by_sign, ring_cases, split, steady_factor, without_signs_of_products,
};
use super::moves::{Basis, Moment, Move};
use super::system::TransitionSystem;
use crate::arith::{
    Budget, Budgeted, Cell, Comparison, Constraint, Linear, Rounding, SMALL_MODULUS, Set, Var,
    schedule,
};
use crate::automaton::{Automaton, StateId, Transition};
use crate::cfg::{Action, Unknown, UnknownKind};

/// A join is kept as a state when more paths than this meet at it.
const MAX_PATHS: usize = 12;
/// A state is kept when a path to it has more tests than this.
const MAX_TESTS: usize = 10;
/// A value with more terms than this gets a name, or repeated squaring would double it each time.
const MAX_TERMS: usize = 24;

/// `wanted` states are kept, and so are the ends.
pub fn contract(
    automaton: &Automaton,
    wanted: &[StateId],
    accepting: &impl Fn(StateId) -> bool,
    budget: &Budget,
) -> Budgeted<TransitionSystem> {
    let mut outgoing: Vec<Vec<&Transition>> = vec![Vec::new(); automaton.states.len()];
    for transition in &automaton.transitions {
        outgoing[transition.from].push(transition);
    }
    budget.spend(automaton.transitions.len())?;
    let mut system = TransitionSystem {
        parameter_count: automaton.parameters.len(),
        initial: automaton.initial,
        moves: Vec::new(),
        live: automaton.live_variables(),
        is_exact: true,
    };
    let is_kept = kept_states(&outgoing, automaton.initial, wanted);
    for from in (0..outgoing.len()).filter(|&state| is_kept[state]) {
        let mut arrivals: Vec<(StateId, Path, Set)> = Vec::new();
        let mut pending = vec![(from, Path::default())];
        while let Some((state, mut path)) = pending.pop() {
            path.is_accepting |= accepting(state);
            for transition in outgoing[state].iter().rev() {
                for mut path in path.clone().run(&transition.actions, budget)? {
                    if !is_kept[transition.to] {
                        pending.push((transition.to, path));
                        continue;
                    }
                    let live = &system.live[transition.to];
                    path.values
                        .retain(|(var, value)| live.contains(var) && *value != (*var).into());
                    path.values.sort();
                    let guard = std::mem::take(&mut path.guard);
                    match arrivals
                        .iter_mut()
                        .find(|(to, same, _)| *to == transition.to && *same == path)
                    {
                        Some((.., guards)) => guards.push(guard),
                        None => arrivals.push((transition.to, path, guard.into())),
                    }
                }
            }
        }
        for (to, path, guards) in arrivals {
            for guard in budget.part(schedule::TIDYING, |part| guards.merged(part)) {
                path.add_moves(from, to, guard, &mut system, budget)?;
            }
        }
    }
    Ok(system)
}

/// Keeps a state on every cycle, and enough others that paths between them are few and short.
fn kept_states(outgoing: &[Vec<&Transition>], initial: StateId, wanted: &[StateId]) -> Vec<bool> {
    let mut is_kept = vec![false; outgoing.len()];
    let (mut is_seen, mut is_open) = (is_kept.clone(), is_kept.clone());
    let (mut stack, mut finished) = (vec![(initial, 0)], Vec::new());
    (is_kept[initial], is_seen[initial], is_open[initial]) = (true, true, true);
    while let Some((state, next)) = stack.pop() {
        let Some(transition) = outgoing[state].get(next) else {
            is_open[state] = false;
            is_kept[state] |= next == 0;
            finished.push(state);
            continue;
        };
        stack.push((state, next + 1));
        is_kept[transition.to] |= is_open[transition.to];
        if !std::mem::replace(&mut is_seen[transition.to], true) {
            is_open[transition.to] = true;
            stack.push((transition.to, 0));
        }
    }
    wanted.iter().for_each(|&state| is_kept[state] = true);
    let mut arriving = vec![(0, 0); outgoing.len()];
    for &state in finished.iter().rev() {
        let (paths, tests) = arriving[state];
        is_kept[state] |= outgoing[state].len() > 1 && (paths > MAX_PATHS || tests > MAX_TESTS);
        let (paths, tests) = if is_kept[state] { (1, 0) } else { (paths, tests) };
        for transition in &outgoing[state] {
            let own = transition.actions.iter().filter(|a| matches!(a, Action::Test(_))).count();
            let next = &mut arriving[transition.to];
            *next = (usize::saturating_add(next.0, paths), next.1.max(tests + own));
        }
    }
    is_kept
}

#[derive(Clone, Default, PartialEq)]
struct Path {
    guard: Cell,
    /// Of the variables that were assigned, in terms of the values at the start and of `locals`.
    values: Vec<(Var, Linear)>,
    locals: u32,
    basis: Basis,
    is_accepting: bool,
}

impl Path {
    fn run(self, actions: &[Action], budget: &Budget) -> Budgeted<Vec<Path>> {
        let mut paths = vec![self];
        for action in actions {
            let mut next = Vec::new();
            for path in paths {
                budget.spend(2 + path.values.len())?;
                path.step(action, &mut next, budget)?;
            }
            paths = next;
        }
        Ok(paths)
    }

    fn step(mut self, action: &Action, next: &mut Vec<Path>, budget: &Budget) -> Budgeted<()> {
        match action {
            Action::Skip => {}
            Action::Guess(why) => self.depend_on(why),
            Action::Assign(var, sum) => {
                let mut value = self.value_of(sum);
                self.guard =
                    self.guard.with_all(value.requirements().iter().map(Constraint::positive));
                if value.size() > MAX_TERMS {
                    let name = self.new_local();
                    self.guard.add(Constraint::zero(&name - value));
                    value = name;
                }
                for (range, value) in ring_cases(*var, &value) {
                    let guard = self.guard.clone().with_all(range).nonempty(budget)?;
                    let mut case = guard.map(|guard| self.with_guard(guard));
                    case.iter_mut().for_each(|case| case.set(*var, value.clone()));
                    next.extend(case);
                }
                return Ok(());
            }
            Action::Forget { var, at_least, why } => {
                let value = self.new_local();
                if let Some(least) = at_least {
                    self.guard.add(Constraint::at_least_zero(&value - self.value_of(least)));
                }
                self.depend_on(why);
                self.set(*var, value);
            }
            Action::Test(test) => {
                let required = test.sum.requirements();
                let required = required.iter().map(|sum| Constraint::positive(&self.value_of(sum)));
                let guard = self.guard.clone().with_all(required);
                let sum = self.value_of(&test.sum);
                for case in Set::of_comparison(&Comparison { sum, relation: test.relation }) {
                    let guard = guard.and(&case).nonempty(budget)?;
                    next.extend(guard.map(|guard| self.with_guard(guard)));
                }
                return Ok(());
            }
        }
        next.push(self);
        Ok(())
    }

    fn depend_on(&mut self, why: &Unknown) {
        let own = if why.kind == UnknownKind::Call { Basis::Choice } else { Basis::Approximation };
        self.basis = self.basis.max(own);
    }

    fn with_guard(&self, guard: Cell) -> Path {
        Path { guard, values: self.values.clone(), ..*self }
    }

    fn value_of(&self, sum: &Linear) -> Linear {
        sum.substitute(&|var| {
            self.values.iter().find(|(own, _)| *own == var).map(|(_, v)| v.clone())
        })
    }

    fn set(&mut self, var: Var, value: Linear) {
        self.values.retain(|(own, _)| *own != var);
        self.values.push((var, value));
    }

    fn new_local(&mut self) -> Linear {
        self.locals += 1;
        Moment::Midway.of(Var(self.locals)).into()
    }

    fn add_moves(
        &self,
        from: StateId,
        to: StateId,
        guard: Cell,
        system: &mut TransitionSystem,
        budget: &Budget,
    ) -> Budgeted<()> {
        let parameters = system.parameter_count;
        let varies = |sum: &Linear| sum.any_var(&|var| var.index() >= parameters);
        let mut cases = without_signs_of_products(guard, &varies);
        for (var, value) in &self.values {
            // A variable that is scaled moves one way on each side of zero, and stays at zero.
            if value.mentions(*var) && value.coefficient(*var).abs() != 1.into() {
                cases = split(&cases, &by_sign(&(*var).into()));
                if let Some(factor) = steady_factor(value, &self.values) {
                    cases = split(&cases, &by_magnitude(factor));
                }
                budget.spend(cases.len())?;
            }
        }
        let outcome = |(var, value): &(Var, Linear)| {
            Constraint::zero(Linear::from(Moment::Next.of(*var)) - value)
        };
        let changed: Vec<Var> = self.values.iter().map(|(var, _)| *var).collect();
        for case in cases {
            let relation = case.with_all(self.values.iter().map(outcome));
            // Rounding outward only adds runs, as a guess does.
            let kept =
                relation.project(&|var| Moment::Midway.has(var), Rounding::Outward, budget)?;
            system.is_exact &= kept.is_exact;
            for cell in kept.cells {
                for guard in cell.split_remainders(SMALL_MODULUS, &varies, budget)? {
                    system.moves.extend(guard.reduced(budget)?.nonempty(budget)?.map(|guard| {
                        Move {
                            from,
                            to,
                            guard,
                            changed: changed.clone(),
                            basis: if kept.is_exact { self.basis } else { Basis::Approximation },
                            is_accepting: self.is_accepting,
                        }
                    }));
                }
            }
        }
        Ok(())
    }
}
