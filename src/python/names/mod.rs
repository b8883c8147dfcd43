//! What a name stands for: scopes, module constants, and the types that the source declares.

mod globals;
mod hint;
mod lent;
mod scope;

pub use globals::{Constant, Globals};
pub use hint::{Hint, Kind, Sequence};
pub use lent::lent_names;
pub use scope::Scope;

use super::syntax::{Expr, ExprKind, FunctionDef, Stmt};

/// The names that one function sees.
pub struct Names<'a> {
    /// Its own scope, then those of the functions around it. The top-level code has none.
    pub scopes: Vec<&'a Scope>,
    pub globals: &'a Globals,
    pub module: &'a [Stmt],
}

/// What a name stands for at all times.
pub enum Meaning<'a> {
    Builtin,
    Constant(&'a Constant),
    Function(&'a FunctionDef),
    /// A class of this module, with the last names of its bases.
    Class(&'a [String]),
    Imported(&'a str),
    Unknown,
}

/// Builtins that numerical packages replace in `from ... import *`.
const OFTEN_REPLACED: &[&str] =
    &["abs", "all", "any", "divmod", "max", "min", "pow", "round", "sum"];

impl<'a> Names<'a> {
    pub fn own(&self) -> &'a Scope {
        self.scopes.first().copied().unwrap_or(&self.globals.scope)
    }

    pub fn meaning(&self, name: &str) -> Meaning<'a> {
        let visible = self.scopes.iter().take_while(|scope| !scope.globals.contains(name));
        if let Some(scope) = visible.into_iter().find(|scope| scope.binds(name)) {
            return scope.meaning(name);
        }
        let module = &self.globals.scope;
        if let Some(constant) = self.globals.constant(name, self.module) {
            Meaning::Constant(constant)
        } else if module.binds(name) || module.rebound_elsewhere.contains(name) {
            module.meaning(name)
        } else if module.last_import_all.is_some() && OFTEN_REPLACED.contains(&name) {
            Meaning::Unknown
        } else {
            Meaning::Builtin
        }
    }

    /// What a variable of another scope is taken for. One that is ever given a sequence may be
    /// too short for an index.
    pub fn outer_kind(&self, name: &str) -> Kind {
        let home = self.scopes.iter().position(|scope| scope.binds(name));
        let inner = &self.scopes[..home.map_or(self.scopes.len(), |home| home + 1)];
        let mut scopes = inner.iter().copied().chain(home.is_none().then_some(&self.globals.scope));
        if scopes.any(|scope| scope.sequences.contains(name)) { Kind::Mixed } else { Kind::Unknown }
    }

    /// `len` for a builtin, `sys.exit` for something imported.
    pub fn qualified(&self, expr: &Expr) -> Option<String> {
        match &expr.kind {
            ExprKind::Name(name) => match self.meaning(name) {
                Meaning::Builtin => Some(name.to_string()),
                Meaning::Imported(path) => Some(path.to_owned()),
                _ => None,
            },
            ExprKind::Attribute(owner, name) => Some(format!("{}.{name}", self.qualified(owner)?)),
            _ => None,
        }
    }
}
