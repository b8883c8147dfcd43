//! Following a call by lowering the callee's body in a frame of its own.
//!
//! A parameter that the callee never assigns shares the place of its argument, so that lengths and
//! attributes are followed exactly through the call. Any other gets a place that aliases it.

use std::sync::Arc;

use super::arguments::{Actual, Actuals, Bound, Source, formals};
use crate::cfg::UnknownKind;
use crate::python::infer::{Hint, Kind};
use crate::python::lower::frame::{Frame, FrameId};
use crate::python::lower::heap::{Place, PlaceId, Slot};
use crate::python::lower::rules::entry::without_docstring;
use crate::python::lower::rules::exceptions::Jump;
use crate::python::lower::value::{Item, Value};
use crate::python::lower::{Lowerer, Purpose};
use crate::python::project::{Def, Namespace};
use crate::python::syntax::*;
use crate::text::span::Span;

/// The number of items that each `return` gives, if all give a tuple of one length. Else 1.
fn result_count(body: &[Stmt]) -> usize {
    let mut counts = Vec::new();
    each_statement(body, &mut |statement| match &statement.kind {
        StmtKind::Return(Some(
            value @ Expr { kind: ExprKind::Display(Container::Tuple, _), .. },
        )) => {
            counts.push(value.items().map_or(1, <[_]>::len));
        }
        StmtKind::Return(_) => counts.push(1),
        _ => {}
    });
    counts.dedup();
    match (&counts[..], body.last().map(|last| &last.kind)) {
        (&[count], Some(StmtKind::Return(_))) if count > 1 => count,
        _ => 1,
    }
}

impl<'p> Lowerer<'_, 'p> {
    /// Runs the body of a function, whatever its decorators.
    pub fn invoke(&mut self, def: Def<'p>, actuals: Actuals, span: Span) -> Item {
        let formals = formals(def.parameters(), (def.outer_namespace(), def.class()));
        let is_lazy = def.syntax().is_some_and(FunctionDef::is_lazy);
        if !is_lazy
            && !self.context.is_deferred
            && def.contents().too_deep.is_none()
            && actuals.fit(&formals)
        {
            let body = without_docstring(def.body());
            let size = body
                .first()
                .zip(body.last())
                .map_or(0, |(first, last)| last.span.end - first.span.start);
            match self.frames.iter().position(|frame| frame.def == Some(def)) {
                Some(frame) if self.follows_recursion() => {
                    let bound = self.bind(&formals, actuals, span);
                    return self.recur(frame, bound, span).into();
                }
                None if self.afford(size) => {
                    let bound = self.bind(&formals, actuals, span);
                    return self.inline(def, bound, span);
                }
                _ => {}
            }
        }
        if actuals.unpacked.is_empty() && !actuals.fit(&formals) {
            self.may_throw("TypeError", span);
        }
        let values = self.release_code(actuals, span);
        if !is_lazy {
            let result = self.unfollowed_call(Some(&[def]), &values, span);
            let stated = def.syntax().and_then(|it| it.returns.as_ref());
            return match stated.map(|it| self.inference.annotation(def.outer_namespace(), it)) {
                Some(hint) if hint == Hint::of(Kind::Int) => {
                    Value::int(self.graph.unknown_integer(None, UnknownKind::Unfollowed, span))
                        .into()
                }
                _ => result.into(),
            };
        }
        self.may_run_later(Some(&[def]), span);
        Value { none: Some(0.into()), ..self.external_call(&values, span) }.into()
    }

    /// Takes the room for a callee of this size, if there is any.
    fn afford(&mut self, size: usize) -> bool {
        let is_shallow = self.frames.len() <= self.options.purpose.inlining_limits().1;
        let left = self.context.allowance.checked_sub(size.max(1)).filter(|_| is_shallow);
        left.inspect(|&left| self.context.allowance = left).is_some()
    }

    fn inline(&mut self, def: Def<'p>, bound: Bound, span: Span) -> Item {
        let id = self.frame_id(span, def.name_span());
        let mut frame = self.new_frame(id, def, &self.inference.paths(def, 0), span);
        frame.results =
            (0..result_count(def.body())).map(|index| self.result_place(id, index)).collect();
        let values: Vec<_> = bound.iter().map(|(_, actual)| actual.value.clone()).collect();
        let (results, mark) = (frame.results.clone(), self.jumps.len());
        self.in_frame(frame, bound, |it| {
            it.body(def);
            let returns = it.take_jumps(mark, |jump| matches!(jump, Jump::Return));
            it.rejoin(returns.into_iter().map(|(_, flow)| Some(flow)), span);
        });
        let mut items: Vec<Item> =
            results.into_iter().map(|place| self.take_result(place).into()).collect();
        if self.facts.recursive.contains(&id) {
            // The run that gets here may be that of a deeper call, with another result.
            return self.after_recursion(&values, span).into();
        }
        if items.len() == 1 { items.remove(0) } else { Item::Tuple(items) }
    }

    pub fn call_lambda(
        &mut self,
        lambda: &Arc<Lambda>,
        namespace: Namespace<'p>,
        arguments: &[Argument],
        span: Span,
    ) -> Item {
        let (actuals, formals) =
            (self.actuals(None, arguments), formals(&lambda.parameters, (namespace, None)));
        if lambda.yields
            || lambda.body.effects == Effects::Rebinds
            || self.context.is_deferred
            || !actuals.fit(&formals)
            || !self.afford(lambda.span.end - lambda.span.start)
        {
            let values = self.release_code(actuals, span);
            self.lambda_runs_later(lambda, namespace, span);
            return self.external_call(&values, span).into();
        }
        let bound = self.bind(&formals, actuals, span);
        self.inline_lambda(lambda, namespace, bound, span).into()
    }

    pub fn inline_lambda(
        &mut self,
        lambda: &Lambda,
        namespace: Namespace<'p>,
        bound: Bound,
        span: Span,
    ) -> Value {
        let frame = self.lambda_frame(lambda, namespace, span);
        let result = self.result_place(frame.id, 0);
        self.in_frame(frame, bound, |it| {
            let value = it.value(&lambda.body);
            it.write(result, value, span);
        });
        self.take_result(result)
    }

    pub fn lambda_frame(
        &mut self,
        lambda: &Lambda,
        namespace: Namespace<'p>,
        call: Span,
    ) -> Frame<'p> {
        let id = self.frame_id(call, lambda.span);
        let mut frame = Frame {
            practices: self.frame().practices,
            lambda: Some(lambda.span),
            ..Frame::new(id, namespace, None, call)
        };
        for Parameter { name, .. } in &lambda.parameters {
            let place = self.place_for((id, lambda.span, name.clone()), || Place::named(name));
            frame.locals.insert(name.clone(), place);
            frame.owned.push(place);
        }
        frame
    }

    fn result_place(&mut self, frame: FrameId, index: usize) -> PlaceId {
        let place =
            self.place_for((frame, Span::new(index, index), Name::default()), Place::default);
        self.heap.unbind(place);
        place
    }

    /// An object that can change keeps its place, through which its aliases are found.
    fn take_result(&mut self, place: PlaceId) -> Value {
        let value = self.read(place);
        if value.home.is_none() {
            self.heap.set_slot(place, Slot::UNBOUND);
        }
        value
    }

    fn in_frame(&mut self, mut frame: Frame<'p>, bound: Bound, lower: impl FnOnce(&mut Self)) {
        frame.owned.iter().for_each(|&place| self.heap.set_slot(place, Slot::UNBOUND));
        let mut shared = Vec::new();
        for (name, Actual { value, source }) in bound {
            let own = frame.locals[&name];
            let is_rebound = frame.def.is_some_and(|def| def.scope().is_rebound(&name));
            let is_captured = self.heap.places[own].is_captured;
            if is_rebound || is_captured {
                self.lose_track(&value, frame.call);
                self.may_be_constructed(&value, frame.call);
            }
            let is_shareable =
                !is_rebound && !self.facts.by_value.contains(&(frame.id, name.clone()));
            match source.filter(|&source| is_shareable && self.is_current(source)) {
                Some(source) => {
                    if is_captured {
                        self.heap.escape_place(source.place);
                    }
                    frame.locals.insert(name.clone(), source.place);
                    shared.push((name, source));
                }
                None => self.pass_by_value(own, value, frame.call),
            }
        }
        self.frames.push(frame);
        lower(self);
        let Some(frame) = self.frames.pop() else { return };
        frame.owned.iter().for_each(|&place| self.heap.set_slot(place, Slot::UNBOUND));
        shared.into_iter().for_each(|(name, source)| self.check_shared(frame.id, name, source));
    }

    /// A parameter keeps its object when the place of its argument is given another.
    fn check_shared(&mut self, frame: FrameId, name: Name, source: Source) {
        if !self.is_current(source) {
            self.facts.has_grown |= self.facts.by_value.insert((frame, name));
        }
    }

    pub fn pass_by_value(&mut self, parameter: PlaceId, mut value: Value, span: Span) {
        let evidence = self.heap.places[parameter]
            .evidence
            .filter(|it| it.is_annotated && !it.hint.is_optional);
        if value.kind == Kind::Unknown && evidence.is_some_and(|it| it.hint.kind == Some(Kind::Int))
        {
            value = Value::int(self.graph.some_integer(None, span));
        }
        self.write(parameter, value, span);
    }

    pub fn return_statement(&mut self, value: Option<&Expr>, span: Span) {
        let results = self.frame().results.clone();
        let values = match (&results[..], value) {
            // A function that is returned does not run in this call, and has an answer of its own.
            ([], Some(value))
                if value.name().is_some()
                    && self.options.purpose != Purpose::Summary
                    && self.referent(value).is_project_code() =>
            {
                vec![self.code_value(value)]
            }
            ([], value) => value.map(|it| self.coarse_value(it)).into_iter().collect(),
            ([_], Some(value)) => vec![self.value(value)],
            (_, Some(value)) => {
                self.operands(&Vec::from_iter(value.items().unwrap_or_default()), Self::value)
            }
            (_, None) => vec![Value::none()],
        };
        // Where the results of several returns meet, their classes are lost.
        if !results.is_empty() || self.options.purpose == Purpose::Summary {
            values.iter().for_each(|value| self.may_be_constructed(value, span));
        }
        results.into_iter().zip(values).for_each(|(place, value)| self.write(place, value, span));
        self.jump(Jump::Return);
    }
}
