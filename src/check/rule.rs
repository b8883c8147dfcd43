//! What a check consists of, and how checks are looked up.

use super::Check;
use crate::cfg::{Hazards, Operation};

/// All that sets one check apart from the others.
pub struct Rule {
    /// The code of its diagnostics.
    pub name: &'static str,
    /// What `--explain` prints.
    pub page: &'static str,
    /// The operations whose faults it reports. No other check claims them.
    pub operations: &'static [Operation],
    /// The phrases for the regions `holds` and `fails`.
    pub phrases: (&'static str, &'static str),
    /// When the lint warns, in the order in which it asks.
    pub grounds: &'static [Ground],
    pub wording: fn(&Quoted) -> Wording,
}

/// Why a call that goes wrong is worth a warning, where it would otherwise be a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    /// It hangs, in a loop or a recursion that is meant to end.
    Hang,
    /// It is an example of the function's own docstring.
    Example,
    /// The code tests a length or a bound, and the value at the test's boundary is the faulty one.
    ShortTest,
    /// No choice of sizes avoids the fault.
    Slip,
    /// The engine proves that the line fails whenever it is reached.
    WheneverReached,
    /// A `while` indexes data up to a bound that is never compared with the data's length.
    DeclaredSize,
    /// A counter overruns a table of the code's own.
    FixedTable,
    /// A computed divisor or step is zero for one item, or for fewer items than parts.
    OrdinaryCount,
    /// A loop's counter breaks an assertion.
    BrokenByCounter,
    /// Every turn of a loop may `continue` before it binds a name.
    SkippedBinding,
}

/// A fault or a loop, with its code as a message cites it.
pub struct Quoted {
    /// `None` for a loop or a recursion.
    pub operation: Option<Operation>,
    pub is_recursion: bool,
    pub code: String,
    /// The exception, the index, the divisor or the step, where there is one.
    pub operand: Option<String>,
}

pub struct Wording {
    /// What goes wrong, such as "this assertion fails".
    pub claim: String,
    /// What stands under the site in the excerpt.
    pub label: &'static str,
    /// The remedy other than a guard.
    pub advice: &'static str,
}

impl Check {
    /// The code of its diagnostics.
    pub fn name(self) -> &'static str {
        self.rule().name
    }

    pub fn named(name: &str) -> Option<Check> {
        Check::ALL.into_iter().find(|check| check.name() == name)
    }

    /// What goes wrong where it is violated.
    pub fn hazards(self) -> Hazards {
        let faults = self.rule().operations.iter().map(|&operation| operation.into());
        faults.chain((self == Check::Termination).then_some(Hazards::HANG)).collect()
    }

    /// What `--explain` prints.
    pub fn page(self) -> &'static str {
        self.rule().page
    }

    /// Its fault in a few words, such as "An assertion fails".
    pub fn summary(self) -> String {
        let (first, rest) = self.rule().phrases.1.split_at(1);
        first.to_uppercase() + rest
    }
}

impl From<Operation> for Check {
    fn from(operation: Operation) -> Check {
        let claims = |check: &Check| check.rule().operations.contains(&operation);
        Check::FAULTS.into_iter().find(claims).expect("some check claims each operation")
    }
}
