//! Unary and binary operators, on whatever values.

use super::Number;
use super::numbers::word_arithmetic;
use crate::arith::Int;
use crate::python::eval::machine::{Eval, Machine, unsupported};
use crate::python::eval::memory::{Builtin, Id, Object, Provenance, Value, View};
use crate::python::eval::{Cause, Datum, Need};
use crate::python::syntax::{Operator, Sign};

/// The special methods of an operator: the plain, the reflected and the in-place one.
fn methods(operator: Operator) -> [&'static str; 3] {
    macro_rules! named {
        ($stem:literal) => {
            [concat!("__", $stem, "__"), concat!("__r", $stem, "__"), concat!("__i", $stem, "__")]
        };
    }
    match operator {
        Operator::Add => named!("add"),
        Operator::Subtract => named!("sub"),
        Operator::Multiply => named!("mul"),
        Operator::Divide => named!("truediv"),
        Operator::FloorDivide => named!("floordiv"),
        Operator::Modulo => named!("mod"),
        Operator::Power => named!("pow"),
        Operator::ShiftLeft => named!("lshift"),
        Operator::ShiftRight => named!("rshift"),
        Operator::BitAnd => named!("and"),
        Operator::BitOr => named!("or"),
        Operator::BitXor => named!("xor"),
        Operator::Matrix => named!("matmul"),
    }
}

impl Machine<'_> {
    #[inline]
    pub fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Eval<Value> {
        if let (Value::Int(a), Value::Int(b)) = (left, right)
            && let Some(result) = word_arithmetic(operator, a, b)
        {
            return Ok(Value::Int(result));
        }
        self.dispatch(operator, self.shaped(left), self.shaped(right))
    }

    /// Calls a special method. `None` if there is none, or if it declines.
    pub fn try_special(
        &mut self,
        receiver: Value,
        name: &str,
        other: Value,
    ) -> Eval<Option<Value>> {
        Ok(self.invoke(receiver, name, &[other])?.filter(|it| *it != Value::NotImplemented))
    }

    /// Whether the right operand is of a proper subclass of the left one's class.
    pub(super) fn is_more_derived(&self, right: Value, left: Value) -> bool {
        let classes = self.class_of(right).zip(self.class_of(left));
        classes.is_some_and(|(right, left)| right != left && self.is_subclass(right, left))
    }

    fn dispatch(&mut self, operator: Operator, left: Value, right: Value) -> Eval<Value> {
        if !left.is_instance_or_class() && !right.is_instance_or_class() {
            let result = self.builtin_binary(operator, left, right)?;
            return result.map_or_else(|| self.mismatch(&[left, right]), Ok);
        }
        let [plain, reflected, _] = methods(operator);
        let may_reflect = self.class_of(left) != self.class_of(right);
        let is_overridden = self.special(right, reflected) != self.special(left, reflected);
        // A sequence is asked only after the other operand, since it has no numeric methods.
        let is_sequence = self.is_sequence(self.plain(left))
            && self.special(left, plain).is_none()
            && operator != Operator::Modulo;
        let reflects_first = is_sequence || is_overridden && self.is_more_derived(right, left);
        if reflects_first && let Some(result) = self.try_special(right, reflected, left)? {
            return Ok(result);
        }
        let own = match self.special(left, plain) {
            Some(_) => self.try_special(left, plain, right)?,
            None => self.builtin_binary(operator, self.plain(left), self.plain(right))?,
        };
        let result = match own {
            None if may_reflect && !reflects_first => self.try_special(right, reflected, left)?,
            own => own,
        };
        match result {
            None if self.special(left, plain).is_some() && self.plain(left) != left => {
                unsupported("this operator on a subclass")
            }
            None => self.mismatch(&[left, right]),
            Some(result) => Ok(result),
        }
    }

    fn is_sequence(&self, value: Value) -> bool {
        value.is_text() || matches!(value, Value::List(_) | Value::Tuple(_))
    }

    /// `None` if the operator does not take these types.
    pub fn builtin_binary(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Eval<Option<Value>> {
        use Operator::*;
        use Value::{
            Bool, ByteArray, Bytes, Class, Dict, FrozenSet, List, Opaque, Set, Str, Tuple,
        };
        let is_set = |it| matches!(it, Set(_) | FrozenSet(_));
        let is_view = |it| matches!(it, Value::View(View::Keys | View::Items, _));
        if let (Some(a), Some(b)) = (self.number(left), self.number(right)) {
            let result = self.arithmetic(operator, &a, &b)?;
            let is_logical =
                matches!((operator, left, right), (BitAnd | BitOr | BitXor, Bool(_), Bool(_)));
            return Ok(if is_logical { Some(Bool(result == Some(Value::Int(1)))) } else { result });
        }
        Ok(Some(match (operator, left, right) {
            (Modulo, Str(_) | Bytes(_), _) => self.percent(left, right)?,
            // A union of types does what a tuple of them does, in `isinstance`.
            (BitOr, Class(_) | Tuple(_), Class(_) | Opaque(_) | Value::None)
            | (BitOr, Opaque(_) | Value::None, Class(_)) => {
                let class = |it| if it == Value::None { Builtin::None.value() } else { it };
                self.tuple([class(left), class(right)])?
            }
            (_, Opaque(_), _) | (_, _, Opaque(_)) => self.opaque_binary(operator, left, right)?,
            _ if left.is_abstract() || right.is_abstract() => {
                self.abstract_binary(operator, left, right)?
            }
            (Add, List(a), List(b)) if self.items(a).is_err() || self.items(b).is_err() => {
                let copy = List(self.allocate(self.heap.get(a).clone())?);
                self.extend(copy, right).map(|()| copy)?
            }
            (Add, List(a), List(b)) => self.list([&self.items(a)?[..], self.items(b)?].concat())?,
            (Add, Tuple(a), Tuple(b)) => {
                self.tuple([self.heap.tuple(a), self.heap.tuple(b)].concat())?
            }
            (Add, Str(a), Str(b)) | (Add, Bytes(a) | ByteArray(a), Bytes(b) | ByteArray(b)) => {
                self.text_like(left, [&self.units(a)?[..], &self.units(b)?].concat())?
            }
            (Multiply, _, _) if self.is_sequence(left) => self.repeated(left, right)?,
            (Multiply, _, _) if self.is_sequence(right) => self.repeated(right, left)?,
            (BitOr, Dict(a), Dict(_)) => {
                let merged = Dict(self.new_table(self.table(a)?.clone())?);
                self.extend(merged, right).map(|()| merged)?
            }
            (BitOr | BitAnd | BitXor | Subtract, _, _)
                if is_set(left) && is_set(right) || is_view(left) || is_view(right) =>
            {
                self.set_operation(operator, left, right)?
            }
            _ => return Ok(None),
        }))
    }

    fn repeated(&mut self, sequence: Value, count: Value) -> Eval<Value> {
        let count = self.small(count)?.max(0) as usize;
        let id = sequence.id().expect("a sequence is on the heap");
        if sequence.is_text() {
            let units = self.units(id)?;
            self.charge_units(units.len().saturating_mul(count))?;
            return self.text_like(sequence, units.repeat(count));
        }
        self.charge_values(self.items(id)?.len().saturating_mul(count))?;
        let items = self.items(id)?.repeat(count);
        if let Value::List(_) = sequence { self.list(items) } else { self.tuple(items) }
    }

    fn is_choosable(&self, id: Id) -> bool {
        matches!(self.heap.opaque(id).provenance, Provenance::Given | Provenance::Returned)
    }

    /// An opaque dividend stays opaque, since it may be an array, which can be divided by zero.
    fn opaque_binary(&mut self, operator: Operator, left: Value, right: Value) -> Eval<Value> {
        let fixed = [left, right]
            .into_iter()
            .find(|it| matches!(it, Value::Opaque(id) if !self.is_choosable(*id)));
        let dividend = Some(left).filter(|it| matches!(it, Value::Opaque(_)) && operator.divides());
        if let Some(Value::Opaque(id)) = fixed.or(dividend) {
            if operator.divides() && self.number(right).is_some_and(|it| it.is_zero()) {
                return self.give_up(Cause::Opaque, &self.heap.opaque(id).subject.clone());
            }
            let (left, right) = (self.identity_of(left), self.identity_of(right));
            return self.opaque_part(id, &format!("({left} {operator:?} {right})"));
        }
        let need = |it: &Self, other: Value| match (operator, it.datum(other)) {
            (Operator::Add, Datum::Other) => Need::Number,
            (Operator::Add | Operator::Subtract, datum) => Need::Like(datum),
            (Operator::Divide | Operator::Power, _) => Need::Number,
            _ => Need::Integer,
        };
        let left = self.shape(left, need(self, right))?;
        let right = self.shape(right, need(self, left))?;
        self.binary(operator, left, right)
    }

    #[inline]
    pub fn in_place(&mut self, operator: Operator, left: Value, right: Value) -> Eval<Value> {
        if let Value::Int(_) = left {
            return self.binary(operator, left, right);
        }
        match self.try_special(left, methods(operator)[2], right)? {
            Some(result) => Ok(result),
            None => self.builtin_in_place(operator, left, right),
        }
    }

    pub fn builtin_in_place(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Eval<Value> {
        use Operator::*;
        let target = self.plain(left);
        match (operator, target, self.plain(right)) {
            (Add, Value::List(_), _) | (BitOr, Value::Dict(_), _) => self.extend(target, right)?,
            (Add, Value::ByteArray(_), Value::Bytes(_) | Value::ByteArray(_)) => {
                self.extend(target, right)?
            }
            (BitOr, Value::Set(_), Value::Set(_) | Value::FrozenSet(_)) => {
                self.extend(target, right)?
            }
            (Multiply, Value::List(id) | Value::ByteArray(id), _)
            | (BitAnd | BitXor | Subtract, Value::Set(id), Value::Set(_) | Value::FrozenSet(_)) => {
                let result = self.binary(operator, target, self.plain(right))?;
                self.take_contents(id, result);
            }
            _ => return self.binary(operator, left, right),
        }
        Ok(left)
    }

    /// Gives a container the contents of a new one.
    pub fn take_contents(&mut self, id: Id, source: Value) {
        let Some(source) = source.id() else { return };
        match (
            std::mem::replace(self.heap.get_mut(source), Object::Forgotten),
            self.heap.get_mut(id),
        ) {
            (Object::Table(new), Object::Table(old)) => old.replace_contents(*new),
            (new, old) => *old = new,
        }
    }

    pub fn unary(&mut self, sign: Sign, operand: Value) -> Eval<Value> {
        let name = match sign {
            Sign::Plus => "__pos__",
            Sign::Minus => "__neg__",
            Sign::Invert => "__invert__",
        };
        if let Some(result) = self.invoke(operand, name, &[])? {
            return Ok(result);
        }
        let operand = self.shape(operand, Need::Integer)?;
        match (sign, self.number(operand)) {
            (Sign::Plus, Some(Number::Int(number))) => self.integer(number),
            (Sign::Minus, Some(Number::Int(number))) => self.integer(-number),
            (Sign::Invert, Some(Number::Int(number))) => self.integer(-number - Int::ONE),
            (Sign::Plus, Some(Number::Float(number))) => Ok(Value::Float(number)),
            (Sign::Minus, Some(Number::Float(number))) => Ok(Value::Float(-number)),
            (Sign::Minus, None) if operand.is_abstract() => {
                self.binary(Operator::Subtract, Value::Int(0), operand)
            }
            _ => self.mismatch(&[operand]),
        }
    }
}
