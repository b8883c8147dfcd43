//! Finding the method that a call or an operator runs on an instance or a class of the project.

use super::arguments::Actual;
use crate::cfg::{Supposed, Supposition};
use crate::python::infer::{Kind, Sequence};
use crate::python::library::Model;
use crate::python::lower::heap::Object;
use crate::python::lower::reach::all;
use crate::python::lower::rules::entry::without_docstring;
use crate::python::lower::value::{Item, Value};
use crate::python::lower::{Lowerer, Purpose};
use crate::python::project::{Base, Binds, Class, Def, Member, Module, Referent, is_private_name};
use crate::python::syntax::*;
use crate::text::span::Span;

impl<'p> Lowerer<'_, 'p> {
    /// What an instance of the class, or unless `is_exact` of a subclass, has under a name.
    /// `None` if that could be any code of the project.
    pub fn member(
        &mut self,
        class: Class<'p>,
        is_exact: bool,
        name: &Name,
        span: Span,
    ) -> Option<Member<'p>> {
        // Python mangles a private name, so it finds only the member of the class that uses it.
        let user = self.frame().def.and_then(Def::class).filter(|_| is_private_name(name));
        if let Some(own) = user.and_then(|user| self.project.own_member(user, name)) {
            return Some(own);
        }
        let own = self.project.member(class, name);
        if matches!(own, Member::Method(_) | Member::Wrapped(_))
            && self.inference.is_patched(class, name, self.options.purpose.surveys())
        {
            return None;
        }
        if is_exact {
            return Some(own);
        }
        let mut overrides = self.project.overrides(class, name, self.options.purpose.surveys())?;
        if own.code().iter().any(|def| self.is_stub(*def)) {
            // A class may satisfy a protocol without deriving from it.
            let is_protocol = overrides.is_empty() && self.options.purpose.surveys();
            let others =
                is_protocol.then(|| self.lowering.namesakes(self.frame().namespace.module, name));
            overrides.push(Member::Wrapped(others.unwrap_or_default()));
            self.notes
                .suppositions
                .push(Supposition { what: Supposed::OverrideReturns(name.to_string()), span });
        }
        if overrides.is_empty() {
            if let [def, ..] = own.code()[..] {
                self.notes.suppositions.push(Supposition {
                    what: Supposed::NotOverridden(def.definition.name.clone()),
                    span,
                });
            }
            return Some(own);
        }
        let all = || overrides.iter().chain([&own]);
        let mut code: Vec<_> = all().flat_map(Member::code).collect();
        code.retain(|def| {
            !self.project.has_decorator(*def, &["abc.abstractmethod"]) || !self.is_stub(*def)
        });
        let runs_on_read = all().any(Member::runs_on_access);
        Some(if runs_on_read { Member::Descriptor(code) } else { Member::Wrapped(code) })
    }

    /// Whether a method only holds the place of those that subclasses give.
    fn is_stub(&self, def: Def<'p>) -> bool {
        let is_empty = |statement: &Stmt| match &statement.kind {
            StmtKind::Raise { exception: Some(raised), .. } => {
                let class =
                    if let ExprKind::Call(class, _) = &raised.kind { class } else { raised };
                self.project.is_subclass(
                    &self.project.resolve(def.namespace(), class),
                    "NotImplementedError",
                )
            }
            kind => matches!(
                kind,
                StmtKind::Pass | StmtKind::Expr(Expr { kind: ExprKind::Literal(_), .. })
            ),
        };
        without_docstring(def.body()).iter().all(is_empty)
            || self.project.has_decorator(def, &["abc.abstractmethod"])
    }

    /// `None`, with no argument evaluated, unless the method is code of the project.
    pub fn call_member(
        &mut self,
        receiver: &Actual,
        name: &Name,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Item> {
        let (class, is_exact, is_instance) = match *self.heap.object(receiver.value.object)? {
            Object::Instance { class, is_exact, .. } => (class, is_exact, true),
            Object::Class { class, is_exact } => (class, is_exact, false),
            _ => return None,
        };
        let member = match self.member(class, is_exact, name, span) {
            Some(Member::Method(def)) if self.inference.is_instance_attribute(class, name) => {
                Some(Member::Wrapped(vec![def]))
            }
            Some(Member::Missing | Member::Inherited) if is_instance => {
                let hook = self.special_code(&receiver.value, "__getattr__");
                Some(Member::Wrapped(Some(hook).filter(|it| !it.is_empty())?))
            }
            Some(Member::Missing | Member::Inherited | Member::Data) => return None,
            member => member,
        };
        Some(self.call_found(
            member,
            (class, is_exact),
            is_instance.then_some(receiver),
            arguments,
            span,
        ))
    }

    /// `super().name(...)`. `None`, with nothing evaluated, if `callee` is anything else.
    pub fn call_inherited(
        &mut self,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Item> {
        let ExprKind::Attribute(owner, name) = &callee.kind else { return None };
        let ExprKind::Call(maker, given) = &owner.kind else { return None };
        let def = self.frame().def.filter(|_| self.model(maker) == Some(Model::Super))?;
        let (after, first) = (def.class()?, &def.parameters().first()?.name);
        let names_own =
            |it: &Argument| matches!(self.referent(&it.value), Referent::Class(it) if it == after);
        if !matches!(&given[..], [] | [_, _])
            || !given.first().is_none_or(names_own)
            || given.get(1).is_some_and(|it| it.value.name() != Some(first))
        {
            return None;
        }
        let place = self.frame().locals[first];
        let receiver =
            Actual { value: self.load(place, span), source: Some(self.source_at(place)) };
        let (class, is_instance) = match self.heap.object(receiver.value.object) {
            Some(&Object::Instance { class, is_exact, .. }) => ((class, is_exact), true),
            Some(&Object::Class { class, is_exact }) => ((class, is_exact), false),
            _ => ((after, false), self.project.binds(def) == Binds::Instance),
        };
        let mut member = self.project.member_after(class.0, after, name);
        // A subclass with several bases may put another class next in the order.
        let is_mixed = |heir: &Class<'p>| {
            !class.1 && heir.syntax().arguments.len() > 1 && self.project.inherits(*heir, class.0)
        };
        let Some(mixers) = self.project.mixing(class.0, self.options.purpose.surveys()) else {
            return Some(self.call_found(None, class, Some(&receiver), arguments, span));
        };
        let others = mixers
            .into_iter()
            .flat_map(Module::classes)
            .filter(is_mixed)
            .flat_map(|heir| self.project.member_after(heir, after, name).code());
        let others: Vec<_> = others.filter(|it| !member.code().contains(it)).collect();
        if !others.is_empty() {
            member = Member::Wrapped([member.code(), others].concat());
        }
        match member {
            // The constructor of `object` does nothing.
            Member::Missing if &**name == "__init__" && arguments.is_empty() => {
                Some(Value::none().into())
            }
            // Only a base from outside the project can have it.
            Member::Inherited if !self.project.order(class.0).contains(&Base::Unknown) => {
                let mut values = self.passed_all(arguments);
                values.iter().for_each(|value| self.may_be_called(value, span));
                values.push(receiver.value);
                self.suppose_returns(callee);
                Some(self.external_call(&values, span).into())
            }
            Member::Missing | Member::Inherited | Member::Data => None,
            member => Some(self.call_found(
                Some(member),
                class,
                is_instance.then_some(&receiver),
                arguments,
                span,
            )),
        }
    }

    fn call_found(
        &mut self,
        member: Option<Member<'p>>,
        (class, is_exact): (Class<'p>, bool),
        instance: Option<&Actual>,
        arguments: &[Argument],
        span: Span,
    ) -> Item {
        if let Some(Member::Method(def)) = member {
            let is_new = def.syntax().is_some_and(|it| it.name.last_name() == Some("__new__"));
            let receiver = match self.project.binds(def) {
                Binds::Instance => instance.cloned(),
                Binds::Class if !is_new => {
                    Some(self.object_value(Object::Class { class, is_exact }).into())
                }
                _ => None,
            };
            return self.call_function(def, receiver, arguments, span);
        }
        let mut values = self.passed_all(arguments);
        values.extend(instance.map(|it| it.value.clone()));
        let code = member.map(|member| member.code());
        self.unfollowed_call(code.as_deref(), &values, span).into()
    }

    /// The functions that the class of an instance has for a special method.
    pub fn special_code(&self, value: &Value, name: &str) -> Vec<Def<'p>> {
        let class = self.heap.class_of(value.object);
        class.map(|(class, _)| self.project.member(class, &name.into()).code()).unwrap_or_default()
    }

    /// Runs a special method such as `__len__`. `None` unless it is code of the project.
    pub fn call_special(
        &mut self,
        receiver: Actual,
        name: &str,
        operands: &[Value],
        span: Span,
    ) -> Option<Value> {
        let Some((class, is_exact)) = self.heap.class_of(receiver.value.object) else {
            self.may_run_special(&receiver.value, &[name], span);
            return None;
        };
        let member = self.member(class, is_exact, &name.into(), span);
        if member.as_ref().is_some_and(|it| it.code().is_empty()) {
            return None;
        }
        self.note_implicit_call();
        let actuals = Vec::from_iter(
            [receiver].into_iter().chain(operands.iter().cloned().map(Actual::from)),
        )
        .into();
        if let Some(Member::Method(def)) = member {
            let result = self.invoke(def, actuals, span);
            return Some(self.whole(result));
        }
        let (values, code) = (self.release_code(actuals, span), member.map(|it| it.code()));
        Some(self.unfollowed_call(code.as_deref(), &values, span))
    }

    /// An operation on `value` may run any of these special methods, which are not followed.
    pub fn may_run_special(&mut self, value: &Value, names: &[&str], span: Span) {
        let class = self.heap.class_of(value.object);
        let may_be_instance = match value.kind {
            // It is taken for a sequence only because it is measured.
            Kind::Sized(Sequence::Presumed) => names == ["__len__"],
            kind => class.is_some() || matches!(kind, Kind::Unknown | Kind::Mixed),
        };
        if self.options.purpose == Purpose::Lint || !may_be_instance {
            return;
        }
        let code = all(names.iter().map(|&name| match (class, self.heap.object(value.object)) {
            (Some((class, is_exact)), _) => {
                Some(self.special_members(class, is_exact, &name.into()))
            }
            // That of a class is its metaclass's.
            (_, Some(Object::Class { class, .. })) if class.syntax().arguments.is_empty() => {
                Some(Vec::new())
            }
            _ => Some(self.lowering.namesakes(self.frame().namespace.module, &name.into())),
        }));
        self.may_run(code.as_deref(), span);
    }

    fn special_members(&self, class: Class<'p>, is_exact: bool, name: &Name) -> Vec<Def<'p>> {
        let others =
            if is_exact { Default::default() } else { self.lowering.overrides(class, name) };
        let own = self.project.member(class, name);
        others.iter().chain([&own]).flat_map(Member::code).collect()
    }

    /// A special method of `value` runs, and may change those of its attributes that are followed.
    pub fn havoc_receiver(&mut self, value: &Value, span: Span) {
        if self.heap.has_attributes(value) {
            self.heap.escape(value);
            self.heap.havoc_escaped(span);
        }
    }
}
