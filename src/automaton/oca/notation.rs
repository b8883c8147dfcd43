//! Spells the actions, sums and conditions of an automaton, for files and for pictures.

use rustc_hash::FxHashMap;

use super::scope::spelling;
use super::syntax::{Rule, is_bare};
use super::{CAUSES, cause_name};
use crate::arith::{Comparison, Condition, Int, Linear, Relation, Var};
use crate::automaton::class::CounterOperation;
use crate::automaton::{Automaton, AutomatonClass};
use crate::cfg::{Action, ParameterKind, Unknown};
use crate::text::grammar::quote;
use crate::text::spelling::{Expression, Spell, added_terms, leads_negative, upright};

pub struct Notation {
    /// The parameters and then the variables, as they are declared.
    pub(super) names: Vec<String>,
    /// The counter, if the automaton is one of the paper's.
    counter: Option<Var>,
}

impl Notation {
    pub fn of(automaton: &Automaton) -> Notation {
        let mut uses: FxHashMap<String, usize> = FxHashMap::default();
        let mut names = Vec::new();
        for parameter in &automaton.parameters {
            uses.insert(spelling(parameter.kind, &parameter.subject), 1);
            names.push(spelling(parameter.kind, &subject(&parameter.subject)));
        }
        for name in &automaton.variables {
            let earlier = uses.entry(name.clone()).or_default();
            names.push(variable(name) + &"'".repeat(*earlier));
            *earlier += 1;
        }
        let counter = (automaton.class() != AutomatonClass::Extended).then(|| automaton.counter());
        Notation { names, counter }
    }

    pub fn has_short_forms(&self) -> bool {
        self.counter.is_some()
    }

    /// One text for each action, or for each of the paper's operations in one of its automata.
    pub fn actions(&self, actions: &[Action]) -> Vec<String> {
        match self.counter.and_then(|counter| CounterOperation::recognise(actions, counter)) {
            Some(operations) => operations.iter().map(|each| self.operation(each)).collect(),
            None => actions.iter().map(|action| self.action(action)).collect(),
        }
    }

    fn operation(&self, operation: &CounterOperation) -> String {
        match operation {
            CounterOperation::Add(step) => format!("+{}", self.sum(step)),
            CounterOperation::Subtract(step) => format!("-{}", self.sum(step)),
            CounterOperation::Equal(bound) => format!("={}", self.sum(bound)),
            CounterOperation::AtLeast(bound) => format!(">={}", self.sum(bound)),
        }
    }

    fn action(&self, action: &Action) -> String {
        match action {
            Action::Skip => "skip".to_owned(),
            Action::Test(comparison) => self.comparison(comparison),
            Action::Assign(var, value) => self.assignment(*var, value),
            Action::Guess(why) => format!("guess{}", cause(why)),
            Action::Forget { var, at_least, why } => {
                let bound = at_least.as_ref().map(|bound| format!(" >= {}", self.sum(bound)));
                let name = &self.names[var.index()];
                format!("forget {name}{}{}", bound.unwrap_or_default(), cause(why))
            }
        }
    }

    fn assignment(&self, var: Var, value: &Linear) -> String {
        let name = &self.names[var.index()];
        let step = value - Linear::from(var);
        if !value.coefficient(var).is_one() {
            format!("{name} = {}", self.sum(value))
        } else if added_terms(&step).is_zero() && step.constant().signum() <= 0 && !step.is_zero() {
            format!("{name} -= {}", self.sum(&-step))
        } else {
            format!("{name} += {}", self.sum(&step))
        }
    }

    pub fn condition(&self, condition: &Condition) -> String {
        let (parts, word, empty) = match condition {
            Condition::Compare(comparison) => return self.comparison(comparison),
            Condition::All(parts) => (parts, " and ", "True"),
            Condition::Any(parts) => (parts, " or ", "False"),
        };
        let show = |part: &Condition| match part {
            Condition::All(inner) | Condition::Any(inner) if !inner.is_empty() => {
                format!("({})", self.condition(part))
            }
            _ => self.condition(part),
        };
        let shown: Vec<String> = parts.iter().map(show).collect();
        if shown.is_empty() { empty.to_owned() } else { shown.join(word) }
    }

    /// Puts a variable first where it can. Read back, the text gives the very same sum.
    fn comparison(&self, comparison: &Comparison) -> String {
        let (is_falling, upright) = (leads_negative(&comparison.sum), upright(&comparison.sum));
        let left = added_terms(&upright);
        let right = &left - &upright;
        let is_just_past =
            |offset: i64| right.as_constant().is_none() && *right.constant() == Int::new(offset);
        let (left, symbol, right) = match (comparison.relation, is_falling) {
            (Relation::AtLeastZero, false) if is_just_past(1) => (left, ">", right.plus(-1)),
            (Relation::AtLeastZero, false) => (left, ">=", right),
            (Relation::AtLeastZero, true) if *right.constant() == Int::new(-1) => {
                (left, "<", right.plus(1))
            }
            (Relation::AtLeastZero, true) => (left, "<=", right),
            (Relation::Zero, false) => (left, "==", right),
            (Relation::Zero, true) => (right, "==", left),
            (Relation::NonZero, false) => (left, "!=", right),
            (Relation::NonZero, true) => (right, "!=", left),
        };
        format!("{} {symbol} {}", self.sum(&left), self.sum(&right))
    }

    fn sum(&self, sum: &Linear) -> Expression {
        OcaSpeller { names: &self.names }.sum(sum)
    }
}

struct OcaSpeller<'a> {
    names: &'a [String],
}

impl Spell for OcaSpeller<'_> {
    fn variable(&self, var: Var) -> String {
        let name = &self.names[var.index()];
        if name.ends_with(" is None") { format!("({name})") } else { name.clone() }
    }

    fn natural(&self, value: &Int) -> Expression {
        Expression::primary(value.to_string(), 0)
    }

    fn gcd(&mut self, a: &Linear, b: &Linear) -> Expression {
        Expression::call("gcd", &[a, b].map(|sum| self.sum(sum)))
    }

    fn meets(&mut self, step: &Linear, target: &Linear, by: &Linear, limit: &Linear) -> Expression {
        Expression::call("meets", &[step, target, by, limit].map(|sum| self.sum(sum)))
    }
}

fn cause(why: &Unknown) -> String {
    if why.kind == CAUSES[0] { String::new() } else { format!(" [{}]", cause_name(why.kind)) }
}

fn subject(name: &str) -> String {
    let could_start_action = ["skip", "guess", "forget"].contains(&name);
    if is_bare(Rule::subject, name) && !could_start_action { name.to_owned() } else { quote(name) }
}

fn variable(name: &str) -> String {
    let inside = name.strip_prefix("len(").and_then(|rest| rest.strip_suffix(')'));
    inside.map_or_else(|| subject(name), |inside| spelling(ParameterKind::Length, &subject(inside)))
}
