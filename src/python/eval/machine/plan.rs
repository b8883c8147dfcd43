//! Decides which top-level statements of a module can wait until their name is used.

use rustc_hash::FxHashMap;

use crate::python::eval::compile::{Author, Names, bound_names, mentioned_names};
use crate::python::syntax::{Expr, Part, Stmt, StmtKind, each_statement};

pub fn each_target<'s>(block: &'s [Stmt], visit: &mut dyn FnMut(&'s Expr)) {
    each_statement(block, &mut |statement| {
        statement.each_part(&mut |part| {
            if let Part::Target(target) = part {
                target.each_target(visit);
            }
        });
    });
}

#[derive(Default)]
pub struct Plan<'s> {
    bindings: FxHashMap<&'s str, usize>,
    /// The names that a function may assign. No model has any.
    pub rebound: Names<'s>,
    /// The names through which the top-level code may change an object.
    changed: Names<'s>,
    /// The imports, functions and classes that wait, and that mean the same whenever they are read.
    waiting: Names<'s>,
}

impl<'s> Plan<'s> {
    pub fn of(body: &'s [Stmt]) -> Plan<'s> {
        let mut plan = Plan::default();
        bound_names(body, &mut |name| *plan.bindings.entry(name).or_default() += 1);
        each_target(body, &mut |target| {
            target.each_child(&mut |part| {
                part.each(&mut |it| plan.changed.extend(it.name().map(|it| &**it)))
            });
        });
        plan
    }

    fn is_bound_once(&self, name: &str) -> bool {
        self.bindings.get(name) == Some(&1) && !self.rebound.contains(name)
    }

    /// The one name that the statement binds, if it can wait. Call it in source order.
    pub fn deferred_name(&mut self, statement: &'s Stmt, author: Author) -> Option<&'s str> {
        let (target, is_definition) = match &statement.kind {
            StmtKind::Import(aliases) | StmtKind::ImportFrom(_, aliases) => {
                let names = aliases.iter().filter_map(|it| it.target.name()).map(|it| &**it);
                let names: Vec<_> = names.filter(|name| self.is_bound_once(name)).collect();
                self.waiting.extend(names);
                return None;
            }
            StmtKind::Function(function) => (&function.name, true),
            StmtKind::Class(class) => (&class.name, true),
            StmtKind::Assign { targets, value: Some(_), .. } if targets.len() == 1 => {
                (&targets[0], false)
            }
            _ => return None,
        };
        let name = target.name().filter(|name| self.is_bound_once(name))?;
        let (mut needs_import, mut is_independent) = (false, true);
        mentioned_names(std::slice::from_ref(statement), false, &mut |other| {
            let is_waiting = self.waiting.contains(other) && !self.changed.contains(other);
            needs_import |= is_waiting;
            is_independent &= is_waiting || other == &**name || !self.bindings.contains_key(other);
        });
        // A model's definitions have no effects on each other, so all of them can wait.
        let waits = needs_import && is_independent || author == Author::Model;
        self.waiting.extend((waits && is_definition).then_some(&**name));
        waits.then_some(name)
    }
}
