//! A finding as users see it. Strings are raw: each output format escapes them.

use serde::{Deserialize, Deserializer, Serialize};

use super::Check;
use crate::text::span::{Mistake, Span};

/// The code of the diagnostic for a Python syntax error.
pub const SYNTAX: &str = "syntax";
/// The code of a note on an ignore comment.
pub const IGNORE: &str = "ignore";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Severity {
    Note,
    Warning,
    Error,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Diagnostic {
    pub span: Span,
    pub severity: Severity,
    /// `Check::name`, `SYNTAX`, `IGNORE`, or the option of another property without its dashes
    /// (`ltl`).
    #[serde(deserialize_with = "known_code")]
    pub code: Code,
    pub message: String,
    pub function: Option<String>,
    /// Places to point at in the excerpt. One at `span` itself labels the finding.
    pub labels: Vec<Label>,
    pub help: Option<String>,
    pub witness: Option<Witness>,
    /// An `assert` that rules out the failing arguments.
    pub guard: Option<Edit>,
    /// A small edit at the slip, after which the function has lost the finding and gained none.
    pub fix: Option<Edit>,
    /// Names the finding within its file. It is empty until the report is made.
    pub fingerprint: String,
}

/// An alias, because serde would try to borrow a field written as `&str` from its input.
type Code = &'static str;

fn known_code<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Code, D::Error> {
    let name = String::deserialize(deserializer)?;
    let mut codes = Check::ALL.map(Check::name).into_iter().chain([SYNTAX, IGNORE]);
    codes.find(|code| *code == name).ok_or_else(|| serde::de::Error::custom("an unknown code"))
}

impl Diagnostic {
    pub fn new(
        span: Span,
        severity: Severity,
        code: &'static str,
        message: impl Into<String>,
    ) -> Diagnostic {
        let (message, labels) = (message.into(), Vec::new());
        Diagnostic {
            span,
            severity,
            code,
            message,
            function: None,
            labels,
            help: None,
            witness: None,
            guard: None,
            fix: None,
            fingerprint: String::new(),
        }
    }

    pub fn syntax(mistake: Mistake) -> Diagnostic {
        let Mistake { span, message, help } = mistake;
        Diagnostic { help, ..Diagnostic::new(span, Severity::Error, SYNTAX, message) }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// A call that goes wrong as its finding says.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Witness {
    /// A Python expression, for the namespace of the module.
    pub call: String,
    /// What it takes for granted of calls that are not followed, such as "`fetch()` returns [1, 2]".
    pub supposing: Vec<String>,
}

/// An edit that would prevent a finding.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Edit {
    /// For an editor's menu, such as "Add the guard `assert n >= 0`".
    pub title: String,
    /// What is replaced: empty for an insertion.
    pub span: Span,
    /// With its indentation, and `\n` between lines.
    pub text: String,
}
