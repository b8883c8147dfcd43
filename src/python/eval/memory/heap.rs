//! An arena of objects that can be rolled back.
//!
//! Nothing is freed during a run, since its budget bounds what it allocates. Rolling back frees all
//! that it made, cycles included, without recursion, and undoes what it changed in older objects.

use super::object::*;
use super::{Table, Text, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

impl Id {
    pub fn new(index: usize) -> Id {
        Id(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub struct Heap {
    slots: Vec<Slot>,
    /// The earlier versions of objects that were changed since some mark.
    journal: Vec<(Id, Slot)>,
    latest: Mark,
    /// How many values have been copied into the journal, for a proof to be charged.
    pub copied: usize,
}

#[derive(Clone)]
struct Slot {
    object: Object,
    /// The level of the mark under which it was made or last saved.
    level: u32,
}

/// A state of the heap to come back to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    objects: usize,
    journal: usize,
    level: u32,
}

impl Mark {
    /// Whether the object was there before this mark.
    pub fn precedes(self, id: Id) -> bool {
        id.index() < self.objects
    }
}

impl Heap {
    pub fn next_id(&self) -> Id {
        Id::new(self.slots.len())
    }

    pub fn add(&mut self, object: Object) -> Id {
        let id = self.next_id();
        self.slots.push(Slot { object, level: self.latest.level });
        id
    }

    #[inline]
    pub fn get(&self, id: Id) -> &Object {
        &self.slots[id.index()].object
    }

    #[inline]
    pub fn get_mut(&mut self, id: Id) -> &mut Object {
        let slot = &mut self.slots[id.index()];
        if slot.level != self.latest.level {
            self.copied += slot.object.size();
            self.journal.push((id, slot.clone()));
            slot.level = self.latest.level;
        }
        &mut slot.object
    }

    pub fn mark(&mut self) -> Mark {
        let level = self.latest.level + 1;
        self.latest = Mark { objects: self.slots.len(), journal: self.journal.len(), level };
        self.latest
    }

    /// Returns to the mark and drops it, with all later ones.
    pub fn roll_back(&mut self, mark: Mark) {
        for (id, slot) in self.journal.drain(mark.journal..).rev() {
            self.slots[id.index()] = slot;
        }
        self.slots.truncate(mark.objects);
        self.latest.level = mark.level - 1;
    }

    /// The objects that were changed since the mark, each as it was before a change.
    pub fn changes(&self, mark: Mark) -> impl Iterator<Item = (Id, &Object)> {
        self.journal[mark.journal..].iter().map(|(id, slot)| (*id, &slot.object))
    }

    pub fn pair(&self, id: Id) -> [Value; 2] {
        let Object::Pair(pair) = self.get(id) else { unreachable!("the handle's tag says so") };
        *pair
    }

    pub fn range(&self, id: Id) -> Range {
        let Object::Range(range) = self.get(id) else { unreachable!("the handle's tag says so") };
        *range
    }

    /// Of a `str` or a `bytes`.
    pub fn text(&self, id: Id) -> &Text {
        let Object::Text(text) = self.get(id) else { unreachable!("the handle's tag says so") };
        text
    }

    /// Of a tuple or a slice.
    pub fn tuple(&self, id: Id) -> &[Value] {
        let Object::Items(items) = self.get(id) else { unreachable!("the handle's tag says so") };
        items
    }

    /// `None` if the contents were forgotten.
    pub fn table(&self, id: Id) -> Option<&Table> {
        if let Object::Table(table) = self.get(id) { Some(table) } else { None }
    }
}

macro_rules! accessors {
    ($($variant:ident $get:ident $get_mut:ident,)*) => {
        impl Heap {$(
            #[inline]
            pub fn $get(&self, id: Id) -> &$variant {
                let Object::$variant(it) = self.get(id) else { unreachable!("the handle's tag says so") };
                it
            }

            #[inline]
            pub fn $get_mut(&mut self, id: Id) -> &mut $variant {
                let Object::$variant(it) = self.get_mut(id) else { unreachable!("the handle's tag says so") };
                it
            }
        )*}
    };
}

accessors! {
    Instance instance instance_mut,
    Class class class_mut,
    Function function function_mut,
    Module module module_mut,
    Generator generator generator_mut,
    Cursor cursor cursor_mut,
    Opaque opaque opaque_mut,
}
