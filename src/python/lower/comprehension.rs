//! Comprehensions and generator expressions, as loops in a scope of their own.

use super::Lowerer;
use super::expression::container_value;
use super::flow::Flow;
use super::iteration::Source;
use super::value::Value;
use crate::arith::{Linear, Var};
use crate::cfg::UnknownKind;
use crate::python::syntax::*;
use crate::span::Span;

/// How many of the items are asked for, and when.
#[derive(Clone, Copy, PartialEq)]
pub enum Demand {
    All,
    /// Up to the first whose truth is this, as in `any` and `all`.
    Until(bool),
    /// Any number, by the call that the generator is passed to.
    Some,
    /// Any number, at any later time.
    Later,
}

struct Run<'a> {
    inner: &'a Comprehension,
    demand: Demand,
    span: Span,
    count: Option<Var>,
    /// Where the consumer has had enough.
    stops: Vec<Option<Flow>>,
}

impl Lowerer<'_> {
    /// The result is the container, or for [`Demand::Until`] the answer of `any` or `all`.
    pub fn comprehension(&mut self, inner: &Comprehension, demand: Demand, span: Span) -> Value {
        let first = &inner.clauses[0].header;
        let source = self.source(&first.iterable, Some(&first.target));
        let is_counted =
            demand == Demand::All && !matches!(inner.container, Container::Set | Container::Dict);
        let count = is_counted.then(|| self.variable(None));
        count.into_iter().for_each(|count| self.assign(count, 0.into(), span));
        let mut names = vec![];
        for clause in &inner.clauses {
            clause.header.target.each_target(&mut |target| names.extend(target.name().cloned()));
        }
        let mut run = Run { inner, demand, span, count, stops: vec![] };
        let outer = (self.context.is_deferred, self.context.loops_outside_deferred);
        if demand == Demand::Later {
            (self.context.is_deferred, self.context.loops_outside_deferred) =
                (true, self.context.loops);
        }
        self.in_scope(span, &names, false, |it| {
            it.may_stop(&mut run);
            it.clauses(&mut run, 0, source);
        });
        (self.context.is_deferred, self.context.loops_outside_deferred) = outer;
        let stopped = self.join(run.stops, span);
        match (demand, inner.container) {
            (Demand::Until(truth), _) => {
                self.merge(Value::bool(!truth), stopped, Value::bool(truth), span)
            }
            (Demand::All, Container::Generator) => {
                container_value(Container::Tuple, count.map(Linear::from))
            }
            (_, container) => {
                self.meet([stopped], span);
                container_value(container, count.map(Linear::from))
            }
        }
    }

    fn may_stop(&mut self, run: &mut Run) {
        if matches!(run.demand, Demand::Some | Demand::Later) {
            run.stops.push(self.guess(UnknownKind::Iteration, run.span));
        }
    }

    fn clauses(&mut self, run: &mut Run, index: usize, source: Source) {
        let Clause { header, filters } = &run.inner.clauses[index];
        self.iterate(header, &source, run.span, |it| {
            let skipped: Vec<_> = filters.iter().map(|filter| it.test(filter)).collect();
            match run.inner.clauses.get(index + 1) {
                Some(Clause { header, .. }) => {
                    let source = it.source(&header.iterable, Some(&header.target));
                    it.clauses(run, index + 1, source);
                }
                None => it.produce(run),
            }
            it.meet(skipped, run.span);
        });
    }

    fn produce(&mut self, run: &mut Run) {
        if let Demand::Until(truth) = run.demand {
            let other = self.test(&run.inner.element[0]);
            return run.stops.push(if truth { self.switch(other) } else { other });
        }
        run.inner.element.iter().for_each(|element| self.give_away(element));
        if let Some(count) = run.count {
            self.assign(count, Linear::from(count).plus(1), run.span);
        }
        self.may_stop(run);
    }
}
