//! Says why a loop never ends in one call. One run suggests the cause; it is then proved.

use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arith::{Comparison, Condition, Int, Linear, Relation, Valuation, Var};
use crate::automaton::{Refined, refine};
use crate::cfg::{Action, Function, NodeId, Operation};
use crate::check::Subject;
use crate::check::run::GraphRun;
use crate::check::site::straight_on;
use crate::check::splice::Splice;

/// How far the run is followed.
const STEPS: usize = 20_000;
/// A longer cycle is described by its length.
const LISTED: usize = 4;

/// Explains a loop that the call with these `arguments` is known never to leave.
pub struct Diagnosis<'a> {
    subject: &'a Subject<'a>,
    head: NodeId,
    arguments: &'a Valuation,
    body: FxHashSet<NodeId>,
    /// The slice of the function that bears on the loop.
    relevant: Refined,
}

/// A test, made at every turn, that would end the loop.
struct Exit<'a> {
    node: NodeId,
    test: &'a Comparison,
    counter: Var,
    name: &'a str,
    /// Nothing else that the test reads changes in the loop.
    is_bound_fixed: bool,
}

/// What one run saw each time that it came to the test.
struct Visit {
    counter: Int,
    distance: Int,
}

impl<'a> Diagnosis<'a> {
    pub fn new(subject: &'a Subject, head: NodeId, arguments: &'a Valuation) -> Diagnosis<'a> {
        let relevant = refine(subject.function, &subject.tracking, &[head], subject.budget);
        Diagnosis { subject, head, arguments, body: subject.function.loop_body(head), relevant }
    }

    /// The parameters on which the cause may depend.
    pub fn parameters(&self) -> Vec<Var> {
        let mut read = Vec::new();
        for action in self.relevant.automaton.transitions.iter().flat_map(|step| &step.actions) {
            action.each_read(&mut |var| read.push(var));
        }
        read.retain(|var| var.index() < self.subject.function.parameters.len());
        read
    }

    /// Such as "`n` steps over 0".
    pub fn cause(&self) -> Option<String> {
        let exit = self.exit()?;
        if !self.is_written(exit.counter) {
            // In `i * i <= n` the only variable outside a product is the bound, which is not meant
            // to move. So a test with a product gets no cause.
            let cause = format!("`{}` stands still: the loop never changes it", exit.name);
            return exit.test.sum.is_plain().then_some(cause);
        }
        let (visits, period) = self.follow(&exit);
        match period {
            Some(period) => Some(repetition(exit.name, &visits, period)),
            None => self.drift(&exit, &visits),
        }
    }

    fn is_written(&self, var: Var) -> bool {
        let mut edges = self.body.iter().flat_map(|&node| self.subject.function.graph.edges(node));
        edges.any(|edge| edge.weight().action.written() == Some(var))
    }

    /// The first test on a variable that the loop changes, or else on one that it should.
    fn exit(&self) -> Option<Exit<'a>> {
        let function: &'a Function = self.subject.function;
        let edges = self.body.iter().flat_map(|&node| function.graph.edges(node));
        let mut exits = Vec::new();
        for edge in edges.filter(|edge| !self.body.contains(&edge.target())) {
            let Action::Test(test) = &edge.weight().action else { continue };
            let is_accident = function
                .fault_at(straight_on(function, edge.target()))
                .is_some_and(|fault| fault.operation() != Operation::Raise);
            if is_accident
                || !function.every_turn_passes(self.head, &self.body, |it| it == edge.source())
            {
                continue;
            }
            for counter in test.sum.terms().iter().filter_map(|(term, _)| term.as_var()) {
                let Some(name) = function.variable(counter).and_then(|it| it.name.as_deref())
                else {
                    continue;
                };
                let is_bound_fixed = test.sum.is_plain()
                    && !test.sum.any_var(&|var| var != counter && self.is_written(var));
                // In `i < n`, it is `i` that was meant to move.
                let written = self.subject.files.text(edge.weight().span).find(name);
                let rank =
                    (!self.is_written(counter), edge.weight().span, written.ok_or(()), counter);
                exits.push((
                    rank,
                    Exit { node: edge.source(), test, counter, name, is_bound_fixed },
                ));
            }
        }
        exits.into_iter().min_by_key(|(rank, _)| *rank).map(|(_, exit)| exit)
    }

    /// The visits since the loop was last entered, and how many of the last repeat for ever.
    fn follow(&self, exit: &Exit) -> (Vec<Visit>, Option<usize>) {
        let is_only_run = self.relevant.first_unknown().is_none();
        let mut run = GraphRun::new(self.subject.function, self.arguments);
        let (mut visits, mut seen) = (Vec::new(), FxHashMap::default());
        for _ in 0..STEPS {
            if !self.body.contains(&run.node) {
                visits.clear();
                seen.clear();
            } else if run.node == exit.node {
                let state: Vec<Int> = self.relevant.sources.iter().map(|&v| run.get(v)).collect();
                if let Some(first) = seen.insert(state, visits.len()).filter(|_| is_only_run) {
                    let period = visits.len() - first;
                    return (visits, Some(period));
                }
                let distance = run.value(&exit.test.sum);
                visits.push(Visit { counter: run.get(exit.counter), distance });
            }
            if !run.step() {
                break;
            }
        }
        (visits, None)
    }

    /// The cause, if the counter goes the same way at every turn of every run.
    fn drift(&self, exit: &Exit, visits: &[Visit]) -> Option<String> {
        let [first, second, ..] = visits else { return None };
        let (name, direction) = (exit.name, (&second.counter - &first.counter).signum());
        if !self.always_moves(exit, direction, first) {
            return None;
        }
        if direction == 0 {
            return Some(format!("`{name}` stands still at {}", first.counter));
        }
        let factor = exit.test.sum.coefficient(exit.counter);
        let bound = match exit.test.relation {
            Relation::Zero if factor.is_unit() => {
                (&first.counter - &first.distance * &factor).to_string()
            }
            _ => "its bound".to_owned(),
        };
        let approaches = first.distance.signum() * factor.signum() * direction < 0;
        match exit.test.relation {
            _ if !exit.is_bound_fixed => None,
            Relation::Zero if approaches => Some(format!("`{name}` steps over {bound}")),
            Relation::NonZero => None,
            _ => (!approaches).then(|| format!("`{name}` moves away from {bound}")),
        }
    }

    /// Whether it is proved that every run starts as `first` did, and then moves by this sign.
    fn always_moves(&self, exit: &Exit, direction: i64, first: &Visit) -> bool {
        let mut splice = Splice::new(self.subject.function);
        let (is_later, previous) = (splice.variable(), splice.variable());
        let counter = Linear::from(exit.counter);
        let step = &counter - &previous.into();
        let equal = |a: &Linear, b: Int| Condition::Compare(Comparison::equal(a, &b.into()));
        let moves = match direction {
            0 => equal(&step, Int::ZERO),
            _ => {
                Condition::Compare(Comparison::at_least(&step.scaled(&direction.into()), &1.into()))
            }
        };
        let starts = Condition::All(vec![
            equal(&is_later.into(), Int::ZERO),
            equal(&counter, first.counter.clone()),
            equal(&exit.test.sum, first.distance.clone()),
        ]);
        let goes_on = Condition::All(vec![equal(&is_later.into(), 1.into()), moves]);
        let (refuted, rest) = (splice.fault(), splice.detach(exit.node));
        let rest = splice.before(Action::Assign(previous, counter), rest);
        let rest = splice.before(Action::Assign(is_later, 1.into()), rest);
        let test = splice.branch(&Condition::Any(vec![starts, goes_on]), rest, refuted);
        splice.join(exit.node, test);
        splice.start_with(Action::Assign(is_later, 0.into()));
        splice.start_with(Action::Assign(previous, 0.into()));
        let call = self.arguments.iter().map(|(var, value)| equal(&(*var).into(), value.clone()));
        let subject =
            Subject { assumption: Condition::All(call.collect()), ..splice.of(self.subject) };
        subject.avoid_end(refuted).holds.contains(self.arguments)
    }
}

/// The cause, where the last `period` visits repeat for ever.
fn repetition(name: &str, visits: &[Visit], period: usize) -> String {
    let cycle: Vec<&Int> = visits[visits.len() - period..].iter().map(|it| &it.counter).collect();
    let start = cycle[0];
    if cycle.iter().all(|&value| value == start) {
        let has_moved = visits.iter().any(|visit| visit.counter != *start);
        return format!(
            "`{name}` stands still {} {start}",
            if has_moved { "once it is" } else { "at" }
        );
    }
    if period > LISTED {
        return format!("`{name}` cycles: it is back at {start} every {period} turns");
    }
    let values: Vec<String> = cycle.iter().map(ToString::to_string).collect();
    format!("`{name}` cycles through {}, {start}, …", values.join(", "))
}
