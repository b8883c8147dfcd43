//! Calls. One of the project's own code is followed: its body is [inlined](inline), or for
//! [recursion] jumped to. Where that is not possible it is [unfollowed], and may do all that its
//! code could. A call of anything else is supposed to return.

mod arguments;
mod construct;
mod inline;
mod members;
mod recursion;
mod unfollowed;

pub use self::arguments::Actual;
pub use self::recursion::Recursion;
use crate::cfg::Operation;
use crate::python::infer::Sequence;
use crate::python::integers::at_least;
use crate::python::library::{self, Method, Model};
use crate::python::lower::heap::Object;
use crate::python::lower::reach::all;
use crate::python::lower::value::{Detail, Item, Value};
use crate::python::lower::{Lowerer, Purpose};
use crate::python::project::{Def, Referent};
use crate::python::syntax::*;
use crate::text::span::Span;

impl<'p> Lowerer<'_, 'p> {
    pub fn call(&mut self, callee: &Expr, arguments: &[Argument], span: Span) -> Item {
        let referent = self.referent(callee);
        let model = referent.external().and_then(library::model);
        if let Some(result) =
            model.and_then(|model| self.library_call(model, callee, arguments, span))
        {
            return result;
        }
        match (&referent, &callee.kind) {
            (Referent::Several(_) | Referent::Unreadable, _) => {
                let values = self.passed_all(arguments);
                self.unfollowed_call(self.code_of(&referent).as_deref(), &values, span).into()
            }
            (Referent::Unknown | Referent::External(_), ExprKind::Attribute(owner, name))
                if &**name != "__class__" =>
            {
                self.method_call(callee, owner, name, arguments, span)
            }
            _ => {
                let function = self.receiver(callee, Self::code_value);
                self.call_value(function, callee, arguments, span)
            }
        }
    }

    /// Calls `function`, which is the value of `callee`.
    fn call_value(
        &mut self,
        mut function: Actual,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Item {
        function.value = self.present(function.value, "TypeError", span);
        match self.heap.object(function.value.object).cloned() {
            Some(Object::Function(def)) => return self.call_function(def, None, arguments, span),
            Some(Object::Lambda(lambda, namespace)) => {
                return self.call_lambda(&lambda, namespace, arguments, span);
            }
            Some(Object::Class { class, is_exact }) => {
                return self.construct(class, is_exact, arguments, span).into();
            }
            Some(Object::Instance { .. }) => {
                if let Some(result) =
                    self.call_member(&function, &"__call__".into(), arguments, span)
                {
                    return result;
                }
            }
            None => {}
        }
        let function = function.value;
        if !function.home.is_some_and(|it| self.heap.places[it].is_given)
            && self.may_be_stray(callee)
        {
            self.may_run_special(&function, &["__call__"], span);
        }
        self.heap.escape_owners(&function);
        if function.kind.is_number() || function.kind.is_built_in_sequence() {
            self.may_throw("TypeError", span);
        }
        self.call_outside(function, callee, arguments, span).into()
    }

    pub fn call_function(
        &mut self,
        def: Def<'p>,
        receiver: Option<Actual>,
        arguments: &[Argument],
        span: Span,
    ) -> Item {
        let actuals = self.actuals(receiver, arguments);
        if self.project.is_transparent(def) {
            return self.invoke(def, actuals, span);
        }
        let values = self.release_code(actuals, span);
        self.unfollowed_call(self.code_of(&Referent::Function(def)).as_deref(), &values, span)
            .into()
    }

    fn method_call(
        &mut self,
        callee: &Expr,
        owner: &Expr,
        name: &Name,
        arguments: &[Argument],
        span: Span,
    ) -> Item {
        if let Some(result) = self.call_inherited(callee, arguments, span) {
            return result;
        }
        if self.is_logger(owner) {
            self.suppose_returns(callee);
            return self.pure_call(arguments, Value::unknown(), span).into();
        }
        let method = library::method(name);
        let needs_length = !method.is_some_and(Method::is_query) || arguments.is_empty();
        let mut receiver =
            self.receiver(owner, if needs_length { Self::value } else { Self::coarse_value });
        receiver.value = self.present(receiver.value, "AttributeError", span);
        if let Some(result) = self.call_member(&receiver, name, arguments, span) {
            return result;
        }
        let receiver = receiver.value;
        let Some(method) = method else {
            return self.call_outside(receiver, callee, arguments, span).into();
        };
        if let Some(result) = self.method(owner, receiver.clone(), method, arguments, span) {
            return result.into();
        }
        if method == Method::Pop {
            self.check_pop(&receiver, arguments, span);
        }
        if method == Method::PopItem {
            self.speculate(Operation::Empty, span, None);
        }
        if method.may_resize() {
            self.heap.havoc_aliases(&receiver, None, span);
        }
        let result = self.call_outside(receiver, callee, arguments, span);
        self.presumed_result(method, callee, arguments, span).unwrap_or(result).into()
    }

    /// A call of code from outside the project, which is given `held` besides the arguments.
    fn call_outside(
        &mut self,
        held: Value,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Value {
        // What is held escapes only once the arguments have been evaluated.
        let namesakes = match (&callee.kind, self.referent(callee)) {
            (ExprKind::Attribute(_, name), Referent::Unknown) => self.namesakes(&held, name),
            _ => Vec::new(),
        };
        // Only what comes from outside the project, or from the caller, may return anything at all.
        let is_given =
            held.home.is_some_and(|it| self.heap.places[it].is_given) && held.object.is_none();
        let is_foreign = is_given || self.referent(callee).external().is_some();
        let is_stray = self.may_be_stray(callee);
        let is_free = is_foreign
            && !is_stray
            && namesakes.is_empty()
            && !held.kind.is_counted()
            && self.model(callee).is_none();
        let mut values = self.passed_all(arguments);
        self.check_draw(callee, &values, span);
        values.iter().for_each(|value| self.may_be_called(value, span));
        values.push(held);
        self.suppose_returns(callee);
        let mut code = Some(namesakes);
        if is_stray {
            let taken = self.lowering.address_taken(self.frame().namespace.module);
            // It may be a bound method of any object.
            if taken.iter().flatten().any(|it| it.class().is_some()) {
                self.heap.escape_all(|place| place.is_given);
            }
            code = all([code, taken]);
        }
        let result = self.unfollowed_call(code.as_deref(), &values, span);
        Value { detail: if is_free { Detail::Choice } else { Detail::Nothing }, ..result }
    }

    /// Whether a callee that has been lost track of may be code of the project.
    fn may_be_stray(&self, callee: &Expr) -> bool {
        let is_passed_on = self.frames.len() > 1
            && callee.name().is_some()
            && self.place(callee).is_some_and(|it| !self.heap.places[it].is_given);
        let is_item = callee.name().is_some() && matches!(self.referent(callee), Referent::Unknown);
        self.options.purpose != Purpose::Lint
            && (is_passed_on
                || is_item
                || self.lowering.may_be_address_taken(self.frame().namespace, callee))
    }

    /// A method that is named like a random draw may be one, which only adds doubt.
    fn check_draw(&mut self, callee: &Expr, values: &[Value], span: Span) {
        let width = |start: &Value, stop: &Value| Some(stop.integer()? - start.integer()?);
        let count = match (callee.last_name(), values) {
            (Some("choice"), [items]) => items.length().cloned(),
            (Some("randrange"), [stop]) => stop.integer().cloned(),
            (Some("randrange"), [start, stop]) => width(start, stop),
            (Some("randint"), [start, stop]) => width(start, stop).map(|it| it.plus(1)),
            _ => return,
        };
        let enough = count.as_ref().and_then(|count| self.fork(at_least(count, 1).negated(), span));
        if count.is_some() {
            self.may_throw("ValueError", span);
        }
        self.speculate(Operation::Empty, span, None);
        self.rejoin([enough], span);
    }

    /// Whether it is a variable that holds a logger of the standard library.
    pub fn is_logger(&self, expr: &Expr) -> bool {
        self.maker_of(expr) == Some(Model::Logger)
    }

    /// The function of the library that an expression calls, or that gave a variable its only value.
    pub fn maker_of(&self, expr: &Expr) -> Option<Model> {
        match (&expr.kind, self.referent(expr)) {
            (ExprKind::Call(callee, _), _) => self.model(callee),
            (_, Referent::Variable(variable)) => self.inference.maker(&variable),
            _ => None,
        }
    }

    /// The value of a result whose items are not wanted one by one.
    pub fn whole(&mut self, item: Item) -> Value {
        match item {
            Item::One(value) => *value,
            Item::Tuple(items) => {
                let length = Some((items.len() as i64).into());
                for item in items {
                    let part = self.whole(item);
                    self.heap.escape(&part);
                }
                Value::sized(Sequence::Tuple, length)
            }
        }
    }
}
