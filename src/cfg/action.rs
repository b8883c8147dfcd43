//! What one step does. Graphs and automata share this vocabulary.

use crate::arith::{Comparison, Linear, Var};
use crate::text::span::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    Skip,
    /// Passes only where the comparison holds.
    Test(Comparison),
    Assign(Var, Linear),
    /// Havoc: gives the variable any integer, or any from `at_least` up.
    Forget {
        var: Var,
        at_least: Option<Linear>,
        why: Unknown,
    },
    /// One side of a branch whose outcome the analysis cannot know.
    Guess(Unknown),
}

impl Action {
    pub fn written(&self) -> Option<Var> {
        match self {
            Action::Assign(var, _) | Action::Forget { var, .. } => Some(*var),
            _ => None,
        }
    }

    pub fn each_read(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Action::Test(Comparison { sum, .. })
            | Action::Assign(_, sum)
            | Action::Forget { at_least: Some(sum), .. } => sum.each_var(visit),
            _ => {}
        }
    }

    pub fn unknown(&self) -> Option<&Unknown> {
        match self {
            Action::Forget { why, .. } | Action::Guess(why) => Some(why),
            _ => None,
        }
    }

    /// The same action with each sum that it reads changed.
    pub fn map_sums(&self, change: &impl Fn(&Linear) -> Linear) -> Action {
        match self {
            Action::Test(test) => Action::Test(Comparison { sum: change(&test.sum), ..*test }),
            Action::Assign(var, sum) => Action::Assign(*var, change(sum)),
            Action::Forget { var, at_least, why } => Action::Forget {
                var: *var,
                at_least: at_least.as_ref().map(change),
                why: why.clone(),
            },
            Action::Skip | Action::Guess(_) => self.clone(),
        }
    }
}

/// Something that the analysis does not follow. It becomes the reason of an inexact answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unknown {
    pub kind: UnknownKind,
    /// The expression or statement at fault, which the reason quotes.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnknownKind {
    /// The result of an unknown call. It is a free choice: any outcome is possible, whatever
    /// happened before.
    Call,
    /// A value that depends on a call which this turn of the loop has made. Under `--safety` alone,
    /// a loop that may leave on this or on a `Call` at every turn is taken to end.
    Polled,
    /// What code of the project does that is not in the graph.
    Unfollowed,
    /// Whether an iterable of unknown length has another item.
    Iteration,
    /// Whether an operation raises into a handler, or a context manager swallows an exception.
    Exception,
    /// A value that a call, an alias or another scope could have changed.
    Changed,
    /// A value that may not be an integer, or an operation that has no model.
    Value,
    /// A variable that the chosen refinement leaves out.
    Untracked,
}
