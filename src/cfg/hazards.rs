//! The ways in which code may go wrong.

use std::ops::{BitAnd, BitOr, BitOrAssign};

/// What goes wrong at a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operation {
    /// An `assert`, or a contract.
    Assert,
    /// A `raise` of an `AssertionError` or of a subclass.
    RaiseAssertion,
    /// A `raise` of a `NotImplementedError`, which leaves the work to a subclass.
    RaiseNotImplemented,
    /// Any other `raise`.
    Raise,
    Subscript,
    Pop,
    /// `/`, `//`, `%` or `divmod`.
    Divide,
    /// Zero to a negative power.
    Power,
    /// A `range` or a slice with a step of zero.
    Step,
    /// A maximum, a mean or a random draw of nothing.
    Empty,
    /// Reading a local that has no value.
    Unbound,
    Unpack,
}

impl Operation {
    const ALL: [Operation; 12] = {
        use Operation::*;
        [
            Assert,
            RaiseAssertion,
            RaiseNotImplemented,
            Raise,
            Subscript,
            Pop,
            Divide,
            Power,
            Step,
            Empty,
            Unbound,
            Unpack,
        ]
    };

    /// Whether it is an `assert` or a `raise`, with which the author refuses something on purpose.
    pub fn is_stated(self) -> bool {
        self <= Operation::Raise
    }

    /// The label of the end that its fault leads to, which is the name of its check.
    pub fn label(self) -> &'static str {
        match self {
            Operation::Assert | Operation::RaiseAssertion => "assert",
            Operation::RaiseNotImplemented | Operation::Raise => "raise",
            Operation::Subscript | Operation::Pop => "index",
            Operation::Divide | Operation::Power => "zero-division",
            Operation::Step => "zero-step",
            Operation::Empty => "empty",
            Operation::Unbound => "unbound",
            Operation::Unpack => "unpack",
        }
    }
}

/// A set of operations that may fail, and perhaps a hang.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hazards(u16);

impl Hazards {
    pub const NONE: Hazards = Hazards(0);
    pub const HANG: Hazards = Hazards(1 << Operation::ALL.len());
    pub const ALL: Hazards = Hazards(2 * Hazards::HANG.0 - 1);

    pub fn contains(self, operation: Operation) -> bool {
        self & operation.into() != Hazards::NONE
    }

    pub fn may_hang(self) -> bool {
        self & Hazards::HANG != Hazards::NONE
    }

    pub fn operations(self) -> impl Iterator<Item = Operation> {
        Operation::ALL.into_iter().filter(move |&operation| self.contains(operation))
    }
}

impl From<Operation> for Hazards {
    fn from(operation: Operation) -> Hazards {
        Hazards(1 << operation as u16)
    }
}

impl BitOr for Hazards {
    type Output = Hazards;

    fn bitor(self, other: Hazards) -> Hazards {
        Hazards(self.0 | other.0)
    }
}

impl BitOrAssign for Hazards {
    fn bitor_assign(&mut self, other: Hazards) {
        self.0 |= other.0;
    }
}

impl BitAnd for Hazards {
    type Output = Hazards;

    fn bitand(self, other: Hazards) -> Hazards {
        Hazards(self.0 & other.0)
    }
}

impl FromIterator<Hazards> for Hazards {
    fn from_iter<I: IntoIterator<Item = Hazards>>(parts: I) -> Hazards {
        parts.into_iter().fold(Hazards::NONE, BitOr::bitor)
    }
}
