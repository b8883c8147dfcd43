//! Builds an automaton from the statements of a `.oca` file, which may come in any order.

use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use super::actions::read_actions;
use super::expression::Expressions;
use super::scope::Declarations;
use super::syntax::{Pair, Rule, StatementLine, next, parts, statements, trimmed_span};
use crate::arith::Condition;
use crate::automaton::{Automaton, State, StateId, Transition};
use crate::text::grammar::{span_of, unquote};
use crate::text::span::{Mistake, Span};
use crate::text::wording::{cite, printable, unknown_name};

pub fn read(text: &str) -> Result<Automaton, Mistake> {
    let mut statements = statements(text)?;
    statements.sort_by_key(|statement| match statement.pair.as_rule() {
        Rule::parameters => 0,
        Rule::variables | Rule::states => 1,
        Rule::transition => 2,
        _ => 3,
    });
    let mut reader = AutomatonReader::default();
    for StatementLine { pair, offset } in statements {
        reader.statement(pair, offset).map_err(|mistake| mistake.shifted(offset))?;
    }
    reader.finish()
}

#[derive(Default)]
struct AutomatonReader {
    scope: Declarations,
    assumptions: Vec<Condition>,
    states: Vec<State>,
    ids: FxHashMap<String, StateId>,
    /// Whether there is a `states` line, so that a transition brings in no new state.
    has_listed_states: bool,
    /// Where each silent state is said to be so.
    silent: FxHashMap<StateId, Span>,
    initial: Option<StateId>,
    transitions: Vec<Transition>,
}

impl AutomatonReader {
    fn statement(&mut self, pair: Pair, offset: usize) -> Result<(), Mistake> {
        let rule = pair.as_rule();
        let mut inner = parts(pair);
        match rule {
            Rule::transition => {
                let (from, to) = (self.end(&next(&mut inner))?, self.end(&next(&mut inner))?);
                let actions = read_actions(inner, &mut self.scope, offset)?;
                self.transitions.push(Transition { from, to, actions });
                Ok(())
            }
            Rule::label => {
                let label = name_of(&next(&mut inner))?;
                inner.try_for_each(|name| {
                    let state = self.known_state(&name)?;
                    self.states[state].labels.push(label.clone());
                    Ok(())
                })
            }
            _ => inner.try_for_each(|item| self.item(rule, item, offset)),
        }
    }

    /// Takes in one item of the list that follows a keyword.
    fn item(&mut self, rule: Rule, item: Pair, offset: usize) -> Result<(), Mistake> {
        let span = span_of(&item);
        match rule {
            Rule::parameters => self.scope.declare_parameter(item)?,
            Rule::variables => self.scope.declare_variable(item)?,
            Rule::assume => self.assume(item)?,
            Rule::states => {
                self.has_listed_states = true;
                self.add_state(&item)?;
            }
            Rule::initial if self.initial.is_some() => {
                return Err(Mistake::new(span, "there is an initial state already"));
            }
            Rule::initial if self.states.is_empty() => self.initial = Some(self.add_state(&item)?),
            Rule::initial => self.initial = Some(self.known_state(&item)?),
            Rule::silent => {
                let state = self.known_state(&item)?;
                self.states[state].is_silent = true;
                self.silent.insert(state, span.shifted(offset));
            }
            _ => {
                let state = self.known_state(&item)?;
                self.states[state].is_transient = true;
            }
        }
        Ok(())
    }

    fn assume(&mut self, expression: Pair) -> Result<(), Mistake> {
        let mentions = expression.clone().into_inner().flatten();
        for quantity in mentions.filter(|pair| pair.as_rule() == Rule::quantity) {
            let span = trimmed_span(&quantity);
            let var = self.scope.resolve(quantity)?;
            if self.scope.parameter(var).is_none() {
                return Err(Mistake::new(span, "an assumption speaks of parameters only"));
            }
        }
        self.assumptions.push(Expressions::new(&mut self.scope).condition(expression)?);
        Ok(())
    }

    fn end(&mut self, name: &Pair) -> Result<StateId, Mistake> {
        if self.has_listed_states { self.known_state(name) } else { self.add_state(name) }
    }

    fn add_state(&mut self, name: &Pair) -> Result<StateId, Mistake> {
        Ok(*self.ids.entry(name_of(name)?).or_insert_with_key(|name| {
            self.states.push(State { name: name.clone(), ..State::default() });
            self.states.len() - 1
        }))
    }

    fn known_state(&self, pair: &Pair) -> Result<StateId, Mistake> {
        let name = name_of(pair)?;
        self.ids.get(&name).copied().ok_or_else(|| {
            let known: Vec<&str> = self.states.iter().map(|state| state.name.as_str()).collect();
            unknown_name(span_of(pair), "state", &name, &known)
        })
    }

    fn finish(mut self) -> Result<Automaton, Mistake> {
        let Some(initial) = self.initial else {
            let name = self.states.first().map_or("start", |state| &state.name);
            return Err(Mistake::of_whole("this automaton has no initial state")
                .with_help(format!("add a line such as {}", cite(&format!("initial {name}")))));
        };
        let ends = self.transitions.iter().map(|transition| (transition.from, transition.to));
        let silent =
            ends.filter(|&(from, to)| self.states[from].is_silent && self.states[to].is_silent);
        if let Err(cycle) = toposort(&DiGraphMap::<StateId, ()>::from_edges(silent), None) {
            let message = "this state is on a cycle of silent states";
            return Err(Mistake::new(self.silent[&cycle.node_id()], message)
                .with_help("a run that stayed there would give a property nothing to read"));
        }
        for state in &mut self.states {
            state.labels.sort();
            state.labels.dedup();
        }
        let assumption = match self.assumptions.len() {
            1 => self.assumptions.remove(0),
            _ => Condition::All(self.assumptions),
        };
        let Declarations { parameters, variables, .. } = self.scope;
        let (states, transitions) = (self.states, self.transitions);
        Ok(Automaton { parameters, variables, assumption, states, initial, transitions })
    }
}

/// The name of a state or a label. Answers print it, so it must be fit to print.
fn name_of(pair: &Pair) -> Result<String, Mistake> {
    let name = unquote(pair)?;
    if name.is_empty() || printable(&name) != name {
        return Err(Mistake::new(span_of(pair), "this name is empty or has a control character"));
    }
    Ok(name)
}
