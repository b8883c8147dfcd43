//! Methods that code replaces after their class is made, as in `Base.step = other`.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Inference;
use crate::python::project::{Binds, Class, Def, Module, Referent};
use crate::python::syntax::*;

/// The names of the attributes that one module assigns, other than through `self`.
#[derive(Default)]
pub struct Patches {
    of_anything: FxHashSet<Name>,
    of_classes: FxHashSet<Name>,
}

impl<'p> Inference<'p> {
    /// Whether some code may give the class, or an instance of it, another member of this name.
    /// With `is_wide`, files that nothing has imported are searched too.
    pub fn is_patched(&self, class: Class<'p>, name: &Name, is_wide: bool) -> bool {
        let is_near = [class.module, self.project.main()].into_iter().any(|module| {
            let names = &self.patches(module).of_anything;
            names.contains(name) || names.contains("__class__")
        });
        let is_patcher = |module| self.patches(module).of_classes.contains(name);
        is_near
            || is_wide
                && self.project.assigning(name).is_none_or(|all| all.into_iter().any(is_patcher))
    }

    /// Whether the module assigns an attribute of this name other than through `self`.
    pub fn is_set_from_outside(&self, module: &'p Module, name: &str) -> bool {
        self.patches(module).of_anything.contains(name)
    }

    fn patches(&self, module: &'p Module) -> Rc<Patches> {
        self.patches.get(module.file(), || {
            let mut found = Patches::default();
            for def in module.defs() {
                each_statement(def.body(), &mut |it| self.note_patches(def, it, &mut found));
            }
            Rc::new(found)
        })
    }

    fn note_patches(&self, def: Def<'p>, statement: &Stmt, found: &mut Patches) {
        let mut note = |owner: &Expr, name: Name| {
            let receiver = def.class().and(def.parameters().first());
            let is_own = receiver.is_some_and(|it| owner.name() == Some(&it.name));
            if is_own && self.project.binds(def) == Binds::Instance && &*name != "__class__" {
                return;
            }
            if matches!(self.project.resolve(def.namespace(), owner), Referent::Class(_)) {
                found.of_classes.insert(name.clone());
            }
            found.of_anything.insert(name);
        };
        match &statement.kind {
            StmtKind::Assign { targets, value: Some(_), .. } => {
                for target in targets {
                    target.each_target(&mut |it| {
                        if let ExprKind::Attribute(owner, name) = &it.kind {
                            note(owner, name.clone());
                        }
                    });
                }
            }
            StmtKind::Expr(Expr { kind: ExprKind::Call(callee, arguments), .. })
                if callee.last_name() == Some("setattr")
                    && let [owner, name, _] = &arguments[..]
                    && let ExprKind::Literal(Literal::Str(name)) = &name.value.kind =>
            {
                name.as_str().into_iter().for_each(|name| note(&owner.value, name.into()));
            }
            _ => {}
        }
    }
}
