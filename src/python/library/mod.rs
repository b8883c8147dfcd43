//! The one table of built-ins and standard functions. A row has a qualified name, such as `len`,
//! `math.ceil` or `str.split`, and a column for each part of ocfind that knows the function.

mod builtins;
mod containers;
mod model;
mod modules;
mod text;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use self::model::{Method, Model};
use super::eval::{Body, Implementation};

/// What is known of one function. A column that is empty claims nothing.
#[derive(Clone, Copy)]
pub struct Row {
    pub name: &'static str,
    /// Other types with the same method, as `bytes` has `str.split`.
    pub shared_with: &'static [&'static str],
    /// What the graph makes of a call, if it is a function.
    pub model: Option<Model>,
    /// The same for a method, which is known by its last name alone.
    pub method: Option<Method>,
    /// How the evaluator runs it. Without this it looks in the module's model, in `models/`.
    pub implementation: Option<Implementation>,
}

pub const fn row(name: &'static str) -> Row {
    Row { name, shared_with: &[], model: None, method: None, implementation: None }
}

impl Row {
    pub const fn shared_with(self, types: &'static [&'static str]) -> Row {
        Row { shared_with: types, ..self }
    }

    const fn graph(self, model: Model) -> Row {
        Row { model: Some(model), ..self }
    }

    const fn method(self, method: Method) -> Row {
        Row { method: Some(method), ..self }
    }

    pub const fn runs(self, signature: &'static str, body: Body) -> Row {
        Row { implementation: Some(Implementation { signature, body }), ..self }
    }

    /// Each qualified name that it goes by, as the owner (empty for a built-in) and the last part.
    pub fn names(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let (owner, last) = split(self.name);
        [owner].into_iter().chain(self.shared_with.iter().copied()).map(move |it| (it, last))
    }
}

pub fn rows() -> impl Iterator<Item = &'static Row> {
    [builtins::ROWS, containers::ROWS, text::ROWS, modules::ROWS].into_iter().flatten()
}

fn lookup(name: &str) -> Option<&'static Row> {
    static INDEX: LazyLock<FxHashMap<(&str, &str), &Row>> =
        LazyLock::new(|| rows().flat_map(|row| row.names().map(move |it| (it, row))).collect());
    let index: &FxHashMap<(&str, &str), &'static Row> = &INDEX;
    index.get(&split(name)).copied()
}

/// The graph's model of a function, by its qualified name.
pub fn model(name: &str) -> Option<Model> {
    lookup(name)?.model
}

/// The graph's model of the method that a built-in type has under this name.
pub fn method(name: &str) -> Option<Method> {
    static INDEX: LazyLock<FxHashMap<&str, Method>> =
        LazyLock::new(|| rows().filter_map(|row| Some((split(row.name).1, row.method?))).collect());
    INDEX.get(name).copied()
}

fn split(name: &str) -> (&str, &str) {
    name.rsplit_once('.').unwrap_or(("", name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_has_one_row() {
        for row in rows() {
            for (owner, name) in row.names() {
                let found = lookup(&format!("{owner}.{name}")).unwrap();
                assert!(std::ptr::eq(found, row), "{owner}.{name} has two rows");
            }
        }
        assert_eq!(lookup("bytes.split").map(|it| it.name), Some("str.split"));
        assert!(lookup("split").is_none());
    }
}
