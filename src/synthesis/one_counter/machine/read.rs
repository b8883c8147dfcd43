//! Reads an automaton as a machine, if its actions are those of one counter.

use super::{CounterEdge, Effect, Machine, Update};
use crate::arith::{Comparison, Condition, Int, Linear, Relation, Term, Var};
use crate::automaton::{Automaton, Product};
use crate::cfg::Action;
use crate::synthesis::components::Components;

/// The most edges that one transition may become, as each `!=` splits it in two. Past that, the
/// automaton is not read as a machine.
const MAX_EDGES: usize = 64;
/// What it costs to read one transition, and to index it for a method.
const TRANSITION_STEPS: usize = 32;

impl Machine {
    /// What a search must charge each time that it reads the product at another valuation.
    pub fn reading_cost(product: &Product) -> usize {
        TRANSITION_STEPS * product.automaton.transitions.len()
    }

    /// `None` unless there is one counter, which steps by sums of parameters, and is tested for
    /// equality with such sums or against them as lower bounds.
    pub fn of(product: &Product) -> Option<Machine> {
        Machine::new(&product.automaton, &product.accepting, &[])
    }

    /// The machine with a value for each parameter. It may also have upper bounds and resets.
    pub fn at(product: &Product, values: &[Int]) -> Option<Machine> {
        let machine = Machine::new(&product.automaton, &product.accepting, values)?;
        Some(Machine { assumption: Condition::TRUE, ..machine })
    }

    /// `values` has one for each parameter, or is empty.
    pub fn new(automaton: &Automaton, accepting: &[bool], values: &[Int]) -> Option<Machine> {
        if automaton.variables.len() > 1 {
            return None;
        }
        let parameters = automaton.parameters[values.len()..].to_vec();
        let ends = automaton.transitions.iter().map(|transition| (transition.from, transition.to));
        let components = Components::new(automaton.states.len(), ends);
        let mut edges = vec![Vec::new(); automaton.states.len()];
        for (index, transition) in automaton.transitions.iter().enumerate() {
            let Some(actions) = filled_in(&transition.actions, values) else { continue };
            let (from, to) = (transition.from, transition.to);
            let is_on_cycle = components.join(from, to);
            let edge = |effect| CounterEdge { from, to, transition: index, effect, is_on_cycle };
            let effects = effects(&actions, automaton.counter(), !parameters.is_empty())?;
            edges[from].extend(effects.into_iter().map(edge));
        }
        let (assumption, accepting) = (automaton.assumption.clone(), accepting.to_vec());
        Some(Machine { parameters, assumption, initial: automaton.initial, accepting, edges })
    }
}

/// The actions with values in place of the parameters, or `None` if a test then cannot pass.
/// What follows such a test is not evaluated, since it may divide by zero.
pub fn filled_in(actions: &[Action], values: &[Int]) -> Option<Vec<Action>> {
    let value_of = |var: Var| values.get(var.index()).cloned().map(Linear::from);
    let fill = |action: &Action| match action.map_sums(&|sum| sum.substitute(&value_of)) {
        Action::Test(test) if test.decided() == Some(false) => None,
        action => Some(action),
    };
    actions.iter().map(fill).collect()
}

/// The effects that together do what the actions do in a row.
fn effects(actions: &[Action], counter: Var, has_parameters: bool) -> Option<Vec<Effect>> {
    let mut effects = vec![Effect::default()];
    for action in actions {
        let next = alternatives(action, counter)?;
        if has_parameters && next.iter().any(|it| it.at_most.is_some() || it.gain().is_none()) {
            return None;
        }
        let continued = |effect: Effect| next.iter().filter_map(move |it| effect.clone().then(it));
        effects = effects.into_iter().flat_map(continued).collect();
        if effects.len() > MAX_EDGES {
            return None;
        }
    }
    Some(effects)
}

/// The effects of which the action has one, or `None` if it is no action of a one-counter machine.
fn alternatives(action: &Action, counter: Var) -> Option<Vec<Effect>> {
    let split = |sum: &Linear| {
        sum.is_plain().then(|| (sum.coefficient(counter), sum.without(&Term::Var(counter))))
    };
    match action {
        Action::Skip | Action::Guess(_) => Some(vec![Effect::default()]),
        Action::Assign(_, sum) => {
            let update = match split(sum)? {
                (factor, gain) if factor.is_one() => Update::Add(gain),
                (factor, value) if factor.is_zero() => Update::Reset(value.as_constant()?.clone()),
                _ => return None,
            };
            Some(vec![Effect { update, ..Effect::default() }])
        }
        Action::Test(Comparison { sum, relation }) => {
            let (factor, rest) = split(sum)?;
            guards(&factor, &rest, *relation)
        }
        _ => None,
    }
}

/// The ways for `factor * counter + rest` to have the relation to zero.
fn guards(factor: &Int, rest: &Linear, relation: Relation) -> Option<Vec<Effect>> {
    let equal = |value: Linear| vec![Effect { equal: vec![value], ..Effect::default() }];
    Some(match (relation, rest.as_constant()) {
        (Relation::Zero, _) if factor.is_unit() => equal(rest.scaled(&-factor)),
        (Relation::Zero, Some(constant)) if !factor.divides(constant) => Vec::new(),
        (Relation::Zero, Some(_)) if factor.is_zero() => vec![Effect::default()],
        (Relation::Zero, Some(constant)) => equal((-constant).div_floor(factor).into()),
        (Relation::AtLeastZero, Some(constant)) => Vec::from_iter(not_negative(factor, constant)),
        (Relation::AtLeastZero, None) if factor.is_one() => vec![at_least(-rest)],
        (Relation::NonZero, Some(constant)) => {
            let above = not_negative(factor, &(constant - Int::ONE));
            above.into_iter().chain(not_negative(&-factor, &(-constant - Int::ONE))).collect()
        }
        (_, None) => return None,
    })
}

fn at_least(bound: Linear) -> Effect {
    Effect { at_least: vec![bound], ..Effect::default() }
}

/// The test `factor * counter + constant >= 0`, unless it never passes.
fn not_negative(factor: &Int, constant: &Int) -> Option<Effect> {
    match factor.signum() {
        1 => Some(at_least((-constant).div_ceil(factor).into())),
        -1 => Some(Effect { at_most: Some(constant.div_floor(&-factor)), ..Effect::default() }),
        _ => (!constant.is_negative()).then(Effect::default),
    }
}
