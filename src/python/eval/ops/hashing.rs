//! Keys, and the operations on dicts and sets that need them.

use super::{Number, float_to_int};
use crate::python::eval::Need;
use crate::python::eval::machine::{Eval, Machine, Stop, VAGUE, unsupported};
use crate::python::eval::memory::{Builtin, Id, Key, Object, Table, Value};
use crate::python::syntax::Operator;

impl Machine<'_> {
    /// `None` for a hashable value whose equality only its own code can decide.
    pub fn key(&mut self, value: Value) -> Eval<Option<Key>> {
        if let Value::Instance(_) | Value::Class(_) = value {
            match self.special(value, "__hash__") {
                Some(Value::None) => return self.raise(Builtin::TypeError),
                Some(method) => match self.call_special(method, value, &[], &[])? {
                    Value::Address(id) if Some(id) == value.id() => {
                        return Ok(Some(Key::Identity(id)));
                    }
                    _ if self.special(value, "__eq__").is_some() => return Ok(None),
                    _ => {}
                },
                None => {}
            }
        }
        let value = self.shape(value, Need::Text)?;
        Ok(Some(match self.plain(value) {
            Value::Int(number) => Key::Int(number.into()),
            Value::Str(_) => Key::Str(self.chars(value)?),
            Value::Bytes(_) => Key::Bytes(self.octets(value)?),
            Value::None => Key::None,
            Value::Ellipsis => Key::Ellipsis,
            Value::Native(native) => Key::Native(native),
            Value::Address(id) => Key::Address(id),
            plain if let Some(number) = self.number(plain) => match number {
                Number::Int(number) => Key::Int(number),
                Number::Float(number) if number.is_nan() => {
                    return unsupported("the identity of a NaN");
                }
                Number::Float(number) => float_to_int(number)
                    .filter(|_| number.fract() == 0.0)
                    .map_or(Key::Float(number.to_bits()), Key::Int),
            },
            Value::Tuple(id) => {
                return Ok(self
                    .keys(self.heap.tuple(id).to_vec())?
                    .map(|it| Key::Tuple(it.into())));
            }
            Value::FrozenSet(id) => {
                let Some(mut keys) = self.keys(self.table(id)?.keys().collect())? else {
                    return Ok(None);
                };
                keys.sort_unstable();
                Key::FrozenSet(keys.into())
            }
            Value::Range(_) | Value::Method(_) => return Ok(None),
            Value::Instance(id)
            | Value::Class(id)
            | Value::Function(id)
            | Value::Module(id)
            | Value::Generator(id)
            | Value::Cursor(id) => Key::Identity(id),
            plain
                if plain.is_mutable_container()
                    && plain != value
                    && self.special(value, "__hash__").is_some() =>
            {
                return Ok(None);
            }
            plain => return self.mismatch(&[plain]),
        }))
    }

    fn keys(&mut self, values: Vec<Value>) -> Eval<Option<Vec<Key>>> {
        self.charge(values.len())?;
        let keys: Eval<Vec<_>> =
            self.nested(|it| values.into_iter().map(|value| it.key(value)).collect());
        Ok(keys?.into_iter().collect())
    }

    /// The position of the key in a table, or else its form for an insertion.
    pub fn locate(&mut self, id: Id, value: Value) -> Eval<Result<usize, Key>> {
        let key = self.key(value)?;
        let table = self.table(id)?;
        if let Some(position) = key.as_ref().and_then(|key| table.entries.get_index_of(key)) {
            return Ok(Ok(position));
        }
        if key.is_none() || table.has_custom_keys {
            let is_candidate = |other: &Key| key.is_none() || matches!(other, Key::Custom(_));
            let entries =
                table.entries.iter().enumerate().filter(|(_, (other, _))| is_candidate(other));
            let candidates: Vec<_> =
                entries.map(|(position, (_, entry))| (position, entry.0)).collect();
            self.charge(table.len())?;
            if let Some(found) = candidates.iter().find(|it| it.1 == value) {
                return Ok(Ok(found.0));
            }
            for (position, other) in candidates {
                match self.equal(other, value) {
                    Ok(true) => return Ok(Ok(position)),
                    Ok(false) => {}
                    // CPython would have compared the hashes first.
                    Err(Stop::Raise(_)) => {
                        return unsupported("an `__eq__` that raises in a look-up");
                    }
                    Err(stop) => return Err(stop),
                }
            }
        }
        Ok(Err(key.unwrap_or(Key::Custom(self.table(id)?.changes))))
    }

    pub fn lookup(&mut self, id: Id, key: Value) -> Eval<Option<Value>> {
        let Ok(position) = self.locate(id, key)? else { return Ok(None) };
        Ok(self.table(id)?.entries.get_index(position).map(|(_, entry)| entry.1))
    }

    /// A key that is not known exactly makes the whole table unknown.
    pub fn insert(&mut self, id: Id, key: Value, value: Value) -> Eval<()> {
        let is_unknown = key.is_abstract() && key != Value::ANYTHING;
        if is_unknown || self.is_forgotten(id) && self.key(key)?.is_some() {
            *self.heap.get_mut(id) = Object::Forgotten;
            return Ok(());
        }
        self.charge(1)?;
        match self.locate(id, key)? {
            Ok(position) => {
                self.table_mut(id)?.entries.get_index_mut(position).ok_or(VAGUE)?.1.1 = value
            }
            Err(form) => self.table_mut(id)?.insert(form, key, value),
        }
        Ok(())
    }

    /// Gives the value that the key had.
    pub fn remove(&mut self, id: Id, key: Value) -> Eval<Option<Value>> {
        let Ok(position) = self.locate(id, key)? else { return Ok(None) };
        self.charge_values(self.table(id)?.len().saturating_sub(position) / 4)?;
        Ok(self.table_mut(id)?.remove(position).map(|entry| entry.1))
    }

    pub fn entries(&mut self, id: Id) -> Eval<Vec<(Value, Value)>> {
        self.charge_values(self.table(id)?.len())?;
        Ok(self.table(id)?.entries.values().copied().collect())
    }

    pub fn set_of(&mut self, members: &[Value]) -> Eval<Id> {
        let id = self.new_table(Table::default())?;
        members.iter().try_for_each(|&member| self.insert(id, member, Value::None)).map(|()| id)
    }

    /// The operands are any iterables. The result is frozen if the left one is.
    pub fn set_operation(&mut self, operator: Operator, left: Value, right: Value) -> Eval<Value> {
        let (first, second) = (self.members(left)?, self.members(right)?);
        let mut kept = Vec::new();
        if operator == Operator::BitOr {
            kept = [first, second].concat();
        } else {
            let sides = [(&first, &second), (&second, &first)];
            for (own, others) in
                sides.into_iter().take(if operator == Operator::BitXor { 2 } else { 1 })
            {
                let others = self.set_of(others)?;
                for &member in own {
                    if self.lookup(others, member)?.is_some() == (operator == Operator::BitAnd) {
                        kept.push(member);
                    }
                }
            }
        }
        let id = self.set_of(&kept)?;
        // Members that were left out may have collided with the others in CPython's table.
        for operand in [left, right].map(|it| self.plain(it)) {
            if let Value::Set(other) | Value::FrozenSet(other) = operand {
                let needed = self.table(other)?.slots_needed;
                let table = self.table_mut(id)?;
                table.slots_needed = table.slots_needed.max(needed);
            }
        }
        Ok(if let Value::FrozenSet(_) = self.plain(left) {
            Value::FrozenSet(id)
        } else {
            Value::Set(id)
        })
    }

    /// Appends to a list or a bytearray, or adds to a set.
    pub fn add_to(&mut self, container: Value, item: Value) -> Eval<()> {
        self.charge(1)?;
        match self.plain(container) {
            Value::Set(id) => self.insert(id, item, Value::None),
            Value::List(id) => match self.heap.get_mut(id) {
                Object::Items(items) => {
                    items.push(item);
                    Ok(())
                }
                _ => self.append_to_growing(id, item),
            },
            Value::ByteArray(id) => {
                let byte = self.byte(item)?;
                self.units_mut(id).into_iter().for_each(|units| units.push(byte));
                Ok(())
            }
            _ => self.mismatch(&[container]),
        }
    }

    pub fn byte(&mut self, value: Value) -> Eval<u32> {
        u8::try_from(self.small(value)?)
            .map_or_else(|_| self.raise(Builtin::ValueError), |it| Ok(it.into()))
    }

    /// Adds the items of an iterable to a list, a bytearray or a set, or updates a dict.
    pub fn extend(&mut self, container: Value, source: Value) -> Eval<()> {
        let container = self.plain(container);
        if matches!(self.plain(source), Value::List(id) if self.has_unknown_items(id))
            && matches!(container, Value::List(_))
        {
            self.forget(container);
            return Ok(());
        }
        let items = match container {
            Value::Dict(id) => return self.update(id, source),
            Value::Set(_) => self.members(source)?,
            _ => self.collect(source)?,
        };
        items.into_iter().try_for_each(|item| self.add_to(container, item))
    }

    fn update(&mut self, id: Id, source: Value) -> Eval<()> {
        if let Value::Opaque(_) = self.shaped(source) {
            return self.mismatch(&[source]);
        }
        if let (Value::Dict(other), None) = (self.plain(source), self.special(source, "__iter__")) {
            return self
                .entries(other)?
                .into_iter()
                .try_for_each(|(key, value)| self.insert(id, key, value));
        }
        let name = self.symbol("keys");
        if let Some(method) = self.optional_attribute(source, name)? {
            let keys = self.call(method, &[])?;
            for key in self.collect(keys)? {
                let value = self.item(source, key)?;
                self.insert(id, key, value)?;
            }
            return Ok(());
        }
        for pair in self.collect(source)? {
            let [key, value] = self.collect(pair)?[..] else {
                return self.raise(Builtin::ValueError);
            };
            self.insert(id, key, value)?;
        }
        Ok(())
    }
}
