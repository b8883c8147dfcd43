//! `sorted` and `list.sort`.

use super::Arguments;
use crate::python::eval::Cause;
use crate::python::eval::machine::{Eval, Machine, Stop, unsupported};
use crate::python::eval::memory::Value;
use crate::python::syntax::Comparator;

/// An item with the key that it is sorted by, key first.
type Ranked = (Value, Value);

pub fn sorted(m: &mut Machine, [source, _, key, reverse, ..]: Arguments) -> Eval<Value> {
    let items = m.members(source)?;
    let ranked = sort(m, items, key, reverse)?;
    if m.is_unordered(source) {
        let order = if m.truth(reverse)? { Comparator::Greater } else { Comparator::Less };
        for pair in ranked.windows(2) {
            if !m.holds(order, pair[0].0, pair[1].0)? {
                return Err(Stop::Unknown(Cause::SetOrder));
            }
        }
    }
    m.list(ranked.into_iter().map(|it| it.1).collect())
}

pub fn sort_list(m: &mut Machine, [list, _, key, reverse, ..]: Arguments) -> Eval<Value> {
    let id = m.list_id(list)?;
    // As in CPython, the list is empty meanwhile.
    let items = std::mem::take(m.items_mut(id)?);
    match sort(m, items, key, reverse) {
        Ok(ranked) if m.items(id)?.is_empty() => {
            *m.items_mut(id)? = ranked.into_iter().map(|it| it.1).collect()
        }
        Ok(_) => return unsupported("a list that changes while it is sorted"),
        Err(stop) => {
            m.forget(list);
            return Err(stop);
        }
    }
    Ok(Value::None)
}

/// For a short list these are CPython's own comparisons, so even a partial order comes out alike.
fn sort(m: &mut Machine, items: Vec<Value>, key: Value, reverse: Value) -> Eval<Vec<Ranked>> {
    let is_reversed = m.truth(reverse)?;
    let rank = |item| Ok((key.given().map_or(Ok(item), |key| m.call(key, &[item]))?, item));
    let mut ranked = items.into_iter().map(rank).collect::<Eval<Vec<_>>>()?;
    if is_reversed {
        ranked.reverse();
    }
    for next in first_run(m, &mut ranked)?..ranked.len() {
        let (mut low, mut high) = (0, next);
        while low < high {
            let middle = low + (high - low) / 2;
            if is_before(m, ranked[next], ranked[middle])? {
                high = middle
            } else {
                low = middle + 1
            }
        }
        m.charge_shift(next - low)?;
        ranked[low..=next].rotate_right(1);
    }
    if is_reversed {
        ranked.reverse();
    }
    Ok(ranked)
}

fn is_before(m: &mut Machine, a: Ranked, b: Ranked) -> Eval<bool> {
    m.charge(1)?;
    m.holds(Comparator::Less, a.0, b.0)
}

/// The length of the sorted run at the start. One that strictly descends is turned round.
fn first_run(m: &mut Machine, ranked: &mut [Ranked]) -> Eval<usize> {
    let [first, second, ..] = *ranked else { return Ok(ranked.len()) };
    let (descends, mut length) = (is_before(m, second, first)?, 2);
    while length < ranked.len() && is_before(m, ranked[length], ranked[length - 1])? == descends {
        length += 1;
    }
    if descends {
        ranked[..length].reverse();
    }
    Ok(length)
}
