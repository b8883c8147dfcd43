//! Making classes.

use super::{Eval, Keywords, Machine, unsupported};
use crate::python::eval::compile::{Author, Op};
use crate::python::eval::memory::{Builtin, Class, Id, Namespace, Object, Symbol, Value};

/// Where a class keeps the head of each annotation, for dataclasses and named tuples.
const FIELDS: &str = "<fields>";
const CLASS_CELL: &str = "__classcell__";

impl Machine<'_> {
    pub fn is_subclass(&self, class: Id, ancestor: Id) -> bool {
        self.heap.class(class).mro.contains(&ancestor)
    }

    /// What the program's own test finds. A base that is not followed may derive from any class.
    pub fn test_subclass(&self, class: Id, ancestor: Id) -> Eval<bool> {
        match self.is_subclass(class, ancestor) {
            false if self.heap.class(class).is_open => unsupported("a base of this class"),
            answer => Ok(answer),
        }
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
}
