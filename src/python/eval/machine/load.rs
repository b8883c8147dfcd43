//! Running the top-level code of modules.
//!
//! The statements run in order. One that gives no verdict costs only the names that it may have
//! bound or changed. Imports, and definitions that depend on nothing but imports, wait until their
//! name is used, so that one call does not load a whole package.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::models::model;
use super::plan::{Plan, each_target};
use super::{Eval, Machine, Place, Want};
use crate::python::eval::compile::{Author, Compiler, bound_names, mentioned_names};
use crate::python::eval::memory::{
    Deferred, Id, Module, Object, Opaque, Provenance, Symbol, Value, encoded,
};
use crate::python::syntax::{ExprKind, Stmt, StmtKind};
use crate::text::span::FileId;

/// The steps that one top-level statement may take, beside those of the modules that it loads.
const STATEMENT_STEPS: u64 = 300_000;

impl<'a> Machine<'a> {
    pub fn provide(mut self, want: Want) {
        match want {
            Want::Module(place) => drop(self.load(&place)),
            Want::Name(module, name) => self.force(module, name),
        }
    }

    pub(super) fn new_module(&mut self, place: Place, name: &str) -> Id {
        let name = Value::Str(self.heap.add(Object::Text(encoded(name).into())));
        let unknown = Value::SOME_STR;
        let entries = [
            ("__name__", name),
            ("__file__", unknown),
            ("__doc__", unknown),
            ("__package__", unknown),
        ];
        let names = entries.into_iter().map(|(name, value)| (self.symbol(name), value)).collect();
        let is_open = matches!(place, Place::Library(_) | Place::Unreadable);
        self.heap.add(Object::Module(Box::new(Module {
            place,
            names,
            rebound: Rc::default(),
            is_open,
        })))
    }

    fn body_of(&self, place: &Place) -> (&'a [Stmt], Author) {
        match place {
            Place::File(file) => (self.project.module(*file).body(), Author::Project),
            Place::Library(name) => (model(name).unwrap_or_default(), Author::Model),
            Place::Folder(_) | Place::Unreadable => (&[], Author::Project),
        }
    }

    pub(super) fn load(&mut self, place: &Place) -> Id {
        let name = match place {
            Place::File(file) => self.dotted_name(*file),
            Place::Library(name) => name.to_string(),
            Place::Folder(_) | Place::Unreadable => String::new(),
        };
        let (module, (body, author)) = (self.new_module(place.clone(), &name), self.body_of(place));
        self.world.modules.insert(place.clone(), module);
        if self.is_imported(module) {
            self.charge_import(body.last().map_or(0, |last| last.span.end as u64));
        }
        let mut plan = Plan::of(body);
        if let Place::File(file) = place {
            let scope = self.project.module(*file).scope();
            plan.rebound.extend(scope.rebound_elsewhere.iter().map(|it| &**it));
        }
        let rebound = plan.rebound.iter().map(|name| self.symbol(name)).collect();
        self.heap.module_mut(module).rebound = Rc::new(rebound);
        let is_builtins = *place == Place::builtins();
        for (index, statement) in body.iter().enumerate() {
            match plan.deferred_name(statement, author).filter(|_| !is_builtins) {
                Some(name) => {
                    let deferred = Value::Deferred(
                        self.heap.add(Object::Deferred(Deferred::Statement(index))),
                    );
                    let name = self.symbol(name);
                    self.heap.module_mut(module).names.insert(name, deferred);
                }
                None => self.run_statement(module, index),
            }
            if is_builtins && let StmtKind::Function(_) | StmtKind::Class(_) = statement.kind {
                self.world
                    .builtins
                    .extend(self.heap.module(module).names.last().map(|it| (*it.0, *it.1)));
            }
        }
        module
    }

    /// The module's name within the packages that hold it.
    fn dotted_name(&self, file: FileId) -> String {
        let module = self.project.module(file);
        let Some(path) = module.package_folder().or(module.path()) else { return "module".into() };
        let is_package =
            |level| matches!(self.project.import(file, level, &[]), Some(Place::File(_)));
        let packages = (1..).take_while(|&level| is_package(level)).count();
        let depth = packages + usize::from(module.package_folder().is_none());
        let parts = path.ancestors().take(depth).filter_map(|it| it.file_stem()?.to_str());
        parts.collect::<Vec<_>>().into_iter().rev().collect::<Vec<_>>().join(".")
    }

    /// Runs the import or the definition that was deferred for this name.
    pub(super) fn force(&mut self, module: Id, name: Symbol) {
        // Meanwhile the name is missing, as it would be in a circular import.
        let earlier = self.heap.module_mut(module).names.insert(name, Value::Unbound);
        match earlier.and_then(Value::id).map(|id| self.heap.get(id).clone()) {
            Some(Object::Deferred(Deferred::Statement(index))) => self.run_statement(module, index),
            Some(Object::Deferred(Deferred::Import(import))) => {
                let imported = self.with_statement_budget(|it| it.import(module, &import));
                let value = imported.unwrap_or_else(|_| self.failed(name));
                self.heap.module_mut(module).names.insert(name, value);
            }
            _ => unreachable!("only a deferred name is worked out"),
        }
    }

    fn with_statement_budget<T>(&mut self, work: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        let allowed = STATEMENT_STEPS.min(self.world.loading_steps);
        let outer = std::mem::replace(&mut self.steps, allowed);
        let result = self.nested(work);
        self.world.loading_steps = self.world.loading_steps.saturating_sub(allowed - self.steps);
        self.steps = outer;
        result
    }

    fn run_statement(&mut self, module: Id, index: usize) {
        let (body, author) = self.body_of(&self.heap.module(module).place);
        let statement = &body[index..=index];
        let code = Compiler::new(&mut self.world.symbols, author, module).top_level(statement);
        let run = |it: &mut Self| {
            let (before, result) = (it.steps, it.run_code(&code));
            if it.is_imported(module) {
                it.charge_import(before - it.steps);
            }
            result
        };
        if self.with_statement_budget(run).is_err() {
            self.havoc_statement(module, statement);
        }
    }

    /// Counts towards `IMPORTING_STEPS`. Each byte of an imported module counts as a step too.
    fn charge_import(&mut self, steps: u64) {
        self.world.importing_steps = self.world.importing_steps.saturating_sub(steps);
    }

    fn failed(&mut self, name: Symbol) -> Value {
        let opaque = Opaque::new(self.name(name), self.span(), Provenance::Failed);
        Value::Opaque(self.heap.add(Object::Opaque(Box::new(opaque))))
    }

    /// Gives up what a statement that did not finish may have bound or changed.
    fn havoc_statement(&mut self, module: Id, statement: &[Stmt]) {
        let (mut lost, mut pending, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        bound_names(statement, &mut |name| lost.push(self.symbol(name)));
        mentioned_names(statement, false, &mut |name| pending.push(self.symbol(name)));
        while let Some(name) = pending.pop() {
            let known = self.heap.module(module);
            let Some(&value) = known.names.get(&name).filter(|_| seen.insert(name)) else {
                continue;
            };
            lost.extend(known.rebound.contains(&name).then_some(name));
            self.forget(value);
            if let Value::Function(id) = value
                && let Some(definition) = self.heap.function(id).prototype.definition.clone()
            {
                mentioned_names(&definition.body, true, &mut |name| {
                    pending.push(self.symbol(name))
                });
            }
        }
        for name in lost {
            let value = self.failed(name);
            self.heap.module_mut(module).names.insert(name, value);
            if let (Value::Opaque(id), StmtKind::Class(class)) = (value, &statement[0].kind) {
                self.heap.opaque_mut(id).is_class =
                    class.name.name().is_some_and(|it| **it == *self.name(name));
            }
        }
        each_target(statement, &mut |target| {
            let ExprKind::Attribute(owner, name) = &target.kind else { return };
            let owner = owner.name().and_then(|it| self.world.symbols.find(it));
            let Some(&owner) = owner.and_then(|it| self.heap.module(module).names.get(&it)) else {
                return;
            };
            let name = self.symbol(name);
            let value = self.failed(name);
            self.attributes_mut(owner).into_iter().for_each(|it| it.extend([(name, value)]));
        });
    }
}
