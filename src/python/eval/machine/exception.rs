//! Raising and catching, and context managers.

use std::rc::Rc;

use super::{Eval, Machine, Stop, VAGUE, unsupported};
use crate::cfg::Operation;
use crate::python::eval::compile::{Author, Op};
use crate::python::eval::memory::{Builtin, Id, Raised, Value};
use crate::python::eval::{Cause, Fault, Operands};

/// The wording of a built-in error differs between versions of CPython, and is not modelled.
const WORDING: Value = Value::SOME_STR;

impl Machine<'_> {
    pub fn new_exception(&mut self, class: Id, arguments: &[Value]) -> Eval<Id> {
        let id = self.instance(class, Value::Unbound);
        self.set_arguments(id, arguments).map(|()| id)
    }

    pub(super) fn set_arguments(&mut self, exception: Id, arguments: &[Value]) -> Eval<()> {
        let mut entries = vec![(self.symbol("args"), self.tuple(arguments)?)];
        if self.is_subclass(self.heap.instance(exception).class, Builtin::StopIteration.id()) {
            entries.push((self.symbol("value"), arguments.first().copied().unwrap_or(Value::None)));
        }
        self.heap.instance_mut(exception).attributes.extend(entries);
        Ok(())
    }

    /// Notes where the exception is raised, unless it was raised before.
    pub fn thrown(
        &mut self,
        exception: Id,
        operation: Option<Operation>,
        operands: Operands,
    ) -> Stop {
        if self.heap.instance(exception).raised.is_none() {
            let mut stack: Vec<_> = self.project_spans().collect();
            let span = stack.pop().unwrap_or_default();
            let name = self.heap.class(self.heap.instance(exception).class).name.to_string();
            let fault = Fault { operation, exception: name, span, operands, stack };
            self.heap.instance_mut(exception).raised = Some(Rc::new(Raised::Fault(fault)));
        }
        Stop::Raise(exception)
    }

    /// Raises a built-in exception that no check covers.
    pub fn raise<T>(&mut self, class: Builtin) -> Eval<T> {
        self.raise_with(class, &[WORDING])
    }

    pub fn raise_with<T>(&mut self, class: Builtin, arguments: &[Value]) -> Eval<T> {
        let exception = self.new_exception(class.id(), arguments)?;
        Err(self.thrown(exception, None, Operands::None))
    }

    pub fn fault<T>(&mut self, class: Builtin, operation: Operation) -> Eval<T> {
        self.fault_on(class, operation, Operands::None)
    }

    pub fn fault_on<T>(
        &mut self,
        class: Builtin,
        operation: Operation,
        operands: Operands,
    ) -> Eval<T> {
        // A model may unpack where the real function does not, so no check claims that fault.
        let is_real = self.author() != Author::Model || operation != Operation::Unpack;
        let exception = self.new_exception(class.id(), &[WORDING])?;
        Err(self.thrown(exception, is_real.then_some(operation), operands))
    }

    /// An operation does not take these values. That is a `TypeError` if all are fully known.
    pub fn mismatch<T>(&mut self, values: &[Value]) -> Eval<T> {
        for &value in values {
            match self.shaped(value) {
                Value::Opaque(id) => {
                    return self.give_up(Cause::Opaque, &self.heap.opaque(id).subject.clone());
                }
                Value::Instance(id) if self.heap.class(self.heap.instance(id).class).is_open => {
                    return unsupported("a base of this class");
                }
                Value::Address(_) => return Err(VAGUE),
                value if value.is_abstract() => return Err(VAGUE),
                _ => {}
            }
        }
        self.raise(Builtin::TypeError)
    }

    pub(super) fn failed_assertion(&mut self, message: Value) -> Stop {
        let arguments = if message == Value::Unbound { &[][..] } else { &[message] };
        match self.new_exception(Builtin::AssertionError.id(), arguments) {
            Ok(exception) => self.thrown(exception, Some(Operation::Assert), Operands::None),
            Err(stop) => stop,
        }
    }

    /// The instance that `raise value` raises.
    pub fn exception_from(&mut self, value: Value) -> Eval<Id> {
        let value = if let Value::Class(_) = value { self.call(value, &[])? } else { value };
        match value {
            Value::Instance(id)
                if self.heap.class(self.heap.instance(id).class).layout.is_exception() =>
            {
                Ok(id)
            }
            _ => self.mismatch(&[value]),
        }
    }

    pub(super) fn raise_written(&mut self, value: Value) -> Eval<Stop> {
        let exception = self.exception_from(value)?;
        let class = self.heap.instance(exception).class;
        if self.heap.instance(exception).raised.is_some() {
            return Ok(Stop::Raise(exception));
        }
        if self.author() == Author::Model {
            return self.raise_in_model(exception, matches!(value, Value::Class(_)));
        }
        let operation = if self.is_subclass(class, Builtin::AssertionError.id()) {
            Operation::RaiseAssertion
        } else if self.is_subclass(class, Builtin::NotImplementedError.id()) {
            Operation::RaiseNotImplemented
        } else {
            Operation::Raise
        };
        self.reach();
        Ok(self.thrown(exception, Some(operation), Operands::None))
    }

    /// A model raises a bare class where the real function has some wording, and raises
    /// `NotImplementedError` to give up.
    fn raise_in_model(&mut self, exception: Id, is_bare: bool) -> Eval<Stop> {
        let class = Builtin::of(self.heap.instance(exception).class);
        if class == Some(Builtin::NotImplementedError) {
            return unsupported("this use of the standard library");
        }
        if is_bare && class != Some(Builtin::StopIteration) {
            self.set_arguments(exception, &[WORDING])?;
        }
        let caller = self.calls.iter().rfind(|call| call.code.author != Author::Model);
        let is_subscript = caller.is_some_and(|it| {
            matches!(it.code.ops[it.at], Op::Item | Op::SetItem | Op::DeleteItem)
        });
        let operation = if is_subscript { Operation::Subscript } else { Operation::Pop };
        Ok(self.thrown(
            exception,
            (class == Some(Builtin::IndexError)).then_some(operation),
            Operands::None,
        ))
    }

    /// `None` if the exception was only supposed.
    pub(super) fn fault_of(&self, exception: Id) -> Option<Fault> {
        match self.heap.instance(exception).raised.as_deref()? {
            Raised::Fault(fault) => Some(fault.clone()),
            Raised::Supposed { .. } => None,
        }
    }

    pub fn is_raised(&self, stop: Stop, class: Builtin) -> bool {
        matches!(stop, Stop::Raise(id) if self.is_subclass(self.heap.instance(id).class, class.id()))
    }

    pub(super) fn is_supposed_exception(&self, value: Value) -> bool {
        let Value::Instance(id) = value else { return false };
        matches!(self.heap.instance(id).raised.as_deref(), Some(Raised::Supposed { .. }))
    }

    /// Whether `except classes` takes the exception. A bare `except` has `Unbound`.
    pub(super) fn catches(&mut self, classes: Value, exception: Value) -> Eval<bool> {
        let Value::Instance(id) = exception else { return Err(VAGUE) };
        if let Some(Raised::Supposed { is_caught: false }) =
            self.heap.instance(id).raised.as_deref()
        {
            return self.catch_supposed(id, classes).map(|()| true);
        }
        let class = self.heap.instance(id).class;
        match classes {
            Value::Unbound => Ok(true),
            Value::Class(other) if self.heap.class(other).layout.is_exception() => {
                self.test_subclass(class, other)
            }
            Value::Tuple(others) => {
                for other in self.heap.tuple(others).to_vec() {
                    if self.nested(|it| it.catches(other, exception))? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Value::Opaque(other) if !self.is_supposed_exception(exception) => {
                self.suppose_unrelated(other, class).map(|()| false)
            }
            Value::Class(other) if self.heap.class(other).is_open => Ok(false),
            _ => unsupported("this `except`"),
        }
    }

    pub(super) fn enter_context(&mut self, manager: Value, is_async: bool) -> Eval<Value> {
        if let Value::Opaque(_) = manager {
            return Ok(manager);
        }
        let (enter, exit) =
            if is_async { ("__aenter__", "__aexit__") } else { ("__enter__", "__exit__") };
        if self.special(manager, exit).is_some()
            && let Some(value) = self.invoke(manager, enter, &[])?
        {
            return if is_async { self.awaited(value) } else { Ok(value) };
        }
        self.mismatch(&[manager])
    }

    /// Whether the manager deals with the exception, which is `None` if the body ended normally.
    pub(super) fn exit_context(
        &mut self,
        manager: Value,
        exception: Value,
        is_async: bool,
    ) -> Eval<bool> {
        let has_failed = exception != Value::None;
        if let Value::Opaque(id) = manager {
            return if has_failed { self.suppose_passes(id).map(|()| false) } else { Ok(false) };
        }
        let mut arguments = [Value::None; 3];
        if has_failed {
            arguments =
                [Value::Class(self.class_of(exception).ok_or(VAGUE)?), exception, Value::ANYTHING];
        }
        let result =
            self.invoke(manager, if is_async { "__aexit__" } else { "__exit__" }, &arguments)?;
        let result = result.ok_or(VAGUE)?;
        let result = if is_async { self.awaited(result)? } else { result };
        Ok(has_failed && self.truth(result)?)
    }
}
