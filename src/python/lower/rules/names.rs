//! Reading names: locals that may be unbound, and what other scopes hold.

use super::expression::container_value;
use crate::cfg::Operation;
use crate::python::infer::{Clue, Constant, Kind};
use crate::python::integers::at_least;
use crate::python::lower::Lowerer;
use crate::python::lower::access::Facet;
use crate::python::lower::heap::{Flag, Object, PlaceId, Slot};
use crate::python::lower::value::Value;
use crate::python::project::{Referent, Variable};
use crate::python::syntax::Expr;
use crate::text::span::Span;

impl<'p> Lowerer<'_, 'p> {
    pub fn name_value(&mut self, expr: &Expr) -> Value {
        let Some(place) = self.place(expr) else {
            return self.held_value(self.referent(expr), expr.span);
        };
        let mut value = self.load(place, expr.span);
        if value.kind == Kind::Unknown && value.object.is_none() {
            value.object = match self.referent(expr) {
                // What the function itself puts into a variable is seen where it does so.
                referent @ Referent::Variable(_) => self.outer_value(referent).object,
                referent => self.held_value(referent, expr.span).object,
            };
        }
        value
    }

    /// Reads a place that may have no value.
    pub fn load(&mut self, place: PlaceId, span: Span) -> Value {
        if !self.require_bound(place, span) {
            let home = self.heap.places[place].owner.unwrap_or(place);
            return Value { home: Some(home), ..Value::unknown() };
        }
        let value = self.read(place);
        if self.context.is_deferred { self.as_read_later(place, value) } else { value }
    }

    /// Raises where the place has no value. Returns false if the name is then looked up elsewhere.
    pub fn require_bound(&mut self, place: PlaceId, span: Span) -> bool {
        let (slot, about) = (self.heap.slot(place), &self.heap.places[place]);
        if slot.unbound == Flag::No {
            return true;
        }
        let in_scope = |is_class: bool| {
            let mut scopes = self.frames.iter().flat_map(|frame| &frame.inner_scopes);
            scopes
                .any(|it| it.is_class == is_class && it.places.iter().any(|&(_, own)| own == place))
        };
        let mut functions =
            self.frames.iter().filter(|it| it.def.is_none_or(|def| def.syntax().is_some()));
        if !in_scope(false) && !functions.any(|frame| frame.owned.contains(&place)) {
            return false;
        }
        if about.is_volatile || self.context.is_deferred {
            self.speculate(Operation::Unbound, span, None);
            return false;
        }
        let unbound = if slot.unbound == Flag::Variable {
            let was_needed = &mut self.heap.places[place].needs_unbound_flag;
            self.facts.has_grown |= !std::mem::replace(was_needed, true);
            let flag = self.var(place, Facet::Unbound);
            self.fork(at_least(&flag.into(), 1).negated(), span)
        } else {
            self.take_flow()
        };
        self.fault(unbound, Operation::Unbound, span, None);
        self.heap.set_slot(place, Slot { unbound: Flag::No, ..slot });
        true
    }

    /// What a lambda or a generator expression may find in a place by the time that it runs.
    fn as_read_later(&self, place: PlaceId, value: Value) -> Value {
        let about = &self.heap.places[place];
        if self.frame().inner_scopes.iter().flat_map(|it| &it.places).any(|&(_, own)| own == place)
        {
            return value;
        }
        let home = self
            .frames
            .iter()
            .rfind(|frame| frame.owned.contains(&place))
            .and_then(|frame| frame.def);
        let is_parameter = about.evidence.is_some_and(|it| it.clues.has(Clue::Given));
        let is_assigned_once = self.context.loops_outside_deferred == 0 || is_parameter;
        let Some(def) = home.filter(|def| is_assigned_once && !def.scope().is_rebound(&about.name))
        else {
            return Value { kind: Kind::Mixed, home: value.home, ..Value::unknown() };
        };
        let is_shared = || {
            !about.aliases.is_empty()
                || self.inference.escaping(def.namespace()).contains(&about.name)
        };
        match value.kind {
            Kind::Sized(it) if it.is_mutable() && (value.has_escaped || is_shared()) => {
                Value { number: None, ..value }
            }
            _ => value,
        }
    }

    /// As [`Lowerer::outer_value`]. Any function of the project that is hidden in it may be called.
    pub fn held_value(&mut self, referent: Referent<'p>, span: Span) -> Value {
        let value = self.outer_value(referent.clone());
        let may_hide_code = value.object.is_none() && value.kind.is_mutable();
        if may_hide_code && matches!(referent, Referent::Variable(_) | Referent::Several(_)) {
            self.may_run_later(self.code_of(&referent).as_deref(), span);
        }
        value
    }

    /// The value of something that belongs to no frame.
    pub fn outer_value(&mut self, referent: Referent<'p>) -> Value {
        let object = match referent {
            Referent::Function(def) => Object::Function(def),
            Referent::Class(class) => Object::Class { class, is_exact: true },
            Referent::Variable(variable) => return self.variable_value(&variable),
            _ => return Value::unknown(),
        };
        self.object_value(object)
    }

    pub fn object_value(&mut self, object: Object<'p>) -> Value {
        Value { object: Some(self.heap.intern(object)), ..Value::object() }
    }

    fn variable_value(&mut self, variable: &Variable<'p>) -> Value {
        if let Some(constant) = self.constant_in(variable) {
            return self.constant_value(&constant);
        }
        if let Some(lambda) = variable.only_value().and_then(Expr::as_lambda) {
            return self.object_value(Object::Lambda(lambda.clone(), variable.home));
        }
        let hint = self.inference.outer_hint(variable);
        match (hint.class.and_then(|it| self.inference.class_named(it)), hint.kind) {
            (Some(class), _) => {
                self.object_value(Object::Instance { class, is_exact: true, place: None })
            }
            (_, Some(kind)) => Value { kind, ..Value::object() },
            _ => Value::unknown(),
        }
    }

    /// A module's variable is no constant if another file may set it.
    pub fn constant_in(&self, variable: &Variable<'p>) -> Option<Constant> {
        let Variable { name, home } = variable;
        let is_configured = || {
            home.function.is_none()
                && self.options.purpose.surveys()
                && (self.project.is_assigned_elsewhere(home.module, name)
                    || self.inference.is_set_from_outside(home.module, name))
        };
        // Any module that imports a list may change it.
        let is_shared = |it: &Constant| {
            it.is_mutable()
                && (home.module.file() != self.project.main().file()
                    || self.options.purpose.surveys()
                        && self.project.is_resized_elsewhere(home.module, name))
        };
        self.inference.constant(variable).filter(|it| !is_shared(it) && !is_configured())
    }

    /// The constant that a name stands for, unless it has a place.
    pub fn constant_named(&self, expr: &Expr) -> Option<Constant> {
        match self.referent(expr) {
            Referent::Variable(variable) if self.place(expr).is_none() => {
                self.constant_in(&variable)
            }
            _ => None,
        }
    }

    pub fn constant_value(&mut self, constant: &Constant) -> Value {
        match constant {
            Constant::Literal(literal) => self.literal(literal),
            Constant::Table { container, length, .. } => {
                container_value(*container, Some((*length as i64).into()))
            }
        }
    }
}
