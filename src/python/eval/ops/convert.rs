//! Truth, and the conversions that built-ins apply to their arguments.

use super::{Number, big_to_float};
use crate::arith::Int;
use crate::python::eval::Need;
use crate::python::eval::machine::{Eval, Machine, VAGUE, unsupported};
use crate::python::eval::memory::{Builtin, Direction, Id, Object, Symbol, Text, Value, decoded};

impl Machine<'_> {
    pub fn truth(&mut self, value: Value) -> Eval<bool> {
        if let Value::Instance(_) | Value::Class(_) = value {
            match self.invoke(value, "__bool__", &[])? {
                Some(Value::Bool(truth)) => return Ok(truth),
                Some(other) => return self.mismatch(&[other]),
                None if self.special(value, "__len__").is_some() => {
                    return self.length(value).and_then(|it| self.truth(it));
                }
                None => {}
            }
        }
        match self.plain(value) {
            Value::None | Value::Unbound => Ok(false),
            Value::Bool(truth) => Ok(truth),
            Value::Int(number) => Ok(number != 0),
            Value::Float(number) => Ok(number != 0.0),
            Value::Opaque(id) => self.opaque_truth(id),
            value if value.is_abstract() => self.abstract_truth(value),
            value => match self.builtin_length(value)? {
                Some(length) => self.truth(length),
                None => Ok(true),
            },
        }
    }

    pub fn number(&self, value: Value) -> Option<Number> {
        match self.plain(value) {
            Value::Bool(truth) => Some(Number::Int(i64::from(truth).into())),
            Value::Int(number) => Some(Number::Int(number.into())),
            Value::Float(number) => Some(Number::Float(number)),
            Value::Big(id) if let Object::Big(big) = self.heap.get(id) => {
                Some(Number::Int(big.clone()))
            }
            _ => None,
        }
    }

    /// What `operator.index` gives.
    pub fn int(&mut self, value: Value) -> Eval<Int> {
        let value = self.shape(value, Need::Integer)?;
        if let Some(Number::Int(number)) = self.number(value) {
            return Ok(number);
        }
        match self.invoke(value, "__index__", &[])?.and_then(|it| self.number(it)) {
            Some(Number::Int(number)) => Ok(number),
            _ => self.mismatch(&[value]),
        }
    }

    /// An integer that fits a machine word.
    pub fn small(&mut self, value: Value) -> Eval<i64> {
        match value {
            Value::Int(number) => Ok(number),
            _ => self.int(value)?.to_i64().map_or(unsupported("so large a number here"), Ok),
        }
    }

    pub fn small_or(&mut self, value: Value, default: i64) -> Eval<i64> {
        self.small(value.or(Value::Int(default)))
    }

    pub fn float(&mut self, value: Value) -> Eval<f64> {
        let value = self.shape(value, Need::Number)?;
        let converted = self.invoke(value, "__float__", &[])?;
        match self.number(converted.unwrap_or(value)) {
            Some(number) => self.as_float(&number),
            None => self.int(value).and_then(|it| self.as_float(&Number::Int(it))),
        }
    }

    pub fn as_float(&mut self, number: &Number) -> Eval<f64> {
        match number {
            Number::Float(number) => Ok(*number),
            Number::Int(number) => {
                big_to_float(number).map_or_else(|| self.raise(Builtin::OverflowError), Ok)
            }
        }
    }

    /// The code points of a `str`.
    pub fn chars(&mut self, value: Value) -> Eval<Text> {
        let value = self.shape(value, Need::Text)?;
        match self.plain(value) {
            Value::Str(id) => self.charged_units(id),
            _ => self.mismatch(&[value]),
        }
    }

    /// The contents of a `bytes` or a `bytearray`.
    pub fn octets(&mut self, value: Value) -> Eval<Text> {
        let value = self.shape(value, Need::Bytes)?;
        match self.plain(value) {
            Value::Bytes(id) | Value::ByteArray(id) => self.charged_units(id),
            _ => self.mismatch(&[value]),
        }
    }

    /// The contents of a text of the same family as `model`.
    pub fn units_like(&mut self, model: Value, value: Value) -> Eval<Text> {
        if self.is_str(model) { self.chars(value) } else { self.octets(value) }
    }

    pub fn is_str(&self, value: Value) -> bool {
        matches!(self.plain(value), Value::Str(_) | Value::SOME_STR)
    }

    /// Charges for one pass over the text, which most callers make.
    fn charged_units(&mut self, id: Id) -> Eval<Text> {
        let units = self.units(id)?;
        self.charge_units(units.len()).map(|()| units)
    }

    pub fn rust_string(&mut self, value: Value) -> Eval<String> {
        self.chars(value).map(|it| decoded(&it))
    }

    pub fn symbol_of(&mut self, value: Value) -> Eval<Symbol> {
        self.rust_string(value).map(|it| self.symbol(&it))
    }

    pub fn list_id(&mut self, value: Value) -> Eval<Id> {
        if let Value::List(id) = self.plain(value) { Ok(id) } else { self.mismatch(&[value]) }
    }

    pub fn dict_id(&mut self, value: Value) -> Eval<Id> {
        if let Value::Dict(id) = self.plain(value) { Ok(id) } else { self.mismatch(&[value]) }
    }

    /// What `len` gives. In a proof it may be an abstract integer.
    pub fn length(&mut self, value: Value) -> Eval<Value> {
        let value = self.shape(value, Need::Items)?;
        match self.invoke(value, "__len__", &[])? {
            Some(length) if length.is_abstract() => Ok(length),
            Some(length) => match self.small(length)? {
                ..0 => self.raise(Builtin::ValueError),
                length => Ok(Value::Int(length)),
            },
            None => {
                self.builtin_length(self.plain(value))?.map_or_else(|| self.mismatch(&[value]), Ok)
            }
        }
    }

    fn builtin_length(&mut self, value: Value) -> Eval<Option<Value>> {
        if let Value::Vague(Builtin::Str | Builtin::Bytes) = value {
            return Ok(Some(Value::Beyond(0, Direction::Up)));
        }
        let Some(id) = value.id().filter(|_| !matches!(value, Value::Slice(_) | Value::Address(_)))
        else {
            return Ok(None);
        };
        Ok(Some(match self.heap.get(id) {
            Object::Items(items) => Value::count(items.len()),
            Object::Text(text) => Value::count(text.len()),
            Object::Table(table) => Value::count(table.len()),
            Object::Range(range) => {
                Value::Int(range.len().try_into().or(unsupported("so long a range"))?)
            }
            Object::GrowingList(list) => list.length,
            Object::Forgotten => return Err(VAGUE),
            _ => return Ok(None),
        }))
    }
}
