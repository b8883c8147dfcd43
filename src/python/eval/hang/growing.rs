//! Operations on a list that grows with each round.

use crate::python::eval::machine::{Eval, Machine, VAGUE};
use crate::python::eval::memory::{GrowingList, Id, Object, Value};
use crate::python::syntax::{Comparator, Operator};

/// How deeply the items of a growing list are compared, where they are tuples.
pub(super) const TUPLE_LEVELS: usize = 2;

impl Machine<'_> {
    fn growing_list(&self, id: Id) -> Eval<GrowingList> {
        if let Object::GrowingList(list) = self.heap.get(id) {
            Ok((**list).clone())
        } else {
            Err(VAGUE)
        }
    }

    fn resize(&mut self, id: Id, mut list: GrowingList, change: i64) -> Eval<()> {
        list.length = self.binary(Operator::Add, list.length, Value::Int(change))?;
        *self.heap.get_mut(id) = Object::GrowingList(Box::new(list));
        Ok(())
    }

    /// Appends to a list whose items are not all known.
    pub fn append_to_growing(&mut self, id: Id, item: Value) -> Eval<()> {
        let Ok(mut list) = self.growing_list(id) else { return Ok(()) };
        self.charge_values(list.top.len())?;
        list.top.push(item);
        self.resize(id, list, 1)
    }

    /// An abstract value that covers both. It is exact only if they are the same constant.
    pub(super) fn join(&self, a: Value, b: Value) -> Value {
        if self.is_same_constant(a, b, TUPLE_LEVELS) {
            return a;
        }
        let kind = a.builtin_type().filter(|_| a.builtin_type() == b.builtin_type());
        kind.filter(|_| a.id().is_none() || matches!(a, Value::Str(_) | Value::Bytes(_)))
            .map_or(Value::ANYTHING, Value::Vague)
    }

    /// Tuples are compared item by item, down to so many `levels`.
    pub(super) fn is_same_constant(&self, a: Value, b: Value, levels: usize) -> bool {
        match (a, b) {
            (Value::Float(a), Value::Float(b)) => a.to_bits() == b.to_bits(),
            (Value::Str(a), Value::Str(b)) | (Value::Bytes(a), Value::Bytes(b)) => {
                self.heap.text(a) == self.heap.text(b)
            }
            (Value::Tuple(a), Value::Tuple(b)) if a != b && levels > 0 => {
                let (a, b) = (self.heap.tuple(a), self.heap.tuple(b));
                a.len() == b.len()
                    && a.iter().zip(b).all(|(&a, &b)| self.is_same_constant(a, b, levels - 1))
            }
            _ => a == b,
        }
    }

    pub fn item_of_growing(&mut self, id: Id, index: Value) -> Eval<Value> {
        let GrowingList { length, summary, top } = self.growing_list(id)?;
        let from_end = match self.holds(Comparator::Less, index, Value::Int(0))? {
            true => index,
            false => self.binary(Operator::Subtract, index, length)?,
        };
        let from_start = self.binary(Operator::Add, from_end, length)?;
        if !self.holds(Comparator::Less, from_end, Value::Int(0))?
            || !self.holds(Comparator::AtLeast, from_start, Value::Int(0))?
        {
            return Err(VAGUE);
        }
        Ok(match from_end {
            Value::Int(offset) => {
                top.len().checked_sub(offset.unsigned_abs() as usize).map_or(summary, |it| top[it])
            }
            _ if self
                .holds(Comparator::Less, from_end, Value::Int(-(top.len() as i64)))
                .unwrap_or(false) =>
            {
                summary
            }
            _ => top.into_iter().fold(summary, |all, item| self.join(all, item)),
        })
    }

    /// Only the first item or the last can be taken.
    pub fn pop_from_growing(&mut self, id: Id, index: Value) -> Eval<Value> {
        let (item, mut list) = (self.item_of_growing(id, index)?, self.growing_list(id)?);
        match index {
            Value::Int(-1) => list.top.truncate(list.top.len().saturating_sub(1)),
            Value::Int(0)
                if self.holds(
                    Comparator::Greater,
                    list.length,
                    Value::count(list.top.len()),
                )? => {}
            _ => return Err(VAGUE),
        }
        self.resize(id, list, -1).map(|()| item)
    }
}
