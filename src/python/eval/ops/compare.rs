//! Comparisons, identity and membership.

use std::cmp::Ordering;
use std::rc::Rc;

use super::Number;
use crate::python::eval::machine::{Eval, Machine, VAGUE, unsupported};
use crate::python::eval::memory::{Builtin, Id, Provenance, Value, View};
use crate::python::eval::{Datum, Need};
use crate::python::syntax::Comparator::{self, *};

/// CPython keeps one object for each of these integers.
const SHARED_INTEGERS: std::ops::RangeInclusive<i64> = -5..=256;

/// Whether an order satisfies the comparator. Values with no order are only unequal.
fn holds(comparator: Comparator, order: Option<Ordering>) -> bool {
    order.map_or(comparator == NotEqual, |order| match comparator {
        Less => order.is_lt(),
        AtMost => order.is_le(),
        Greater => order.is_gt(),
        AtLeast => order.is_ge(),
        NotEqual => order.is_ne(),
        _ => order.is_eq(),
    })
}

/// The special method, and the comparator with its operands exchanged.
fn method(comparator: Comparator) -> (&'static str, Comparator) {
    match comparator {
        Less => ("__lt__", Greater),
        AtMost => ("__le__", AtLeast),
        Greater => ("__gt__", Less),
        AtLeast => ("__ge__", AtMost),
        NotEqual => ("__ne__", NotEqual),
        _ => ("__eq__", Equal),
    }
}

impl Machine<'_> {
    #[inline]
    pub fn compare(&mut self, comparator: Comparator, left: Value, right: Value) -> Eval<Value> {
        match (comparator, left, right) {
            (Is | IsNot, ..) => {
                self.is_identical(left, right).map(|it| Value::Bool(it == (comparator == Is)))
            }
            (In | NotIn, ..) => {
                self.contains(right, left).map(|it| Value::Bool(it == (comparator == In)))
            }
            (_, Value::Int(a), Value::Int(b)) => {
                Ok(Value::Bool(holds(comparator, Some(a.cmp(&b)))))
            }
            _ => self.rich_compare(comparator, self.shaped(left), self.shaped(right)),
        }
    }

    pub fn holds(&mut self, comparator: Comparator, left: Value, right: Value) -> Eval<bool> {
        self.compare(comparator, left, right).and_then(|it| self.truth(it))
    }

    /// Equality as containers test it: an object is taken to equal itself.
    pub fn equal(&mut self, left: Value, right: Value) -> Eval<bool> {
        match (left, right) {
            (Value::Float(a), Value::Float(b)) if a.is_nan() && b.is_nan() => {
                unsupported("the identity of a NaN")
            }
            _ if left == right && !left.is_abstract() => Ok(true),
            _ => self.holds(Equal, left, right),
        }
    }

    fn rich_compare(&mut self, comparator: Comparator, left: Value, right: Value) -> Eval<Value> {
        let mut sides = [(comparator, left, right), (method(comparator).1, right, left)];
        if right.is_instance_or_class() && self.is_more_derived(right, left) {
            sides.reverse();
        }
        for (comparator, own, other) in sides {
            let result = match self.special(own, method(comparator).0) {
                Some(_) => self.try_special(own, method(comparator).0, other)?,
                None if comparator == NotEqual
                    && self.special(own, "__eq__").is_some()
                    && self.plain(own) == own =>
                {
                    let equal = self.try_special(own, "__eq__", other)?;
                    equal.map(|it| self.truth(it)).transpose()?.map(|it| Value::Bool(!it))
                }
                None => self
                    .builtin_compare(comparator, self.plain(own), self.plain(other))?
                    .map(Value::Bool),
            };
            if let Some(result) = result {
                return Ok(result);
            }
        }
        match comparator {
            Equal | NotEqual => Ok(Value::Bool((left == right) == (comparator == Equal))),
            _ => self.mismatch(&[left, right]),
        }
    }

    /// `None` if these types are not compared with each other.
    pub fn builtin_compare(
        &mut self,
        comparator: Comparator,
        left: Value,
        right: Value,
    ) -> Eval<Option<bool>> {
        use Value::*;
        let is_equality = matches!(comparator, Equal | NotEqual);
        let is_set = |it| {
            matches!(it, Set(_) | FrozenSet(_) | View(self::View::Keys | self::View::Items, _))
        };
        let when_equal = |is_equal: bool| is_equal.then_some(Ordering::Equal);
        let order = match (left, right) {
            (Str(a), Str(b)) | (Bytes(a) | ByteArray(a), Bytes(b) | ByteArray(b)) => {
                let (a, b) = (self.units(a)?, self.units(b)?);
                self.charge_units(a.len().min(b.len()))?;
                Some(a.cmp(&b))
            }
            _ if let (Some(a), Some(b)) = (self.number(left), self.number(right)) => a.compare(&b),
            (Opaque(id), None) | (None, Opaque(id)) if is_equality => {
                when_equal(self.opaque_is_none(id)?)
            }
            (Opaque(_), _) | (_, Opaque(_)) => {
                return self.opaque_compare(comparator, left, right).map(Some);
            }
            _ if left.is_abstract() || right.is_abstract() => {
                return self.abstract_compare(comparator, left, right).map(Some);
            }
            (List(a), List(b)) | (Tuple(a), Tuple(b)) | (Slice(a), Slice(b)) => {
                let checks_length = is_equality && matches!(left, List(_));
                return self
                    .nested(|it| it.compare_items(comparator, a, b, checks_length))
                    .map(Some);
            }
            _ if is_set(left) && is_set(right) => self.nested(|it| it.compare_sets(left, right))?,
            (Dict(a), Dict(b)) if is_equality => {
                when_equal(self.nested(|it| it.are_equal_dicts(a, b))?)
            }
            (Range(a), Range(b)) if is_equality => {
                let ends = |it: crate::python::eval::memory::Range| {
                    (it.len() > 0).then(|| (it.len(), it.start, it.at(it.len() - 1)))
                };
                when_equal(ends(self.heap.range(a)) == ends(self.heap.range(b)))
            }
            (Method(a), Method(b)) if is_equality => {
                when_equal(self.heap.pair(a) == self.heap.pair(b))
            }
            (Address(_), Address(_)) if is_equality => when_equal(left == right),
            (Address(_), _) | (_, Address(_)) => return Err(VAGUE),
            _ => return Ok(Option::None),
        };
        Ok(Some(holds(comparator, order)))
    }

    fn opaque_compare(&mut self, comparator: Comparator, left: Value, right: Value) -> Eval<bool> {
        let need = |it: &Self, other| match it.datum(other) {
            Datum::Other => Need::Integer,
            datum => Need::Like(datum),
        };
        let is_data =
            |it: &Self, value| matches!(value, Value::Opaque(_)) || it.datum(value) != Datum::Other;
        if !is_data(self, left) || !is_data(self, right) {
            return self.mismatch(&[left, right]);
        }
        let left = self.shape(left, need(self, right))?;
        let right = self.shape(right, need(self, left))?;
        self.holds(comparator, left, right)
    }

    fn compare_items(
        &mut self,
        comparator: Comparator,
        a: Id,
        b: Id,
        checks_length: bool,
    ) -> Eval<bool> {
        if checks_length && self.items(a)?.len() != self.items(b)?.len() {
            return Ok(comparator == NotEqual);
        }
        let mut position = 0;
        while let (Some(&x), Some(&y)) =
            (self.items(a)?.get(position), self.items(b)?.get(position))
        {
            self.charge(1)?;
            if !self.equal(x, y)? {
                let is_equality = matches!(comparator, Equal | NotEqual);
                return if is_equality {
                    Ok(comparator == NotEqual)
                } else {
                    self.holds(comparator, x, y)
                };
            }
            position += 1;
        }
        Ok(holds(comparator, Some(self.items(a)?.len().cmp(&self.items(b)?.len()))))
    }

    fn compare_sets(&mut self, left: Value, right: Value) -> Eval<Option<Ordering>> {
        let (a, b) = (self.members(left)?, self.members(right)?);
        let (smaller, larger) = if a.len() <= b.len() { (&a, right) } else { (&b, left) };
        for &member in smaller {
            if !self.contains(larger, member)? {
                return Ok(None);
            }
        }
        Ok(Some(a.len().cmp(&b.len())))
    }

    fn are_equal_dicts(&mut self, a: Id, b: Id) -> Eval<bool> {
        if self.table(a)?.len() != self.table(b)?.len() {
            return Ok(false);
        }
        for (key, value) in self.entries(a)? {
            match self.lookup(b, key)? {
                Some(other) if self.equal(value, other)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Whether two equal numbers, strings or tuples are one object is CPython's own choice.
    fn is_identical(&mut self, left: Value, right: Value) -> Eval<bool> {
        use Value::*;
        if matches!(left, Opaque(_)) && left == right {
            return Ok(true);
        }
        let (left, right) = (self.shaped(left), self.shaped(right));
        let is_ambiguous = match (left, right) {
            (Opaque(id), None) | (None, Opaque(id)) => return self.opaque_is_none(id),
            (Opaque(_), Bool(_)) | (Bool(_), Opaque(_)) => {
                let like = Need::Like(Datum::Bool(true));
                return Ok(self.shape(left, like.clone())? == self.shape(right, like)?);
            }
            // An argument of the witness is taken not to be one of the program's own objects.
            (Opaque(id), Instance(_)) | (Instance(_), Opaque(id))
                if self.heap.opaque(id).provenance == Provenance::Given =>
            {
                false
            }
            (Opaque(_), _) | (_, Opaque(_)) => return self.mismatch(&[left, right]),
            (Vague(Builtin::Object), _) | (_, Vague(Builtin::Object)) => true,
            _ if left.is_abstract() || right.is_abstract() => {
                left.builtin_type() == right.builtin_type()
            }
            (Int(a), Int(b)) => a == b && !SHARED_INTEGERS.contains(&a),
            (Float(a), Float(b)) => a.to_bits() == b.to_bits(),
            _ if left == right => matches!(left, View(..) | Address(_)),
            (Str(a), Str(b)) | (Bytes(a), Bytes(b))
                if Rc::ptr_eq(self.heap.text(a), self.heap.text(b)) =>
            {
                return Ok(true);
            }
            (Str(_), Str(_)) | (Bytes(_), Bytes(_)) | (Big(_), Big(_)) => {
                self.equal(left, right)?
            }
            (Tuple(a), Tuple(b)) if self.heap.tuple(a).is_empty() => {
                return Ok(self.heap.tuple(b).is_empty());
            }
            (Tuple(_), Tuple(_)) => self.datum(left) == self.datum(right),
            _ => false,
        };
        if is_ambiguous { Err(VAGUE) } else { Ok(left == right) }
    }

    pub fn contains(&mut self, container: Value, item: Value) -> Eval<bool> {
        if let Some(answer) = self.invoke(container, "__contains__", &[item])? {
            return self.truth(answer);
        }
        match self.plain(container) {
            Value::Opaque(id) => {
                let answer = self.opaque_part(id, &format!(" has {}", self.identity_of(item)))?;
                self.truth(answer)
            }
            Value::Dict(id) | Value::View(View::Keys, id) => Ok(self.lookup(id, item)?.is_some()),
            Value::Set(id) | Value::FrozenSet(id) => {
                let item =
                    if let Value::Set(inner) = item { Value::FrozenSet(inner) } else { item };
                Ok(self.lookup(id, item)?.is_some())
            }
            text if text.is_text() => {
                let (whole, part) = (self.units_like(text, text)?, self.needle(text, item)?);
                Ok(self.find_units(&whole, &part, false)?.is_some())
            }
            Value::Range(id) if let Some(Number::Int(number)) = self.number(item) => {
                Ok(number.to_i64().and_then(|it| self.heap.range(id).position(it)).is_some())
            }
            plain => {
                let iterator = self.iterate(plain)?;
                while let Some(other) = self.next(iterator)? {
                    self.charge(1)?;
                    if self.equal(other, item)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    /// A spelling that is the same for the same key.
    pub fn identity_of(&self, value: Value) -> String {
        match self.datum(value) {
            Datum::Other if value.is_abstract() => format!("{:?}", self.heap.next_id()),
            Datum::Other => format!("{value:?}"),
            datum => datum.to_string(),
        }
    }
}
