//! The contents of a dict or a set.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Id, Text, Value};
use crate::arith::Int;
use crate::python::eval::native::NativeId;

/// A form of a hashable value in which equal values are identical, such as `1`, `1.0` and `True`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    None,
    Ellipsis,
    Int(Int),
    Float(u64),
    Str(Text),
    Bytes(Text),
    Tuple(Rc<[Key]>),
    /// Sorted.
    FrozenSet(Rc<[Key]>),
    Identity(Id),
    Address(Id),
    Native(NativeId),
    /// A value with an `__eq__` of its own, which only a search can find. The number is a serial.
    Custom(u32),
}

#[derive(Clone, Default)]
pub struct Table {
    /// Each key as the program gave it, with its value. A set's values are `None`.
    pub entries: IndexMap<Key, (Value, Value), FxBuildHasher>,
    /// How many keys were ever added or removed, which an iterator must notice.
    pub changes: u32,
    pub has_custom_keys: bool,
    /// The least size of a hash table in which each key ever held has the slot of its own number.
    pub slots_needed: u64,
    /// The slot at which the next `set.pop` starts to look.
    pub finger: i64,
}

/// The size at which CPython's sets start.
const LEAST_SLOTS: u64 = 8;

impl Table {
    pub fn insert(&mut self, key: Key, original: Value, value: Value) {
        if let Some(entry) = self.entries.get_mut(&key) {
            entry.1 = value;
            return;
        }
        let slot = if let Key::Int(number) = &key { number.to_i64() } else { None };
        let needed = slot.and_then(|it| u64::try_from(it).ok()).map_or(u64::MAX, |it| it + 1);
        self.slots_needed = self.slots_needed.max(needed);
        self.has_custom_keys |= matches!(key, Key::Custom(_));
        self.changes += 1;
        self.entries.insert(key, (original, value));
    }

    pub fn remove(&mut self, index: usize) -> Option<(Value, Value)> {
        self.changes += 1;
        self.entries.shift_remove_index(index).map(|(_, entry)| entry)
    }

    pub fn clear(&mut self) {
        self.replace_contents(Table::default());
    }

    /// Takes the contents of another table, in a way that running iterators notice.
    pub fn replace_contents(&mut self, other: Table) {
        let slots_needed = other.slots_needed.max(self.finger as u64);
        *self = Table {
            changes: self.changes + other.changes + 1,
            finger: self.finger,
            slots_needed,
            ..other
        };
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn keys(&self) -> impl Iterator<Item = Value> {
        self.entries.values().map(|entry| entry.0)
    }

    /// The members in the order of a CPython set, where that is certain. Small natural numbers
    /// hash to themselves, so they ascend if the hash table is sure to be larger than all of them.
    pub fn set_order(&self) -> Option<Vec<Value>> {
        // CPython keeps a table less than three fifths full.
        let slots = (self.len() as u64 * 5 / 3 + 1).next_power_of_two().max(LEAST_SLOTS);
        if self.len() > 1 && self.slots_needed > slots {
            return None;
        }
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_unstable_by_key(|(key, _)| *key);
        Some(entries.into_iter().map(|(_, entry)| entry.0).collect())
    }
}
