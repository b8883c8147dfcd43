//! The expressions that the search builds, changes and prints as Python.

use std::fmt::{self, Display, Formatter, Write};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::signature::Signature;
use crate::python::eval::Datum;
use crate::python::syntax::Name;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(String),
    Bytes(Vec<u8>),
    List(Vec<Term>),
    Tuple(Vec<Term>),
    Set(Vec<Term>),
    Dict(Vec<(Term, Term)>),
    /// `...`, which the evaluator takes as a value that it does not know.
    Opaque,
    /// What an earlier step of the trial has bound.
    Variable(Name),
    /// Code that the search never changes. It binds as tightly as a name.
    Source(Name),
    Attribute(Box<Term>, Name),
    Call(Box<Call>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: Term,
    /// Known for the project's own functions and classes.
    pub signature: Option<Rc<Signature>>,
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Argument {
    /// The name of its parameter, where that is known.
    pub name: Option<Name>,
    pub by_keyword: bool,
    pub value: Term,
}

impl Argument {
    pub fn keyword(&self) -> Option<&Name> {
        self.name.as_ref().filter(|_| self.by_keyword)
    }
}

impl Call {
    /// The value for a parameter. One that has kept its default until now gets a keyword.
    pub fn given_mut(&mut self, name: &str) -> Option<&mut Term> {
        if self.argument(name).is_none() {
            let formal = self.signature.as_ref()?.formal(name).filter(|it| it.is_optional)?;
            let value = formal.default.clone().unwrap_or(Term::None);
            self.arguments.push(Argument {
                name: Some(formal.name.clone()),
                by_keyword: true,
                value,
            });
        }
        self.arguments
            .iter_mut()
            .find(|it| it.name.as_deref() == Some(name))
            .map(|it| &mut it.value)
    }

    pub fn argument(&self, name: &str) -> Option<&Term> {
        self.arguments.iter().find(|it| it.name.as_deref() == Some(name)).map(|it| &it.value)
    }
}

impl Term {
    pub fn integer(&self) -> Option<i64> {
        match self {
            Term::Int(number) => Some(*number),
            _ => None,
        }
    }

    /// A call of a library's function with one argument.
    pub fn wrapped(self, function: &str) -> Term {
        let arguments = vec![Argument { name: None, by_keyword: false, value: self }];
        let callee = Term::Source(function.into());
        Term::Call(Box::new(Call { callee, signature: None, arguments }))
    }

    pub fn of_datum(datum: &Datum) -> Option<Term> {
        let all = |items: &[Datum]| items.iter().map(Term::of_datum).collect::<Option<_>>();
        Some(match datum {
            Datum::None => Term::None,
            Datum::Bool(truth) => Term::Bool(*truth),
            Datum::Int(number) => Term::Int(number.to_i64()?),
            Datum::Float(number) if number.is_finite() => Term::Float(*number),
            Datum::Str(text) => Term::Str(text.clone()),
            Datum::Bytes(bytes) => Term::Bytes(bytes.clone()),
            Datum::List(items) => Term::List(all(items)?),
            Datum::Tuple(items) => Term::Tuple(all(items)?),
            _ => return None,
        })
    }

    /// The length of a string or a collection. A tuple is a record, whose length is no size.
    pub fn length(&self) -> Option<usize> {
        match self {
            Term::Str(text) => Some(text.chars().count()),
            Term::Bytes(bytes) => Some(bytes.len()),
            Term::List(items) | Term::Set(items) => Some(items.len()),
            Term::Dict(items) => Some(items.len()),
            _ => None,
        }
    }

    /// Whether it is written as a literal or a display.
    pub fn is_data(&self) -> bool {
        use Term::{Attribute, Call, Opaque, Source, Variable};
        !matches!(self, Opaque | Variable(_) | Source(_) | Attribute(..) | Call(_))
    }

    /// Visits this term and all inside it, outermost first.
    pub fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        visit(self);
        match self {
            Term::List(items) | Term::Tuple(items) | Term::Set(items) => {
                items.iter().for_each(|item| item.each(visit));
            }
            Term::Dict(items) => items.iter().for_each(|(key, value)| {
                key.each(visit);
                value.each(visit);
            }),
            Term::Attribute(owner, _) => owner.each(visit),
            Term::Call(call) => {
                call.callee.each(visit);
                call.arguments.iter().for_each(|argument| argument.value.each(visit));
            }
            _ => {}
        }
    }

    /// As [`Term::each`], and in the same order.
    pub fn each_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        visit(self);
        match self {
            Term::List(items) | Term::Tuple(items) | Term::Set(items) => {
                items.iter_mut().for_each(|item| item.each_mut(visit));
            }
            Term::Dict(items) => items.iter_mut().for_each(|(key, value)| {
                key.each_mut(visit);
                value.each_mut(visit);
            }),
            Term::Attribute(owner, _) => owner.each_mut(visit),
            Term::Call(call) => {
                call.callee.each_mut(visit);
                call.arguments.iter_mut().for_each(|argument| argument.value.each_mut(visit));
            }
            _ => {}
        }
    }
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Term::None | Term::Opaque => {}
            Term::Bool(truth) => truth.hash(state),
            Term::Int(number) => number.hash(state),
            Term::Float(number) => number.to_bits().hash(state),
            Term::Str(text) => text.hash(state),
            Term::Bytes(bytes) => bytes.hash(state),
            Term::List(items) | Term::Tuple(items) | Term::Set(items) => items.hash(state),
            Term::Dict(items) => items.hash(state),
            Term::Variable(text) | Term::Source(text) => text.hash(state),
            Term::Attribute(owner, name) => (owner, name).hash(state),
            Term::Call(call) => (&call.callee, &call.arguments).hash(state),
        }
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Term::None => out.write_str("None"),
            Term::Bool(truth) => out.write_str(if *truth { "True" } else { "False" }),
            Term::Int(number) => write!(out, "{number}"),
            Term::Float(number) => write!(out, "{number:?}"),
            Term::Str(text) => quoted(out, text.chars(), false),
            Term::Bytes(bytes) => quoted(out, bytes.iter().map(|&byte| byte.into()), true),
            Term::List(items) => listed(out, "[", items, "]"),
            Term::Tuple(items) => {
                listed(out, "(", items, if items.len() == 1 { ",)" } else { ")" })
            }
            Term::Set(items) if items.is_empty() => out.write_str("set()"),
            Term::Set(items) => listed(out, "{", items, "}"),
            Term::Dict(items) => {
                listed(out, "{", items.iter().map(|(key, value)| format!("{key}: {value}")), "}")
            }
            Term::Opaque => out.write_str("..."),
            Term::Variable(text) | Term::Source(text) => out.write_str(text),
            Term::Attribute(owner, name) if matches!(**owner, Term::Int(_) | Term::Float(_)) => {
                write!(out, "({owner}).{name}")
            }
            Term::Attribute(owner, name) => write!(out, "{owner}.{name}"),
            Term::Call(call) => {
                call.callee.fmt(out)?;
                listed(out, "(", &call.arguments, ")")
            }
        }
    }
}

impl Display for Argument {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if let Some(name) = self.keyword() {
            write!(out, "{name}=")?;
        }
        self.value.fmt(out)
    }
}

fn listed(
    out: &mut Formatter,
    open: &str,
    items: impl IntoIterator<Item = impl Display>,
    close: &str,
) -> fmt::Result {
    out.write_str(open)?;
    for (position, item) in items.into_iter().enumerate() {
        out.write_str(if position == 0 { "" } else { ", " })?;
        item.fmt(out)?;
    }
    out.write_str(close)
}

/// A literal in printable ASCII, so that it is the same in any terminal, file or report.
pub fn quoted(
    out: &mut impl Write,
    characters: impl Iterator<Item = char>,
    is_bytes: bool,
) -> fmt::Result {
    out.write_str(if is_bytes { "b'" } else { "'" })?;
    for character in characters {
        match (character, u32::from(character)) {
            ('\\' | '\'', _) => write!(out, "\\{character}")?,
            ('\n', _) => out.write_str("\\n")?,
            ('\r', _) => out.write_str("\\r")?,
            ('\t', _) => out.write_str("\\t")?,
            (' '..='~', _) => out.write_char(character)?,
            (_, code @ ..=0xff) => write!(out, "\\x{code:02x}")?,
            (_, code @ ..=0xffff) => write!(out, "\\u{code:04x}")?,
            (_, code) => write!(out, "\\U{code:08x}")?,
        }
    }
    out.write_char('\'')
}
