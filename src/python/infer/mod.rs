//! What kind of value each parameter, attribute and constant is. It is a pass before the lowering.

mod attributes;
mod constants;
mod contracts;
mod escapes;
mod gather;
mod hint;
mod kind;
mod patches;
mod paths;

use std::cell::RefCell;
use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::attributes::Attributes;
pub use self::constants::Constant;
pub use self::contracts::{Contract, Requirement};
pub use self::hint::{Hint, is_generic};
pub use self::kind::{Kind, Sequence};
use self::patches::Patches;
pub use self::paths::{AccessPath, Clue, Evidence, Paths, Practices};
use super::project::{Def, Project};
use super::syntax::{Expr, Name};
use crate::text::span::{FileId, Span};

/// Results that are worked out on demand, once each.
pub struct Memo<K, V>(RefCell<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RefCell::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    /// `work` may ask for other keys.
    pub fn get(&self, key: K, work: impl FnOnce() -> V) -> V {
        let known = self.0.borrow().get(&key).cloned();
        known.unwrap_or_else(|| {
            let value = work();
            self.0.borrow_mut().insert(key, value.clone());
            value
        })
    }
}

pub struct Inference<'p> {
    pub project: &'p Project<'p>,
    paths: Memo<(Span, usize), Rc<Paths>>,
    attributes: Memo<FileId, Rc<Attributes>>,
    patches: Memo<FileId, Rc<Patches>>,
    constants: Memo<(Span, Name), Option<Constant>>,
    /// By the span of the function, and whether all its code counts.
    escaping: Memo<(Span, bool), Rc<FxHashSet<Name>>>,
    is_reflective: Memo<FileId, bool>,
}

impl<'p> Inference<'p> {
    pub fn new(project: &'p Project<'p>) -> Inference<'p> {
        let (paths, attributes, patches, constants, escaping, is_reflective) = Default::default();
        Inference { project, paths, attributes, patches, constants, escaping, is_reflective }
    }

    /// The names and attributes that a function uses. What its callees do with them counts too,
    /// down to this depth of calls.
    pub fn paths(&self, def: Def<'p>, depth: usize) -> Rc<Paths> {
        self.paths.get((def.name_span(), depth), || Rc::new(gather::paths(self, def, depth, None)))
    }

    /// As [`Inference::paths`], with the uses in a user's condition.
    pub fn paths_assuming(&self, def: Def<'p>, depth: usize, assumption: &Expr) -> Rc<Paths> {
        Rc::new(gather::paths(self, def, depth, Some(assumption)))
    }
}
