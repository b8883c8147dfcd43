//! Calls whose code is not in the graph, and functions that may run where it does not show.

use super::arguments::in_order;
use crate::cfg::{Hazards, LoopKind, Supposed, Supposition, UnknownKind};
use crate::python::infer::Kind;
use crate::python::lower::heap::Object;
use crate::python::lower::reach::Code;
use crate::python::lower::rules::classes::Class;
use crate::python::lower::value::Value;
use crate::python::lower::{Lowerer, Purpose};
use crate::python::project::{Binds, Def, Referent};
use crate::python::syntax::*;
use crate::text::span::Span;

impl<'p> Lowerer<'_, 'p> {
    pub fn suppose_returns(&mut self, callee: &Expr) {
        if self.is_reached() {
            self.notes
                .suppositions
                .push(Supposition { what: Supposed::Returns, span: callee.span });
        }
    }

    /// Code from outside the project runs, and is given these values.
    pub fn external_call(&mut self, given: &[Value], span: Span) -> Value {
        given.iter().for_each(|value| self.heap.escape(value));
        self.context.calls_made += 1;
        self.heap.havoc_escaped(span);
        self.may_raise(span);
        Value::unknown()
    }

    /// A call of the library that changes nothing that is followed.
    pub fn pure_call(&mut self, arguments: &[Argument], result: Value, span: Span) -> Value {
        self.pure_call_running(arguments, &[], span);
        result
    }

    /// Some of these functions run, on these values. `None` stands for code that cannot be read.
    pub fn unfollowed_call(
        &mut self,
        code: Option<&[Def<'p>]>,
        given: &[Value],
        span: Span,
    ) -> Value {
        // A summary is for distinct arguments.
        let homes: Vec<_> =
            given.iter().filter(|it| it.kind.is_sized()).filter_map(|it| it.home).collect();
        let are_distinct = (1..homes.len())
            .all(|at| !self.heap.reach(homes[at]).iter().any(|it| homes[..at].contains(it)));
        if code.is_none_or(|code| !code.is_empty()) {
            self.escape_shared_receiver();
        }
        let result = self.external_call(given, span);
        self.may_run(code.filter(|code| are_distinct || code.is_empty()), span);
        // It is also for iterables that end.
        let may_be_endless = |it: &Value| it.kind == Kind::Unknown && it.object.is_none();
        if self.facts.has_endless_iterator
            && code.is_some_and(|code| !code.is_empty())
            && given.iter().any(may_be_endless)
        {
            self.may_go_wrong(Hazards::HANG, span);
        }
        result
    }

    /// Code of the project may have a way back to an object whose methods hand it to others.
    fn escape_shared_receiver(&mut self) {
        let own = &self.frames[0];
        let receiver = own.def.filter(|it| self.project.binds(*it) == Binds::Instance);
        if let Some((def, class)) = receiver.and_then(|def| Some((def, def.class()?)))
            && self.inference.gives_self_away(class)
            && let Some(&place) = def.parameters().first().and_then(|it| own.locals.get(&it.name))
        {
            self.heap.escape_place(place);
        }
    }

    /// Whatever could go wrong in these functions may go wrong here.
    pub fn may_run(&mut self, code: Option<&[Def<'p>]>, span: Span) {
        let hazards = self.hazards_of(code);
        self.may_go_wrong(hazards, span);
    }

    /// As [`Lowerer::may_run`], for code that may also run when the handlers around have been left.
    pub fn may_run_later(&mut self, code: Option<&[Def<'p>]>, span: Span) {
        let hazards = self.hazards_of(code);
        let outer = std::mem::replace(&mut self.context.is_deferred, true);
        self.may_go_wrong(hazards, span);
        self.context.is_deferred = outer;
    }

    fn hazards_of(&mut self, code: Option<&[Def<'p>]>) -> Hazards {
        match (self.options.purpose, code) {
            _ if !self.is_reached() => Hazards::NONE,
            (Purpose::Lint, _) => Hazards::NONE,
            (_, None) => Hazards::ALL,
            (Purpose::Summary, Some(code)) => {
                self.notes.callees.extend(code);
                Hazards::NONE
            }
            (_, Some(code)) => {
                code.iter().fold(Hazards::NONE, |all, &def| all | self.lowering.hazards(def))
            }
        }
    }

    pub fn may_go_wrong(&mut self, hazards: Hazards, span: Span) {
        if hazards | self.options.hazards != self.options.hazards {
            self.may_end_otherwise(Class::Unknown, UnknownKind::Unfollowed, span);
        }
        let hazards = hazards & self.options.hazards;
        for operation in hazards.operations() {
            let failing = self.guess(UnknownKind::Unfollowed, span);
            self.fault_inside(failing, operation, span);
        }
        if hazards.may_hang() {
            let hanging = self.guess(UnknownKind::Unfollowed, span);
            self.on_flow(hanging, |it| {
                if let Some(head) = it.enter_loop(LoopKind::Unfollowed, span, span) {
                    let again = it.take_flow();
                    it.close_loop(head, Vec::from_iter(again), false);
                }
            });
        }
    }

    /// As [`Lowerer::pure_call`], for one that may run these special methods of its arguments.
    pub fn pure_call_running(&mut self, arguments: &[Argument], methods: &[&str], span: Span) {
        for argument in in_order(arguments) {
            let given = self.passed_all(std::slice::from_ref(argument));
            given.iter().for_each(|value| self.may_run_special(value, methods, span));
            if argument.keyword().is_some_and(|it| &**it == "key") {
                given.iter().for_each(|key| self.heap.escape(key));
                self.heap.havoc_escaped(span);
            }
        }
        self.may_raise(span);
    }

    /// A function of the project goes where its calls cannot be seen.
    pub fn lose_track(&mut self, value: &Value, span: Span) {
        match self.heap.object(value.object).cloned() {
            Some(Object::Function(def)) => {
                self.may_run_later(self.code_of(&Referent::Function(def)).as_deref(), span)
            }
            Some(Object::Lambda(lambda, namespace)) => {
                self.lambda_runs_later(&lambda, namespace, span)
            }
            _ => {}
        }
    }

    /// A class or an instance goes where its calls cannot be seen.
    pub fn may_be_called(&mut self, value: &Value, span: Span) {
        self.may_be_constructed(value, span);
        self.may_run_later(Some(&self.special_code(value, "__call__")), span);
    }

    /// As [`Lowerer::may_be_called`], for a class alone.
    pub fn may_be_constructed(&mut self, value: &Value, span: Span) {
        if let Some(&Object::Class { class, .. }) = self.heap.object(value.object) {
            self.may_run_later(self.code_of(&Referent::Class(class)).as_deref(), span);
        }
    }

    /// The lint takes what it does not follow to return, and so need not find out what that is.
    pub fn code_of(&self, referent: &Referent<'p>) -> Code<'p> {
        if self.options.purpose == Purpose::Lint { None } else { self.lowering.code_of(referent) }
    }

    /// The methods of the project that an object of unknown class may have under a name.
    pub fn namesakes(&self, owner: &Value, name: &Name) -> Vec<Def<'p>> {
        let is_unknown =
            owner.object.is_none() && !owner.kind.is_built_in_sequence() && !owner.kind.is_number();
        match is_unknown && self.options.purpose != Purpose::Lint {
            true => self.lowering.namesakes(self.frame().namespace.module, name),
            false => Vec::new(),
        }
    }
}
