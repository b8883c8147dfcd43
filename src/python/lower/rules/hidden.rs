//! Lengths that come from a call and have a name, as in `words = text.split()`.
//!
//! For the lint each is a parameter, so that the condition of a finding can speak of it. The caller
//! does not choose it, so no region of an answer may.

use crate::cfg::{self, Hidden};
use crate::python::infer::{Clue, Paths};
use crate::python::library::{self, Method};
use crate::python::lower::value::Value;
use crate::python::lower::{Lowerer, Purpose};
use crate::python::project::{Def, Variable};
use crate::python::syntax::{Expr, ExprKind};

const HIDDEN_LIMIT: usize = 3;

impl<'p> Lowerer<'_, 'p> {
    /// One for each local that is measured, and that only a call outside any block assigns.
    pub fn add_hidden_parameters(&mut self, def: Def<'p>, paths: &Paths) {
        if self.options.purpose != Purpose::Lint || def.syntax().is_none() {
            return;
        }
        for path in paths.all.iter().filter(|it| it.owner.is_none()) {
            let variable = Variable { name: path.name.clone(), home: def.namespace() };
            if self.notes.hidden.len() < HIDDEN_LIMIT
                && path.evidence.clues.has(Clue::Measured)
                && let Some(value) = variable.only_value().filter(|it| self.has_free_length(it))
            {
                let (subject, kind) = (path.text.clone(), cfg::ParameterKind::Length);
                let var = self.graph.parameter(cfg::Parameter { subject, kind });
                self.notes.hidden.push(Hidden { var, value: value.span });
            }
        }
    }

    /// Whether it is a call whose result has a length that no rule works out.
    fn has_free_length(&self, value: &Expr) -> bool {
        let ExprKind::Call(callee, _) = &value.kind else { return false };
        self.model(callee).is_none()
            && !self.referent(callee).is_project_code()
            && callee.last_name().and_then(library::method) != Some(Method::Copy)
    }

    /// Gives `value`, which is about to be assigned, the length of its parameter if it has one.
    pub fn name_length(&self, value: &mut Value, source: &Expr) {
        if let Some(hidden) = self.notes.hidden.iter().find(|it| it.value == source.span)
            && value.kind.is_sized()
            && self.frames.len() == 1
            && self.frame().recursion.is_none()
        {
            value.number = Some(hidden.var.into());
        }
    }
}
