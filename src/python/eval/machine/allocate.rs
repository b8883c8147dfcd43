//! Making objects, at a price, and getting at their contents.

use super::{Eval, Machine, VAGUE};
use crate::arith::Int;
use crate::python::eval::memory::{
    Builtin, Cursor, Id, Instance, Object, Table, Text, UNITS_PER_VALUE, Value, Walk, encoded,
};

/// How many values, of 16 bytes each, one step may allocate or copy.
const VALUES_PER_STEP: usize = 4;
/// Shifting values within a list is one `memmove`, and costs so many times less than copying them.
const SHIFT_DISCOUNT: usize = 8;

impl Machine<'_> {
    /// Charges for work on so many values. It comes before an allocation that could be huge.
    pub fn charge_values(&mut self, count: usize) -> Eval<()> {
        self.charge(count / VALUES_PER_STEP)
    }

    /// Charges for work on so many code points or bytes.
    pub fn charge_units(&mut self, count: usize) -> Eval<()> {
        self.charge_values(count / UNITS_PER_VALUE)
    }

    /// Charges for shifting so many values within a list.
    pub fn charge_shift(&mut self, count: usize) -> Eval<()> {
        self.charge_values(count / SHIFT_DISCOUNT)
    }

    pub fn allocate(&mut self, object: Object) -> Eval<Id> {
        self.charge(1 + object.size() / VALUES_PER_STEP)?;
        Ok(self.heap.add(object))
    }

    pub fn integer(&mut self, number: Int) -> Eval<Value> {
        match number.to_i64() {
            Some(small) => Ok(Value::Int(small)),
            None => self.allocate(Object::Big(number)).map(Value::Big),
        }
    }

    pub fn str(&mut self, units: impl Into<Text>) -> Eval<Value> {
        self.allocate(Object::Text(units.into())).map(Value::Str)
    }

    pub fn string(&mut self, text: &str) -> Eval<Value> {
        self.str(encoded(text))
    }

    pub fn bytes(&mut self, units: impl Into<Text>) -> Eval<Value> {
        self.allocate(Object::Text(units.into())).map(Value::Bytes)
    }

    /// A `str`, a `bytes` or a `bytearray`, whichever `model` is.
    pub fn text_like(&mut self, model: Value, units: impl Into<Text>) -> Eval<Value> {
        let id = self.allocate(Object::Text(units.into()))?;
        Ok(match self.plain(model) {
            Value::Bytes(_) => Value::Bytes(id),
            Value::ByteArray(_) => Value::ByteArray(id),
            _ => Value::Str(id),
        })
    }

    pub fn list(&mut self, items: Vec<Value>) -> Eval<Value> {
        self.allocate(Object::Items(items)).map(Value::List)
    }

    pub fn tuple(&mut self, items: impl Into<Vec<Value>>) -> Eval<Value> {
        self.allocate(Object::Items(items.into())).map(Value::Tuple)
    }

    pub fn new_table(&mut self, table: Table) -> Eval<Id> {
        self.allocate(Object::Table(Box::new(table)))
    }

    pub fn empty_dict(&mut self) -> Eval<Value> {
        self.new_table(Table::default()).map(Value::Dict)
    }

    pub fn cell(&mut self, content: Value) -> Eval<Value> {
        self.allocate(Object::Pair([content, Value::None])).map(Value::Cell)
    }

    pub fn method(&mut self, function: Value, receiver: Value) -> Eval<Value> {
        self.allocate(Object::Pair([function, receiver])).map(Value::Method)
    }

    pub fn cursor(
        &mut self,
        walk: Walk,
        source: Value,
        position: Value,
        extra: Value,
    ) -> Eval<Value> {
        let cursor = Cursor { walk, source, position, extra };
        self.allocate(Object::Cursor(Box::new(cursor))).map(Value::Cursor)
    }

    pub fn instance(&mut self, class: Id, payload: Value) -> Id {
        let instance = Instance { class, attributes: Default::default(), payload, raised: None };
        self.heap.add(Object::Instance(Box::new(instance)))
    }

    /// The shape that an opaque value has taken, or else the value itself.
    #[inline]
    pub fn shaped(&self, value: Value) -> Value {
        match value {
            Value::Opaque(id) => self.heap.opaque(id).shape.or(value),
            _ => value,
        }
    }

    /// Like `shaped`, and an instance of a subclass of a built-in gives the built-in within it.
    #[inline]
    pub fn plain(&self, value: Value) -> Value {
        match value {
            Value::Instance(id) => self.heap.instance(id).payload.or(value),
            _ => self.shaped(value),
        }
    }

    /// Of a list or a tuple.
    #[inline]
    pub fn items(&self, id: Id) -> Eval<&Vec<Value>> {
        if let Object::Items(items) = self.heap.get(id) { Ok(items) } else { Err(VAGUE) }
    }

    pub fn items_mut(&mut self, id: Id) -> Eval<&mut Vec<Value>> {
        if let Object::Items(items) = self.heap.get_mut(id) { Ok(items) } else { Err(VAGUE) }
    }

    pub fn table(&self, id: Id) -> Eval<&Table> {
        self.heap.table(id).ok_or(VAGUE)
    }

    pub fn table_mut(&mut self, id: Id) -> Eval<&mut Table> {
        if let Object::Table(table) = self.heap.get_mut(id) { Ok(table) } else { Err(VAGUE) }
    }

    /// Of a `str`, a `bytes` or a `bytearray`.
    pub fn units(&self, id: Id) -> Eval<Text> {
        if let Object::Text(text) = self.heap.get(id) { Ok(text.clone()) } else { Err(VAGUE) }
    }

    /// Of a `bytearray`.
    pub fn units_mut(&mut self, id: Id) -> Eval<&mut Vec<u32>> {
        if let Object::Text(text) = self.heap.get_mut(id) {
            Ok(Text::make_mut(text))
        } else {
            Err(VAGUE)
        }
    }

    pub fn has_unknown_items(&self, id: Id) -> bool {
        matches!(self.heap.get(id), Object::Forgotten | Object::GrowingList(_))
    }

    pub fn is_forgotten(&self, id: Id) -> bool {
        matches!(self.heap.get(id), Object::Forgotten)
    }

    /// Forgets what is in a list, a dict, a set or a bytearray. Other values stay as they are.
    pub fn forget(&mut self, value: Value) {
        let value = self.plain(value);
        if let Some(id) = value.id().filter(|_| value.is_mutable_container()) {
            *self.heap.get_mut(id) = Object::Forgotten;
        }
    }

    /// `None` if the class is not known.
    pub fn class_of(&self, value: Value) -> Option<Id> {
        match self.shaped(value) {
            Value::Instance(id) => Some(self.heap.instance(id).class),
            Value::Class(id) => Some(self.heap.class(id).metaclass),
            Value::Generator(id) if self.heap.generator(id).code.author == super::Author::Model => {
                Some(Builtin::Iterator.id())
            }
            Value::Function(id) if !self.heap.function(id).prototype.binds => {
                Some(Builtin::NativeFunction.id())
            }
            // A metaclass sees the cell of `__class__` in its namespace.
            Value::Cell(_) => Some(Builtin::Object.id()),
            other => other.builtin_type().map(Builtin::id),
        }
    }
}
