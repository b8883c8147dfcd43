//! Subscripts and slices.

use crate::cfg::Operation;
use crate::python::eval::machine::{Eval, Machine, VAGUE, unsupported};
use crate::python::eval::memory::{Builtin, Id, Object, Range, Value};
use crate::python::eval::{Need, Operands};
use crate::python::syntax::Comparator;

impl Range {
    fn positions(self) -> impl Iterator<Item = usize> {
        (0..self.len()).map(move |index| self.at(index) as usize)
    }

    fn pick<T: Copy>(self, items: &[T]) -> Vec<T> {
        self.positions().map(|position| items[position]).collect()
    }

    /// Replaces these positions, or deletes them. False if the lengths do not fit.
    fn splice<T: Copy>(self, items: &mut Vec<T>, new: Option<Vec<T>>) -> bool {
        match new {
            _ if self.step == 1 => {
                items.splice(
                    self.start as usize..self.stop.max(self.start) as usize,
                    new.unwrap_or_default(),
                );
            }
            Some(new) if new.len() as i128 != self.len() => return false,
            Some(new) => {
                self.positions().zip(new).for_each(|(position, item)| items[position] = item)
            }
            None => {
                let mut positions = 0..;
                items.retain(|_| positions.next().and_then(|it| self.position(it)).is_none());
            }
        }
        true
    }
}

impl Machine<'_> {
    pub fn item(&mut self, owner: Value, index: Value) -> Eval<Value> {
        match self.invoke(owner, "__getitem__", &[index])? {
            Some(item) => Ok(item),
            None => self.builtin_item(owner, index),
        }
    }

    pub fn builtin_item(&mut self, owner: Value, index: Value) -> Eval<Value> {
        match (self.plain(owner), index) {
            (Value::Dict(id), _) => match self.lookup(id, index)? {
                Some(value) => Ok(value),
                None => self
                    .invoke(owner, "__missing__", &[index])?
                    .map_or_else(|| self.raise_with(Builtin::KeyError, &[index]), Ok),
            },
            // `list[int]` is taken for `list`.
            (Value::Class(class), _) => match self.overridden(class, "__class_getitem__") {
                Some(_) => self.call_method(owner, "__class_getitem__", &[index]),
                None => Ok(owner),
            },
            (Value::Opaque(id), _) => {
                let is_position = matches!(index, Value::Slice(_))
                    || matches!(index, Value::Int(_)) && self.prover.is_busy();
                if is_position && self.heap.opaque(id).attributes.is_empty() && !self.is_loading() {
                    let shape = self.shape(owner, Need::Items)?;
                    return self.builtin_item(shape, index);
                }
                self.opaque_part(id, &format!("[{}]", self.identity_of(index)))
            }
            (Value::Vague(kind @ (Builtin::Str | Builtin::Bytes)), Value::Slice(id))
                if self.heap.tuple(id)[2] == Value::None =>
            {
                Ok(Value::Vague(kind))
            }
            (
                sequence @ (Value::List(_)
                | Value::Tuple(_)
                | Value::Str(_)
                | Value::Bytes(_)
                | Value::ByteArray(_)
                | Value::Range(_)),
                _,
            ) => {
                if let Value::Slice(slice) = index {
                    return self.sliced(sequence, slice);
                }
                self.reach();
                self.element(sequence, index)
            }
            _ => self.mismatch(&[owner]),
        }
    }

    /// One item of a built-in sequence.
    pub fn element(&mut self, sequence: Value, index: Value) -> Eval<Value> {
        let id = sequence.id().ok_or(VAGUE)?;
        if let Object::GrowingList(_) = self.heap.get(id) {
            return self.item_of_growing(id, index);
        }
        let position = self.position(sequence, index, Operation::Subscript)?;
        match (sequence, self.heap.get(id)) {
            (_, Object::Items(items)) => Ok(items[position]),
            (Value::Str(_), Object::Text(text)) => self.str(vec![text[position]]),
            (_, Object::Text(text)) => Ok(Value::Int(text[position].into())),
            (_, Object::Range(range)) => Ok(Value::Int(range.at(position as i128) as i64)),
            _ => Err(VAGUE),
        }
    }

    fn known_length(&mut self, sequence: Value) -> Eval<i64> {
        match sequence {
            Value::List(id) | Value::Tuple(id) => Ok(self.items(id)?.len() as i64),
            _ => self.length(sequence).and_then(|it| self.small(it)),
        }
    }

    /// The position that an index stands for, or else an `IndexError`.
    pub fn position(&mut self, sequence: Value, index: Value, operation: Operation) -> Eval<usize> {
        let (index, length) = (self.int(index)?, self.known_length(sequence)?);
        match index.to_i64().filter(|it| (-length..length).contains(it)) {
            Some(index) => Ok(index.rem_euclid(length) as usize),
            None => {
                let kind = sequence.builtin_type().map_or("", Builtin::name);
                self.fault_on(
                    Builtin::IndexError,
                    operation,
                    Operands::Index { index, length: length as usize, kind },
                )
            }
        }
    }

    /// A bound of a slice or a search, clamped to one past the length in either direction.
    pub fn bound(&mut self, bound: Value, length: i64) -> Eval<Option<i64>> {
        let Some(bound) = bound.given() else { return Ok(None) };
        let far = length.saturating_add(1);
        if bound.is_abstract() {
            let is_past = self.holds(Comparator::AtLeast, bound, Value::Int(far))?;
            let is_outside = is_past || self.holds(Comparator::AtMost, bound, Value::Int(-far))?;
            return if is_outside {
                Ok(Some(if is_past { far } else { -far }))
            } else {
                Err(VAGUE)
            };
        }
        let bound = self.int(bound)?;
        Ok(Some(bound.to_i64().unwrap_or(bound.signum() * far).clamp(-far, far)))
    }

    /// What `slice.indices` gives.
    pub fn indices(&mut self, slice: Id, length: i64) -> Eval<Range> {
        let [start, stop, step] = *self.heap.tuple(slice) else {
            unreachable!("a slice has three parts")
        };
        if step != Value::None {
            self.reach();
        }
        let step = step.given().map_or(Ok(1), |it| self.small(it))?;
        if step == 0 {
            return self.fault(Builtin::ValueError, Operation::Step);
        }
        let (low, high) = if step > 0 { (0, length) } else { (-1, length - 1) };
        let within = |bound: i64| (if bound < 0 { bound + length } else { bound }).clamp(low, high);
        let (first, last) = if step > 0 { (low, high) } else { (high, low) };
        let start = self.bound(start, length)?.map_or(first, within);
        Ok(Range { start, stop: self.bound(stop, length)?.map_or(last, within), step })
    }

    /// The positions of a slice. Working out its bounds may run code that changes the sequence.
    fn stable_indices(&mut self, sequence: Value, slice: Id) -> Eval<Range> {
        let length = self.known_length(sequence)?;
        let picked = self.indices(slice, length)?;
        if self.known_length(sequence)? == length {
            Ok(picked)
        } else {
            unsupported("a slice that changes its sequence")
        }
    }

    fn sliced(&mut self, sequence: Value, slice: Id) -> Eval<Value> {
        let picked = self.stable_indices(sequence, slice)?;
        match (sequence, self.heap.get(sequence.id().ok_or(VAGUE)?)) {
            (Value::List(_), Object::Items(items)) => self.list(picked.pick(items)),
            (_, Object::Items(items)) => self.tuple(picked.pick(items)),
            (_, Object::Text(text)) => self.text_like(sequence, picked.pick(text)),
            (_, Object::Range(range)) => {
                let at = |index: i64| i64::try_from(range.at(index.into())).ok();
                match (at(picked.start), at(picked.stop), range.step.checked_mul(picked.step)) {
                    (Some(start), Some(stop), Some(step)) => {
                        self.allocate(Object::Range(Range { start, stop, step })).map(Value::Range)
                    }
                    _ => unsupported("so long a range"),
                }
            }
            _ => Err(VAGUE),
        }
    }

    /// Setting `Unbound` deletes.
    pub fn set_item(&mut self, owner: Value, index: Value, value: Value) -> Eval<()> {
        let done = match value {
            Value::Unbound => self.invoke(owner, "__delitem__", &[index])?,
            _ => self.invoke(owner, "__setitem__", &[index, value])?,
        };
        if done.is_some() { Ok(()) } else { self.set_builtin_item(owner, index, value) }
    }

    pub fn set_builtin_item(&mut self, owner: Value, index: Value, value: Value) -> Eval<()> {
        let (target, is_deletion) = (self.plain(owner), value == Value::Unbound);
        match (target, index) {
            (Value::Dict(id), _) if !is_deletion => self.insert(id, index, value),
            (Value::Dict(id), _) => self
                .remove(id, index)?
                .map_or_else(|| self.raise_with(Builtin::KeyError, &[index]), |_| Ok(())),
            (Value::List(_) | Value::ByteArray(_), Value::Slice(slice)) => {
                self.set_slice(target, slice, value)
            }
            (Value::List(_) | Value::ByteArray(_), _) if is_deletion => {
                self.reach();
                self.take_out(target, index, Operation::Subscript).map(drop)
            }
            (Value::List(id), _) => {
                self.reach();
                let position = self.position(target, index, Operation::Subscript)?;
                self.items_mut(id).map(|items| items[position] = value)
            }
            (Value::ByteArray(id), _) => {
                self.reach();
                let byte = self.byte(value)?;
                let position = self.position(target, index, Operation::Subscript)?;
                self.units_mut(id).map(|units| units[position] = byte)
            }
            (Value::Opaque(id), _) => {
                let spelling = format!("[{}]", self.identity_of(index));
                self.opaque_part(id, &spelling)?;
                let key = self.symbol(&spelling);
                let parts = &mut self.heap.opaque_mut(id).attributes;
                parts.insert(key, value.or(Value::ANYTHING));
                Ok(())
            }
            _ => self.mismatch(&[owner]),
        }
    }

    /// Removes one item from a list or a bytearray, and gives it.
    pub fn take_out(&mut self, sequence: Value, index: Value, operation: Operation) -> Eval<Value> {
        let id = sequence.id().ok_or(VAGUE)?;
        if let Object::GrowingList(_) = self.heap.get(id) {
            return self.pop_from_growing(id, index);
        }
        let position = self.position(sequence, index, operation)?;
        let length = self.known_length(sequence)?;
        self.charge_shift(length as usize - position)?;
        match sequence {
            Value::List(_) => Ok(self.items_mut(id)?.remove(position)),
            _ => Ok(Value::Int(self.units_mut(id)?.remove(position).into())),
        }
    }

    fn set_slice(&mut self, sequence: Value, slice: Id, value: Value) -> Eval<()> {
        if self.is_str(value) && matches!(sequence, Value::ByteArray(_)) {
            return self.raise(Builtin::TypeError);
        }
        let new = (value != Value::Unbound).then(|| self.collect(value)).transpose()?;
        let length = self.known_length(sequence)?;
        self.charge_shift(length as usize)?;
        let fits = match sequence {
            Value::List(id) => {
                self.stable_indices(sequence, slice)?.splice(self.items_mut(id)?, new)
            }
            Value::ByteArray(id) => {
                let bytes = new.map(|items| {
                    items.into_iter().map(|it| self.byte(it)).collect::<Eval<Vec<_>>>()
                });
                let bytes = bytes.transpose()?.filter(|it| !it.is_empty());
                self.stable_indices(sequence, slice)?.splice(self.units_mut(id)?, bytes)
            }
            _ => return Err(VAGUE),
        };
        if fits { Ok(()) } else { self.raise(Builtin::ValueError) }
    }
}
