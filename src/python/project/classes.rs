//! Classes: their bases, their members, and who overrides those.

use std::path::Path;
use std::rc::Rc;

use super::decorators::decorator_head;
use super::resolve::assigned_value;
use super::{Binding, ClassDefinition, Def, Module, Project, Referent};
use crate::python::syntax::*;
use crate::text::span::Span;

/// The most classes of one method resolution order.
const ORDER_LIMIT: usize = 64;
/// The most other files that are parsed to find the overrides of one name.
const OVERRIDE_FILE_LIMIT: usize = 12;
/// Bases that add no member that a program calls or assigns.
const EMPTY_BASES: &[&str] = &["object", "abc.ABC", "typing.Generic", "typing.Protocol"];

#[derive(Clone, Copy)]
pub struct Class<'p> {
    pub module: &'p Module,
    pub definition: &'p ClassDefinition,
}

#[derive(Clone, PartialEq)]
pub enum Base<'p> {
    Project(Class<'p>),
    /// By its qualified name.
    External(String),
    Unknown,
}

/// What a class has under a name.
#[derive(Clone)]
pub enum Member<'p> {
    /// A function that [is transparent](Project::is_transparent).
    Method(Def<'p>),
    Property {
        getter: Def<'p>,
        setter: Option<Def<'p>>,
    },
    /// Functions of which a call may run some: they are decorated, or there are several.
    Wrapped(Vec<Def<'p>>),
    /// Reading or assigning it may run these functions.
    Descriptor(Vec<Def<'p>>),
    Data,
    /// No class of the project has it, but a base from outside may.
    Inherited,
    Missing,
}

/// Whether Python adds the name of the class around it to this name.
pub fn is_private_name(name: &str) -> bool {
    name.starts_with("__") && !name.ends_with("__")
}

impl PartialEq for Class<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.definition, other.definition)
    }
}

impl<'p> Class<'p> {
    /// It tells the class apart from all others of the project.
    pub fn name_span(self) -> Span {
        self.definition.syntax.name.span
    }

    pub fn syntax(self) -> &'p ClassDef {
        &self.definition.syntax
    }

    /// The functions that its own body defines under a name.
    fn functions(self, name: &str) -> impl Iterator<Item = Def<'p>> + use<'p> {
        self.definition.scope().bindings(name).iter().filter_map(|binding| match binding {
            Binding::Function(at) => self.module.def_at(*at),
            _ => None,
        })
    }

    /// All the functions that its own body defines.
    pub fn methods(self) -> impl Iterator<Item = Def<'p>> {
        self.definition.scope().names.iter().flat_map(move |name| self.functions(name))
    }
}

impl<'p> Member<'p> {
    /// Whether reading or assigning it runs code.
    pub fn runs_on_access(&self) -> bool {
        matches!(self, Member::Property { .. } | Member::Descriptor(_))
    }

    /// The functions that using it may run.
    pub fn code(&self) -> Vec<Def<'p>> {
        match self {
            Member::Method(def) => vec![*def],
            Member::Property { getter, setter } => [*getter].into_iter().chain(*setter).collect(),
            Member::Wrapped(all) | Member::Descriptor(all) => all.clone(),
            Member::Data | Member::Inherited | Member::Missing => Vec::new(),
        }
    }
}

impl<'p> Project<'p> {
    /// The method resolution order, which starts with the class, without the empty bases.
    pub fn order(&self, class: Class<'p>) -> Rc<[Base<'p>]> {
        let key = class.name_span();
        if let Some(known) = self.orders.borrow().get(&key) {
            return known.clone();
        }
        // A class that seems to inherit from itself finds this.
        let unknown: Rc<[Base]> = Rc::new([Base::Project(class), Base::Unknown]);
        self.orders.borrow_mut().insert(key, unknown.clone());
        let order = self.nested(|| self.linearise(class)).flatten().map_or(unknown, Rc::from);
        self.orders.borrow_mut().insert(key, order.clone());
        order
    }

    /// C3 linearisation. `None` if there is none, or it is too long.
    fn linearise(&self, class: Class<'p>) -> Option<Vec<Base<'p>>> {
        let written = class.syntax().arguments.iter().filter(|it| it.keyword().is_none());
        let bases: Vec<_> =
            written.take(ORDER_LIMIT).filter_map(|it| self.base(class, &it.value)).collect();
        let order_of = |base: &Base<'p>| match base {
            Base::Project(base) => self.order(*base).to_vec(),
            other => vec![other.clone()],
        };
        let mut lists: Vec<_> = bases.iter().map(order_of).collect();
        lists.push(bases);
        let mut order = vec![Base::Project(class)];
        while order.len() < ORDER_LIMIT {
            lists.retain(|list| !list.is_empty());
            if lists.is_empty() {
                return Some(order);
            }
            let is_free = |head: &&Base<'p>| lists.iter().all(|list| !list[1..].contains(head));
            let next = lists.iter().map(|list| &list[0]).find(is_free)?.clone();
            lists.iter_mut().for_each(|list| list.retain(|base| *base != next));
            order.push(next);
        }
        None
    }

    fn resolve_base(&self, class: Class<'p>, written: &Expr) -> Referent<'p> {
        let written = match &written.kind {
            ExprKind::Subscript(generic, _) => generic,
            _ => written,
        };
        self.resolve(class.outer_namespace(), written)
    }

    fn base(&self, class: Class<'p>, written: &Expr) -> Option<Base<'p>> {
        Some(match self.resolve_base(class, written) {
            Referent::Class(base) => Base::Project(base),
            Referent::External(name) if EMPTY_BASES.contains(&&*name) => return None,
            Referent::External(name) => Base::External(name),
            _ => Base::Unknown,
        })
    }

    pub fn is_protocol(&self, class: Class<'p>) -> bool {
        let mut bases =
            class.syntax().arguments.iter().map(|it| self.resolve_base(class, &it.value));
        bases.any(|it| matches!(it, Referent::External(name) if &*name == "typing.Protocol"))
    }

    pub fn inherits(&self, class: Class<'p>, ancestor: Class<'p>) -> bool {
        self.order(class).contains(&Base::Project(ancestor))
    }

    pub fn member(&self, class: Class<'p>, name: &Name) -> Member<'p> {
        self.member_among(&self.order(class), name)
    }

    /// What `super()` finds in a method of `after`, for an instance of `class`.
    pub fn member_after(&self, class: Class<'p>, after: Class<'p>, name: &Name) -> Member<'p> {
        let order = self.order(class);
        match order.iter().position(|base| *base == Base::Project(after)) {
            Some(position) => self.member_among(&order[position + 1..], name),
            None => Member::Inherited,
        }
    }

    fn member_among(&self, order: &[Base<'p>], name: &Name) -> Member<'p> {
        let mut may_be_hidden = false;
        for base in order {
            match base {
                Base::Project(class) => match self.own_member(*class, name) {
                    Some(Member::Method(def)) if may_be_hidden => {
                        return Member::Wrapped(vec![def]);
                    }
                    Some(it @ Member::Property { .. }) if may_be_hidden => {
                        return Member::Descriptor(it.code());
                    }
                    Some(member) => return member,
                    None => {}
                },
                _ => may_be_hidden = true,
            }
        }
        if may_be_hidden { Member::Inherited } else { Member::Missing }
    }

    /// What the body of this very class binds the name to.
    pub fn own_member(&self, class: Class<'p>, name: &Name) -> Option<Member<'p>> {
        let bindings = class.definition.scope().bindings(name);
        let functions: Vec<_> =
            class.functions(name).filter(|def| !self.is_overload(*def)).collect();
        let is_assigned =
            bindings.iter().any(|it| matches!(it, Binding::Statement(_) | Binding::Other));
        let has_accessor = |def: &Def, kind: &str| matches!(def.decorators(), [only] if only.name().is_none() && only.last_name() == Some(kind));
        let is_getter =
            |def: &Def<'p>| def.decorators().len() == 1 && self.has_decorator(*def, &["property"]);
        Some(match (&functions[..], bindings) {
            (_, []) => return None,
            ([], [.., Binding::Statement(index)]) => {
                let value = assigned_value(&class.syntax().body[*index], name);
                value
                    .and_then(|it| self.nested(|| self.assigned_member(class, it)))
                    .unwrap_or(Member::Data)
            }
            ([], _) => Member::Data,
            ([only], _) if self.is_transparent(*only) && !is_assigned => Member::Method(*only),
            ([getter, rest @ ..], _)
                if is_getter(getter)
                    && !is_assigned
                    && rest.iter().all(|it| has_accessor(it, "setter")) =>
            {
                Member::Property { getter: *getter, setter: rest.last().copied() }
            }
            // `@Base.name.setter` keeps the getter of the base.
            ([first, ..], _) if has_accessor(first, "setter") => {
                let inherited = self.nested(|| self.member_after(class, class, name).code());
                Member::Descriptor([functions, inherited.unwrap_or_default()].concat())
            }
            _ if functions.iter().any(|def| self.may_be_descriptor(*def)) => {
                Member::Descriptor(functions)
            }
            _ => Member::Wrapped(functions),
        })
    }

    /// A decorator's name is only a hint, which adds the doubt that reading the member runs it.
    fn may_be_descriptor(&self, def: Def<'p>) -> bool {
        def.decorators().iter().map(decorator_head).any(|decorator| {
            decorator
                .last_name()
                .is_some_and(|it| it.ends_with("property") || matches!(it, "setter" | "getter"))
                || matches!(self.resolve(def.outer_namespace(), decorator), Referent::Class(_))
        })
    }

    /// The member that `name = value` makes in the body of a class.
    fn assigned_member(&self, class: Class<'p>, value: &'p Expr) -> Member<'p> {
        let namespace = class.outer_namespace();
        let mut code = Vec::new();
        let mut note = |part: &Expr| match part.name() {
            // The code around the class stands for its lambdas.
            None if part.as_lambda().is_some_and(|it| it.may_go_wrong()) => {
                code.extend(namespace.def().or(class.module.defs().next()))
            }
            Some(name) if class.definition.scope().binds(name) => {
                code.extend(class.functions(name))
            }
            _ if let Referent::Function(def) = self.resolve(namespace, part) => code.push(def),
            _ => {}
        };
        let ExprKind::Call(maker, arguments) = &value.kind else {
            note(value);
            return if code.is_empty() { Member::Data } else { Member::Wrapped(code) };
        };
        arguments.iter().for_each(|argument| note(&argument.value));
        match self.resolve(namespace, maker) {
            _ if maker.last_name().is_some_and(|it| it.ends_with("property")) => {
                Member::Descriptor(code)
            }
            Referent::Class(made) => {
                let accessors =
                    ["__get__", "__set__"].map(|name| self.member(made, &name.into()).code());
                if accessors.iter().all(Vec::is_empty) {
                    return Member::Data;
                }
                Member::Descriptor([accessors.concat(), code].concat())
            }
            // What a factory makes of its inner functions may be a property.
            Referent::Function(factory) if factory.inner_functions().next().is_some() => {
                Member::Descriptor(factory.inner_functions().chain(code).collect())
            }
            _ if code.is_empty() => Member::Data,
            _ => Member::Wrapped(code),
        }
    }

    pub(super) fn inner_class(&self, class: Class<'p>, name: &Name) -> Option<Class<'p>> {
        match class.definition.scope().bindings(name) {
            [Binding::Class(at)] => class.module.class_at(*at),
            _ => None,
        }
    }

    /// What the project's subclasses of `class` have under a name instead. With `is_wide`, files
    /// that nothing has imported are searched too. `None` if those are too many.
    pub fn overrides(
        &self,
        class: Class<'p>,
        name: &Name,
        is_wide: bool,
    ) -> Option<Vec<Member<'p>>> {
        let survey = is_wide.then(|| self.survey()).flatten();
        let mut modules = self.read_few(survey.iter().flat_map(|it| it.with_member(name)))?;
        modules.extend(self.mixing(class, is_wide)?);
        modules.sort_by_key(|module| module.path());
        modules.dedup_by_key(|module| module.file());
        let (inherited, classes) =
            (self.order(class), modules.into_iter().flat_map(Module::classes));
        let heirs = classes.filter(|it| *it != class && !it.syntax().arguments.is_empty());
        let mut found = Vec::new();
        for order in heirs.map(|heir| self.order(heir)).filter(|it| it.contains(&inherited[0])) {
            let definer = order.iter().find_map(|base| match base {
                Base::Project(it) if it.definition.scope().binds(name) => Some(*it),
                _ => None,
            });
            let is_new = |it: &Class<'p>| !inherited.contains(&Base::Project(*it));
            found.extend(definer.filter(is_new).and_then(|it| self.own_member(it, name)));
        }
        Some(found)
    }

    /// The modules in which a class may derive from this one and another: its own, the one that is
    /// analysed and, with `is_wide`, any other. `None` if those are too many.
    pub fn mixing(&self, class: Class<'p>, is_wide: bool) -> Option<Vec<&'p Module>> {
        let (survey, name) =
            (is_wide.then(|| self.survey()).flatten(), class.syntax().name.last_name()?);
        let mut modules = self.read_few(survey.iter().flat_map(|it| it.mixing(name)))?;
        modules.extend([class.module, self.main()]);
        modules.sort_by_key(|module| module.path());
        modules.dedup_by_key(|module| module.file());
        Some(modules)
    }

    /// The modules that may assign an attribute of this name. `None` if those are too many.
    pub fn assigning(&self, name: &str) -> Option<Vec<&'p Module>> {
        self.read_few(self.survey().iter().flat_map(|it| it.assigning(name)))
    }

    fn read_few<'a>(&self, paths: impl Iterator<Item = &'a Path>) -> Option<Vec<&'p Module>> {
        let paths: Vec<_> = paths.collect();
        let read = || paths.iter().filter_map(|path| self.files.read(path)).collect();
        (paths.len() <= OVERRIDE_FILE_LIMIT).then(read)
    }

    /// Whether some other file of the project may change the length of a list of this name.
    pub fn is_resized_elsewhere(&self, module: &Module, name: &str) -> bool {
        let is_other = |path: &Path| module.path() != Some(path);
        self.survey().is_some_and(|survey| survey.resizing(name).any(is_other))
    }

    /// Whether some other file of the project may assign an attribute of this name.
    pub fn is_assigned_elsewhere(&self, module: &Module, name: &str) -> bool {
        let is_other = |path: &Path| module.path() != Some(path);
        self.survey().is_some_and(|survey| survey.assigning(name).any(is_other))
    }
}
