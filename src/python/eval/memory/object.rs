//! What a handle refers to.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Builtin, Id, Symbol, Table, Text, Value, View};
use crate::arith::Int;
use crate::python::eval::compile::{Code, Import, Prototype};
use crate::python::eval::machine::Place;
use crate::python::eval::outcome::Fault;
use crate::text::span::Span;

/// How many code points of a text take the room of one value.
pub const UNITS_PER_VALUE: usize = 4;
/// An entry of a table holds a key in two forms, a value and a hash.
const VALUES_PER_ENTRY: usize = 4;
const BITS_PER_VALUE: usize = 128;

pub type Namespace = IndexMap<Symbol, Value, FxBuildHasher>;

#[derive(Clone)]
pub enum Object {
    Big(Int),
    Text(Text),
    /// Of a list, a tuple or a slice.
    Items(Vec<Value>),
    /// A method's function and receiver, the class and receiver of `super`, or a cell and `None`.
    Pair([Value; 2]),
    Range(Range),
    Table(Box<Table>),
    Instance(Box<Instance>),
    Class(Box<Class>),
    Function(Box<Function>),
    Module(Box<Module>),
    Generator(Box<Generator>),
    Cursor(Box<Cursor>),
    Opaque(Box<Opaque>),
    Deferred(Deferred),
    GrowingList(Box<GrowingList>),
    /// A container whose contents are no longer known. It can still be added to.
    Forgotten,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Range {
    pub start: i64,
    pub stop: i64,
    pub step: i64,
}

#[derive(Clone)]
pub struct Instance {
    pub class: Id,
    pub attributes: Namespace,
    /// The list, string or the like within an instance of a subclass of a built-in, or `Unbound`.
    pub payload: Value,
    /// Where an exception was first raised.
    pub raised: Option<Rc<Raised>>,
}

pub enum Raised {
    Fault(Fault),
    /// By a call that is not followed. It is of whatever class the first `except` names.
    Supposed {
        is_caught: bool,
    },
}

#[derive(Clone)]
pub struct Class {
    pub name: Rc<str>,
    pub metaclass: Id,
    pub bases: Vec<Id>,
    /// The method resolution order, which starts with the class itself.
    pub mro: Rc<[Id]>,
    pub attributes: Namespace,
    /// The nearest built-in class among its bases.
    pub layout: Builtin,
    /// It has a base that is not followed, and so may have any attribute.
    pub is_open: bool,
    /// It is one of our models of the standard library, which may lack attributes.
    pub is_model: bool,
    pub skipped_decorator: Option<Span>,
}

#[derive(Clone)]
pub struct Function {
    pub prototype: Rc<Prototype>,
    /// One for each parameter, `Unbound` where there is none. Empty if none has one.
    pub defaults: Vec<Value>,
    pub cells: Vec<Value>,
    /// The cell that holds the class around it, for `super()`, or `Unbound`.
    pub class_cell: Value,
    pub attributes: Namespace,
    /// A decorator that could not be followed, and is supposed to change nothing.
    pub skipped_decorator: Option<Span>,
}

#[derive(Clone)]
pub struct Module {
    pub place: Place,
    pub names: Namespace,
    /// The names that some function declares `global`.
    pub rebound: Rc<FxHashSet<Symbol>>,
    /// It may have names that are not known, as after `from unknown import *`.
    pub is_open: bool,
}

#[derive(Clone)]
pub struct Generator {
    pub code: Rc<Code>,
    /// Its variables and operands.
    pub frame: Vec<Value>,
    pub state: Progress,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// The next instruction, which is 0 before the start.
    At(usize),
    Running,
    Finished,
    /// Its position is not known: it escaped to unknown code, it stopped with no verdict, or it
    /// models a built-in iterator and raised, after which the real one could go on.
    Broken,
}

#[derive(Clone, Copy)]
pub struct Cursor {
    pub walk: Walk,
    pub source: Value,
    pub position: Value,
    pub extra: Value,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Walk {
    Forward,
    Backward,
    /// `source` is the step, and `extra` the stop.
    Range,
    /// `extra` is the dict's count of changes.
    Dict(View),
    /// `extra` is a tuple of the count of changes and then the members.
    Set,
    Enumerate,
    /// `source` is a tuple of iterators, and `extra` says whether it is strict.
    Zip,
    Finished,
}

#[derive(Clone)]
pub struct Opaque {
    /// How the program spells it, such as `fetch()`.
    pub subject: Rc<str>,
    pub span: Span,
    pub provenance: Provenance,
    /// The value that it has been supposed to be, or `Unbound`.
    pub shape: Value,
    /// What has been supposed of its truth, while it has no shape.
    pub truth: Option<bool>,
    pub is_not_none: bool,
    /// The call that made it was given a class of exceptions, as `pytest.raises` is.
    pub may_catch: bool,
    /// It stands for a `class` statement that could not be run.
    pub is_class: bool,
    /// The opaque value that it is an attribute of.
    pub owner: Option<Id>,
    pub attributes: Namespace,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Provenance {
    /// An argument of the witness, or a part of an opaque value. It may be supposed to be anything.
    Given,
    /// The result of a call. It may be supposed to be anything.
    Returned,
    /// It has one value, which is not known, as `np.pi` has. What its calls return may be supposed.
    Fixed,
    /// What could not be worked out, such as a name of the project. Nothing may be supposed of it.
    Failed,
}

#[derive(Clone)]
pub enum Deferred {
    Import(Rc<Import>),
    /// The index of a top-level statement.
    Statement(usize),
}

/// In a proof of a hang: a list that grows with each round.
#[derive(Clone)]
pub struct GrowingList {
    pub length: Value,
    /// One abstract value that covers every item below `top`.
    pub summary: Value,
    /// The last items.
    pub top: Vec<Value>,
}

impl Opaque {
    pub fn new(subject: Rc<str>, span: Span, provenance: Provenance) -> Opaque {
        let (truth, is_not_none, may_catch, is_class, owner, attributes) = Default::default();
        Opaque {
            subject,
            span,
            provenance,
            shape: Value::Unbound,
            truth,
            is_not_none,
            may_catch,
            is_class,
            owner,
            attributes,
        }
    }
}

impl Range {
    pub fn len(self) -> i128 {
        let (span, step) = (i128::from(self.stop) - i128::from(self.start), i128::from(self.step));
        if span.signum() == step.signum() { (span - step.signum()) / step + 1 } else { 0 }
    }

    pub fn at(self, index: i128) -> i128 {
        i128::from(self.start) + index * i128::from(self.step)
    }

    pub fn position(self, item: i64) -> Option<i128> {
        let (offset, step) = (i128::from(item) - i128::from(self.start), i128::from(self.step));
        (offset % step == 0 && (0..self.len()).contains(&(offset / step))).then_some(offset / step)
    }
}

impl Object {
    /// Visits each value in it that can differ between two objects of the same form.
    pub fn each_value(&mut self, visit: &mut dyn FnMut(&mut Value)) {
        match self {
            Object::Items(items) => items.iter_mut().for_each(visit),
            Object::Pair(pair) => pair.iter_mut().for_each(visit),
            Object::Table(it) => {
                it.entries.values_mut().flat_map(|(key, value)| [key, value]).for_each(visit)
            }
            Object::Instance(it) => {
                it.attributes.values_mut().chain([&mut it.payload]).for_each(visit);
            }
            Object::Class(it) => it.attributes.values_mut().for_each(visit),
            Object::Function(it) => {
                let captured = it.defaults.iter_mut().chain(&mut it.cells);
                captured.chain(it.attributes.values_mut()).for_each(&mut *visit);
                visit(&mut it.class_cell);
            }
            Object::Module(it) => it.names.values_mut().for_each(visit),
            Object::Generator(it) => it.frame.iter_mut().for_each(visit),
            Object::Cursor(it) => {
                [&mut it.source, &mut it.position, &mut it.extra].into_iter().for_each(visit);
            }
            Object::Opaque(it) => it.attributes.values_mut().chain([&mut it.shape]).for_each(visit),
            Object::GrowingList(it) => {
                [&mut it.length, &mut it.summary].into_iter().chain(&mut it.top).for_each(visit);
            }
            Object::Big(_) | Object::Text(_) | Object::Range(_) => {}
            Object::Deferred(_) | Object::Forgotten => {}
        }
    }

    /// Roughly how many values a copy of it holds.
    pub fn size(&self) -> usize {
        match self {
            Object::Items(items) => items.len(),
            Object::Text(text) => text.len() / UNITS_PER_VALUE,
            Object::Table(table) => table.len() * VALUES_PER_ENTRY,
            Object::Big(number) => number.bits() as usize / BITS_PER_VALUE,
            _ => 0,
        }
    }
}
