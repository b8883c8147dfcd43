//! Splitting and joining the flow of control, with the graph and the heap in step.

use super::Lowerer;
use super::heap::{Flag, Slot, joined};
use super::value::{Detail, Value};
use crate::arith::{Comparison, Linear};
use crate::cfg::{Action, NodeId, NodeKind, Unknown, UnknownKind};
use crate::python::infer::Kind;
use crate::text::span::Span;

/// A node that has no edge out yet, and what is known there.
pub struct Flow {
    pub node: NodeId,
    pub slots: Vec<Slot>,
}

impl Lowerer<'_, '_> {
    /// Whether any run may get to the code that is being lowered.
    pub fn is_reached(&self) -> bool {
        self.graph.here.is_some()
    }

    /// Goes on with `other`, and returns the flow that was here.
    pub fn switch(&mut self, other: Option<Flow>) -> Option<Flow> {
        let (node, slots) = other.map(|flow| (flow.node, flow.slots)).unzip();
        let node = std::mem::replace(&mut self.graph.here, node);
        let slots = std::mem::replace(&mut self.heap.slots, slots);
        node.zip(slots).map(|(node, slots)| Flow { node, slots })
    }

    /// Takes the flow here, so that no run goes on.
    pub fn take_flow(&mut self) -> Option<Flow> {
        self.switch(None)
    }

    /// Lowers something on `flow`, and returns where that leads. The flow here stays as it is.
    pub fn on_flow(&mut self, flow: Option<Flow>, lower: impl FnOnce(&mut Self)) -> Option<Flow> {
        flow.as_ref()?;
        let own = self.switch(flow);
        lower(self);
        self.switch(own)
    }

    /// Ends the flow at `target`, whose slots are `slots`.
    pub fn go_to(&mut self, target: NodeId, slots: &[Slot], span: Span) {
        self.conform(slots, span);
        self.graph.link(target, span);
        self.heap.slots = None;
    }

    /// Goes on along `first`, and returns the flow along `second`.
    fn split(&mut self, first: Action, second: Action, span: Span) -> Option<Flow> {
        if self.is_too_large() {
            self.take_flow();
        }
        let node = self.graph.split(first, second, span)?;
        let slots = self.heap.slots.clone()?;
        self.heap.work += slots.len();
        Some(Flow { node, slots })
    }

    /// Goes on where `test` holds, and returns the flow where it does not.
    pub fn fork(&mut self, test: Comparison, span: Span) -> Option<Flow> {
        match test.decided() {
            Some(holds) => self.decide(holds),
            None => self.split(Action::Test(test.clone()), Action::Test(test.negated()), span),
        }
    }

    /// As [`Lowerer::fork`], for a test whose outcome is known.
    pub fn decide(&mut self, holds: bool) -> Option<Flow> {
        if holds { None } else { self.take_flow() }
    }

    /// As [`Lowerer::fork`], for a test whose outcome cannot be known.
    pub fn guess(&mut self, kind: UnknownKind, span: Span) -> Option<Flow> {
        let guess = Action::Guess(Unknown { kind, span });
        self.split(guess.clone(), guess, span)
    }

    pub fn join(
        &mut self,
        flows: impl IntoIterator<Item = Option<Flow>>,
        span: Span,
    ) -> Option<Flow> {
        let mut flows: Vec<Flow> = flows.into_iter().flatten().collect();
        if flows.len() <= 1 {
            return flows.pop();
        }
        let slots =
            flows[1..].iter().fold(flows[0].slots.clone(), |all, it| joined(&all, &it.slots));
        let node = self.graph.node(NodeKind::Step);
        for flow in flows {
            self.on_flow(Some(flow), |it| it.go_to(node, &slots, span));
        }
        Some(Flow { node, slots })
    }

    /// Joins `others` to the flow here.
    pub fn rejoin(&mut self, others: impl IntoIterator<Item = Option<Flow>>, span: Span) {
        let own = self.take_flow();
        let all = self.join([own].into_iter().chain(others), span);
        self.switch(all);
    }

    /// The value that is `first` on the flow here and `second` on `other`. The two flows join.
    pub fn merge(&mut self, first: Value, other: Option<Flow>, second: Value, span: Span) -> Value {
        if other.is_none() || !self.is_reached() {
            let value = if other.is_none() { first } else { second };
            self.rejoin([other], span);
            return value;
        }
        let slot = first.slot().join(second.slot());
        let is_counted =
            slot.kind.is_counted() && (first.number.is_some() || second.number.is_some());
        let [number, none, symbol] = [is_counted, slot.none == Flag::Variable, slot.has_symbol]
            .map(|is_needed| is_needed.then(|| self.graph.variable(None)));
        let home = first.home.or(second.home);
        let fill = |it: &mut Self, value: &Value| {
            if value.home != home {
                it.heap.escape(value);
            }
            if slot.object.is_none() {
                it.may_be_called(value, span);
            }
            let is_present = value.kind != Kind::Nothing;
            let facets = [(number, &value.number), (symbol, &value.symbol)];
            for (var, sum) in facets.into_iter().filter(|_| is_present).chain([(none, &value.none)])
            {
                match (var, sum) {
                    (Some(var), Some(sum)) => it.graph.assign(var, sum.clone(), span),
                    (Some(var), None) => it.graph.forget(var, Some(0), UnknownKind::Value, span),
                    (None, _) => {}
                }
            }
        };
        fill(self, &first);
        let other = self.on_flow(other, |it| fill(it, &second));
        self.rejoin([other], span);
        Value {
            kind: slot.kind,
            number: number.map(Linear::from),
            none: none.map(Linear::from).or(first.none.filter(|_| slot.none != Flag::Unknown)),
            symbol: symbol.map(Linear::from).filter(|_| slot.kind != Kind::Nothing),
            home,
            has_escaped: slot.has_escaped || second.home.is_some() && second.home != home,
            object: slot.object,
            detail: Detail::Nothing,
        }
    }

    /// True on the flow here and false on `other`. The two flows join.
    pub fn truth_value(&mut self, other: Option<Flow>, span: Span) -> Value {
        self.merge(Value::bool(true), other, Value::bool(false), span)
    }
}
