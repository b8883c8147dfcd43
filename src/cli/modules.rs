//! Parsed modules, shared between threads. Past a limit, the least recently used are dropped.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::disk::Digest;
use crate::python::project::Module;

/// The bytes of source that are kept parsed. A tree is about ten times as large as its text.
const KEPT_BYTES: usize = 16 << 20;
/// What a module is charged beside its text, so that the number of modules is bounded too.
const OVERHEAD: usize = 2 << 10;

/// `None` for a file that cannot be decoded. Threads that want it wait for the one that parses it.
type Slot = Arc<OnceLock<Option<Arc<Module>>>>;

struct Entry {
    digest: Digest,
    slot: Slot,
    weight: usize,
    last_use: u64,
}

#[derive(Default)]
struct State {
    entries: FxHashMap<PathBuf, Entry>,
    weight: usize,
    uses: u64,
}

#[derive(Default)]
pub struct Modules(Mutex<State>);

impl Modules {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The module with this content, if it is at hand.
    pub fn get(&self, path: &Path, digest: Digest) -> Option<Arc<Module>> {
        self.state().slot(path, digest)?.get()?.clone()
    }

    /// `size` is that of the file.
    pub fn get_or_parse(
        &self,
        path: &Path,
        digest: Digest,
        size: usize,
        parse: impl FnOnce() -> Option<Module>,
    ) -> Option<Arc<Module>> {
        let mut state = self.state();
        let slot = state.slot(path, digest).unwrap_or_else(|| state.add(path, digest, size));
        let evicted = state.evict();
        drop(state);
        // Freeing a tree takes a while, so it waits until the lock is free.
        drop(evicted);
        slot.get_or_init(|| parse().map(Arc::new)).clone()
    }
}

impl State {
    fn slot(&mut self, path: &Path, digest: Digest) -> Option<Slot> {
        let entry = self.entries.get_mut(path).filter(|entry| entry.digest == digest)?;
        self.uses += 1;
        entry.last_use = self.uses;
        Some(entry.slot.clone())
    }

    fn add(&mut self, path: &Path, digest: Digest, size: usize) -> Slot {
        self.uses += 1;
        let (slot, weight) = (Slot::default(), size + OVERHEAD);
        let entry = Entry { digest, slot: slot.clone(), weight, last_use: self.uses };
        let replaced = self.entries.insert(path.to_owned(), entry);
        self.weight = self.weight + weight - replaced.map_or(0, |old| old.weight);
        slot
    }

    /// The newest entry stays, however large it is.
    fn evict(&mut self) -> Vec<Entry> {
        let mut evicted = Vec::new();
        while self.weight > KEPT_BYTES && self.entries.len() > 1 {
            let oldest = self.entries.iter().min_by_key(|(_, entry)| entry.last_use);
            let path = oldest.map(|(path, _)| path.clone()).unwrap_or_default();
            evicted.extend(self.entries.remove(&path).inspect(|entry| self.weight -= entry.weight));
        }
        evicted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_is_parsed_once_until_it_changes_or_is_crowded_out() {
        let modules = Modules::default();
        let is_parsed = |name: &str, digest| {
            let mut is_parsed = false;
            modules.get_or_parse(Path::new(name), digest, KEPT_BYTES / 3, || {
                is_parsed = true;
                Some(Module::parse(""))
            });
            is_parsed
        };
        assert_eq!([is_parsed("a", 1), is_parsed("a", 1), is_parsed("a", 2)], [true, false, true]);
        assert_eq!([is_parsed("b", 1), is_parsed("a", 2), is_parsed("c", 1)], [true, false, true]);
        assert_eq!([is_parsed("a", 2), is_parsed("b", 1)], [false, true]);
    }
}
