//! Compares the states before and after a round, and widens the later one where they differ.
//!
//! An object that is older than the proof is anchored: anything may refer to it, so it can only
//! stand for itself. A younger one can be reached only from the frame and from anchored objects
//! that have changed. The younger ones are matched one to one, by a walk from those roots.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::growing::TUPLE_LEVELS;
use super::integers::{affine, widen_integer};
use crate::python::eval::machine::{Eval, Machine, VAGUE};
use crate::python::eval::memory::{Builtin, GrowingList, Id, Mark, Object, Value};

/// How many of the last items of a growing list are kept apart from the others.
const TOP_ITEMS: usize = 4;

struct Widening<'m, 'a> {
    machine: &'m mut Machine<'a>,
    first: Mark,
    /// The objects that changed in this round, as they were at its start.
    earlier: FxHashMap<Id, Object>,
    partners: FxHashMap<Id, Id>,
    matched: FxHashSet<Id>,
    pending: Vec<(Id, Id)>,
    is_stable: bool,
}

impl Machine<'_> {
    /// Whether the state before the round already covered the one after it.
    pub(super) fn widen(
        &mut self,
        before: &[Value],
        base: usize,
        first: Mark,
        round: Mark,
    ) -> Eval<bool> {
        if self.stack.len() != base + before.len() {
            return Err(VAGUE);
        }
        let earlier = self.heap.changes(round).map(|(id, object)| (id, object.clone())).collect();
        let mut roots: Vec<_> =
            self.heap.changes(first).map(|it| it.0).filter(|&id| first.precedes(id)).collect();
        roots.sort_unstable();
        roots.dedup();
        let pending = roots.into_iter().map(|id| (id, id)).collect();
        let (partners, matched) = Default::default();
        let mut widening =
            Widening { machine: self, first, earlier, partners, matched, pending, is_stable: true };
        for (offset, &old) in before.iter().enumerate() {
            let new = widening.machine.stack[base + offset];
            widening.machine.stack[base + offset] = widening.value(old, new);
        }
        while let Some((old, new)) = widening.pending.pop() {
            widening.object(old, new)?;
        }
        Ok(widening.is_stable)
    }
}

impl Widening<'_, '_> {
    fn old(&self, id: Id) -> &Object {
        self.earlier.get(&id).unwrap_or_else(|| self.machine.heap.get(id))
    }

    /// The widened value for a place that held `old` and now holds `new`.
    fn value(&mut self, old: Value, new: Value) -> Value {
        let heap = &self.machine.heap;
        match (old, new) {
            (Value::Turns(_), _) | (_, Value::Turns(_)) => return new,
            (Value::Vague(kind), _)
                if new != Value::Unbound
                    && (kind == Builtin::Object || new.builtin_type() == Some(kind)) =>
            {
                return old;
            }
            (Value::Big(a), Value::Big(b)) if matches!((heap.get(a), heap.get(b)), (Object::Big(a), Object::Big(b)) if a == b) =>
            {
                return new;
            }
            _ if let Some((wider, is_stable)) = widen_integer(old, new) => {
                self.is_stable &= is_stable;
                return wider;
            }
            (Value::Str(_) | Value::Bytes(_), _) | (_, Value::Str(_) | Value::Bytes(_)) => {}
            _ if let (Some(a), Some(b)) = (old.id(), new.id()) => {
                if old.builtin_type() == new.builtin_type()
                    && std::mem::discriminant(&old) == std::mem::discriminant(&new)
                    && self.pair(a, b, new)
                {
                    return new;
                }
                self.is_stable = false;
                return if matches!((old, new), (Value::Tuple(_), Value::Tuple(_))) {
                    Value::Vague(Builtin::Tuple)
                } else {
                    Value::ANYTHING
                };
            }
            _ => {}
        }
        if self.machine.is_same_constant(old, new, 0) {
            return new;
        }
        self.is_stable = false;
        // What was unbound or `None` has probably just had its first value.
        if matches!(old, Value::Unbound | Value::None) || new == Value::Unbound {
            new
        } else {
            self.machine.join(old, new)
        }
    }

    /// Matches two objects, if they can stand for each other.
    fn pair(&mut self, old: Id, new: Id, value: Value) -> bool {
        let is_anchored = self.first.precedes(old) || self.first.precedes(new);
        let fits = is_similar(self.old(old), self.machine.heap.get(new));
        // The identity of these is never known, so only their contents count.
        if matches!(value, Value::Tuple(_) | Value::Slice(_) | Value::Range(_) | Value::Method(_)) {
            if fits && (old != new || !is_anchored) && !self.matched.contains(&new) {
                self.matched.insert(new);
                self.partners.entry(old).or_insert(new);
                self.pending.push((old, new));
                return true;
            }
            return old == new && is_anchored || self.partners.get(&old) == Some(&new);
        }
        if is_anchored {
            // A young object takes the place of an anchored one only after another round.
            self.is_stable &= old == new;
            if old == new || self.first.precedes(new) || !self.first.precedes(old) {
                return old == new;
            }
        }
        if let Some(partner) = self.partners.get(&old) {
            return *partner == new;
        }
        if !(fits || value.is_mutable_container()) || !self.matched.insert(new) {
            return false;
        }
        self.partners.insert(old, new);
        self.pending.push((old, new));
        true
    }

    fn object(&mut self, old: Id, new: Id) -> Eval<()> {
        let (mut before, mut after) = (self.old(old).clone(), self.machine.heap.get(new).clone());
        self.machine.charge(1)?;
        self.machine.charge_values(before.size() + after.size())?;
        if let (Object::GrowingList(before), Object::GrowingList(after)) = (&before, &mut after) {
            // The items that were added join those that are known only as a whole.
            let extra: Vec<_> =
                after.top.drain(..after.top.len().saturating_sub(before.top.len())).collect();
            after.summary =
                extra.into_iter().fold(after.summary, |all, item| self.machine.join(all, item));
        }
        if is_similar(&before, &after) {
            let mut olds = Vec::new();
            before.each_value(&mut |value| olds.push(*value));
            let mut olds = olds.into_iter();
            after.each_value(&mut |value| {
                *value = self.value(olds.next().unwrap_or(Value::Unbound), *value)
            });
        } else {
            self.is_stable &= matches!(before, Object::Forgotten);
            after = self.reshaped(&before, after)?;
        }
        // The earlier version may still be wanted, as the partner of another object.
        let replaced = std::mem::replace(self.machine.heap.get_mut(new), after);
        self.earlier.entry(new).or_insert(replaced);
        Ok(())
    }

    /// What covers an object whose form has changed.
    fn reshaped(&self, before: &Object, after: Object) -> Eval<Object> {
        Ok(match (before, &after) {
            (Object::Items(old), Object::Items(new)) if new.len() > old.len() => {
                let is_same = |(a, b): &(&Value, &Value)| {
                    self.machine.is_same_constant(**a, **b, TUPLE_LEVELS)
                };
                let kept = old
                    .iter()
                    .rev()
                    .zip(new.iter().rev())
                    .take(TOP_ITEMS)
                    .take_while(is_same)
                    .count();
                let (below, top) = new.split_at(new.len() - kept);
                let summary = below
                    .iter()
                    .copied()
                    .reduce(|a, b| self.machine.join(a, b))
                    .unwrap_or(Value::ANYTHING);
                let length = affine(new.len() as i128, (new.len() - old.len()) as i128);
                Object::GrowingList(Box::new(GrowingList { length, summary, top: top.to_vec() }))
            }
            (Object::Items(_) | Object::GrowingList(_), Object::GrowingList(_)) => after,
            (
                _,
                Object::Items(_)
                | Object::Table(_)
                | Object::Text(_)
                | Object::GrowingList(_)
                | Object::Forgotten,
            ) => Object::Forgotten,
            (Object::Instance(_) | Object::Opaque(_) | Object::Module(_), _) => after,
            _ => return Err(VAGUE),
        })
    }
}

/// Whether two objects are the same in all but the values that `each_value` visits.
fn is_similar(old: &Object, new: &Object) -> bool {
    use Object::*;
    match (old, new) {
        (Text(a), Text(b)) => a == b,
        (Items(a), Items(b)) => a.len() == b.len(),
        (Pair(_), Pair(_)) | (Forgotten, Forgotten) => true,
        (Range(a), Range(b)) => a == b,
        (Table(a), Table(b)) => {
            let is_same_key = |(a, b): (Value, Value)| {
                a == b || a.builtin_type().is_some() && a.builtin_type() == b.builtin_type()
            };
            let are_same =
                a.entries.keys().eq(b.entries.keys()) && a.keys().zip(b.keys()).all(is_same_key);
            are_same
                && (a.slots_needed, a.finger) == (b.slots_needed, b.finger)
                && (!a.has_custom_keys || a.keys().eq(b.keys()))
        }
        (Instance(a), Instance(b)) => {
            a.class == b.class && a.attributes.keys().eq(b.attributes.keys())
        }
        (Class(a), Class(b)) => a.mro == b.mro && a.attributes.keys().eq(b.attributes.keys()),
        (Function(a), Function(b)) => {
            Rc::ptr_eq(&a.prototype, &b.prototype) && a.attributes.keys().eq(b.attributes.keys())
        }
        (Module(a), Module(b)) => a.place == b.place && a.names.keys().eq(b.names.keys()),
        (Generator(a), Generator(b)) => {
            Rc::ptr_eq(&a.code, &b.code) && a.state == b.state && a.frame.len() == b.frame.len()
        }
        (Cursor(a), Cursor(b)) => a.walk == b.walk,
        (Opaque(a), Opaque(b)) => {
            let facts = |it: &crate::python::eval::memory::Opaque| {
                (it.span, it.provenance, it.truth, it.is_not_none)
            };
            facts(a) == facts(b) && a.attributes.keys().eq(b.attributes.keys())
        }
        (GrowingList(a), GrowingList(b)) => a.top.len() == b.top.len(),
        _ => false,
    }
}
