//! The module `_native`, from which the models take what Python cannot say.
//! `library/models/_native.pyi` describes each function.

use super::{Arguments, regex};
use crate::cfg::Operation;
use crate::python::eval::machine::{Eval, Machine, VAGUE};
use crate::python::eval::memory::{Builtin, Provenance, Value};
use crate::python::eval::{Answer, Datum, Need, Operands};
use crate::python::library::{Row, row};

pub static ROWS: &[Row] = &[
    row("_native.require_items").runs("has_items, class", require_items),
    row("_native.reach_pop").runs("", |m, _| {
        m.reach_from_model();
        Ok(Value::None)
    }),
    row("_native.draw").runs("count", draw),
    row("_native.drawn").runs("result", drawn),
    row("_native.unfollowed").runs("*passed", super::builtins::unfollowed),
    row("_native.unknown").runs("name", |m, [name, ..]| {
        let name = m.rust_string(name)?;
        m.opaque(name.into(), Provenance::Fixed)
    }),
    row("_native.is_loading").runs("", |m, _| Ok(Value::Bool(m.is_loading()))),
    row("_native.is_opaque")
        .runs("value", |_, [it, ..]| Ok(Value::Bool(matches!(it, Value::Opaque(_))))),
    row("_native.attributes").runs("owner", |m, [owner, ..]| {
        let entries: Vec<_> = m.attributes_mut(owner)?.clone().into_iter().collect();
        m.dict_of(&entries)
    }),
    row("_native.attribute").runs("owner, name", |m, [owner, name, ..]| {
        let name = m.symbol_of(name)?;
        let found = m.attributes_mut(owner)?.get(&name).copied();
        m.tuple(Vec::from_iter(found.filter(|it| *it != Value::Unbound)))
    }),
    row("_native.store").runs("owner, name, value?", store),
    row("_native.type_named").runs("name", |m, [name, ..]| {
        let name = m.rust_string(name)?;
        Builtin::ALL.iter().find(|it| it.name() == name).map(|it| it.value()).ok_or(VAGUE)
    }),
    row("_native.index").runs("value", |m, [it, ..]| match it.builtin_type() {
        Some(Builtin::Int) => Ok(it),
        _ => m.int(it).and_then(|it| m.integer(it)),
    }),
    row("_native.buffer").runs("value", |m, [it, ..]| {
        let source = m.invoke(it, "__bytes__", &[])?.unwrap_or(it);
        m.octets(source).and_then(|it| m.bytes(it))
    }),
    row("_native.members").runs("value", |m, [it, ..]| m.members(it).and_then(|it| m.list(it))),
    row("_native.class_of")
        .runs("value", |m, [it, ..]| m.class_of(it).map(Value::Class).ok_or(VAGUE)),
    row("_native.defines").runs("class, name", defines),
    row("_native.float_bits").runs("number, size", float_bits),
    row("_native.bits_float").runs("bits, size", bits_float),
    row("_native.regex_groups").runs("pattern, flags", regex::groups),
    row("_native.regex_search").runs("pattern, flags, text, start, end, mode", regex::search),
];

fn require_items(m: &mut Machine, [has_items, class, ..]: Arguments) -> Eval<Value> {
    m.reach_from_model();
    if m.truth(has_items)? {
        return Ok(Value::None);
    }
    let exception = m.new_exception(class.id().ok_or(VAGUE)?, &[Value::SOME_STR])?;
    Err(m.thrown(exception, Some(Operation::Empty), Operands::None))
}

/// Whatever the chooser says is brought into the range, so the draw is one that can happen.
fn draw(m: &mut Machine, [count, ..]: Arguments) -> Eval<Value> {
    let (count, subject) = (m.int(count)?, m.caller_spelling("random"));
    if count.is_one() {
        return Ok(Value::Int(0));
    }
    match m.ask(&subject, m.span(), Need::Integer)? {
        Answer::Value(Datum::Int(number)) if count.is_positive() && !m.prover.is_busy() => {
            m.integer(number.mod_floor(&count))
        }
        _ => Err(VAGUE),
    }
}

fn drawn(m: &mut Machine, [result, ..]: Arguments) -> Eval<Value> {
    let text = format!("`{}` gives {}", m.caller_spelling("random"), m.datum(result));
    m.suppose(text, m.span(), true);
    Ok(result)
}

fn defines(m: &mut Machine, [class, name, ..]: Arguments) -> Eval<Value> {
    let (Value::Class(class), name) = (class, m.symbol_of(name)?) else { return Err(VAGUE) };
    match m.find(class, name) {
        None if m.heap.class(class).is_open => Err(VAGUE),
        found => Ok(Value::Bool(found.is_some_and(|it| it.0 != Value::None))),
    }
}

fn store(m: &mut Machine, [owner, name, value, ..]: Arguments) -> Eval<Value> {
    let name = m.symbol_of(name)?;
    let attributes = m.attributes_mut(owner)?;
    let earlier = if value == Value::Unbound {
        attributes.shift_remove(&name)
    } else {
        attributes.insert(name, value)
    };
    Ok(Value::Bool(earlier.is_some()))
}

fn float_bits(m: &mut Machine, [number, size, ..]: Arguments) -> Eval<Value> {
    let number = m.float(number)?;
    let bits = match size {
        _ if number.is_nan() => return Err(VAGUE),
        Value::Int(4) if number.is_finite() != (number as f32).is_finite() => {
            return m.raise(Builtin::OverflowError);
        }
        Value::Int(4) => (number as f32).to_bits().into(),
        _ => number.to_bits(),
    };
    m.integer(num_bigint::BigInt::from(bits).into())
}

fn bits_float(m: &mut Machine, [bits, size, ..]: Arguments) -> Eval<Value> {
    let bits = u64::try_from(m.int(bits)?.to_big()).or(Err(VAGUE))?;
    Ok(Value::Float(if size == Value::Int(4) {
        f32::from_bits(bits as u32).into()
    } else {
        f64::from_bits(bits)
    }))
}
