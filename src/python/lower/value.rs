//! What is known of the value of an expression, and of a variable at one point.

use crate::arith::Linear;
use crate::python::names::{Kind, Sequence};

/// An index into the places: first the subjects, then the variables of inner scopes.
pub type PlaceId = usize;

#[derive(Clone, Debug)]
pub struct Value {
    pub kind: Kind,
    /// Its value, its truth or its length, as the kind says. A float has one only if it is a
    /// constant, and then just for its truth.
    pub number: Option<Linear>,
    /// At least 1 if it is `None`, else 0.
    pub none: Option<Linear>,
    /// Which string constant it is.
    pub word: Option<Linear>,
    /// A place that may hold the same object, or one that it is a part of.
    pub home: Option<PlaceId>,
    /// Code that is not followed may have a reference to it.
    pub is_exposed: bool,
}

impl Value {
    /// A new object of this kind, of which nothing else is known.
    pub fn of(kind: Kind) -> Value {
        Value {
            kind,
            number: None,
            none: Some(0.into()),
            word: None,
            home: None,
            is_exposed: false,
        }
    }

    pub fn unknown() -> Value {
        Value { none: None, ..Value::object() }
    }

    /// Anything but `None`.
    pub fn object() -> Value {
        Value { is_exposed: true, ..Value::of(Kind::Unknown) }
    }

    pub fn none() -> Value {
        Value { none: Some(1.into()), ..Value::of(Kind::Nothing) }
    }

    pub fn counted(kind: Kind, number: impl Into<Linear>) -> Value {
        Value { number: Some(number.into()), ..Value::of(kind) }
    }

    pub fn int(number: impl Into<Linear>) -> Value {
        Value::counted(Kind::Int, number)
    }

    pub fn bool(truth: bool) -> Value {
        Value::counted(Kind::Bool, i64::from(truth))
    }

    pub fn sized(sequence: Sequence, length: Option<Linear>) -> Value {
        Value { number: length, ..Value::of(Kind::Sized(sequence)) }
    }

    pub fn integer(&self) -> Option<&Linear> {
        self.number.as_ref().filter(|_| self.kind.is_integer())
    }

    pub fn length(&self) -> Option<&Linear> {
        self.number.as_ref().filter(|_| matches!(self.kind, Kind::Sized(_)))
    }

    /// Whether it is known not to be `None`.
    pub fn is_present(&self) -> bool {
        self.none.as_ref().is_some_and(Linear::is_zero)
    }

    pub fn sums(&mut self) -> impl Iterator<Item = &mut Linear> {
        [&mut self.number, &mut self.none, &mut self.word].into_iter().flatten()
    }

    pub fn slot(&self) -> Slot {
        let none = match self.none.as_ref().map(Linear::as_constant) {
            None => Flag::Unknown,
            Some(None) => Flag::Variable,
            Some(Some(flag)) if flag.is_zero() => Flag::No,
            Some(Some(_)) => Flag::Yes,
        };
        Slot {
            kind: self.kind,
            none,
            unbound: Flag::No,
            has_word: self.word.is_some() || self.kind == Kind::Nothing,
            is_exposed: self.is_exposed && self.kind.is_mutable(),
            is_stale: false,
            freshness: 0,
        }
    }
}

/// A yes or no about a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    No,
    Yes,
    /// It varies, and is not worth a variable.
    Unknown,
    /// A variable of the graph is at least 1 for yes and 0 for no.
    Variable,
}

impl Flag {
    fn join(self, other: Flag) -> Flag {
        match (self, other) {
            _ if self == other => self,
            (Flag::No, Flag::Unknown) | (Flag::Unknown, Flag::No) => Flag::Unknown,
            _ => Flag::Variable,
        }
    }
}

/// What is known of a place at one point. It says which of the place's variables have a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub kind: Kind,
    pub none: Flag,
    pub unbound: Flag,
    pub has_word: bool,
    pub is_exposed: bool,
    /// Its variables are to be forgotten before they are read. Waiting saves most such steps.
    pub is_stale: bool,
    /// 2 if this turn of the loop has assigned it from a call, 1 if the turn before did.
    pub freshness: u8,
}

impl Slot {
    pub const UNBOUND: Slot = Slot {
        kind: Kind::Nothing,
        none: Flag::No,
        unbound: Flag::Yes,
        has_word: false,
        is_exposed: false,
        is_stale: false,
        freshness: 0,
    };

    pub fn join(self, other: Slot) -> Slot {
        let unbound = self.unbound.join(other.unbound);
        match (self.unbound, other.unbound) {
            (Flag::Yes, _) => Slot { unbound, ..other },
            (_, Flag::Yes) => Slot { unbound, ..self },
            _ => Slot {
                kind: self.kind.join(other.kind),
                none: self.none.join(other.none),
                unbound,
                has_word: self.has_word && other.has_word,
                is_exposed: self.is_exposed || other.is_exposed,
                is_stale: self.is_stale && other.is_stale,
                freshness: self.freshness.min(other.freshness),
            },
        }
    }
}
