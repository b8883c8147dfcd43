//! Which functions of the project a value may hold, where the lowering has lost track of it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::python::project::{
    Base, Class, Def, Member, Module, Namespace, Referent, Variable, decorator_head,
};
use crate::python::syntax::*;
use crate::text::span::Span;

/// The methods that a call of a class may run.
const CONSTRUCTORS: [&str; 3] = ["__new__", "__init__", "__post_init__"];
/// The longest chain of variables and decorators that is looked through.
const DEPTH_LIMIT: usize = 4;
/// A table with more functions than this may hold any.
const FUNCTION_LIMIT: usize = 256;

/// Some functions. `None` stands for any code of the project.
pub type Code<'p> = Option<Vec<Def<'p>>>;

/// The statements of a scope that may put a value into each of its variables.
pub type Stores<'p> = FxHashMap<Name, Vec<&'p Stmt>>;

pub fn all<'p>(parts: impl IntoIterator<Item = Code<'p>>) -> Code<'p> {
    parts.into_iter().try_fold(Vec::new(), |mut found, part| {
        found.extend(part?);
        if found.len() > FUNCTION_LIMIT {
            found.sort_by_key(|def: &Def| def.name_span());
            found.dedup();
        }
        (found.len() <= FUNCTION_LIMIT).then_some(found)
    })
}

/// `a` in `a`, `a[k]` and `a.b.c`.
fn root(expr: &Expr) -> Option<&Name> {
    match &expr.kind {
        ExprKind::Attribute(owner, _) | ExprKind::Subscript(owner, _) => root(owner),
        _ => expr.name(),
    }
}

impl<'p> Lowering<'p> {
    /// What a call of this may run.
    pub(super) fn code_of(&self, referent: &Referent<'p>) -> Code<'p> {
        self.code_within(referent, DEPTH_LIMIT)
    }

    /// The functions that the classes which a module knows have under a name. An object of unknown
    /// class may be an instance of any of them.
    pub(super) fn namesakes(&self, module: &'p Module, name: &Name) -> Vec<Def<'p>> {
        let mut code: Vec<_> =
            self.members_named(module, name).iter().flat_map(Member::code).collect();
        code.sort_by_key(|def| def.name_span());
        code.dedup();
        code
    }

    /// What subclasses have under a name. For one that very many files define, such as `__eq__`,
    /// only the nearest are searched.
    pub(super) fn overrides(&self, class: Class<'p>, name: &Name) -> Rc<[Member<'p>]> {
        let search = |is_wide| self.inference.project.overrides(class, name, is_wide);
        let found = || search(true).or_else(|| search(false)).unwrap_or_default().into();
        self.overrides.get((class.name_span(), name.clone()), found)
    }

    pub(super) fn members_named(&self, module: &'p Module, name: &Name) -> Rc<[Member<'p>]> {
        self.members.get((module.file(), name.clone()), || {
            let classes = self.classes_known_to(module);
            let members = classes.iter().map(|&class| self.inference.project.member(class, name));
            members.filter(|it| !it.code().is_empty()).collect()
        })
    }

    /// Its own, those that it imports, those of each module from which it takes a function, and those
    /// of the file that is analysed, which may pass it their instances.
    fn classes_known_to(&self, module: &'p Module) -> Rc<[Class<'p>]> {
        let project = self.inference.project;
        self.classes.get(module.file(), || {
            let (mut modules, mut classes) = (vec![module, project.main()], Vec::new());
            for name in &module.scope().names {
                match project.resolve_name(module.namespace(), name) {
                    Referent::Class(class) => classes.push(class),
                    Referent::Function(def) => modules.push(def.module),
                    Referent::Module(other) => modules.push(other),
                    _ => {}
                }
            }
            modules.sort_by_key(|it| it.file());
            modules.dedup_by_key(|it| it.file());
            classes.extend(modules.into_iter().flat_map(Module::classes));
            classes.sort_by_key(|it| it.name_span());
            classes.dedup();
            classes.into()
        })
    }

    fn code_within(&self, referent: &Referent<'p>, depth: usize) -> Code<'p> {
        let Some(depth) = depth.checked_sub(1) else { return Some(Vec::new()) };
        match referent {
            Referent::Function(def) => {
                let wrappers = def.decorators().iter().map(|it| self.wrapper(*def, it, depth));
                all(wrappers.chain([Some(vec![*def])]))
            }
            Referent::Class(class) => self.constructors(*class, depth),
            Referent::Variable(variable) => self.held_by(variable, depth),
            Referent::Several(candidates) => {
                let home = candidates.iter().find_map(|it| match it {
                    Referent::Function(def) => Some(def.module),
                    _ => None,
                });
                // `f = wrap(f)` is a decorator written out.
                let is_replaced = candidates.iter().any(|it| matches!(it, Referent::Unknown));
                let wrappers = home.filter(|_| is_replaced).map(|it| Some(inner_functions(it)));
                all(candidates.iter().map(|it| self.code_within(it, depth + 1)).chain(wrappers))
            }
            Referent::Unreadable => None,
            _ => Some(Vec::new()),
        }
    }

    /// What a decorator may put around a function.
    fn wrapper(&self, def: Def<'p>, decorator: &Expr, depth: usize) -> Code<'p> {
        let (namespace, head) = (def.outer_namespace(), decorator_head(decorator));
        let is_member =
            |name: &str| def.class().is_some_and(|it| it.definition.scope().binds(name));
        let made = match (self.inference.project.resolve(namespace, head), head.last_name()) {
            (Referent::External(name), _) if name.starts_with("functools.singledispatch") => {
                let registers = |it: &Expr| decorator_head(it).last_name() == Some("register");
                Some(def.module.defs().filter(|it| it.decorators().iter().any(registers)).collect())
            }
            // It is a method: of some object, or of the class that is being defined.
            (referent, Some(name)) if matches!(referent, Referent::Unknown) || is_member(name) => {
                let makers = self.namesakes(def.module, &name.into());
                Some(makers.into_iter().flat_map(Def::inner_functions).collect())
            }
            _ => self.made_by(namespace, head, depth),
        };
        let given = match &decorator.kind {
            ExprKind::Call(_, arguments) => &arguments[..],
            _ => &[],
        };
        let is_own = self.inference.project.external(namespace, head).is_none();
        let given =
            given.iter().filter(|_| is_own).map(|it| self.mentioned(namespace, &it.value, depth));
        all(given.chain([made]))
    }

    fn constructors(&self, class: Class<'p>, depth: usize) -> Code<'p> {
        let project = self.inference.project;
        let mut parts: Vec<_> = CONSTRUCTORS
            .iter()
            .map(|&name| Some(project.member(class, &name.into()).code()))
            .collect();
        for base in project.order(class).iter() {
            let Base::Project(base) = base else { continue };
            let (syntax, namespace) = (base.syntax(), base.outer_namespace());
            let metaclasses = syntax.arguments.iter().filter(|it| it.keyword().is_some());
            parts.extend(metaclasses.map(|it| self.made_by(namespace, &it.value, depth)));
            let factories = syntax.body.iter().filter_map(|statement| match &statement.kind {
                StmtKind::Assign { annotation: Some(_), value, .. } => value.as_ref(),
                _ => None,
            });
            parts.extend(factories.map(|it| self.mentioned(namespace, it, depth)));
            // An enumeration looks a value up.
            parts.extend(project.own_member(*base, &"_missing_".into()).map(|it| Some(it.code())));
        }
        all(parts)
    }

    /// What a call of the result of `maker(...)` may run.
    fn made_by(&self, namespace: Namespace<'p>, maker: &Expr, depth: usize) -> Code<'p> {
        let project = self.inference.project;
        match project.resolve(namespace, maker) {
            Referent::Function(def) => {
                // The summary of a function covers the lambdas and the functions that it returns.
                // A generator may be a context manager, which is a decorator too.
                let mut returns_code = def.contents().yields && !def.decorators().is_empty();
                each_statement(def.body(), &mut |statement| {
                    if let StmtKind::Return(Some(value))
                    | StmtKind::Assign { value: Some(value), .. } = &statement.kind
                    {
                        let is_result = matches!(statement.kind, StmtKind::Return(_));
                        value.each(&mut |it| {
                            let referent = project.resolve(def.namespace(), it);
                            returns_code |= matches!(referent, Referent::Class(_))
                                || is_result
                                    && (it.as_lambda().is_some() || referent.is_project_code())
                        });
                    }
                });
                Some(def.inner_functions().chain(returns_code.then_some(def)).collect())
            }
            Referent::Class(class) => Some(project.member(class, &"__call__".into()).code()),
            referent => self.code_within(&referent, depth),
        }
    }

    /// The functions that the statements of its scope put into a variable, or into its items.
    fn held_by(&self, variable: &Variable<'p>, depth: usize) -> Code<'p> {
        let home = variable.home;
        let key = home.function.map_or(Span::default().in_file(home.module.file()), |it| it.span);
        self.held.get((key, variable.name.clone(), depth), || {
            let stores = self.stores.get(key, || Rc::new(stores(home.body())));
            let mut values = Vec::new();
            for statement in stores.get(&variable.name).into_iter().flatten() {
                statement.each_part(&mut |part| {
                    if let Part::Read(value) = part {
                        values.push(value);
                    }
                });
            }
            all(values.into_iter().map(|value| self.mentioned(home, value, depth)))
        })
    }

    /// The functions that the value of an expression may hold.
    fn mentioned(&self, namespace: Namespace<'p>, expr: &Expr, depth: usize) -> Code<'p> {
        match &expr.kind {
            ExprKind::Lambda(lambda) => (!lambda.may_go_wrong()).then(Vec::new),
            ExprKind::Call(maker, arguments) => {
                let given = arguments.iter().map(|it| self.mentioned(namespace, &it.value, depth));
                all(given.chain([self.made_by(namespace, maker, depth)]))
            }
            ExprKind::Name(_) | ExprKind::Attribute(..) => {
                match (self.inference.project.resolve(namespace, expr), &expr.kind) {
                    (Referent::Unknown, ExprKind::Attribute(_, name)) => {
                        Some(self.namesakes(namespace.module, name))
                    }
                    (referent, _) => self.code_within(&referent, depth),
                }
            }
            _ => {
                let mut parts = Vec::new();
                expr.each_child(&mut |child| {
                    parts.extend(
                        (!matches!(child.kind, ExprKind::Literal(_)))
                            .then(|| self.mentioned(namespace, child, depth)),
                    );
                });
                all(parts)
            }
        }
    }
}

fn inner_functions(module: &Module) -> Vec<Def<'_>> {
    module.defs().filter(|it| it.definition.is_nested()).collect()
}

fn stores(body: &[Stmt]) -> Stores<'_> {
    let mut found = Stores::default();
    each_statement(body, &mut |statement| {
        let mut note = |target: &Expr| {
            root(target)
                .into_iter()
                .for_each(|name| found.entry(name.clone()).or_default().push(statement));
        };
        match &statement.kind {
            StmtKind::Assign { targets, .. } => {
                targets.iter().for_each(|it| it.each_target(&mut note))
            }
            StmtKind::Augment(target, ..) => note(target),
            StmtKind::Expr(Expr { kind: ExprKind::Call(callee, _), .. })
                if callee.name().is_none() =>
            {
                note(callee)
            }
            _ => {}
        }
    });
    found
}
