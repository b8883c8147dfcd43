//! A Python value: a small thing itself, or a handle to an object on the heap.

use std::rc::Rc;

use super::{Builtin, Id};
use crate::python::eval::native::NativeId;

/// The code points of a `str`, or the bytes of a `bytes`. One form lets them share their methods.
pub type Text = Rc<Vec<u32>>;

/// `==` here compares handles. Python's equality is `Machine::equal`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// No value: a local before its first assignment, or an argument that was left out.
    Unbound,
    None,
    Ellipsis,
    NotImplemented,
    Bool(bool),
    Int(i64),
    Float(f64),
    /// An integer that does not fit `Int`.
    Big(Id),
    Str(Id),
    Bytes(Id),
    ByteArray(Id),
    List(Id),
    Tuple(Id),
    Dict(Id),
    Set(Id),
    FrozenSet(Id),
    /// The keys, values or items of the dict with this handle.
    View(View, Id),
    Range(Id),
    Slice(Id),
    Function(Id),
    Native(NativeId),
    Method(Id),
    Class(Id),
    Instance(Id),
    Module(Id),
    Generator(Id),
    /// A built-in iterator.
    Cursor(Id),
    Super(Id),
    /// What `id()` gives. It can be compared and used as a key, but its digits are not known.
    Address(Id),
    /// What came from code that is not followed.
    Opaque(Id),
    /// Some value of this type, such as the wording of a built-in error. Inspecting it ends the run.
    Vague(Builtin),
    /// In a proof of a hang: the integer `start + slope * k` in round `k`, for every `k >= 0`.
    Affine {
        start: i64,
        slope: i32,
    },
    /// In a proof of a hang: some integer that is at this bound or past it.
    Beyond(i64, Direction),
    /// In a frame: a variable that inner functions share.
    Cell(Id),
    /// In a frame: how many turns a loop has made.
    Turns(u32),
    /// In a module: a name that has not been worked out yet.
    Deferred(Id),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Keys,
    Values,
    Items,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

impl Value {
    pub const ANYTHING: Value = Value::Vague(Builtin::Object);
    pub const SOME_STR: Value = Value::Vague(Builtin::Str);

    pub fn count(count: usize) -> Value {
        Value::Int(count as i64)
    }

    /// The object behind it, if there is one.
    pub fn id(self) -> Option<Id> {
        use Value::*;
        match self {
            Big(id)
            | Str(id)
            | Bytes(id)
            | ByteArray(id)
            | List(id)
            | Tuple(id)
            | Dict(id)
            | Set(id)
            | FrozenSet(id)
            | View(_, id)
            | Range(id)
            | Slice(id)
            | Function(id)
            | Method(id)
            | Class(id)
            | Instance(id)
            | Module(id)
            | Generator(id)
            | Cursor(id)
            | Super(id)
            | Address(id)
            | Opaque(id)
            | Cell(id)
            | Deferred(id) => Some(id),
            Unbound
            | None
            | Ellipsis
            | NotImplemented
            | Bool(_)
            | Int(_)
            | Float(_)
            | Native(_)
            | Vague(_)
            | Affine { .. }
            | Beyond(..)
            | Turns(_) => Option::None,
        }
    }

    /// Whether it stands for many values.
    pub fn is_abstract(self) -> bool {
        matches!(self, Value::Vague(_) | Value::Affine { .. } | Value::Beyond(..))
    }

    /// Only these can have special methods that are not built in.
    pub fn is_instance_or_class(self) -> bool {
        matches!(self, Value::Instance(_) | Value::Class(_))
    }

    pub fn is_text(self) -> bool {
        matches!(self, Value::Str(_) | Value::Bytes(_) | Value::ByteArray(_))
    }

    /// Whether it is a list, a dict, a set or a bytearray.
    pub fn is_mutable_container(self) -> bool {
        matches!(self, Value::List(_) | Value::Dict(_) | Value::Set(_) | Value::ByteArray(_))
    }

    /// An optional argument, unless it was left out or is `None`.
    pub fn given(self) -> Option<Value> {
        (!matches!(self, Value::Unbound | Value::None)).then_some(self)
    }

    /// An optional argument, or its default if it was left out.
    pub fn or(self, default: Value) -> Value {
        if self == Value::Unbound { default } else { self }
    }

    /// Its type, unless that is a class of the program or is not known.
    pub fn builtin_type(self) -> Option<Builtin> {
        Some(match self {
            Value::None => Builtin::None,
            Value::Ellipsis => Builtin::Ellipsis,
            Value::NotImplemented => Builtin::NotImplemented,
            Value::Bool(_) => Builtin::Bool,
            Value::Int(_) | Value::Big(_) | Value::Address(_) => Builtin::Int,
            Value::Affine { .. } | Value::Beyond(..) => Builtin::Int,
            Value::Float(_) => Builtin::Float,
            Value::Str(_) => Builtin::Str,
            Value::Bytes(_) => Builtin::Bytes,
            Value::ByteArray(_) => Builtin::ByteArray,
            Value::List(_) => Builtin::List,
            Value::Tuple(_) => Builtin::Tuple,
            Value::Dict(_) => Builtin::Dict,
            Value::Set(_) => Builtin::Set,
            Value::FrozenSet(_) => Builtin::FrozenSet,
            Value::View(View::Keys, _) => Builtin::DictKeys,
            Value::View(View::Values, _) => Builtin::DictValues,
            Value::View(View::Items, _) => Builtin::DictItems,
            Value::Range(_) => Builtin::Range,
            Value::Slice(_) => Builtin::Slice,
            Value::Function(_) => Builtin::Function,
            Value::Native(_) => Builtin::NativeFunction,
            Value::Method(_) => Builtin::Method,
            Value::Module(_) => Builtin::Module,
            Value::Generator(_) => Builtin::Generator,
            Value::Cursor(_) => Builtin::Iterator,
            Value::Super(_) => Builtin::Super,
            Value::Vague(kind) if kind != Builtin::Object => kind,
            _ => return None,
        })
    }
}

pub fn encoded(text: &str) -> Vec<u32> {
    text.chars().map(u32::from).collect()
}

/// A lone surrogate becomes U+FFFD.
pub fn decoded(units: &[u32]) -> String {
    units.iter().map(|&it| char::from_u32(it).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
