//! What a function or method does, as far as inference and the graph follow it.

/// A function with no model is an unknown call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Len,
    Bool,
    Abs,
    Int,
    Float,
    Round,
    Floor,
    Ceil,
    Divmod,
    Pow,
    Chr,
    Ord,
    /// The digits of an integer: `bin`, `hex`.
    Digits,
    Isqrt,
    Factorial,
    Sqrt,
    Log,
    Range,
    Slice,
    Min,
    Max,
    Any,
    All,
    List,
    Tuple,
    Sorted,
    Deque,
    Bytes,
    ByteArray,
    /// A set or a mapping.
    Collection,
    /// Combines all the items of its argument: `sum`.
    Reduce,
    /// As `Reduce`, and refuses an empty argument: `statistics.mean`.
    Statistic,
    /// Needs an item unless it is given a start: `functools.reduce`.
    Fold,
    Choice,
    RandRange,
    RandInt,
    HeapPop,
    HeapPush,
    Enumerate,
    Zip,
    Reversed,
    Count,
    Cycle,
    Repeat,
    Iter,
    Next,
    /// An iterator that calls a function for each item: `map`, `filter`.
    Map,
    /// Any other iterator that takes items from its arguments only when it is asked.
    Lazy,
    IsInstance,
    Type,
    Super,
    /// Asks what attributes an object has: `hasattr`, `callable`.
    Inspect,
    /// Gives access to variables or attributes by name: `locals`, `vars`, `exec`.
    Reflect,
    Print,
    /// Changes nothing, and gives a `str`.
    Text,
    /// Changes nothing, and gives a float that differs from call to call: a clock, `random`.
    SomeFloat,
    /// Changes no length and no attribute, and keeps no hold of its arguments.
    Pure,
    /// Makes a logger, whose methods are as `Pure`.
    Logger,
    /// Makes a context manager that swallows no exception.
    Manager,
    Suppress,
    /// Raises `SystemExit`.
    Exit,
    /// Ends the process at once.
    Abort,
    /// An object or a class that is subscripted, but never by an index: `os.environ`, `typing.List`.
    Keyed,
}

/// A method of the built-in containers and numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Append,
    Insert,
    Extend,
    Remove,
    Pop,
    Clear,
    /// Keeps the length: `sort`, `reverse`.
    Reorder,
    Copy,
    /// Gives an integer from 0 up: `count`, `index`.
    Count,
    /// Gives an integer from -1 up.
    Find,
    Split,
    SplitLines,
    Partition,
    Encode,
    Decode,
    Join,
    /// Gives a text that is no longer.
    Strip,
    /// Gives another text of the same type.
    Transform,
    Predicate,
    /// Reads a mapping: `get`, `keys`.
    View,
    Items,
    /// May resize a set or a mapping.
    Update,
    PopItem,
    BitCount,
    ToBytes,
}

impl Model {
    /// Whether it goes through its first argument at once, and keeps no hold of it.
    pub fn consumes(self) -> bool {
        use Model::*;
        matches!(self, Min | Max | Any | All | List | Tuple | Sorted | Deque)
            || matches!(self, Bytes | ByteArray | Collection | Reduce | Statistic)
    }

    /// Whether with so many arguments it gives an iterator that may have no end.
    pub fn is_endless(self, arguments: usize) -> bool {
        matches!(
            (self, arguments),
            (Model::Count | Model::Cycle, _) | (Model::Repeat, 1) | (Model::Iter, 2)
        )
    }

    /// Whether it gives an iterator that takes items from its arguments only when it is asked.
    pub fn is_lazy(self) -> bool {
        use Model::*;
        matches!(self, Enumerate | Zip | Count | Cycle | Repeat | Iter | Map | Lazy)
    }
}

impl Method {
    /// Whether on a built-in sequence it only reads.
    pub fn is_query(self) -> bool {
        use Method::*;
        matches!(self, Copy | Count | Find | Split | SplitLines | Partition | Encode | Decode)
            || matches!(self, Join | Strip | Transform | Predicate)
    }

    /// Whether on a built-in container it may change the length.
    pub fn may_resize(self) -> bool {
        use Method::*;
        matches!(self, Append | Insert | Extend | Remove | Pop | Clear | Update | PopItem)
    }
}
