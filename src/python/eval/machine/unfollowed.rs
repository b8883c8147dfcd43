//! Calls that are not followed, and what they may do to what they are given.

use std::rc::Rc;

use super::{Eval, Keywords, Machine, Stop};
use crate::python::eval::compile::{Author, Catches};
use crate::python::eval::memory::{Builtin, Id, Opaque, Progress, Provenance, Raised, Value};
use crate::python::eval::{Answer, Cause, Need};

impl Machine<'_> {
    pub(super) fn call_opaque(
        &mut self,
        callee: Id,
        arguments: &[Value],
        keywords: Keywords,
    ) -> Eval<Value> {
        let Opaque { subject, provenance, .. } = self.heap.opaque(callee);
        let is_failed = *provenance == Provenance::Failed;
        let subject =
            self.spelling(&format!("{subject}({})", if arguments.is_empty() { "" } else { "..." }));
        let passed: Vec<_> =
            arguments.iter().copied().chain(keywords.iter().map(|it| it.1)).collect();
        let mut part = callee;
        while let Some(owner) = self.heap.opaque(part).owner {
            self.havoc_attributes(owner)?;
            part = owner;
        }
        let result = self.call_unfollowed(subject, &passed)?;
        if let (Value::Opaque(id), true) = (result, is_failed) {
            self.heap.opaque_mut(id).provenance = Provenance::Failed;
        }
        Ok(result)
    }

    /// A call that is not followed. It returns, or raises what the code around it expects.
    pub fn call_unfollowed(&mut self, subject: Rc<str>, passed: &[Value]) -> Eval<Value> {
        let span = self.span();
        for &value in passed {
            self.escape(value)?;
        }
        self.prover.note_unfollowed(span);
        let is_guarded = self.calls.iter().any(|it| {
            it.code.author == Author::Project && it.site().guard.catches != Catches::Nothing
        });
        if is_guarded
            && !self.is_loading()
            && self.ask(&subject, span, Need::Outcome)? == Answer::Raises
        {
            self.suppose(format!("`{subject}` raises what the code catches"), span, true);
            let exception = self.new_exception(Builtin::Exception.id(), &[Value::SOME_STR])?;
            self.heap.instance_mut(exception).raised =
                Some(Rc::new(Raised::Supposed { is_caught: false }));
            return Err(Stop::Raise(exception));
        }
        self.suppose(format!("`{subject}` returns"), span, false);
        let result = self.opaque(
            subject,
            if self.is_loading() { Provenance::Fixed } else { Provenance::Returned },
        )?;
        if let Value::Opaque(id) = result {
            self.heap.opaque_mut(id).may_catch =
                passed.iter().any(|&it| self.may_name_exceptions(it));
        }
        Ok(result)
    }

    /// Unknown code may have changed the object, so what was supposed of its parts no longer holds.
    fn havoc_attributes(&mut self, id: Id) -> Eval<()> {
        let mut pending = vec![id];
        while let Some(whole) = pending.pop() {
            let attributes = &self.heap.opaque(whole).attributes;
            let parts: Vec<_> = attributes.iter().map(|(name, part)| (*name, *part)).collect();
            self.charge(parts.len())?;
            for (name, part) in parts.into_iter().filter(|it| it.1 != Value::Unbound) {
                let own = match part {
                    Value::Opaque(part) => {
                        Some((part, self.heap.opaque(part))).filter(|it| it.1.owner == Some(whole))
                    }
                    _ => None,
                };
                match own {
                    Some((part, it))
                        if it.shape == Value::Unbound && it.truth.is_none() && !it.is_not_none =>
                    {
                        pending.push(part)
                    }
                    _ => self.heap.opaque_mut(whole).attributes.extend([(name, Value::Unbound)]),
                }
            }
        }
        Ok(())
    }

    fn may_name_exceptions(&self, value: Value) -> bool {
        let is_one = |value: &Value| matches!(value, Value::Class(id) if self.heap.class(*id).layout.is_exception());
        match value {
            Value::Tuple(id) => self.heap.tuple(id).iter().any(is_one),
            _ => is_one(&value),
        }
    }

    /// Forgets what unknown code may change in an argument. Of containers, a run forgets only the
    /// empty ones, which are most likely there to be filled. A proof of a hang forgets them all.
    fn escape(&mut self, value: Value) -> Eval<()> {
        let plain = self.plain(value);
        if plain.is_mutable_container() {
            if self.prover.is_busy() || !self.truth(plain).unwrap_or(false) {
                self.forget(plain);
            }
        } else if let Value::Opaque(id) = plain {
            self.havoc_attributes(id)?;
        } else if let Value::Cursor(id) = value {
            self.heap.cursor_mut(id).position = Value::ANYTHING;
        } else if let Value::Generator(id) = value {
            self.heap.generator_mut(id).state = Progress::Broken;
        } else if self.prover.is_busy()
            && matches!(
                plain,
                Value::Instance(_)
                    | Value::Method(_)
                    | Value::Function(_)
                    | Value::Vague(Builtin::Object)
            )
            && !self.is_supposed_exception(plain)
        {
            return Err(Stop::Unknown(Cause::Opaque));
        }
        Ok(())
    }

    /// A supposed exception takes the class that the first `except` names.
    pub(super) fn catch_supposed(&mut self, exception: Id, classes: Value) -> Eval<()> {
        let first = match classes {
            Value::Tuple(id) => {
                self.heap.tuple(id).first().copied().ok_or(Stop::Unknown(Cause::Opaque))?
            }
            _ => classes,
        };
        let instance = self.heap.instance_mut(exception);
        instance.raised = Some(Rc::new(Raised::Supposed { is_caught: true }));
        if let Value::Class(class) = first {
            instance.class = class;
        }
        Ok(())
    }
}
