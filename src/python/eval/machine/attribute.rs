//! Reading, setting and deleting attributes.

use super::{Eval, Machine, Stop, VAGUE, unsupported};
use crate::python::eval::Cause;
use crate::python::eval::compile::Author;
use crate::python::eval::memory::{Builtin, Id, Namespace, Provenance, Symbol, Value};
use crate::python::eval::native::Binding;

/// Attributes that CPython gives to every object, class or exception, and that we lack.
const INHERITED: &str = "__annotations__ __base__ __cause__ __context__ __dict__ __dir__ __doc__ \
    __getstate__ __module__ __notes__ __prepare__ __reduce__ __reduce_ex__ __sizeof__ \
    __subclasses__ __subclasshook__ __suppress_context__ __text_signature__ __weakref__ __flags__ \
    __type_params__ __orig_bases__ __parameters__ __mro__ mro add_note";

/// The other attributes that a built-in type has and we lack.
fn unmodelled(kind: Builtin) -> &'static str {
    match kind {
        Builtin::Object | Builtin::None => "",
        Builtin::Class | Builtin::Function | Builtin::NativeFunction | Builtin::Method => {
            "__call__ __closure__ __code__ __defaults__ __get__ __globals__ __kwdefaults__ \
             __objclass__ __self__"
        }
        Builtin::Int | Builtin::Bool | Builtin::Float => {
            "__ceil__ __divmod__ __floor__ __getformat__ __getnewargs__ __invert__ __pos__ \
             __rdivmod__ __rlshift__ __round__ __rrshift__ __trunc__ fromhex hex"
        }
        Builtin::Generator | Builtin::Iterator => {
            "__await__ __length_hint__ __name__ __qualname__ __setstate__ gi_code gi_frame \
             gi_running gi_yieldfrom"
        }
        _ if kind.is_exception() => {
            "__setstate__ code encoding end errno filename lineno msg name obj object path reason \
             start strerror"
        }
        _ => {
            "__bytes__ __class_getitem__ __getnewargs__ __iadd__ __iand__ __imul__ __isub__ \
             __ixor__ mapping"
        }
    }
}

fn is_listed(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|it| it == name)
}

impl Machine<'_> {
    /// Searches the classes in order, and gives the value with the class that has it.
    fn find_in(&self, order: &[Id], name: Symbol) -> Option<(Value, Id)> {
        order.iter().find_map(|&class| {
            let found = self.heap.class(class).attributes.get(&name);
            found.filter(|it| **it != Value::Unbound).map(|value| (*value, class))
        })
    }

    pub fn find(&self, class: Id, name: Symbol) -> Option<(Value, Id)> {
        self.find_in(&self.heap.class(class).mro, name)
    }

    /// What a class has under this name, unless it has that from a built-in class.
    pub fn overridden(&self, class: Id, name: &str) -> Option<Value> {
        // The built-in classes at the end of the MRO cannot override anything, so skip them.
        let order = &self.heap.class(class).mro;
        let own = &order[..=order.iter().rposition(|&it| Builtin::of(it).is_none())?];
        let (value, owner) = self.find_in(own, self.world.symbols.find(name)?)?;
        Builtin::of(owner).is_none().then_some(value)
    }

    /// A special method of the value, unless it has that from a built-in class.
    pub fn special(&self, value: Value, name: &str) -> Option<Value> {
        match value {
            Value::Instance(id) => self.overridden(self.heap.instance(id).class, name),
            Value::Class(id) => self.overridden(self.heap.class(id).metaclass, name),
            _ => None,
        }
    }

    /// Applies the descriptor protocol. The receiver is `Unbound` for an access through the class.
    pub fn bind(&mut self, found: Value, receiver: Value, class: Id) -> Eval<Value> {
        let binding = match found {
            Value::Function(id) if self.heap.function(id).prototype.binds => Binding::Instance,
            Value::Native(native) => native.binding(),
            Value::Instance(_) => {
                let got = self.invoke(
                    found,
                    "__get__",
                    &[receiver.or(Value::None), Value::Class(class)],
                )?;
                return Ok(got.unwrap_or(found));
            }
            _ => Binding::Static,
        };
        match binding {
            Binding::Instance if receiver != Value::Unbound => self.method(found, receiver),
            Binding::Class => self.method(found, Value::Class(class)),
            _ => Ok(found),
        }
    }

    pub fn attribute(&mut self, owner: Value, name: Symbol) -> Eval<Value> {
        match self.try_attribute(owner, name)? {
            Some(value) => Ok(value),
            None => self.raise(Builtin::AttributeError),
        }
    }

    /// An attribute that is surely missing gives `None`, or the `AttributeError` of a hook.
    pub fn try_attribute(&mut self, owner: Value, name: Symbol) -> Eval<Option<Value>> {
        let owner = self.shaped(owner);
        let found = match self.special(owner, "__getattribute__") {
            Some(method) => self.call_with_name(method, owner, name, &[]).map(Some),
            None => self.own_attribute(owner, name),
        };
        if let Ok(Some(value)) = found {
            self.note_read(value);
            return found;
        }
        let is_missing = match found {
            Err(stop) => self.is_raised(stop, Builtin::AttributeError),
            Ok(_) => true,
        };
        match self.special(owner, "__getattr__") {
            Some(method) if is_missing => self.call_with_name(method, owner, name, &[]).map(Some),
            _ => found.and_then(|_| self.missing(owner, name)),
        }
    }

    /// What `getattr` with a default gives.
    pub fn optional_attribute(&mut self, owner: Value, name: Symbol) -> Eval<Option<Value>> {
        match self.try_attribute(owner, name) {
            Err(stop) if self.is_raised(stop, Builtin::AttributeError) => Ok(None),
            found => found,
        }
    }

    fn call_with_name(
        &mut self,
        method: Value,
        owner: Value,
        name: Symbol,
        others: &[Value],
    ) -> Eval<Value> {
        let arguments = [&[self.string(&self.name(name))?], others].concat();
        self.call_special(method, owner, &arguments, &[])
    }

    /// What `object.__getattribute__` or `type.__getattribute__` finds.
    pub fn own_attribute(&mut self, owner: Value, name: Symbol) -> Eval<Option<Value>> {
        match owner {
            Value::Opaque(id) => return self.opaque_attribute(id, name).map(Some),
            Value::Module(id) => return self.module_attribute(id, name),
            Value::Super(id) => return self.super_attribute(id, name),
            _ => {}
        }
        let class = self.class_of(owner).ok_or(VAGUE)?;
        let inherited = self.find(class, name).map(|it| it.0);
        if let Some(found) = inherited
            && self.is_data_descriptor(found)
            && self.special(found, "__get__").is_some()
        {
            return self.bind(found, owner, class).map(Some);
        }
        let own = match owner {
            Value::Instance(id) => self.heap.instance(id).attributes.get(&name).copied(),
            Value::Function(id) => self.heap.function(id).attributes.get(&name).copied(),
            Value::Class(id) => {
                self.find(id, name).map(|it| self.bind(it.0, Value::Unbound, id)).transpose()?
            }
            _ => None,
        };
        match (own, inherited) {
            (Some(_), _) => Ok(own),
            (None, Some(found)) if !self.is_from_open_base(class, found) => {
                self.bind(found, owner, class).map(Some)
            }
            _ => self.data_attribute(owner, class, name),
        }
    }

    /// Whether a base that is not followed may override this method of a built-in class.
    fn is_from_open_base(&self, class: Id, found: Value) -> bool {
        matches!(found, Value::Native(native) if native.name().ends_with(".__init__"))
            && self.heap.class(class).is_open
    }

    fn is_data_descriptor(&self, found: Value) -> bool {
        matches!(found, Value::Instance(_))
            && (self.special(found, "__set__").is_some()
                || self.special(found, "__delete__").is_some())
    }

    fn super_attribute(&mut self, id: Id, name: Symbol) -> Eval<Option<Value>> {
        let [Value::Class(after), receiver] = self.heap.pair(id) else { return Err(VAGUE) };
        let (class, bound) = match receiver {
            Value::Class(class) if self.is_subclass(class, after) => (class, Value::Unbound),
            _ => (self.class_of(receiver).ok_or(VAGUE)?, receiver),
        };
        let order = self.heap.class(class).mro.clone();
        let Some(position) = order.iter().position(|&it| it == after) else {
            return self.raise(Builtin::TypeError);
        };
        match self.find_in(&order[position + 1..], name) {
            Some((found, _)) if !self.is_from_open_base(class, found) => {
                self.bind(found, bound, class).map(Some)
            }
            _ => self.missing(receiver, name),
        }
    }

    /// The attributes of built-in values that are no methods.
    fn data_attribute(&mut self, owner: Value, class: Id, name: Symbol) -> Eval<Option<Value>> {
        let classes = |ids: &[Id]| ids.iter().map(|&it| Value::Class(it)).collect::<Vec<_>>();
        let bound = |name: &str| ["start", "stop", "step"].iter().position(|it| *it == name);
        let text = self.name(name);
        Ok(Some(match (self.plain(owner), &*text) {
            (_, "__class__") if class != Builtin::Iterator.id() => Value::Class(class),
            (Value::Class(id), "__dict__") if Builtin::of(id).is_some() => return Ok(None),
            (_, "__dict__")
                if matches!(owner, Value::Instance(_) | Value::Function(_) | Value::Class(_)) =>
            {
                self.call_helper("_Attributes", &[owner])?
            }
            (Value::Class(id), "__name__") => self.string(&self.heap.class(id).name.clone())?,
            (Value::Class(id), "__mro__") => self.tuple(classes(&self.heap.class(id).mro))?,
            (Value::Class(id), "__bases__") => self.tuple(classes(&self.heap.class(id).bases))?,
            (Value::Function(id), "__name__") => {
                self.string(&self.heap.function(id).prototype.name.clone())?
            }
            (Value::Function(id), "__doc__") => {
                let prototype = self.heap.function(id).prototype.clone();
                match prototype.docstring() {
                    _ if prototype.author == Author::Model => Value::SOME_STR,
                    Some(text) => self.string(text)?,
                    None => Value::None,
                }
            }
            (Value::Function(id), "__module__") => {
                let (module, name) =
                    (self.heap.function(id).prototype.module, self.symbol("__name__"));
                self.global(module, name)?
            }
            (Value::Native(native), "__name__") => {
                self.string(native.name().rsplit('.').next().unwrap_or_default())?
            }
            (
                Value::Class(_) | Value::Function(_) | Value::Native(_),
                "__qualname__" | "__module__" | "__doc__",
            ) => Value::SOME_STR,
            (Value::Method(id), "__func__") => self.heap.pair(id)[0],
            (Value::Method(id), "__self__") => self.heap.pair(id)[1],
            (Value::Method(id), _) => return self.own_attribute(self.heap.pair(id)[0], name),
            (number @ (Value::Int(_) | Value::Big(_)), "real" | "numerator") => number,
            (Value::Bool(truth), "real" | "numerator") => Value::Int(truth.into()),
            (Value::Int(_) | Value::Big(_) | Value::Bool(_), "imag") => Value::Int(0),
            (Value::Int(_) | Value::Big(_) | Value::Bool(_), "denominator") => Value::Int(1),
            (number @ Value::Float(_), "real") => number,
            (Value::Float(_), "imag") => Value::Float(0.0),
            (Value::Range(id), name) if let Some(position) = bound(name) => {
                let range = self.heap.range(id);
                Value::Int([range.start, range.stop, range.step][position])
            }
            (Value::Slice(id), name) if let Some(position) = bound(name) => {
                self.heap.tuple(id)[position]
            }
            (_, "__traceback__") if self.heap.class(class).layout.is_exception() => Value::ANYTHING,
            _ => return Ok(None),
        }))
    }

    /// Decides whether an attribute that was not found is really missing.
    fn missing(&mut self, owner: Value, name: Symbol) -> Eval<Option<Value>> {
        let class = match owner {
            Value::Class(id) => id,
            Value::Module(_) | Value::Super(_) => return Ok(None),
            _ if owner.is_abstract() => return Err(VAGUE),
            _ => self.class_of(owner).ok_or(VAGUE)?,
        };
        let (class, text) = (self.heap.class(class), self.name(name));
        if class.is_open || self.is_supposed_exception(owner) {
            return self.opaque(self.spelling(&text), Provenance::Fixed).map(Some);
        }
        let has_model = class.mro.iter().any(|&it| self.heap.class(it).is_model);
        let is_unknown = is_listed(INHERITED, &text)
            || is_listed(unmodelled(class.layout), &text)
            || has_model
                && !text.starts_with('_')
                && &*text != "keys"
                && self.author() != Author::Model;
        if is_unknown {
            self.give_up(Cause::Unsupported("this attribute"), &text)
        } else {
            Ok(None)
        }
    }

    /// Setting `Unbound` deletes.
    pub fn set_attribute(&mut self, owner: Value, name: Symbol, value: Value) -> Eval<()> {
        let (special, passed) = match value {
            Value::Unbound => ("__delattr__", &[][..]),
            _ => ("__setattr__", &[value][..]),
        };
        match self.special(owner, special) {
            Some(method) => self.call_with_name(method, owner, name, passed).map(drop),
            None => self.set_own_attribute(owner, name, value),
        }
    }

    /// What `object.__setattr__` and `object.__delattr__` do.
    pub fn set_own_attribute(&mut self, owner: Value, name: Symbol, value: Value) -> Eval<()> {
        let inherited = self.class_of(owner).and_then(|class| self.find(class, name));
        if let Some((found, _)) = inherited.filter(|it| self.is_data_descriptor(it.0)) {
            let done = match value {
                Value::Unbound => self.invoke(found, "__delete__", &[owner])?,
                _ => self.invoke(found, "__set__", &[owner, value])?,
            };
            return done.map_or_else(|| self.raise(Builtin::AttributeError), |_| Ok(()));
        }
        let text = self.name(name);
        if matches!(&*text, "__class__" | "__dict__" | "__bases__" | "__code__" | "__defaults__") {
            return self.give_up(Cause::Unsupported("the setting of this attribute"), &text);
        }
        let attributes = self.attributes_mut(owner)?;
        if value != Value::Unbound {
            attributes.insert(name, value);
        } else if attributes.shift_remove(&name).is_none() {
            return self.raise(Builtin::AttributeError);
        }
        Ok(())
    }

    pub fn attributes_mut(&mut self, owner: Value) -> Result<&mut Namespace, Stop> {
        Ok(match owner {
            Value::Instance(id) if self.heap.instance(id).class != Builtin::Object.id() => {
                &mut self.heap.instance_mut(id).attributes
            }
            Value::Class(id) if Builtin::of(id).is_none() => {
                &mut self.heap.class_mut(id).attributes
            }
            Value::Function(id) => &mut self.heap.function_mut(id).attributes,
            Value::Module(id) => &mut self.heap.module_mut(id).names,
            Value::Opaque(id) => &mut self.heap.opaque_mut(id).attributes,
            Value::Class(_) | Value::Vague(_) => {
                return unsupported("the setting of this attribute");
            }
            _ => return self.raise(Builtin::AttributeError),
        })
    }
}
