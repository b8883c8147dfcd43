//! Answers a request about a Python module.

use super::answer::answer;
use super::{Answer, Check, Counter, Failure, Outcome, Question, Reason, Request};
use crate::arith::{Budget, Condition};
use crate::automaton::Tracking;
use crate::python::{self, Module};
use crate::synthesis::{Goal, Problem};

pub fn analyse(text: &str, request: &Request) -> Outcome {
    let module = Module::parse(text);
    let mut outcome = Outcome::default();
    let checks = match &request.question {
        Question::Reach(_) => vec![Check::Termination],
        question => question.checks(),
    };
    for definition in
        module.definitions().iter().filter(|d| request.scope.covers(&d.name, d.name_span))
    {
        outcome.seen.functions.push(definition.name.clone());
        let function = match module.lower_assuming(definition, request.assume.as_deref()) {
            Ok(function) => function,
            Err(mistake) => {
                outcome.failures.push(Failure::Input(mistake));
                continue;
            }
        };
        let faults = function.faults().filter(|(_, fault)| checks.contains(&fault.kind.into()));
        let loops = function.open_loops().filter(|_| checks.contains(&Check::Termination));
        let goal = Goal { faults: faults.map(|(node, _)| node).collect(), loops: loops.collect() };
        if goal.faults.is_empty() && goal.loops.is_empty() {
            continue;
        }
        let tracking = match &request.counter {
            Counter::Automatic => Tracking::Everything,
            Counter::None => Tracking::Nothing,
            Counter::Named(name) => Tracking::Only(name.clone()),
        };
        let assumed =
            request.assume.as_ref().map(|text| python::condition(text, &function.parameters));
        let Ok(assumption) = assumed.unwrap_or(Ok(Condition::TRUE)) else { continue };
        let budget = Budget::new(request.budget);
        let solution = Problem { function: &function, tracking, assumption }.avoid(&goal, &budget);
        outcome.answers.push(Answer {
            name: function.name.clone(),
            span: function.name_span,
            counter: Some(solution.counters.join(", ")).filter(|names| !names.is_empty()),
            reason: solution
                .regions
                .gap
                .as_ref()
                .map(|gap| Reason { text: format!("{gap:?}"), span: None }),
            ..answer(&function.parameters, &solution.regions, request.assume.is_some())
        });
    }
    outcome
}
