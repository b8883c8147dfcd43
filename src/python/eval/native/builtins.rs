//! The built-in functions that are not about numbers or texts.

use super::Arguments;
use crate::cfg::Operation;
use crate::python::eval::compile::Import;
use crate::python::eval::machine::{Eval, Machine, Stop, VAGUE, unsupported};
use crate::python::eval::memory::{Builtin, Object, Range, Value, View, Walk};
use crate::python::eval::ops::Number;
use crate::python::eval::{Cause, Need};
use crate::python::syntax::{Comparator, Operator};

/// CPython hashes an integer modulo 2^61 - 1, so one with fewer bits than this is its own hash.
const SMALL_HASH_BITS: u64 = 60;

/// A function whose only effect is output, such as `warnings.warn`.
pub fn nothing(_: &mut Machine, _: Arguments) -> Eval<Value> {
    Ok(Value::None)
}

/// It writes only to a `file` that the program made itself.
pub fn print(m: &mut Machine, [values, separator, end, file, ..]: Arguments) -> Eval<Value> {
    if let Value::Instance(_) = file {
        m.call_helper(
            "_print_to",
            &[file, values, separator.or(Value::None), end.or(Value::None)],
        )?;
    }
    Ok(Value::None)
}

pub fn unfollowed(m: &mut Machine, [passed, ..]: Arguments) -> Eval<Value> {
    let passed = m.collect(passed)?;
    m.call_unfollowed(m.caller_spelling("a call"), &passed)
}

/// No file has an empty name. Any other call is not followed.
pub fn open(m: &mut Machine, arguments @ [passed, ..]: Arguments) -> Eval<Value> {
    match m.collect(passed)?.first() {
        Some(Value::Str(id)) if m.heap.text(*id).is_empty() => m.raise(Builtin::FileNotFoundError),
        _ => unfollowed(m, arguments),
    }
}

pub fn import(m: &mut Machine, [name, _, _, members, ..]: Arguments) -> Eval<Value> {
    let (name, parts) = (m.rust_string(name)?, if m.truth(members)? { usize::MAX } else { 1 });
    let path = name.split('.').take(parts).map(Into::into).collect();
    let code = m.calls.last().ok_or(VAGUE)?.code.clone();
    m.import_now(&code, &Import { level: 0, path, member: None })
}

pub fn build_class(m: &mut Machine, [body, name, bases, keywords, ..]: Arguments) -> Eval<Value> {
    let Value::Function(body) = body else { return m.mismatch(&[body]) };
    let (bases, keywords) = (m.collect(bases)?, m.keywords_of(keywords)?);
    m.build_class(body, name, &bases, &keywords)
}

pub fn type_of(m: &mut Machine, [value, bases, namespace, ..]: Arguments) -> Eval<Value> {
    if namespace != Value::Unbound {
        return m.new_instance(Builtin::Class.id(), &[value, bases, namespace], &[]);
    }
    match m.class_of(value) {
        Some(class) if class != Builtin::Iterator.id() => Ok(Value::Class(class)),
        _ => Err(VAGUE),
    }
}

pub fn new_super(m: &mut Machine, [class, receiver, ..]: Arguments) -> Eval<Value> {
    m.allocate(Object::Pair([class, receiver])).map(Value::Super)
}

pub fn len(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    m.length(value)
}

pub fn bool(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    m.truth(value).map(Value::Bool)
}

pub fn isinstance(m: &mut Machine, [value, classes, ..]: Arguments) -> Eval<Value> {
    m.is_instance(value, classes).map(Value::Bool)
}

pub fn issubclass(m: &mut Machine, [class, classes, ..]: Arguments) -> Eval<Value> {
    m.is_derived(class, classes).map(Value::Bool)
}

pub fn callable(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    Ok(Value::Bool(match value {
        Value::Function(_) | Value::Native(_) | Value::Method(_) | Value::Class(_) => true,
        Value::Opaque(_) | Value::Vague(Builtin::Object) => return m.mismatch(&[value]),
        _ => m.special(value, "__call__").is_some(),
    }))
}

pub fn getattr(m: &mut Machine, [owner, name, default, ..]: Arguments) -> Eval<Value> {
    let name = m.symbol_of(name)?;
    match default {
        Value::Unbound => m.attribute(owner, name),
        _ => Ok(m.optional_attribute(owner, name)?.unwrap_or(default)),
    }
}

/// An opaque value is taken to have every attribute, and the witness says so.
pub fn hasattr(m: &mut Machine, [owner, name, ..]: Arguments) -> Eval<Value> {
    let name = m.symbol_of(name)?;
    let found = m.optional_attribute(owner, name)?;
    if let Some(Value::Opaque(_)) = found {
        if m.prover.is_busy() {
            return Err(Stop::Unknown(Cause::Opaque));
        }
        m.suppose(format!("`{}` is true", m.caller_spelling("hasattr")), m.span(), true);
    }
    Ok(Value::Bool(found.is_some()))
}

/// Without a value it is `delattr`.
pub fn setattr(m: &mut Machine, [owner, name, value, ..]: Arguments) -> Eval<Value> {
    let name = m.symbol_of(name)?;
    m.set_attribute(owner, name, value).map(|()| Value::None)
}

pub fn id(_: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    let is_ambiguous =
        matches!(value, Value::Str(_) | Value::Bytes(_) | Value::Big(_) | Value::View(..));
    Ok(value.id().filter(|_| !is_ambiguous).map_or(Value::Vague(Builtin::Int), Value::Address))
}

pub fn hash(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    match m.invoke(value, "__hash__", &[])? {
        Some(result) => builtin_hash(m, result),
        None => builtin_hash(m, value),
    }
}

/// Only the hash of a small integer is the same on every run.
pub fn builtin_hash(m: &mut Machine, value: Value) -> Eval<Value> {
    match (m.plain(value), m.number(value)) {
        (_, Some(Number::Int(number))) if number.bits() < SMALL_HASH_BITS => {
            m.integer(number).map(|it| if it == Value::Int(-1) { Value::Int(-2) } else { it })
        }
        (Value::Instance(id) | Value::Class(id), _) => Ok(Value::Address(id)),
        (plain, _) if plain.is_abstract() => Ok(Value::Vague(Builtin::Int)),
        (plain, _) => m.key(plain).map(|_| Value::Vague(Builtin::Int)),
    }
}

pub fn iter(m: &mut Machine, [source, sentinel, ..]: Arguments) -> Eval<Value> {
    if sentinel == Value::Unbound {
        m.iterate(source)
    } else {
        m.call_helper("_until", &[source, sentinel])
    }
}

pub fn next(m: &mut Machine, [iterator, default, ..]: Arguments) -> Eval<Value> {
    match (iterator, default) {
        (Value::Generator(id), Value::Unbound) => m.advance(id, Ok(Value::None)),
        (_, Value::Unbound) => {
            m.next(iterator)?.map_or_else(|| m.raise_with(Builtin::StopIteration, &[]), Ok)
        }
        _ => Ok(m.next(iterator)?.unwrap_or(default)),
    }
}

pub fn range(m: &mut Machine, [first, second, step, ..]: Arguments) -> Eval<Value> {
    let (start, stop) =
        if second == Value::Unbound { (Value::Int(0), first) } else { (first, second) };
    let range = Range { start: m.small(start)?, stop: m.small(stop)?, step: m.small_or(step, 1)? };
    if step != Value::Unbound {
        m.reach();
    }
    if range.step == 0 {
        return m.fault(Builtin::ValueError, Operation::Step);
    }
    m.allocate(Object::Range(range)).map(Value::Range)
}

pub fn slice(m: &mut Machine, [first, second, step, ..]: Arguments) -> Eval<Value> {
    let (start, stop) =
        if second == Value::Unbound { (Value::None, first) } else { (first, second) };
    m.allocate(Object::Items(vec![start, stop, step.or(Value::None)])).map(Value::Slice)
}

pub fn slice_indices(m: &mut Machine, [slice, length, ..]: Arguments) -> Eval<Value> {
    let (Value::Slice(slice), length @ 0..) = (slice, m.small(length)?) else { return Err(VAGUE) };
    let Range { start, stop, step } = m.indices(slice, length)?;
    m.tuple([start, stop, step].map(Value::Int))
}

pub fn enumerate(m: &mut Machine, [source, start, ..]: Arguments) -> Eval<Value> {
    let (iterator, start) = (m.iterate(source)?, m.small_or(start, 0)?);
    m.cursor(Walk::Enumerate, iterator, Value::Int(start), Value::None)
}

pub fn zip(m: &mut Machine, [sources, strict, ..]: Arguments) -> Eval<Value> {
    let iterators =
        m.collect(sources)?.into_iter().map(|it| m.iterate(it)).collect::<Eval<Vec<_>>>()?;
    let (iterators, is_strict) = (m.tuple(iterators)?, m.truth(strict)?);
    m.cursor(Walk::Zip, iterators, Value::None, Value::Bool(is_strict))
}

pub fn reversed(m: &mut Machine, [source, ..]: Arguments) -> Eval<Value> {
    let source = m.shape(source, Need::Items)?;
    if let Some(iterator) = m.invoke(source, "__reversed__", &[])? {
        return Ok(iterator);
    }
    let sequence = match m.plain(source) {
        Value::Dict(id) => m.collect(Value::View(View::Keys, id)).and_then(|it| m.tuple(it))?,
        view @ Value::View(..) => m.collect(view).and_then(|it| m.tuple(it))?,
        plain @ (Value::List(_) | Value::Tuple(_) | Value::Range(_)) => plain,
        plain if plain.is_text() => plain,
        _ if m.special(source, "__getitem__").is_some() => {
            let length = m.length(source)?;
            return m.call_helper("_by_falling_index", &[source, length]);
        }
        _ => return m.mismatch(&[source]),
    };
    let length = m.length(sequence)?;
    let last = m.binary(Operator::Subtract, length, Value::Int(1))?;
    m.cursor(Walk::Backward, sequence, last, Value::None)
}

pub fn any(m: &mut Machine, [source, ..]: Arguments) -> Eval<Value> {
    has_truth(m, source, true).map(Value::Bool)
}

pub fn all(m: &mut Machine, [source, ..]: Arguments) -> Eval<Value> {
    has_truth(m, source, false).map(|it| Value::Bool(!it))
}

fn has_truth(m: &mut Machine, source: Value, truth: bool) -> Eval<bool> {
    let source =
        if m.is_unordered(source) { m.members(source).and_then(|it| m.tuple(it))? } else { source };
    let iterator = m.iterate(source)?;
    while let Some(item) = m.next(iterator)? {
        m.charge(1)?;
        if m.truth(item)? == truth {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn sum(m: &mut Machine, [source, start, ..]: Arguments) -> Eval<Value> {
    let (items, start) = (m.members(source)?, start.or(Value::Int(0)));
    if m.is_unordered(source)
        && items.iter().any(|&it| !matches!(m.number(it), Some(Number::Int(_))))
    {
        return Err(Stop::Unknown(Cause::SetOrder));
    }
    if start.is_text() {
        return m.raise(Builtin::TypeError);
    }
    m.charge(items.len())?;
    items.into_iter().try_fold(start, |total, item| m.binary(Operator::Add, total, item))
}

pub fn max(m: &mut Machine, arguments: Arguments) -> Eval<Value> {
    extreme(m, Comparator::Greater, arguments)
}

pub fn min(m: &mut Machine, arguments: Arguments) -> Eval<Value> {
    extreme(m, Comparator::Less, arguments)
}

fn extreme(
    m: &mut Machine,
    better: Comparator,
    [given, key, default, ..]: Arguments,
) -> Eval<Value> {
    let (items, is_unordered) = match m.collect(given)?[..] {
        [] => return m.raise(Builtin::TypeError),
        [source] => {
            m.reach();
            (m.members(source)?, m.is_unordered(source))
        }
        _ if default != Value::Unbound => return m.raise(Builtin::TypeError),
        ref items => (items.to_vec(), false),
    };
    let (mut best, mut is_tied) = (None, false);
    for item in items {
        m.charge(1)?;
        let rank = key.given().map_or(Ok(item), |key| m.call(key, &[item]))?;
        match best {
            Some((_, leading)) if !m.holds(better, rank, leading)? => {
                is_tied |= is_unordered && !m.holds(better, leading, rank)?;
            }
            _ => (best, is_tied) = (Some((item, rank)), false),
        }
    }
    match best {
        _ if is_tied => Err(Stop::Unknown(Cause::SetOrder)),
        Some((item, _)) => Ok(item),
        None if default != Value::Unbound => Ok(default),
        None => m.fault(Builtin::ValueError, Operation::Empty),
    }
}

pub fn repr(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    m.repr(value)
}

pub fn ascii(m: &mut Machine, [value, ..]: Arguments) -> Eval<Value> {
    m.ascii(value)
}

pub fn format(m: &mut Machine, [value, specification, ..]: Arguments) -> Eval<Value> {
    let specification = if specification == Value::Unbound { m.string("")? } else { specification };
    m.format_field(value, None, specification)
}

/// A view of `bytes` does what the `bytes` do, for all that parsers ask of it.
pub fn memoryview(m: &mut Machine, [source, ..]: Arguments) -> Eval<Value> {
    match m.plain(source) {
        Value::Bytes(_) => m.call_helper("_MemoryView", &[source]),
        _ => unsupported("a view of this"),
    }
}
