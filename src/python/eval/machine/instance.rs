//! Making instances, and testing what they are instances of.

use super::{Eval, Keywords, Machine, VAGUE, unsupported};
use crate::python::eval::memory::{Builtin, Class, Id, Value};
use crate::python::eval::native::NativeId;
use crate::python::eval::{Cause, Need};

impl Machine<'_> {
    /// What `type.__call__` does.
    pub fn instantiate(
        &mut self,
        class: Id,
        arguments: &[Value],
        keywords: Keywords,
    ) -> Eval<Value> {
        if let Some(kind) =
            Builtin::of(class).filter(|it| *it != Builtin::Object && !it.is_exception())
        {
            return self.construct(kind, arguments, keywords);
        }
        if let Some(decorator) = self.heap.class(class).skipped_decorator {
            self.suppose_harmless(decorator);
        }
        let own_new = self.overridden(class, "__new__");
        let made = match own_new {
            Some(new) => {
                let new = self.bind(new, Value::Unbound, class)?;
                self.call_on(new, Value::Class(class), arguments, keywords)?
            }
            None => self.new_instance(class, arguments, keywords)?,
        };
        let Some(class) = self.class_of(made).filter(|&it| self.is_subclass(it, class)) else {
            return Ok(made);
        };
        let is_bare = arguments.is_empty() && keywords.is_empty();
        let Class { layout, is_open, skipped_decorator, .. } = *self.heap.class(class);
        if let Some(init) = self.special(made, "__init__") {
            if self.call_special(init, made, arguments, keywords)? != Value::None {
                return self.raise(Builtin::TypeError);
            }
        } else if is_open {
            let name = self.symbol("__init__");
            let init = self.attribute(made, name)?;
            self.call_with(init, arguments, keywords)?;
        } else if layout != Builtin::Object {
            self.initialise(made, arguments, keywords)?;
        } else if skipped_decorator.is_some() {
            return unsupported("the decorator of this class");
        } else if own_new.is_none() && !is_bare {
            return self.raise(Builtin::TypeError);
        }
        Ok(made)
    }

    fn construct(&mut self, kind: Builtin, arguments: &[Value], keywords: Keywords) -> Eval<Value> {
        match NativeId::member("", kind.name()) {
            Some(native) => self.call_native(native, arguments, keywords),
            None => self.give_up(Cause::Unsupported("this built-in"), kind.name()),
        }
    }

    /// What `__new__` does in each built-in class.
    pub fn new_instance(
        &mut self,
        class: Id,
        arguments: &[Value],
        keywords: Keywords,
    ) -> Eval<Value> {
        let layout = self.heap.class(class).layout;
        let payload = match layout {
            Builtin::Class => {
                let &[name, bases, namespace] = arguments else {
                    return self.raise(Builtin::TypeError);
                };
                let (bases, namespace) = (self.collect(bases)?, self.keywords_of(namespace)?);
                return self.new_class(
                    class,
                    name,
                    &bases,
                    namespace.into_iter().collect(),
                    keywords,
                );
            }
            Builtin::Object => {
                let key = self.symbol("__abstractmethods__");
                if let Some(&missing) = self.heap.class(class).attributes.get(&key)
                    && self.truth(missing)?
                {
                    return self.raise(Builtin::TypeError);
                }
                Value::Unbound
            }
            Builtin::OSError if class == layout.id() && arguments.len() > 1 => {
                return unsupported("the subclass for an error number");
            }
            _ if layout.is_exception() => {
                return self.new_exception(class, arguments).map(Value::Instance);
            }
            Builtin::List | Builtin::Dict | Builtin::Set | Builtin::ByteArray => {
                self.construct(layout, &[], &[])?
            }
            _ => self.construct(layout, arguments, keywords)?,
        };
        if class == layout.id() && layout != Builtin::Object {
            return Ok(payload);
        }
        self.charge(1)?;
        Ok(Value::Instance(self.instance(class, payload)))
    }

    /// What `__init__` does in each built-in class.
    pub fn initialise(&mut self, made: Value, arguments: &[Value], keywords: Keywords) -> Eval<()> {
        let layout = self.heap.class(self.class_of(made).ok_or(VAGUE)?).layout;
        let payload = self.plain(made);
        match (made, payload.id()) {
            (Value::Instance(id), _) if layout.is_exception() && keywords.is_empty() => {
                self.set_arguments(id, arguments)
            }
            _ if layout.is_exception() => self.raise(Builtin::TypeError),
            (_, Some(id)) if payload.is_mutable_container() => {
                let filled = self.construct(layout, arguments, keywords)?;
                if layout == Builtin::Dict {
                    return self.extend(payload, filled);
                }
                *self.heap.get_mut(id) = self.heap.get(filled.id().ok_or(VAGUE)?).clone();
                Ok(())
            }
            _ if layout == Builtin::Object && arguments.len() + keywords.len() > 0 => {
                self.raise(Builtin::TypeError)
            }
            _ => Ok(()),
        }
    }

    pub fn is_instance(&mut self, value: Value, classes: Value) -> Eval<bool> {
        let value = match (self.shaped(value), classes) {
            (Value::Opaque(id), _) => match self.need_for(classes) {
                Some(need) => self.shape(value, need)?,
                None => {
                    let answer =
                        self.opaque_part(id, &format!(" is a {}", self.identity_of(classes)))?;
                    return self.truth(answer);
                }
            },
            (value, _) => value,
        };
        self.belongs(value, self.class_of(value).ok_or(VAGUE)?, classes, "__instancecheck__")
    }

    pub fn is_derived(&mut self, class: Value, classes: Value) -> Eval<bool> {
        let Value::Class(id) = class else { return self.mismatch(&[class]) };
        self.belongs(class, id, classes, "__subclasscheck__")
    }

    fn belongs(&mut self, subject: Value, class: Id, classes: Value, hook: &str) -> Eval<bool> {
        match classes {
            Value::Tuple(id) => {
                // A known class that fits saves a supposition about the others.
                let mut alternatives = self.heap.tuple(id).to_vec();
                alternatives.sort_by_key(|it| matches!(it, Value::Opaque(_)));
                for alternative in alternatives {
                    if self.nested(|it| it.belongs(subject, class, alternative, hook))? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Value::Class(id) if id == class => Ok(true),
            Value::Opaque(id) if !self.heap.class(class).is_open => {
                self.suppose_unrelated(id, class).map(|()| false)
            }
            _ => match (self.invoke(classes, hook, &[subject])?, classes) {
                (Some(answer), _) => self.truth(answer),
                (None, Value::Class(id)) => self.test_subclass(class, id),
                _ => unsupported("this test of a class"),
            },
        }
    }

    /// The shape that an opaque value takes for an `isinstance` that asks about a built-in class.
    fn need_for(&self, classes: Value) -> Option<Need> {
        let first = match classes {
            Value::Tuple(id) => *self.heap.tuple(id).first()?,
            _ => classes,
        };
        match Builtin::of(first.id()?)? {
            Builtin::Int => Some(Need::Integer),
            Builtin::Float => Some(Need::Number),
            Builtin::Str => Some(Need::Text),
            Builtin::Bytes | Builtin::ByteArray => Some(Need::Bytes),
            Builtin::List | Builtin::Tuple => Some(Need::Items),
            _ => None,
        }
    }
}
