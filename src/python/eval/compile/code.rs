//! The instructions of a stack machine.
//!
//! A frame is a run of slots with the operands above them. Slot 0 holds the function. Iterators,
//! context managers and caught exceptions have slots too, so no operand outlives its statement.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use crate::arith::Int;
use crate::python::eval::memory::{Id, Symbol, Text, Value};
use crate::python::syntax::{
    Comparator, Container, Conversion, FunctionDef, Name, Operator, ParameterKind, Sign,
};
use crate::text::span::Span;

pub type Slot = u32;

/// An index into `Code::targets`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(pub u32);

#[derive(Clone, Copy)]
pub enum Op {
    Push(Value),
    /// An index into `Code::constants`.
    Constant(u32),
    Pop,
    /// Pushes a copy of the operand so far below the top.
    Copy(u32),
    /// Moves the top operand down past so many others.
    Sink(u32),
    Local(Slot),
    SetLocal(Slot),
    NewCell(Slot),
    Cell {
        slot: Slot,
        is_own: bool,
    },
    SetCell(Slot),
    /// If the slot, or the cell in it, has a value, pushes that and jumps.
    IfBound(Slot, Label),
    Global(Symbol),
    /// Storing `Unbound` deletes, here and in `SetMember`.
    SetGlobal(Symbol),
    /// If the class being defined has this name, pushes its value and jumps.
    IfMember(Symbol, Label),
    SetMember(Symbol),
    /// Pops the text of an annotation in a class.
    Annotate(Symbol),
    /// A function in the model of the built-ins.
    Helper(Symbol),
    Attribute(Symbol),
    SetAttribute(Symbol),
    DeleteAttribute(Symbol),
    Item,
    SetItem,
    DeleteItem,
    Slice,
    Unary(Sign),
    Not,
    Binary(Operator),
    InPlace(Operator),
    Compare(Comparator),
    /// Makes a container of so many operands.
    Build(Container, u32),
    /// Pops an item, or a key and a value, into the container below.
    Add(Container),
    /// Pops an iterable or a mapping into the container below.
    Extend,
    ListToTuple,
    /// Pushes the items, last first. `star` is the position of a starred target.
    Unpack {
        count: u32,
        star: Option<u32>,
    },
    /// Pops a specification and a value.
    Format(Option<Conversion>),
    Join(u32),
    Jump(Label),
    /// Pops a test, and jumps if its truth is this.
    JumpIf(bool, Label),
    Iterate,
    /// Pushes the next item of the iterator in the slot, or jumps at its end.
    Next(Slot, Label),
    /// Stands before and after a loop. The slot counts its turns.
    Boundary(Slot),
    /// The head of a loop, with an index into `Code::loops`.
    Turn(Slot, u32),
    /// `keywords` is an index into `Code::keywords`. Their values are the last of the operands.
    Call {
        count: u32,
        keywords: Option<u32>,
    },
    /// Pops a list of keyword pairs, a list of positional arguments, and the callee.
    CallSpread,
    /// Pops a function or class, and its decorator.
    Decorate,
    /// Pops a default for each parameter, if any has one. The index is into `Code::prototypes`.
    Function {
        index: u32,
        defaults: u32,
    },
    /// Pops the receiver of a `super()` without arguments.
    Super,
    /// Pushes `__class__`.
    OwnClass,
    Return,
    Yield,
    /// Pops a value and sends it to the iterator in the slot. Pushes what that yields, or else
    /// what it returns, and then jumps.
    Delegate(Slot, Label),
    Await,
    /// Counts an assertion as reached.
    Assert,
    /// Pops the message.
    FailAssertion,
    Raise,
    /// Pops a class and an exception, and jumps unless they match.
    Except(Label),
    /// Pops a context manager.
    Enter {
        is_async: bool,
    },
    /// Pops an exception or `None`, and the manager. Pushes whether the exception is dealt with.
    Exit {
        is_async: bool,
    },
    /// An index into `Code::imports`.
    Import(u32),
    ImportAll(u32),
    /// Pushes the `...` of a witness.
    Given(Option<Symbol>),
    /// Pushes a value for a name that could not be worked out.
    Failed(Symbol),
    Unsupported(&'static &'static str),
}

/// Whose code it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    Project,
    /// A model of the standard library. It counts as built in.
    Model,
    Witness,
}

pub struct Code {
    pub author: Author,
    pub module: Id,
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub targets: Vec<u32>,
    pub slots: u32,
    /// They have the slots from 1 on.
    pub parameters: Vec<(Symbol, ParameterKind)>,
    /// The slots that are wrapped in cells at the start.
    pub cells: Vec<Slot>,
    /// The slots that take the function's cells.
    pub free: Vec<Slot>,
    pub is_generator: bool,
    pub is_coroutine: bool,
    pub constants: Vec<Constant>,
    pub keywords: Vec<Vec<Symbol>>,
    pub prototypes: Vec<Rc<Prototype>>,
    pub imports: Vec<Rc<Import>>,
    pub loops: Vec<Loop>,
}

#[derive(Clone, Copy)]
pub struct Site {
    pub span: Span,
    pub guard: Guard,
}

/// What happens to an exception at an instruction.
#[derive(Clone, Copy, Default)]
pub struct Guard {
    pub handler: Option<Label>,
    pub catches: Catches,
    /// Where to go on if a statement of a class has no verdict while its module loads.
    pub recovery: Option<Label>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Catches {
    #[default]
    Nothing,
    /// It is in the body of a `try` with an `except`.
    Something,
    /// That `except` may catch a `RecursionError`.
    Recursion,
}

pub enum Constant {
    Big(Int),
    Str(Text),
    Bytes(Text),
}

/// A function before it has its defaults and cells.
pub struct Prototype {
    pub name: Name,
    pub author: Author,
    pub module: Id,
    pub definition: Option<Arc<FunctionDef>>,
    /// The class around it, for private names.
    pub class: Option<Name>,
    /// A model's top-level function stands for a built-in, which does not become a method.
    pub binds: bool,
    /// The slots of the enclosing frame that hold its cells.
    pub captures: Vec<Slot>,
    /// A function that is inside no other is compiled when it is first called.
    pub code: OnceCell<Rc<Code>>,
}

pub struct Import {
    pub level: usize,
    pub path: Vec<Name>,
    /// The name after `import` in `from module import name`.
    pub member: Option<Name>,
}

#[derive(Clone, Copy)]
pub struct Loop {
    pub header: Span,
    /// The slot of the iterator of a `for`.
    pub iterator: Option<Slot>,
    pub has_way_out: bool,
    /// It tests a variable against a bound, and assigns neither.
    pub tests_idle_counter: bool,
}

impl Code {
    pub fn target(&self, label: Label) -> usize {
        self.targets[label.0 as usize] as usize
    }
}
