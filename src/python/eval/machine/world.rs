//! What lasts from one run to the next, beside the heap.

use rustc_hash::FxHashMap;

use super::Place;
use crate::python::eval::memory::{Builtin, Class, Heap, Id, Namespace, Object, Symbols, Value};
use crate::python::eval::native::{NativeId, Patterns};

/// The steps that all the modules of one project may take to load. It bounds their memory.
const LOADING_STEPS: u64 = 20_000_000;
/// The steps that the project's other modules may take to load, before their top-level code stops
/// following imports within the project. Otherwise each file of a package could load all of it.
const IMPORTING_STEPS: u64 = 300_000;

pub struct World {
    pub symbols: Symbols,
    pub builtins: Namespace,
    pub modules: FxHashMap<Place, Id>,
    pub patterns: Patterns,
    pub loading_steps: u64,
    pub importing_steps: u64,
}

impl World {
    /// Puts the built-in classes on an empty heap.
    pub fn new(heap: &mut Heap) -> World {
        let (mut symbols, mut builtins) = (Symbols::default(), Namespace::default());
        for (name, native) in NativeId::members("") {
            builtins.insert(symbols.intern(name), Value::Native(native));
        }
        for &kind in Builtin::ALL {
            let mut order = vec![kind];
            while let Some(&last) = order.last().filter(|&&it| it != Builtin::Object) {
                order.push(last.base());
            }
            let methods = NativeId::members(kind.name());
            heap.add(Object::Class(Box::new(Class {
                name: kind.name().into(),
                metaclass: Builtin::Class.id(),
                bases: order.iter().skip(1).take(1).map(|it| it.id()).collect(),
                mro: order.iter().map(|it| it.id()).collect(),
                attributes: methods
                    .map(|(name, it)| (symbols.intern(name), Value::Native(it)))
                    .collect(),
                layout: kind,
                is_open: false,
                is_model: false,
                skipped_decorator: None,
            })));
            if matches!(kind, Builtin::List | Builtin::Dict | Builtin::Set | Builtin::ByteArray) {
                heap.class_mut(kind.id())
                    .attributes
                    .insert(symbols.intern("__hash__"), Value::None);
            }
            if kind.is_named() {
                builtins.insert(symbols.intern(kind.name()), kind.value());
            }
        }
        for (name, value) in [
            ("NotImplemented", Value::NotImplemented),
            ("Ellipsis", Value::Ellipsis),
            ("__debug__", Value::Bool(true)),
            ("IOError", Builtin::OSError.value()),
            ("EnvironmentError", Builtin::OSError.value()),
        ] {
            builtins.insert(symbols.intern(name), value);
        }
        let (modules, patterns) = Default::default();
        World {
            symbols,
            builtins,
            modules,
            patterns,
            loading_steps: LOADING_STEPS,
            importing_steps: IMPORTING_STEPS,
        }
    }
}
