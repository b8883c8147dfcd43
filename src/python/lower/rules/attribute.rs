//! Reading and assigning attributes, which may run properties and descriptors.

use super::call::Actual;
use crate::python::infer::Kind;
use crate::python::library::{self, Model};
use crate::python::lower::Lowerer;
use crate::python::lower::heap::{Object, Place, PlaceId};
use crate::python::lower::value::Value;
use crate::python::project::{Member, Referent};
use crate::python::syntax::*;
use crate::text::span::Span;

impl<'p> Lowerer<'_, 'p> {
    pub fn attribute(&mut self, whole: &Expr, owner: &Expr, name: &Name) -> Value {
        match self.referent(whole) {
            Referent::Unknown | Referent::External(_) => {}
            referent => return self.held_value(referent, whole.span),
        }
        let owner = self.receiver(owner, Self::owner);
        self.attribute_of(whole, owner, name)
    }

    /// Evaluates something only to reach an attribute of it.
    pub fn owner(&mut self, expr: &Expr) -> Value {
        if expr.name().is_some() { self.name_value(expr) } else { self.coarse_value(expr) }
    }

    /// `owner` has been evaluated.
    pub fn attribute_of(&mut self, whole: &Expr, mut owner: Actual, name: &Name) -> Value {
        let span = whole.span;
        if !name.starts_with("__") {
            owner.value = self.present(owner.value, "AttributeError", span);
        }
        let class = self.heap.class_of(owner.value.object);
        if let (Some((class, is_exact)), "__class__") = (class, &**name) {
            return self.object_value(Object::Class { class, is_exact });
        }
        self.may_run_accessor(&owner.value, name, span);
        if &**name == "__dict__" {
            self.heap.escape(&owner.value);
        }
        if let Some(place) = self.place(whole) {
            if !self.heap.slot(place).kind.is_counted() {
                self.may_raise(span);
            }
            let value = self.load(place, span);
            if value.kind == Kind::Unknown && self.may_carry_owner(&owner.value, name) {
                self.heap.escape(&owner.value);
            }
            return value;
        }
        if self.is_plain_attribute(&owner.value, name) {
            if self.may_carry_owner(&owner.value, name) {
                self.heap.escape(&owner.value);
            }
            self.may_raise(span);
            return self.class_attribute(&owner.value, name, span);
        }
        let Some((class, is_exact)) = class else {
            self.note_implicit_call();
            let code = self.namesakes(&owner.value, name);
            return self.unfollowed_call(Some(&code), &[owner.value], span);
        };
        match self.member(class, is_exact, name, span) {
            // `__getattr__` takes over if the property raises an `AttributeError`.
            Some(Member::Property { getter, .. })
                if self.special_code(&owner.value, "__getattr__").is_empty() =>
            {
                self.note_implicit_call();
                let result = self.invoke(getter, vec![owner].into(), span);
                self.whole(result)
            }
            Some(member @ (Member::Method(_) | Member::Wrapped(_))) => {
                self.heap.escape(&owner.value);
                self.may_run_later(Some(&member.code()), span);
                Value::object()
            }
            member => {
                self.run_accessors(owner.value, member, &["__getattr__", "__getattribute__"], span)
            }
        }
    }

    /// What looks like a plain attribute here may be a property of a class in another file.
    fn may_run_accessor(&mut self, owner: &Value, name: &Name, span: Span) {
        let members = match self.heap.object(owner.object) {
            _ if !self.options.purpose.surveys() || !self.is_plain_attribute(owner, name) => return,
            Some(&Object::Instance { class, is_exact: false, .. }) => {
                self.lowering.overrides(class, name)
            }
            None if owner.kind == Kind::Unknown => {
                self.lowering.members_named(self.frame().namespace.module, name)
            }
            _ => return,
        };
        let accessors = members.iter().filter(|it| it.runs_on_access());
        self.may_run(Some(&accessors.flat_map(Member::code).collect::<Vec<_>>()), span);
    }

    fn is_plain_attribute(&self, owner: &Value, name: &Name) -> bool {
        let class = self.heap.class_of(owner.object).map(|(class, _)| class);
        owner.kind.is_built_in_sequence()
            || self.inference.is_plain_attribute(self.frame().namespace.module, class, name)
    }

    /// Whether the attribute may be a bound method, which takes its object along.
    fn may_carry_owner(&self, owner: &Value, name: &Name) -> bool {
        match self.heap.class_of(owner.object) {
            Some((class, _)) => {
                matches!(self.project.member(class, name), Member::Inherited)
                    && !self.inference.is_instance_attribute(class, name)
                    && library::method(name).is_some()
            }
            None => {
                library::method(name).is_some()
                    || self
                        .inference
                        .attributes(self.frame().namespace.module)
                        .methods
                        .contains(name)
            }
        }
    }

    /// An attribute that has no place. That of a class may be a function, which is then passed on.
    fn class_attribute(&mut self, owner: &Value, name: &Name, span: Span) -> Value {
        if let Some(&Object::Class { class, .. }) = self.heap.object(owner.object) {
            self.may_run_later(Some(&self.project.member(class, name).code()), span);
        }
        Value { home: owner.home, ..Value::unknown() }
    }

    /// A descriptor, or one of the special methods `hooks`, stands between the code and an attribute.
    fn run_accessors(
        &mut self,
        owner: Value,
        member: Option<Member<'p>>,
        hooks: &[&str],
        span: Span,
    ) -> Value {
        self.note_implicit_call();
        let hooks = hooks.iter().flat_map(|hook| self.special_code(&owner, hook));
        let code = member.map(|member| member.code().into_iter().chain(hooks).collect::<Vec<_>>());
        self.unfollowed_call(code.as_deref(), &[owner], span)
    }

    /// `owner.name = value`, where `object` is the value of `owner`.
    pub fn set_attribute(&mut self, target: &Expr, mut object: Actual, value: Value, span: Span) {
        let ExprKind::Attribute(owner, name) = &target.kind else { return };
        object.value = self.present(object.value, "AttributeError", span);
        self.may_run_accessor(&object.value, name, span);
        let place = self.place(target).or_else(|| self.new_attribute(owner, &object.value, name));
        if place.is_none() && !self.is_plain_attribute(&object.value, name) {
            return self.run_setter(object, name, value, span);
        }
        let is_class = match &owner.kind {
            ExprKind::Call(callee, _) => self.model(callee) == Some(Model::Type),
            _ => owner.last_name() == Some("__class__"),
        };
        let is_class =
            is_class || matches!(self.heap.object(object.value.object), Some(Object::Class { .. }));
        self.heap.havoc_namesakes(&object.value, is_class, name, place, span);
        // What a loop waits for may be a property that depends on this attribute.
        self.heap.havoc_awaited(span);
        match place {
            Some(place) => self.write(place, value, span),
            None => {
                self.heap.escape(&value);
                self.may_raise(span);
            }
        }
    }

    fn run_setter(&mut self, object: Actual, name: &Name, value: Value, span: Span) {
        let Some((class, is_exact)) = self.heap.class_of(object.value.object) else {
            let code = self.namesakes(&object.value, name);
            self.unfollowed_call(Some(&code), &[object.value, value], span);
            return;
        };
        let is_direct = self.special_code(&object.value, "__setattr__").is_empty();
        match self.member(class, is_exact, name, span) {
            Some(Member::Property { setter: Some(setter), .. }) if is_direct => {
                self.invoke(setter, vec![object, value.into()].into(), span);
            }
            member => {
                self.heap.escape(&value);
                self.run_accessors(object.value, member, &["__setattr__", "__delattr__"], span);
            }
        }
    }

    /// The place for an attribute that an object gains after this function has constructed it.
    fn new_attribute(&mut self, owner: &Expr, object: &Value, name: &Name) -> Option<PlaceId> {
        let holder = self.place(owner)?;
        let referent = self.heap.referent(holder);
        if !self.heap.places[referent].is_constructed || !self.is_plain_attribute(object, name) {
            return None;
        }
        Some(self.add_attribute(referent, name))
    }

    pub fn add_attribute(&mut self, owner: PlaceId, name: &Name) -> PlaceId {
        self.heap.attribute(owner, name).unwrap_or_else(|| {
            // Code before this in a loop did not know of the place.
            self.facts.has_grown |= self.heap.loops > 0;
            self.heap.add(Place { owner: Some(owner), ..Place::named(name) })
        })
    }

    pub fn note_implicit_call(&mut self) {
        self.facts.has_grown |= !std::mem::replace(&mut self.facts.has_implicit_calls, true);
    }
}
