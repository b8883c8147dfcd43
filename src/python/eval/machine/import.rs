//! Finding modules, and the names in them.

use std::path::PathBuf;
use std::rc::Rc;

use super::models::{has_model, is_standard};
use super::{Eval, Machine, Stop};
use crate::python::eval::Cause;
use crate::python::eval::compile::{Catches, Code, Import, Op};
use crate::python::eval::memory::{Builtin, Deferred, Id, Object, Provenance, Symbol, Value};
use crate::python::eval::native::NativeId;
use crate::python::project::{Imported, Module, Project};
use crate::python::syntax::Name;
use crate::text::span::FileId;

/// Where a module comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    File(FileId),
    /// A namespace package.
    Folder(PathBuf),
    /// The dotted name of a module outside the project. We have models of some.
    Library(Rc<str>),
    Unreadable,
}

impl Place {
    pub fn builtins() -> Place {
        Place::Library("builtins".into())
    }
}

/// What a run needs to be loaded.
pub enum Want {
    Module(Place),
    Name(Id, Symbol),
}

/// The project, without its lifetime.
pub trait Modules {
    fn main(&self) -> FileId;
    fn module(&self, file: FileId) -> &Module;
    /// Whether an absolute import leads into the project.
    fn is_own(&self, path: &[Name]) -> bool;
    /// `None` if it is outside the project.
    fn import(&self, from: FileId, level: usize, path: &[Name]) -> Option<Place>;
    fn submodule(&self, owner: &Place, name: &str) -> Option<Place>;
}

fn place_of(imported: Imported) -> Option<Place> {
    match imported {
        Imported::Module(module) => Some(Place::File(module.file())),
        Imported::Folder(folder) => Some(Place::Folder(folder)),
        Imported::Unreadable => Some(Place::Unreadable),
        Imported::External => None,
    }
}

impl Modules for Project<'_> {
    fn main(&self) -> FileId {
        Project::main(self).file()
    }

    fn is_own(&self, path: &[Name]) -> bool {
        let first = path.get(..1).unwrap_or_default();
        !matches!(Project::import(self, Project::main(self), 0, first), Imported::External)
    }

    fn module(&self, file: FileId) -> &Module {
        Project::module(self, file)
    }

    fn import(&self, from: FileId, level: usize, path: &[Name]) -> Option<Place> {
        place_of(Project::import(self, Project::module(self, from), level, path))
    }

    fn submodule(&self, owner: &Place, name: &str) -> Option<Place> {
        let owner = match owner {
            Place::File(file) => Imported::Module(Project::module(self, *file)),
            Place::Folder(folder) => Imported::Folder(folder.clone()),
            Place::Library(_) | Place::Unreadable => return None,
        };
        Project::submodule(self, &owner, name).and_then(place_of)
    }
}

impl Machine<'_> {
    pub fn module_at(&mut self, place: &Place) -> Eval<Id> {
        match self.world.modules.get(place) {
            Some(id) => Ok(*id),
            None if self.is_loading() => Ok(self.load(place)),
            None => self.want(Want::Module(place.clone())),
        }
    }

    fn want<T>(&mut self, want: Want) -> Eval<T> {
        self.wanted = Some(want);
        Err(Stop::Load)
    }

    /// What a module has bound to a name. It is worked out now if it was deferred.
    #[inline]
    fn name_in(&mut self, module: Id, name: Symbol) -> Eval<Option<Value>> {
        match self.heap.module(module).names.get(&name) {
            None | Some(Value::Unbound) => Ok(None),
            Some(&Value::Deferred(id))
                if self.is_loading()
                    && self.world.importing_steps == 0
                    && self.calls.last().is_some_and(|it| self.is_imported(it.code.module))
                    && self.is_import_of_project(module, id) =>
            {
                self.opaque(self.name(name), Provenance::Failed).map(Some)
            }
            Some(Value::Deferred(_)) if self.is_loading() => {
                self.force(module, name);
                self.name_in(module, name)
            }
            Some(Value::Deferred(_)) => self.want(Want::Name(module, name)),
            Some(&value) => {
                let rebound = &self.heap.module(module).rebound;
                self.trace.reads_shared_state |= !rebound.is_empty() && rebound.contains(&name);
                self.note_read(value);
                Ok(Some(value))
            }
        }
    }

    /// Whether it is a module of the project other than the one that is analysed.
    pub(super) fn is_imported(&self, module: Id) -> bool {
        matches!(self.heap.module(module).place, Place::File(file) if file != self.project.main())
    }

    fn is_import_of_project(&self, module: Id, deferred: Id) -> bool {
        matches!(self.heap.get(deferred), Object::Deferred(Deferred::Import(import))
            if import.level > 0 || self.project.is_own(&import.path))
            && self.is_imported(module)
    }

    pub fn global(&mut self, module: Id, name: Symbol) -> Eval<Value> {
        if let Some(value) =
            self.name_in(module, name)?.or_else(|| self.world.builtins.get(&name).copied())
        {
            return Ok(value);
        }
        let text = self.name(name);
        let is_builtin = super::models::is_unmodelled_builtin(&text);
        if self.heap.module(module).is_open && !is_builtin {
            return self.opaque(text, Provenance::Fixed);
        }
        // Code can make globals in ways that are not followed. So a missing name raises only in a
        // `try` while a module loads, where the code probes for it.
        if self.is_guarded() && !is_builtin && self.is_loading() {
            return self.raise(Builtin::NameError);
        }
        self.give_up(Cause::Unsupported("this name"), &text)
    }

    /// Whether the innermost call is in the body of a `try` with an `except`.
    fn is_guarded(&self) -> bool {
        self.calls.last().is_some_and(|call| call.site().guard.catches != Catches::Nothing)
    }

    pub(super) fn module_attribute(&mut self, module: Id, name: Symbol) -> Eval<Option<Value>> {
        if let Some(value) = self.name_in(module, name)? {
            return Ok(Some(value));
        }
        let (place, text) = (self.heap.module(module).place.clone(), self.name(name));
        let inner = match &place {
            Place::Library(owner) => {
                if let Some(native) = NativeId::member(owner, &text) {
                    return Ok(Some(Value::Native(native)));
                }
                if let Some(builtin) =
                    self.world.builtins.get(&name).filter(|_| place == Place::builtins())
                {
                    return Ok(Some(*builtin));
                }
                let dotted: Rc<str> = format!("{owner}.{text}").into();
                // What differs between machines is known only while a module loads.
                let assumed = self.symbol(&format!("_assumed_{text}"));
                if self.is_loading()
                    && let Some(value) = self.name_in(module, assumed)?
                {
                    return Ok(Some(value));
                }
                if !has_model(&dotted) {
                    // Built-in values may well belong to an abstract class that a model lacks.
                    let is_abstract = matches!(&**owner, "collections.abc" | "numbers" | "typing");
                    let provenance =
                        if is_abstract { Provenance::Failed } else { Provenance::Fixed };
                    return self.opaque(dotted, provenance).map(Some);
                }
                Some(Place::Library(dotted))
            }
            Place::Unreadable => return self.opaque(text, Provenance::Failed).map(Some),
            _ => self.project.submodule(&place, &text),
        };
        let hook = self.symbol("__getattr__");
        match inner {
            Some(inner) => self.module_at(&inner).map(|it| Some(Value::Module(it))),
            None if let Some(hook) = self.name_in(module, hook)? => {
                let name = self.string(&text)?;
                self.call(hook, &[name]).map(Some)
            }
            None if self.heap.module(module).is_open => {
                self.opaque(text, Provenance::Fixed).map(Some)
            }
            None => self.give_up(Cause::Unsupported("this name"), &text),
        }
    }

    fn place_for(&self, from: Id, import: &Import) -> Place {
        let own = match self.heap.module(from).place {
            Place::File(file) => self.project.import(file, import.level, &import.path),
            _ => None,
        };
        own.unwrap_or_else(|| Place::Library(import.path.join(".").into()))
    }

    pub fn import(&mut self, from: Id, import: &Import) -> Eval<Value> {
        // The models lie in one package, so that they can be checked as Python.
        if let (Place::Library(_), [], Some(sibling)) =
            (&self.heap.module(from).place, &import.path[..], &import.member)
        {
            return self.module_at(&Place::Library((**sibling).into())).map(Value::Module);
        }
        let module = Value::Module(self.module_at(&self.place_for(from, import))?);
        let Some(member) = &import.member else { return Ok(module) };
        let member = self.symbol(member);
        self.attribute(module, member)
    }

    /// An import that binds a global waits until that name is used.
    pub(super) fn import_statement(&mut self, code: &Code, import: &Rc<Import>) -> Eval<Value> {
        let next = self.calls.last().map(|call| code.ops[call.at + 1]);
        if !self.is_loading()
            || !matches!(next, Some(Op::SetGlobal(_)))
            || self.is_absent(code, import)?
        {
            return self.import_now(code, import);
        }
        self.allocate(Object::Deferred(Deferred::Import(import.clone()))).map(Value::Deferred)
    }

    pub fn import_now(&mut self, code: &Code, import: &Import) -> Eval<Value> {
        if self.is_absent(code, import)? {
            self.raise(Builtin::ModuleNotFoundError)
        } else {
            self.import(code.module, import)
        }
    }

    /// Whether an import inside a `try` fails while a module loads: it names a package that need
    /// not be installed, or something that a modelled module has only in later versions of Python.
    fn is_absent(&mut self, code: &Code, import: &Import) -> Eval<bool> {
        if !self.is_loading() || !self.is_guarded() {
            return Ok(false);
        }
        let Place::Library(name) = self.place_for(code.module, import) else { return Ok(false) };
        let is_later = matches!(&*name, "itertools" | "math" | "heapq" | "operator")
            && matches!(self.import(code.module, import)?, Value::Opaque(_));
        Ok(is_later || !is_standard(&import.path[0]))
    }

    pub(super) fn import_all(&mut self, into: Id, import: &Import) -> Eval<()> {
        let place = self.place_for(into, import);
        let source = self.module_at(&place)?;
        let key = self.symbol("__all__");
        let mut names = Vec::new();
        match self.name_in(source, key)? {
            Some(listed) if !matches!(listed, Value::Opaque(_)) => {
                for name in self.collect(listed)? {
                    names.push(self.symbol_of(name)?);
                }
            }
            _ => {
                let bound =
                    self.heap.module(source).names.iter().filter(|it| *it.1 != Value::Unbound);
                names.extend(bound.map(|it| *it.0).filter(|it| !self.name(*it).starts_with('_')));
                self.heap.module_mut(into).is_open |= self.heap.module(source).is_open;
            }
        }
        if let Place::Library(name) = &place {
            names.extend(NativeId::members(name).map(|it| self.symbol(it.0)));
            if name.starts_with('_') {
                self.replace_by_accelerator(into)?;
            }
        }
        for name in names {
            let member = Import {
                level: import.level,
                path: import.path.clone(),
                member: Some((*self.name(name)).into()),
            };
            let value = match self.is_loading() {
                true => Value::Deferred(
                    self.allocate(Object::Deferred(Deferred::Import(member.into())))?,
                ),
                false => self.import(into, &member)?,
            };
            self.heap.module_mut(into).names.insert(name, value);
        }
        Ok(())
    }

    /// `from _module import *` puts compiled code in place of definitions, and we cannot tell which.
    fn replace_by_accelerator(&mut self, module: Id) -> Eval<()> {
        for (name, value) in self.heap.module(module).names.clone() {
            if matches!(value, Value::Function(_) | Value::Class(_))
                && !self.name(name).starts_with('_')
            {
                let unknown = self.opaque(self.name(name), Provenance::Failed)?;
                self.heap.module_mut(module).names.insert(name, unknown);
            }
        }
        Ok(())
    }
}
