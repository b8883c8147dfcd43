//! Making classes and their instances.

use super::{Eval, Keywords, Machine, VAGUE, unsupported};
use crate::python::eval::compile::{Author, Op};
use crate::python::eval::memory::{Builtin, Class, Id, Namespace, Object, Symbol, Table, Value};
use crate::python::eval::native::NativeId;
use crate::python::eval::{Cause, Need};

/// Where a class keeps the head of each annotation, for dataclasses and named tuples.
const FIELDS: &str = "<fields>";
const CLASS_CELL: &str = "__classcell__";

impl Machine<'_> {
    pub fn is_subclass(&self, class: Id, ancestor: Id) -> bool {
        self.heap.class(class).mro.contains(&ancestor)
    }

    pub(super) fn annotate(&mut self, body: Id, name: Symbol, annotation: Value) -> Eval<()> {
        let (key, name) = (self.symbol(FIELDS), self.string(&self.name(name))?);
        let fields = match self.heap.instance(body).attributes.get(&key) {
            Some(fields) => *fields,
            None => self.dict_of(&[])?,
        };
        self.heap.instance_mut(body).attributes.insert(key, fields);
        self.set_item(fields, name, annotation)
    }

    /// What a `class` statement does.
    pub fn build_class(
        &mut self,
        body: Id,
        name: Value,
        written: &[Value],
        keywords: Keywords,
    ) -> Eval<Value> {
        let (mut bases, all) = (Vec::new(), self.tuple(written)?);
        for &base in written {
            match self.invoke(base, "__mro_entries__", &[all])? {
                Some(entries) => bases.extend(self.collect(entries)?),
                None => bases.push(base),
            }
        }
        let key = self.symbol("metaclass");
        let (stated, keywords): (Vec<(Symbol, Value)>, Vec<_>) =
            keywords.iter().copied().partition(|it| it.0 == key);
        let mut metaclass = stated.first().map_or(Builtin::Class.value(), |it| it.1);
        if let Value::Opaque(_) = metaclass {
            bases.push(std::mem::replace(&mut metaclass, Builtin::Class.value()));
        }
        if let Value::Class(id) = metaclass {
            let derived = self.metaclass_for(id, &bases);
            if self.overridden(derived, "__prepare__").is_some() {
                return unsupported("`__prepare__`");
            }
            metaclass = Value::Class(derived);
        }
        let namespace = self.run_class_body(body)?;
        if metaclass == Builtin::Class.value() {
            return self.new_class(Builtin::Class.id(), name, &bases, namespace, &keywords);
        }
        let namespace = self.dict_of(&namespace.into_iter().collect::<Vec<_>>())?;
        let bases = self.tuple(bases)?;
        self.call_with(metaclass, &[name, bases, namespace], &keywords)
    }

    fn run_class_body(&mut self, body: Id) -> Eval<Namespace> {
        let (gathered, cell) =
            (self.instance(Builtin::Object.id(), Value::Unbound), self.cell(Value::Unbound)?);
        let (module, key) = (self.heap.function(body).prototype.module, self.symbol("__name__"));
        let entry = (self.symbol("__module__"), self.global(module, key)?);
        self.heap.instance_mut(gathered).attributes.extend([entry]);
        self.heap.function_mut(body).class_cell = cell;
        self.call(Value::Function(body), &[Value::Instance(gathered)])?;
        let mut namespace = std::mem::take(&mut self.heap.instance_mut(gathered).attributes);
        namespace.insert(self.symbol(CLASS_CELL), cell);
        Ok(namespace)
    }

    fn metaclass_for(&self, stated: Id, bases: &[Value]) -> Id {
        let classes = bases.iter().filter(|it| matches!(it, Value::Class(_)));
        let metaclasses = classes.filter_map(|&base| self.class_of(base));
        metaclasses.fold(stated, |best, it| if self.is_subclass(it, best) { it } else { best })
    }

    /// What `type.__new__` does. An opaque base makes the class an open one.
    pub fn new_class(
        &mut self,
        metaclass: Id,
        name: Value,
        written: &[Value],
        mut attributes: Namespace,
        keywords: Keywords,
    ) -> Eval<Value> {
        let (mut bases, mut is_open) = (Vec::new(), false);
        for &base in written {
            match base {
                Value::Class(id) => bases.push(id),
                Value::Opaque(_) => is_open = true,
                _ => return unsupported("this base class"),
            }
        }
        if bases.is_empty() {
            bases.push(Builtin::Object.id());
        }
        let cell = attributes.shift_remove(&self.symbol(CLASS_CELL));
        let (equality, hash) = (self.symbol("__eq__"), self.symbol("__hash__"));
        if attributes.contains_key(&equality) {
            attributes.entry(hash).or_insert(Value::None);
        }
        for implicit in ["__init_subclass__", "__class_getitem__"] {
            if let Some(found @ Value::Function(_)) = attributes.get_mut(&self.symbol(implicit)) {
                *found = self.call_helper("classmethod", &[*found])?;
            }
        }
        let (name, inherited) = (self.rust_string(name)?.into(), self.linearise(&bases)?);
        let mut layouts = inherited.iter().filter_map(|&it| Builtin::of(it));
        let members: Vec<_> = attributes.iter().map(|(name, value)| (*name, *value)).collect();
        // A model with no public member is taken to be complete: what it lacks is really missing.
        let is_public = |it: &(Symbol, Value)| !self.name(it.0).starts_with(['_', '<']);
        let class = Class {
            name,
            metaclass: self.metaclass_for(metaclass, written),
            is_open: is_open || bases.iter().any(|&it| self.heap.class(it).is_open),
            is_model: self.is_defined_by_model(cell) && members.iter().any(is_public),
            layout: layouts.next().unwrap_or(Builtin::Object),
            mro: [self.heap.next_id()].into_iter().chain(inherited).collect(),
            bases,
            attributes,
            skipped_decorator: None,
        };
        let id = self.allocate(Object::Class(Box::new(class)))?;
        if let Some(Value::Cell(cell)) = cell {
            *self.heap.get_mut(cell) = Object::Pair([Value::Class(id), Value::None]);
        }
        self.announce_class(id, &members, keywords)?;
        Ok(Value::Class(id))
    }

    /// Whether the class comes from a `class` statement in a model. Only a `class` statement passes
    /// a cell, and it lies in the innermost code that calls a helper, as `__build_class__` is.
    fn is_defined_by_model(&self, cell: Option<Value>) -> bool {
        let is_statement =
            |call: &&super::Activation| call.code.ops.iter().any(|op| matches!(op, Op::Helper(_)));
        let statement = self.calls.iter().rev().find(is_statement);
        cell.is_some() && statement.is_some_and(|call| call.code.author == Author::Model)
    }

    /// Calls `__set_name__` on its members, and `__init_subclass__`.
    fn announce_class(
        &mut self,
        id: Id,
        members: &[(Symbol, Value)],
        keywords: Keywords,
    ) -> Eval<()> {
        let class = Value::Class(id);
        for &(name, member) in members {
            if self.special(member, "__set_name__").is_some() {
                let name = self.string(&self.name(name))?;
                self.invoke(member, "__set_name__", &[class, name])?;
            }
        }
        let parent = Value::Super(self.allocate(Object::Pair([class, class]))?);
        let name = self.symbol("__init_subclass__");
        let hook = self.attribute(parent, name)?;
        self.call_with(hook, &[], keywords).map(drop)
    }

    /// The C3 order of the bases and their ancestors.
    fn linearise(&mut self, bases: &[Id]) -> Eval<Vec<Id>> {
        let orders: Vec<_> = bases.iter().map(|&it| self.heap.class(it).mro.clone()).collect();
        let mut lists: Vec<&[Id]> = orders.iter().map(|it| &it[..]).chain([bases]).collect();
        let mut order = Vec::new();
        while !lists.is_empty() {
            self.charge_values(lists.iter().map(|list| list.len()).sum())?;
            let is_free = |head: &Id| lists.iter().all(|list| !list[1..].contains(head));
            let Some(head) = lists.iter().map(|list| list[0]).find(is_free) else {
                return unsupported("an order for these bases");
            };
            order.push(head);
            lists.iter_mut().for_each(|list| *list = list.strip_prefix(&[head]).unwrap_or(list));
            lists.retain(|list| !list.is_empty());
        }
        Ok(order)
    }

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
                (None, Value::Class(id)) => Ok(self.is_subclass(class, id)),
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

    pub fn empty_dict(&mut self) -> Eval<Value> {
        self.new_table(Table::default()).map(Value::Dict)
    }
}
