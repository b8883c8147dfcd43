//! Address-taken code: the functions and classes that a module uses as values. A call through a
//! table, an attribute or `getattr` may run any of them.

use super::Lowering;
use super::reach::{Code, all};
use crate::python::library::{self, Model};
use crate::python::project::{Base, Def, Member, Module, Namespace, Referent, decorator_head};
use crate::python::syntax::*;

/// The longest chain of variables that a callee is followed back through.
const DEPTH_LIMIT: usize = 4;

struct Scan<'a, 'p> {
    lowering: &'a Lowering<'p>,
    def: Def<'p>,
    found: &'a mut Vec<Code<'p>>,
}

impl<'p> Lowering<'p> {
    pub(super) fn address_taken(&self, module: &'p Module) -> Code<'p> {
        self.address_taken.get(module.file(), || {
            let mut found = Vec::new();
            for def in module.defs() {
                let mut scan = Scan { lowering: self, def, found: &mut found };
                scan.decorated();
                scan.block(def.body());
            }
            // An inner class is reached as an attribute.
            let inner = module.classes().filter(|it| it.definition.name.contains('.'));
            found.extend(inner.map(|class| self.code_of(&Referent::Class(class))));
            all(found)
        })
    }

    /// Whether a callee of unknown value may be address-taken code. If not, it is from outside the
    /// project, or the caller has passed it.
    pub(super) fn may_be_address_taken(&self, namespace: Namespace<'p>, callee: &Expr) -> bool {
        self.is_stray(namespace, callee, DEPTH_LIMIT)
    }

    fn is_stray(&self, namespace: Namespace<'p>, callee: &Expr, depth: usize) -> bool {
        let project = self.inference.project;
        match (&callee.kind, project.resolve(namespace, callee)) {
            (_, Referent::Variable(variable)) => {
                let owner = variable.home.def();
                match owner
                    .and_then(|it| it.parameters().iter().find(|it| it.name == variable.name))
                {
                    Some(Parameter { default, annotation, .. }) => {
                        let mut is_own = owner.is_some_and(|it| it.definition.is_nested())
                            || owner != namespace.def()
                            || variable.home.scope().is_rebound(&variable.name);
                        for stated in default.iter().chain(annotation) {
                            stated.each(&mut |it| {
                                is_own |= it.as_lambda().is_some()
                                    || project.resolve(namespace, it).is_project_code()
                            });
                        }
                        is_own
                    }
                    None => variable
                        .only_value()
                        .zip(depth.checked_sub(1))
                        .is_none_or(|(value, depth)| self.is_stray(variable.home, value, depth)),
                }
            }
            (ExprKind::Attribute(_, name), Referent::Unknown) => {
                self.inference.is_stored(namespace.module, name)
            }
            (ExprKind::Call(maker, _), _) => {
                project.external(namespace, maker).is_none_or(|it| it == "getattr")
            }
            (_, referent) => matches!(referent, Referent::Unknown),
        }
    }
}

impl<'p> Scan<'_, 'p> {
    /// A decorator of the project's own may put the function into a registry.
    fn decorated(&mut self) {
        let (def, project) = (self.def, self.lowering.inference.project);
        let is_accessor = |it: &Expr| matches!(it.last_name(), Some("setter" | "deleter"));
        let mut heads = def.decorators().iter().map(decorator_head);
        if heads.any(|it| project.external(def.outer_namespace(), it).is_none() && !is_accessor(it))
        {
            self.found.push(Some(vec![def]));
        }
    }

    fn block(&mut self, block: &'p [Stmt]) {
        each_statement(block, &mut |statement| match &statement.kind {
            StmtKind::Class(class) => self.block(&class.body),
            StmtKind::Function(function) => {
                defaults(&function.parameters).for_each(|it| self.value(it));
                // A decorator's arguments may be called by its wrapper.
                function.decorators.iter().for_each(|it| self.used(it));
                let annotations = function.parameters.iter().flat_map(|it| &it.annotation);
                annotations.for_each(|it| self.annotation(it));
            }
            // The classes that these name are not called through a value.
            StmtKind::Raise { .. } | StmtKind::Try(_) => {}
            _ => statement.each_part(&mut |part| {
                if let Part::Read(value) = part {
                    self.value(value);
                }
            }),
        });
    }

    /// `C` in `type[C]`.
    fn annotation(&mut self, annotation: &'p Expr) {
        annotation.each(&mut |part| {
            if let ExprKind::Subscript(head, class) = &part.kind
                && matches!(head.last_name(), Some("type" | "Type"))
            {
                self.value(class);
            }
        });
    }

    fn value(&mut self, expr: &'p Expr) {
        let (def, project) = (self.def, self.lowering.inference.project);
        let code = match (&expr.kind, project.resolve(def.namespace(), expr)) {
            (_, referent) if referent.is_project_code() => self.lowering.code_of(&referent),
            // The summary of a function covers its lambdas.
            (ExprKind::Lambda(lambda), _) if lambda.may_go_wrong() => Some(vec![def]),
            (ExprKind::Attribute(_, name), Referent::Unknown) => self.methods_named(name),
            // In the body of a class, a bare name may be that of a method.
            (ExprKind::Name(name), Referent::External(_)) => self.methods_named(name),
            _ => Some(Vec::new()),
        };
        self.found.push(code);
        self.used(expr);
    }

    fn methods_named(&self, name: &Name) -> Code<'p> {
        let members = self.lowering.members_named(self.def.module, name);
        let methods =
            members.iter().filter(|it| matches!(it, Member::Method(_) | Member::Wrapped(_)));
        Some(methods.flat_map(Member::code).collect())
    }

    /// An expression whose own value goes nowhere: it is called, compared or asked for an attribute.
    fn used(&mut self, expr: &'p Expr) {
        match &expr.kind {
            ExprKind::Attribute(..) | ExprKind::Compare(..) => {
                expr.each_child(&mut |child| self.used(child));
            }
            ExprKind::Call(callee, arguments) => {
                let name = self.lowering.inference.project.external(self.def.namespace(), callee);
                if let (Some("getattr"), [_, name, ..]) = (name.as_deref(), &arguments[..]) {
                    self.looked_up(&name.value);
                }
                self.used(callee);
                let model = name.as_deref().and_then(library::model);
                if !matches!(model, Some(Model::IsInstance | Model::Super)) {
                    arguments.iter().for_each(|it| self.value(&it.value));
                }
            }
            _ => expr.each_child(&mut |child| self.value(child)),
        }
    }

    /// `getattr` with a computed name may give any method of the class around it.
    fn looked_up(&mut self, name: &Expr) {
        if let ExprKind::Literal(Literal::Str(name)) = &name.kind {
            return self.found.extend(name.as_str().map(|it| self.methods_named(&it.into())));
        }
        let project = self.lowering.inference.project;
        let is_kin = |class: &_| {
            self.def.class().is_none_or(|own| {
                project.inherits(*class, own) || project.order(own).contains(&Base::Project(*class))
            })
        };
        let classes = self.def.module.classes().filter(is_kin);
        self.found.extend(classes.map(|class| Some(class.methods().collect())));
    }
}
