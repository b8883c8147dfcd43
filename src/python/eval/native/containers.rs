//! Lists, tuples, dicts and sets. Lists share their methods with bytearrays.

use super::{Arguments, only};
use crate::cfg::Operation;
use crate::python::eval::Cause;
use crate::python::eval::machine::{Eval, Machine, Stop, VAGUE};
use crate::python::eval::memory::{Builtin, Id, Object, Value, View};
use crate::python::syntax::{Comparator, Operator};

fn done(result: Eval<()>) -> Eval<Value> {
    result.map(|()| Value::None)
}

fn items_of(m: &mut Machine, source: Value) -> Eval<Vec<Value>> {
    if source == Value::Unbound { Ok(Vec::new()) } else { m.collect(source) }
}

pub fn list(m: &mut Machine, [source, ..]: Arguments) -> Eval<Value> {
    match source {
        Value::List(_) => copy(m, only(&[source])),
        _ => items_of(m, source).and_then(|items| m.list(items)),
    }
}

pub fn tuple(m: &mut Machine, [source, ..]: Arguments) -> Eval<Value> {
    if let Value::Tuple(_) = source {
        Ok(source)
    } else {
        items_of(m, source).and_then(|items| m.tuple(items))
    }
}

pub fn dict(m: &mut Machine, [source, keywords, ..]: Arguments) -> Eval<Value> {
    let dict = m.empty_dict()?;
    update(m, only(&[dict, source, keywords])).map(|_| dict)
}

pub fn set(m: &mut Machine, [source, ..]: Arguments) -> Eval<Value> {
    let set = Value::Set(m.set_of(&[])?);
    if source == Value::Unbound { Ok(set) } else { m.extend(set, source).map(|()| set) }
}

pub fn frozenset(m: &mut Machine, arguments: Arguments) -> Eval<Value> {
    set(m, arguments)?.id().map(Value::FrozenSet).ok_or(VAGUE)
}

pub fn append(m: &mut Machine, [container, item, ..]: Arguments) -> Eval<Value> {
    done(m.add_to(container, item))
}

pub fn extend(m: &mut Machine, [container, source, ..]: Arguments) -> Eval<Value> {
    done(m.extend(container, source))
}

fn sequence(m: &mut Machine, value: Value) -> Eval<(Value, Id)> {
    match m.plain(value) {
        plain @ (Value::List(id) | Value::ByteArray(id)) => Ok((plain, id)),
        _ => m.mismatch(&[value]),
    }
}

pub fn insert(m: &mut Machine, [container, index, item, ..]: Arguments) -> Eval<Value> {
    let ((plain, id), index) = (sequence(m, container)?, m.small(index)?);
    let item = if plain.is_text() { Value::Int(m.byte(item)?.into()) } else { item };
    m.charge_shift(m.heap.get(id).size())?;
    let position = |length: usize| {
        if index < 0 {
            length.saturating_sub(index.unsigned_abs() as usize)
        } else {
            length.min(index as usize)
        }
    };
    match (m.heap.get_mut(id), item) {
        (Object::Items(items), _) => items.insert(position(items.len()), item),
        (Object::Text(text), Value::Int(byte)) => {
            let units = std::rc::Rc::make_mut(text);
            units.insert(position(units.len()), byte as u32);
        }
        (other, _) => *other = Object::Forgotten,
    }
    Ok(Value::None)
}

pub fn pop(m: &mut Machine, [container, index, ..]: Arguments) -> Eval<Value> {
    m.reach();
    let (plain, _) = sequence(m, container)?;
    m.take_out(plain, index.or(Value::Int(-1)), Operation::Pop)
}

pub fn remove(m: &mut Machine, [container, item, ..]: Arguments) -> Eval<Value> {
    let (plain, _) = sequence(m, container)?;
    let position = index(m, only(&[plain, item]))?;
    m.take_out(plain, position, Operation::Pop).map(|_| Value::None)
}

pub fn reverse(m: &mut Machine, [container, ..]: Arguments) -> Eval<Value> {
    let (plain, id) = sequence(m, container)?;
    m.charge_values(m.heap.get(id).size())?;
    done(if plain.is_text() {
        m.units_mut(id).map(|it| it.reverse())
    } else {
        m.items_mut(id).map(|it| it.reverse())
    })
}

pub fn clear(m: &mut Machine, [container, ..]: Arguments) -> Eval<Value> {
    match m.plain(container) {
        Value::List(id) => *m.heap.get_mut(id) = Object::Items(Vec::new()),
        Value::ByteArray(id) => *m.heap.get_mut(id) = Object::Text(Default::default()),
        Value::Dict(id) | Value::Set(id) => m.table_mut(id)?.clear(),
        _ => return m.mismatch(&[container]),
    }
    Ok(Value::None)
}

pub fn copy(m: &mut Machine, [container, ..]: Arguments) -> Eval<Value> {
    let (make, id): (fn(Id) -> Value, _) = match m.plain(container) {
        Value::List(id) => (Value::List, id),
        Value::ByteArray(id) => (Value::ByteArray, id),
        Value::Dict(id) => (Value::Dict, id),
        Value::Set(id) => (Value::Set, id),
        Value::FrozenSet(id) => (Value::FrozenSet, id),
        _ => return m.mismatch(&[container]),
    };
    let mut copy = m.heap.get(id).clone();
    if let Object::Table(table) = &mut copy {
        table.finger = 0;
    }
    m.allocate(copy).map(make)
}

pub fn index(m: &mut Machine, [container, wanted, start, stop, ..]: Arguments) -> Eval<Value> {
    m.note_search(container, wanted);
    let items = m.collect(m.plain(container))?;
    let (start, stop) = m.window(start, stop, items.len())?;
    for (position, &item) in items.iter().enumerate().take(stop).skip(start) {
        m.charge(1)?;
        if m.equal(item, wanted)? {
            return Ok(Value::count(position));
        }
    }
    m.raise(Builtin::ValueError)
}

pub fn count(m: &mut Machine, [container, wanted, ..]: Arguments) -> Eval<Value> {
    let items = m.collect(m.plain(container))?;
    m.charge(items.len())?;
    items
        .into_iter()
        .try_fold(0, |count, item| Ok(count + i64::from(m.equal(item, wanted)?)))
        .map(Value::Int)
}

pub fn get(m: &mut Machine, [dict, key, default, ..]: Arguments) -> Eval<Value> {
    m.note_search(key, dict);
    let id = m.dict_id(dict)?;
    Ok(m.lookup(id, key)?.unwrap_or(default.or(Value::None)))
}

pub fn setdefault(m: &mut Machine, [dict, key, default, ..]: Arguments) -> Eval<Value> {
    let (id, default) = (m.dict_id(dict)?, default.or(Value::None));
    m.lookup(id, key)?.map_or_else(|| m.insert(id, key, default).map(|()| default), Ok)
}

pub fn pop_key(m: &mut Machine, [dict, key, default, ..]: Arguments) -> Eval<Value> {
    let id = m.dict_id(dict)?;
    match m.remove(id, key)?.unwrap_or(default) {
        Value::Unbound => m.raise_with(Builtin::KeyError, &[key]),
        value => Ok(value),
    }
}

pub fn popitem(m: &mut Machine, [dict, ..]: Arguments) -> Eval<Value> {
    let id = m.dict_id(dict)?;
    let table = m.table_mut(id)?;
    match table.len().checked_sub(1).and_then(|last| table.remove(last)) {
        Some((key, value)) => m.tuple([key, value]),
        None => m.fault(Builtin::KeyError, Operation::Empty),
    }
}

pub fn update(m: &mut Machine, [dict, source, keywords, ..]: Arguments) -> Eval<Value> {
    done(
        [source, keywords]
            .into_iter()
            .filter(|it| *it != Value::Unbound)
            .try_for_each(|it| m.extend(dict, it)),
    )
}

pub fn fromkeys(m: &mut Machine, [class, keys, value, ..]: Arguments) -> Eval<Value> {
    let dict = m.call(class, &[])?;
    m.collect(keys)?
        .into_iter()
        .try_for_each(|key| m.set_item(dict, key, value.or(Value::None)))
        .map(|()| dict)
}

pub fn keys(m: &mut Machine, [dict, ..]: Arguments) -> Eval<Value> {
    m.dict_id(dict).map(|id| Value::View(View::Keys, id))
}

pub fn values(m: &mut Machine, [dict, ..]: Arguments) -> Eval<Value> {
    m.dict_id(dict).map(|id| Value::View(View::Values, id))
}

pub fn items(m: &mut Machine, [dict, ..]: Arguments) -> Eval<Value> {
    m.dict_id(dict).map(|id| Value::View(View::Items, id))
}

fn set_id(m: &mut Machine, set: Value) -> Eval<Id> {
    if let Value::Set(id) = m.plain(set) { Ok(id) } else { m.mismatch(&[set]) }
}

pub fn discard(m: &mut Machine, [set, member, ..]: Arguments) -> Eval<Value> {
    let id = set_id(m, set)?;
    m.remove(id, member).map(|_| Value::None)
}

pub fn remove_member(m: &mut Machine, [set, member, ..]: Arguments) -> Eval<Value> {
    let id = set_id(m, set)?;
    m.remove(id, member)?.map_or_else(|| m.raise_with(Builtin::KeyError, &[member]), Ok)
}

/// CPython looks for a member from the slot at which it last stopped.
pub fn pop_member(m: &mut Machine, [set, ..]: Arguments) -> Eval<Value> {
    let id = set_id(m, set)?;
    m.charge_values(m.table(id)?.len())?;
    let table = m.table_mut(id)?;
    let members = table.set_order().ok_or(Stop::Unknown(Cause::SetOrder))?;
    let slot = |member: Value| if let Value::Int(number) = member { Some(number) } else { None };
    if members.len() > 1 && members.iter().any(|&it| slot(it).is_none()) {
        return Err(Stop::Unknown(Cause::SetOrder));
    }
    let found = members.iter().find(|&&it| slot(it) >= Some(table.finger)).or(members.first());
    let Some(&member) = found else { return m.raise(Builtin::KeyError) };
    table.finger = slot(member).unwrap_or_default().saturating_add(1);
    m.remove(id, member).map(|_| member)
}

/// `union` and its like.
pub fn combined<const OPERATOR: char>(
    m: &mut Machine,
    arguments @ [_, others, ..]: Arguments,
) -> Eval<Value> {
    let operator = match OPERATOR {
        '|' => Operator::BitOr,
        '&' => Operator::BitAnd,
        '^' => Operator::BitXor,
        _ => Operator::Subtract,
    };
    let first = copy(m, arguments)?;
    m.collect(others)?
        .into_iter()
        .try_fold(first, |result, other| m.set_operation(operator, result, other))
}

/// `intersection_update` and its like.
pub fn combine<const OPERATOR: char>(
    m: &mut Machine,
    arguments @ [set, others, ..]: Arguments,
) -> Eval<Value> {
    let id = set_id(m, set)?;
    if OPERATOR == '|' {
        return done(m.collect(others)?.into_iter().try_for_each(|other| m.extend(set, other)));
    }
    let result = combined::<OPERATOR>(m, arguments)?;
    m.take_contents(id, result);
    Ok(Value::None)
}

pub fn issubset(m: &mut Machine, [own, other, ..]: Arguments) -> Eval<Value> {
    let other = set(m, only(&[other]))?;
    m.compare(Comparator::AtMost, m.plain(own), other)
}

pub fn issuperset(m: &mut Machine, [own, other, ..]: Arguments) -> Eval<Value> {
    let other = set(m, only(&[other]))?;
    m.compare(Comparator::AtLeast, m.plain(own), other)
}

pub fn isdisjoint(m: &mut Machine, [own, other, ..]: Arguments) -> Eval<Value> {
    let shared = m.set_operation(Operator::BitAnd, own, other)?;
    m.truth(shared).map(|it| Value::Bool(!it))
}
