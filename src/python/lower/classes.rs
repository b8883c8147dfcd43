//! The classes of exceptions, and which of them catch which.

use super::Lowerer;
use crate::python::names::Meaning;
use crate::python::syntax::Expr;

/// The longest chain of base classes that is followed.
const ANCESTRY_LIMIT: usize = 8;

#[derive(Clone, PartialEq)]
pub enum Class {
    /// Whatever an unknown operation raises, which is an `Exception`.
    Unexpected,
    /// A builtin, or a class of this module.
    Named(String),
    /// A class that is imported, by its dotted path.
    Foreign(String),
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Catches {
    No,
    Maybe,
    Yes,
}

impl Lowerer<'_> {
    pub fn class_of(&self, expr: &Expr) -> Class {
        match expr.name().map(|name| (name, self.names.meaning(name))) {
            Some((name, Meaning::Builtin | Meaning::Class(_))) => Class::Named(name.to_string()),
            _ => self
                .names
                .qualified(expr)
                .filter(|_| expr.last_name().is_some_and(|it| it.starts_with(char::is_uppercase)))
                .map_or(Class::Unknown, Class::Foreign),
        }
    }

    pub fn is_assertion_error(&self, class: &Class) -> bool {
        self.descends(class, "AssertionError", 0) == Catches::Yes
    }

    fn descends(&self, class: &Class, ancestor: &str, depth: usize) -> Catches {
        let name = match class {
            _ if ancestor == "BaseException" => return Catches::Yes,
            Class::Unexpected if ancestor == "Exception" => return Catches::Yes,
            Class::Named(name) if name == ancestor => return Catches::Yes,
            // Given an error number, `OSError` makes an instance of a subclass.
            Class::Named(name) if name == "OSError" && depth == 0 && is_os_error(ancestor) => {
                return Catches::Maybe;
            }
            Class::Named(name) if depth < ANCESTRY_LIMIT => name,
            _ => return Catches::Maybe,
        };
        let inherits = |base: &str| self.descends(&Class::Named(base.into()), ancestor, depth + 1);
        match (self.names.meaning(name), base_of(name)) {
            (Meaning::Class(bases), _) if bases.len() <= 2 => {
                bases.iter().map(|base| inherits(base)).max().unwrap_or(Catches::No)
            }
            (Meaning::Builtin, Some(base)) => inherits(base),
            (Meaning::Builtin, None) if name == "BaseException" => Catches::No,
            _ => Catches::Maybe,
        }
    }

    pub fn catches(&self, classes: &Expr, thrown: &Class) -> Catches {
        if let Some(classes) = classes.items() {
            return classes.iter().map(|it| self.catches(it, thrown)).max().unwrap_or(Catches::No);
        }
        match self.class_of(classes) {
            Class::Named(name) if matches!(&*name, "IOError" | "EnvironmentError") => {
                self.descends(thrown, "OSError", 0)
            }
            Class::Named(name) => self.descends(thrown, &name, 0),
            class @ Class::Foreign(_) if class == *thrown => Catches::Yes,
            _ => Catches::Maybe,
        }
    }
}

/// Whether it is a built-in subclass of `OSError`.
fn is_os_error(class: &str) -> bool {
    std::iter::successors(base_of(class), |base| base_of(base)).any(|base| base == "OSError")
}

/// The base of a built-in exception class.
pub fn base_of(class: &str) -> Option<&'static str> {
    Some(match class {
        "Exception" | "SystemExit" | "KeyboardInterrupt" | "GeneratorExit" => "BaseException",
        "IndexError" | "KeyError" => "LookupError",
        "ZeroDivisionError" | "OverflowError" | "FloatingPointError" => "ArithmeticError",
        "UnboundLocalError" => "NameError",
        "NotImplementedError" | "RecursionError" => "RuntimeError",
        "ModuleNotFoundError" => "ImportError",
        "UnicodeError" => "ValueError",
        "UnicodeDecodeError" | "UnicodeEncodeError" => "UnicodeError",
        "IndentationError" => "SyntaxError",
        "BrokenPipeError"
        | "ConnectionAbortedError"
        | "ConnectionResetError"
        | "ConnectionRefusedError" => "ConnectionError",
        "ConnectionError" | "FileExistsError" | "FileNotFoundError" | "InterruptedError"
        | "PermissionError" | "TimeoutError" | "BlockingIOError" | "ChildProcessError"
        | "IsADirectoryError" | "NotADirectoryError" | "ProcessLookupError" => "OSError",
        "ArithmeticError" | "AssertionError" | "AttributeError" | "BufferError" | "EOFError"
        | "ImportError" | "LookupError" | "MemoryError" | "NameError" | "OSError"
        | "RuntimeError" | "StopIteration" | "StopAsyncIteration" | "SyntaxError"
        | "SystemError" | "TypeError" | "ValueError" => "Exception",
        _ => return None,
    })
}
