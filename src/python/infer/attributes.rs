//! What the classes of a module assign to their attributes, and which attributes run code.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Hint, Inference, Kind};
use crate::python::project::{Base, Class, Def, Member, Module, is_private_name};
use crate::python::syntax::*;
use crate::text::span::Span;

#[derive(Default)]
pub struct Attributes {
    assigned: FxHashMap<Name, Vec<Assignment>>,
    /// The properties and other descriptors of all the classes.
    descriptors: FxHashSet<Name>,
    pub methods: FxHashSet<Name>,
    /// The classes with a method that stores `self`, or passes it to code of the project.
    giving_self_away: FxHashSet<Span>,
    /// Some special method that should only read its object, such as `__len__`, changes it.
    pub has_impure_operators: bool,
}

#[derive(Clone, Copy)]
struct Assignment {
    /// The name of the class.
    class: Span,
    hint: Hint,
    /// It stands in a method, and not in the body of the class.
    is_on_instance: bool,
}

fn is_reading_operator(method: &str) -> bool {
    let operators = "len bool getitem contains str repr format hash int index eq ne lt le gt ge \
        add sub mul";
    let name = method.strip_prefix("__").and_then(|it| it.strip_suffix("__"));
    operators.split(' ').any(|operator| Some(operator) == name)
}

impl<'p> Inference<'p> {
    pub fn attributes(&self, module: &'p Module) -> Rc<Attributes> {
        self.attributes.get(module.file(), || {
            let mut found = Attributes::default();
            module.classes().for_each(|class| self.note_class(class, &mut found));
            Rc::new(found)
        })
    }

    pub fn class_named(&self, name_span: Span) -> Option<Class<'p>> {
        self.project.module(name_span.file).class_at(name_span)
    }

    /// What an object's class says of an attribute, or failing that all the classes of `module`.
    pub fn attribute(&self, module: &'p Module, class: Option<Class<'p>>, name: &Name) -> Hint {
        let own = class.map(|class| self.assignments(class, name)).unwrap_or_default();
        // An object is known by its class only if no assignment could give it another.
        let is_classed = own.iter().all(|it| it.hint.kind.is_some() || it.hint.is_optional);
        match own.into_iter().map(|it| it.hint).reduce(Hint::or) {
            Some(hint) => {
                let is_kept = |kept: &Span| {
                    is_classed && class.is_some_and(|it| self.keeps_class(it, name, *kept))
                };
                Hint { class: hint.class.filter(is_kept), ..hint }
            }
            None => {
                let all = self.attributes(module);
                let hints = all.assigned.get(name).into_iter().flatten().map(|it| it.hint);
                Hint { kind: hints.fold(Hint::default(), Hint::or).kind, ..Hint::default() }
            }
        }
    }

    /// Whether neither a subclass nor other code gives the attribute an object of another class.
    fn keeps_class(&self, owner: Class<'p>, name: &Name, kept: Span) -> bool {
        let all = self.attributes(owner.module);
        let is_heirs = |it: &&Assignment| {
            self.class_named(it.class).is_some_and(|heir| self.project.inherits(heir, owner))
        };
        let mut assignments = all.assigned.get(name).into_iter().flatten().filter(is_heirs);
        assignments
            .all(|it| it.hint.class == Some(kept) || it.hint.kind.is_none() && it.hint.is_optional)
            && !self.is_patched(owner, name, false)
    }

    /// Whether the module stores something under this name, in a class or in an object.
    pub fn is_stored(&self, module: &'p Module, name: &Name) -> bool {
        self.attributes(module).assigned.contains_key(name)
            || self.is_set_from_outside(module, name)
    }

    pub fn gives_self_away(&self, class: Class<'p>) -> bool {
        self.project.order(class).iter().any(|base| match base {
            Base::Project(it) => {
                self.attributes(it.module).giving_self_away.contains(&it.name_span())
            }
            _ => false,
        })
    }

    /// Whether some method gives instances of the class an attribute of this name.
    pub fn is_instance_attribute(&self, class: Class<'p>, name: &Name) -> bool {
        self.assignments(class, name).iter().any(|it| it.is_on_instance)
    }

    /// Whether the attribute only holds a value, so that reading and assigning it run no code.
    /// For an object of unknown class, the classes of `module` are all that there is to go by.
    pub fn is_plain_attribute(
        &self,
        module: &'p Module,
        class: Option<Class<'p>>,
        name: &Name,
    ) -> bool {
        let Some(class) = class else { return !self.attributes(module).descriptors.contains(name) };
        let has = |method: &str| !self.project.member(class, &method.into()).code().is_empty();
        let is_stored = match self.project.member(class, name) {
            Member::Data => true,
            Member::Missing | Member::Inherited => {
                let is_assigned = self.is_instance_attribute(class, name);
                is_assigned
                    || !has("__getattr__") && !self.attributes(module).descriptors.contains(name)
            }
            _ => false,
        };
        let is_overridden = self.attributes(module).descriptors.contains(name)
            && self
                .project
                .overrides(class, name, false)
                .is_none_or(|all| all.iter().any(Member::runs_on_access));
        // Each class that assigns a private name has an attribute of its own.
        let is_ambiguous = is_private_name(name)
            && self.assignments(class, name).windows(2).any(|it| it[0].class != it[1].class);
        is_stored
            && !is_overridden
            && !is_ambiguous
            && !has("__setattr__")
            && !has("__getattribute__")
    }

    fn assignments(&self, class: Class<'p>, name: &Name) -> Vec<Assignment> {
        let mut found = Vec::new();
        for base in self.project.order(class).iter() {
            let Base::Project(base) = base else { continue };
            let all = self.attributes(base.module);
            let own = all
                .assigned
                .get(name)
                .into_iter()
                .flatten()
                .filter(|it| it.class == base.name_span());
            found.extend(own);
        }
        found
    }

    fn note_class(&self, class: Class<'p>, found: &mut Attributes) {
        let runs_code = |name: &&Name| {
            self.project.own_member(class, name).is_some_and(|it| it.runs_on_access())
        };
        found.descriptors.extend(class.definition.scope().names.iter().filter(runs_code).cloned());
        each_statement(&class.syntax().body, &mut |it| {
            self.note_assignment(it, class, None, found)
        });
        for method in class.methods() {
            found.methods.extend(method.syntax().and_then(|it| it.name.name()).cloned());
            each_statement(method.body(), &mut |it| {
                self.note_assignment(it, class, Some(method), found);
                found
                    .giving_self_away
                    .extend(self.hands_on_receiver(method, it).then(|| class.name_span()));
            });
        }
    }

    fn hands_on_receiver(&self, method: Def<'p>, statement: &Stmt) -> bool {
        let receiver = method.parameters().first().map(|it| &it.name);
        let is_receiver = |it: &Expr| it.name().is_some() && it.name() == receiver;
        let mut found =
            matches!(&statement.kind, StmtKind::Assign { value: Some(it), .. } if is_receiver(it));
        statement.each_part(&mut |part| {
            let Part::Read(value) = part else { return };
            value.each(&mut |it| {
                found |= matches!(&it.kind, ExprKind::Call(callee, arguments)
                    if arguments.iter().any(|it| is_receiver(&it.value))
                        && callee.last_name() != Some("__init__")
                        && self.project.external(method.namespace(), callee).is_none());
            });
        });
        found
    }

    fn note_assignment(
        &self,
        statement: &Stmt,
        class: Class<'p>,
        method: Option<Def<'p>>,
        found: &mut Attributes,
    ) {
        let namespace = method.map_or(class.outer_namespace(), Def::namespace);
        let parameters = method.map_or(&[][..], Def::parameters);
        let hint = || match &statement.kind {
            StmtKind::Assign { annotation: Some(annotation), .. } => {
                self.annotation(namespace, annotation)
            }
            StmtKind::Assign { targets, value: Some(value), .. }
                if targets[0].items().is_none() =>
            {
                match parameters.iter().find(|it| value.name() == Some(&it.name)) {
                    Some(Parameter { annotation: Some(it), .. }) => self.annotation(namespace, it),
                    Some(copied) => copied
                        .default
                        .as_ref()
                        .map(|it| self.value(namespace, it))
                        .unwrap_or_default(),
                    None => self.value(namespace, value),
                }
            }
            StmtKind::Augment(_, _, value) => Some(self.value(namespace, value))
                .filter(|it| it.kind == Some(Kind::Float))
                .unwrap_or_default(),
            _ => Hint::default(),
        };
        let is_reader = method
            .and_then(Def::syntax)
            .and_then(|it| it.name.name())
            .is_some_and(|it| is_reading_operator(it));
        let mut note = |target: &Expr| {
            let name = match (&target.kind, method) {
                (ExprKind::Attribute(owner, name), Some(_)) => {
                    let is_receiver = owner.name() == parameters.first().map(|it| &it.name);
                    found.has_impure_operators |= is_reader && is_receiver;
                    name
                }
                (ExprKind::Name(name), None) => name,
                _ => return,
            };
            let (class, is_on_instance) = (class.name_span(), method.is_some());
            found.assigned.entry(name.clone()).or_default().push(Assignment {
                class,
                hint: hint(),
                is_on_instance,
            });
        };
        if statement.inner_scope().is_none() {
            statement.each_part(&mut |part| {
                if let Part::Target(target) = part {
                    target.each_target(&mut note);
                }
            });
        } else if let StmtKind::Class(inner) = &statement.kind {
            note(&inner.name);
        }
    }
}
