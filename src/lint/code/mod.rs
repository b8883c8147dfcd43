//! What the lint reads off the syntax. It steers the search and the severities, and proves nothing.

mod flow;
mod origins;
mod prospects;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::flow::{Assignment, Flow, Place, Source, integer, is_constant, is_order};
pub use self::origins::Origins;
pub use self::prospects::Prospect;
use crate::python::infer::Memo;
use crate::python::project::{Base, Binding, Binds, Class, Def, Member, Project, Referent};
use crate::python::syntax::{Expr, ExprKind, Name, Parameter, StmtKind, Try, each_statement};
use crate::text::span::{FileId, Span};

pub struct Code<'p> {
    pub project: &'p Project<'p>,
    flows: Memo<Span, Rc<Flow<'p>>>,
    definitions: RefCell<FxHashMap<FileId, Vec<Def<'p>>>>,
    callees: Memo<Span, Rc<[Def<'p>]>>,
    prospects: Memo<Span, Prospect>,
    guarded_calls: OnceCell<FxHashMap<Span, Vec<&'p Try>>>,
    ways_in: OnceCell<FxHashSet<Span>>,
}

/// The function that a call runs, with the parameters that its arguments go to.
#[derive(Clone, Copy)]
pub struct Callee<'p> {
    pub def: Def<'p>,
    pub parameters: &'p [Parameter],
}

impl<'p> Code<'p> {
    pub fn new(project: &'p Project<'p>) -> Code<'p> {
        let (flows, definitions, callees, prospects, guarded_calls, ways_in) = Default::default();
        Code { project, flows, definitions, callees, prospects, guarded_calls, ways_in }
    }

    pub fn text(&self, span: Span) -> &'p str {
        self.project.text(span)
    }

    pub fn flow(&self, def: Def<'p>) -> Rc<Flow<'p>> {
        self.flows.get(def.name_span(), || Rc::new(Flow::of(def)))
    }

    /// The innermost function that holds the span, or else the top-level code.
    pub fn def_around(&self, span: Span) -> Option<Def<'p>> {
        let module = self.project.module(span.file);
        let mut definitions = self.definitions.borrow_mut();
        let all = definitions.entry(span.file).or_insert_with(|| module.defs().collect());
        let before = all.partition_point(|def| def.name_span().start <= span.start);
        let nearest = all[..before].last().copied();
        let around = std::iter::successors(nearest, |def| def.outer_namespace().def());
        around.chain(all.first().copied()).find(|def| def.definition.span.contains(span))
    }

    pub fn flow_around(&self, span: Span) -> Option<Rc<Flow<'p>>> {
        self.def_around(span).map(|def| self.flow(def))
    }

    /// The name of a method's first parameter, and its class. An inner function shares them.
    pub fn receiver(&self, def: Def<'p>) -> Option<(&'p Name, Class<'p>)> {
        let mut around = std::iter::successors(Some(def), |def| def.outer_namespace().def());
        let method = around.find(|def| def.class().is_some())?;
        let first = method.parameters().first()?;
        (self.project.binds(method) != Binds::Nothing).then_some((&first.name, method.class()?))
    }

    /// What the call of `callee` in `caller` runs, if that is a function of the project.
    pub fn callee(&self, caller: Def<'p>, callee: &Expr) -> Option<Callee<'p>> {
        let of_class = |class, name: &Name| match self.project.member(class, name) {
            Member::Method(def) => Some(self.bound(def)),
            Member::Wrapped(all) => all.first().map(|def| self.bound(*def)),
            _ => None,
        };
        let receiver = self.receiver(caller);
        if let ExprKind::Attribute(owner, name) = &callee.kind {
            if let Some((_, class)) = receiver.filter(|(it, _)| owner.name() == Some(it)) {
                return of_class(class, name);
            }
            if let Referent::Class(class) = self.project.resolve(caller.namespace(), owner) {
                return of_class(class, name);
            }
        }
        match self.project.resolve(caller.namespace(), callee) {
            Referent::Function(def) => Some(Callee { def, parameters: def.parameters() }),
            Referent::Class(class) => self.constructor(class).map(|def| self.bound(def)),
            _ => None,
        }
    }

    /// As [`Code::callee`], but only for the caller's own file, so that no other file is read.
    pub fn local_callee(&self, caller: Def<'p>, callee: &Expr) -> Option<Callee<'p>> {
        let found = match &callee.kind {
            ExprKind::Name(name) => {
                let owner = caller.namespace().owner_of(name);
                let scope = owner.map_or(caller.module.scope(), Def::scope);
                let def = scope.bindings(name).iter().rev().find_map(|binding| match binding {
                    Binding::Function(at) => caller.module.def_at(*at),
                    _ => None,
                })?;
                Callee { def, parameters: def.parameters() }
            }
            ExprKind::Attribute(owner, _) if owner.name() == Some(self.receiver(caller)?.0) => {
                self.callee(caller, callee)?
            }
            _ => return None,
        };
        (found.def.module.file() == caller.module.file()).then_some(found)
    }

    /// Each `try` of the file whose body calls the function.
    pub fn guarded_calls(&self, def: Def<'p>) -> &[&'p Try] {
        let all = self.guarded_calls.get_or_init(|| {
            let mut found: FxHashMap<Span, Vec<&Try>> = FxHashMap::default();
            for flow in self.project.main().defs().map(|caller| self.flow(caller)) {
                for statement in &flow.statements {
                    let StmtKind::Try(attempt) = &statement.kind else { continue };
                    each_statement(&attempt.body, &mut |inner| {
                        if let StmtKind::Expr(call)
                        | StmtKind::Assign { value: Some(call), .. }
                        | StmtKind::Return(Some(call)) = &inner.kind
                            && let ExprKind::Call(callee, _) = &call.kind
                            && let Some(callee) = self.local_callee(flow.def, callee)
                        {
                            found.entry(callee.def.name_span()).or_default().push(attempt);
                        }
                    });
                }
            }
            found
        });
        all.get(&def.name_span()).map_or(&[], Vec::as_slice)
    }

    /// A method as it is called on its object.
    pub fn bound(&self, def: Def<'p>) -> Callee<'p> {
        let receivers = usize::from(self.project.binds(def) != Binds::Nothing);
        Callee { def, parameters: def.parameters().get(receivers..).unwrap_or_default() }
    }

    /// The `__init__` or `__new__` whose parameters a call of the class takes.
    pub fn constructor(&self, class: Class<'p>) -> Option<Def<'p>> {
        self.ancestors(class).into_iter().find_map(|class| {
            let own = |name: &str| self.project.own_member(class, &name.into())?.code().pop();
            own("__init__").or_else(|| own("__new__"))
        })
    }

    /// The class and its bases in the project, in the order of method resolution.
    pub fn ancestors(&self, class: Class<'p>) -> Vec<Class<'p>> {
        let own = |base: &Base<'p>| match base {
            Base::Project(class) => Some(*class),
            _ => None,
        };
        self.project.order(class).iter().filter_map(own).collect()
    }

    /// The value of a name that one statement at the top level binds, and the code that holds it.
    pub fn constant(&self, user: Def<'p>, expr: &Expr) -> Option<(Def<'p>, &'p Expr)> {
        match self.project.resolve(user.namespace(), expr) {
            Referent::Variable(variable) if variable.home.function.is_none() => {
                Some((variable.home.module.defs().next()?, variable.only_value()?))
            }
            _ => None,
        }
    }

    /// The qualified name of a built-in, or of something imported from outside the project.
    pub fn external(&self, user: Def<'p>, expr: &Expr) -> Option<String> {
        self.project.external(user.namespace(), expr)
    }

    /// Whether the expression names this built-in.
    pub fn is_builtin(&self, user: Def<'p>, expr: &Expr, name: &str) -> bool {
        expr.name().is_some_and(|it| **it == *name) && self.external(user, expr).is_some()
    }

    /// `xs` in `len(xs)`.
    pub fn measured<'e>(&self, user: Def<'p>, expr: &'e Expr) -> Option<&'e Expr> {
        match &expr.kind {
            ExprKind::Call(callee, arguments) if self.is_builtin(user, callee, "len") => {
                Some(&arguments.first()?.value)
            }
            _ => None,
        }
    }

    /// Whether the place is a parameter, or is assigned one.
    pub fn is_given(&self, user: Def<'p>, place: &Place) -> bool {
        let is_parameter = |(def, it): &(Def<'p>, Assignment)| matches!(it.source, Source::Value(value) if Place::of(value).is_some_and(|it| self.flow(*def).is_parameter(&it)));
        self.flow(user).is_parameter(place)
            || self.assignments(user, place).iter().any(is_parameter)
    }

    /// Each assignment to a place. For an attribute of `self`, those of all the class's methods.
    pub fn assignments(&self, user: Def<'p>, place: &Place) -> Vec<(Def<'p>, Assignment<'p>)> {
        let of = |def: Def<'p>, place: &Place| -> Vec<_> {
            self.flow(def).assignments(place).iter().map(|it| (def, *it)).collect()
        };
        match self.receiver(user) {
            Some((receiver, class)) if place.attribute.is_some() && place.root == *receiver => {
                let methods = self.ancestors(class).into_iter().flat_map(Class::methods);
                let of_method = |def: Def<'p>| {
                    let root = def.parameters().first()?.name.clone();
                    Some(of(def, &Place { root, attribute: place.attribute.clone() }))
                };
                methods.filter_map(of_method).flatten().collect()
            }
            _ => of(user.namespace().owner_of(&place.root).unwrap_or(user), place),
        }
    }
}

/// Whether other modules are not meant to call it: by its name or its class's, or because it is
/// defined in a function.
pub fn is_private(def: Def) -> bool {
    let is_special = |name: &str| name.starts_with("__") && name.ends_with("__");
    def.definition.name.split('.').any(|name| name.starts_with('_') && !is_special(name))
        || def.definition.is_nested()
}

/// The last part of its qualified name.
pub fn own_name<'p>(def: Def<'p>) -> Option<&'p Name> {
    def.syntax()?.name.name()
}
