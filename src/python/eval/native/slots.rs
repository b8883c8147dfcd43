//! The special methods of the built-in classes. Operators do not go through them: they serve
//! `super().__getitem__(key)`, `hasattr(x, "__len__")` and the like.

use super::Arguments;
use crate::python::eval::machine::{Eval, Machine, VAGUE};
use crate::python::eval::memory::{Builtin, Id, Value};
use crate::python::library::{Row, row};
use crate::python::syntax::{Comparator, Operator, Sign};

const SIZED: &[&str] = &[
    "tuple",
    "str",
    "bytes",
    "bytearray",
    "range",
    "dict",
    "set",
    "frozenset",
    "dict_keys",
    "dict_values",
    "dict_items",
];
const INDEXED: &[&str] = &["tuple", "str", "bytes", "bytearray", "range", "dict"];
const SEQUENCES: &[&str] = &["float", "list", "tuple", "str", "bytes", "bytearray"];
const SETS: &[&str] = &["set", "frozenset"];

macro_rules! binary {
    ($name:literal, $operator:ident, $types:expr) => {
        row($name)
            .shared_with($types)
            .runs("self, other", |m, [a, b, ..]| binary(m, Operator::$operator, a, b))
    };
    ($name:literal, $operator:ident, $types:expr, reflected) => {
        row($name)
            .shared_with($types)
            .runs("self, other", |m, [a, b, ..]| binary(m, Operator::$operator, b, a))
    };
}

macro_rules! comparison {
    ($name:literal, $comparator:ident) => {
        row($name).runs("self, other", |m, [a, b, ..]| compare(m, Comparator::$comparator, a, b))
    };
}

pub static ROWS: &[Row] = &[
    row("object.__new__").runs("class, *arguments, **keywords", new),
    row("object.__init__").runs("self, *arguments, **keywords", initialise),
    row("object.__init_subclass__").runs("cls", |_, _| Ok(Value::None)),
    row("object.__repr__").runs("self", |m, [it, ..]| m.builtin_repr(it)),
    row("object.__str__").runs("self", |m, [it, ..]| m.builtin_str(it)),
    row("object.__format__")
        .runs("self, format", |m, [it, format, ..]| m.builtin_format(it, format)),
    row("object.__hash__").runs("self", |m, [it, ..]| super::builtins::builtin_hash(m, it)),
    row("object.__getattribute__").runs("self, name", get_attribute),
    row("object.__setattr__").runs("self, name, value", set_attribute),
    row("object.__delattr__").runs("self, name", set_attribute),
    comparison!("object.__eq__", Equal),
    comparison!("object.__ne__", NotEqual),
    comparison!("object.__lt__", Less),
    comparison!("object.__le__", AtMost),
    comparison!("object.__gt__", Greater),
    comparison!("object.__ge__", AtLeast),
    row("type.__call__").runs("self, *arguments, **keywords", instantiate),
    row("type.__instancecheck__").runs("self, value", |m, [class, it, ..]| {
        let own = m.class_of(it).ok_or(VAGUE)?;
        m.test_subclass(own, class.id().ok_or(VAGUE)?).map(Value::Bool)
    }),
    row("type.__subclasscheck__").runs("self, class", |m, [class, other, ..]| {
        match (other, class) {
            (Value::Class(other), Value::Class(class)) => {
                m.test_subclass(other, class).map(Value::Bool)
            }
            _ => m.mismatch(&[other]),
        }
    }),
    row("BaseException.with_traceback").runs("self, traceback", |_, [it, ..]| Ok(it)),
    row("list.__len__").shared_with(SIZED).runs("self", |m, [it, ..]| m.length(payload(m, it)?)),
    row("list.__contains__")
        .shared_with(SIZED)
        .runs("self, item", |m, [it, item, ..]| m.contains(payload(m, it)?, item).map(Value::Bool)),
    row("list.__iter__").shared_with(SIZED).runs("self", iterate),
    row("iterator.__iter__").shared_with(&["generator"]).runs("self", iterate),
    row("list.__getitem__")
        .shared_with(INDEXED)
        .runs("self, index", |m, [it, index, ..]| m.builtin_item(it, index)),
    row("list.__setitem__")
        .shared_with(&["dict", "bytearray"])
        .runs("self, index, value", set_item),
    row("list.__delitem__").shared_with(&["dict", "bytearray"]).runs("self, index", set_item),
    row("list.__reversed__")
        .shared_with(&["range", "dict", "dict_keys", "dict_values", "dict_items"])
        .runs("self", |m, [it, ..]| m.call_helper("reversed", &[payload(m, it)?])),
    row("list.__iadd__")
        .runs("self, other", |m, [a, b, ..]| m.builtin_in_place(Operator::Add, a, b)),
    row("dict.__ior__")
        .shared_with(&["set"])
        .runs("self, other", |m, [a, b, ..]| m.builtin_in_place(Operator::BitOr, a, b)),
    row("iterator.__next__").shared_with(&["generator"]).runs("self", super::builtins::next),
    row("generator.send")
        .runs("self, value", |m, [it, value, ..]| m.advance(generator(it)?, Ok(value))),
    row("generator.throw").runs("self, exception", |m, [it, exception, ..]| {
        let exception = m.exception_from(exception)?;
        m.advance(generator(it)?, Err(exception))
    }),
    row("generator.close")
        .runs("self", |m, [it, ..]| m.close(generator(it)?).map(|()| Value::None)),
    row("function.__get__").runs("self, receiver, class?", |m, [it, receiver, ..]| {
        m.bind(it, receiver.given().unwrap_or(Value::Unbound), Builtin::Object.id())
    }),
    row("int.__bool__")
        .shared_with(&["float", "NoneType", "range"])
        .runs("self", |m, [it, ..]| m.truth(payload(m, it)?).map(Value::Bool)),
    row("int.__index__").runs("self", |m, [it, ..]| m.unary(Sign::Plus, payload(m, it)?)),
    row("int.__int__")
        .shared_with(&["float"])
        .runs("self", |m, [it, ..]| m.call(Builtin::Int.value(), &[payload(m, it)?])),
    row("int.__float__")
        .shared_with(&["float"])
        .runs("self", |m, [it, ..]| m.float(payload(m, it)?).map(Value::Float)),
    row("int.__abs__")
        .shared_with(&["float"])
        .runs("self", |m, [it, ..]| m.call_helper("abs", &[payload(m, it)?])),
    row("int.__neg__")
        .shared_with(&["float"])
        .runs("self", |m, [it, ..]| m.unary(Sign::Minus, payload(m, it)?)),
    binary!("int.__add__", Add, SEQUENCES),
    binary!("int.__radd__", Add, &["float"], reflected),
    binary!("int.__sub__", Subtract, &["float", "set", "frozenset"]),
    binary!("int.__rsub__", Subtract, &["float", "set", "frozenset"], reflected),
    binary!("int.__mul__", Multiply, SEQUENCES),
    binary!("int.__rmul__", Multiply, SEQUENCES, reflected),
    binary!("int.__truediv__", Divide, &["float"]),
    binary!("int.__rtruediv__", Divide, &["float"], reflected),
    binary!("int.__floordiv__", FloorDivide, &["float"]),
    binary!("int.__rfloordiv__", FloorDivide, &["float"], reflected),
    binary!("int.__mod__", Modulo, &["float", "str", "bytes"]),
    binary!("int.__rmod__", Modulo, &["float", "str", "bytes"], reflected),
    binary!("int.__pow__", Power, &["float"]),
    binary!("int.__rpow__", Power, &["float"], reflected),
    binary!("int.__lshift__", ShiftLeft, &[]),
    binary!("int.__rshift__", ShiftRight, &[]),
    binary!("int.__and__", BitAnd, SETS),
    binary!("int.__rand__", BitAnd, SETS, reflected),
    binary!("int.__or__", BitOr, &["set", "frozenset", "dict"]),
    binary!("int.__ror__", BitOr, &["set", "frozenset", "dict"], reflected),
    binary!("int.__xor__", BitXor, SETS),
    binary!("int.__rxor__", BitXor, SETS, reflected),
];

/// The built-in value within the receiver. Its own class's methods are not to be asked again.
fn payload(m: &Machine, receiver: Value) -> Eval<Value> {
    Some(m.plain(receiver)).filter(|it| !matches!(it, Value::Instance(_))).ok_or(VAGUE)
}

fn iterate(m: &mut Machine, [receiver, ..]: Arguments) -> Eval<Value> {
    m.iterate(payload(m, receiver)?)
}

fn generator(value: Value) -> Eval<Id> {
    if let Value::Generator(id) = value { Ok(id) } else { Err(VAGUE) }
}

/// An integer's own methods decline a float, which the operator would take.
fn is_declined(m: &Machine, a: Value, b: Value) -> bool {
    m.number(a).is_some()
        && matches!(m.plain(a), Value::Float(_)) != matches!(m.plain(b), Value::Float(_))
        && m.number(b).is_some()
}

fn binary(m: &mut Machine, operator: Operator, left: Value, right: Value) -> Eval<Value> {
    if is_declined(m, left, right) {
        return Err(VAGUE);
    }
    Ok(m.builtin_binary(operator, m.plain(left), m.plain(right))?.unwrap_or(Value::NotImplemented))
}

fn compare(m: &mut Machine, comparator: Comparator, left: Value, right: Value) -> Eval<Value> {
    if is_declined(m, left, right) {
        return Err(VAGUE);
    }
    let is_equality = matches!(comparator, Comparator::Equal | Comparator::NotEqual);
    let same = (is_equality && left == right).then_some(comparator == Comparator::Equal);
    let found = m.builtin_compare(comparator, m.plain(left), m.plain(right))?;
    Ok(found.or(same).map_or(Value::NotImplemented, Value::Bool))
}

fn new(m: &mut Machine, [class, arguments, keywords, ..]: Arguments) -> Eval<Value> {
    let Value::Class(class) = class else { return m.mismatch(&[class]) };
    let (arguments, keywords) = (m.collect(arguments)?, m.keywords_of(keywords)?);
    m.new_instance(class, &arguments, &keywords)
}

fn initialise(m: &mut Machine, [receiver, arguments, keywords, ..]: Arguments) -> Eval<Value> {
    let (arguments, keywords) = (m.collect(arguments)?, m.keywords_of(keywords)?);
    m.initialise(receiver, &arguments, &keywords).map(|()| Value::None)
}

fn instantiate(m: &mut Machine, [class, arguments, keywords, ..]: Arguments) -> Eval<Value> {
    let Value::Class(class) = class else { return m.mismatch(&[class]) };
    let (arguments, keywords) = (m.collect(arguments)?, m.keywords_of(keywords)?);
    m.instantiate(class, &arguments, &keywords)
}

fn get_attribute(m: &mut Machine, [receiver, name, ..]: Arguments) -> Eval<Value> {
    let name = m.symbol_of(name)?;
    m.own_attribute(receiver, name)?.map_or_else(|| m.raise(Builtin::AttributeError), Ok)
}

fn set_attribute(m: &mut Machine, [receiver, name, value, ..]: Arguments) -> Eval<Value> {
    let name = m.symbol_of(name)?;
    m.set_own_attribute(receiver, name, value).map(|()| Value::None)
}

fn set_item(m: &mut Machine, [receiver, index, value, ..]: Arguments) -> Eval<Value> {
    m.set_builtin_item(receiver, index, value).map(|()| Value::None)
}
