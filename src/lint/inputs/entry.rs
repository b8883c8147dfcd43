//! How a function is reached from its module's namespace.

use std::rc::Rc;

use super::generate::{Defaults, Generator};
use super::shape::Shape;
use super::signature::{Kind, Preparer, Signature, Signatures};
use super::term::{Argument, Term};
use super::trial::{Step, Trial};
use crate::lint::code::{Code, Place, is_private, own_name};
use crate::python::project::{Binds, Class, Def, Member, Module};
use crate::python::syntax::*;

/// The most methods that may prepare an object, and the most calls of them in one trial.
const PREPARER_LIMIT: usize = 8;
const STEP_LIMIT: usize = 10;

pub struct Entry {
    /// The function, or the class whose instance or method it is.
    head: Name,
    /// For a method that needs an instance.
    receiver: Option<Receiver>,
    /// `None` for a property, which is only read.
    pub signature: Option<Rc<Signature>>,
    /// The inner function that it returns, which is called in turn.
    returned: Option<Rc<Signature>>,
    /// The function that runs a generator to its end, or starts a coroutine.
    drain: Option<&'static str>,
    /// A call that fills `sys.argv`, if the function reads that.
    command_line: Option<&'static str>,
}

struct Receiver {
    variable: Name,
    constructor: Rc<Signature>,
    method: Name,
    preparers: Rc<[Preparer]>,
}

impl Entry {
    /// `None` for an inner function, and for the setter of a property.
    pub fn of<'p>(signatures: &Signatures<'_, 'p>, def: Def<'p>) -> Option<Entry> {
        let code = signatures.code;
        let Some(name) = own_name(def) else { return Some(Entry::top_level()) };
        if def.definition.is_nested() {
            return None;
        }
        let returned = code
            .flow(def)
            .returned()
            .filter_map(|it| code.local_callee(def, it))
            .find(|it| it.def.definition.is_nested());
        let list =
            if def.module.scope().binds("list") { "(lambda items: [*items])" } else { "list" };
        let mut entry = Entry {
            head: def.definition.name.as_str().into(),
            receiver: None,
            signature: Some(signatures.of_function(def)),
            returned: returned.map(|it| signatures.of_function(it.def)),
            drain: match gives_generator(code, returned.map_or(def, |it| it.def)) {
                _ if def.syntax()?.is_async => Some("(lambda coroutine: coroutine.send(None))"),
                is_generator => is_generator.then_some(list),
            },
            command_line: reads_command_line(code, def).then_some(
                "(lambda words: setattr(__import__('sys'), 'argv', ['program'] + words))",
            ),
        };
        let Some(class) = def.class() else { return Some(entry) };
        let is_constructor = matches!(&**name, "__init__" | "__new__" | "__post_init__");
        if is_constructor {
            entry.head = class.definition.name.as_str().into();
            entry.signature = Some(signatures.of_class(class));
        } else if code.project.binds(def) == Binds::Instance {
            match code.project.own_member(class, name)? {
                Member::Property { getter, .. } if getter != def => return None,
                Member::Property { .. } | Member::Descriptor(_) => entry.signature = None,
                _ => {}
            }
            entry.head = class.definition.name.as_str().into();
            entry.receiver = Some(Receiver::of(signatures, class, name));
        }
        Some(entry)
    }

    fn top_level() -> Entry {
        let head = "__import__('runpy').run_path(__file__, run_name='__main__')".into();
        Entry {
            head,
            receiver: None,
            signature: None,
            returned: None,
            drain: None,
            command_line: None,
        }
    }

    /// Whether all its trials are one and the same call.
    pub fn has_no_inputs(&self) -> bool {
        let is_bare = self.signature.as_ref().is_none_or(|it| it.formals.is_empty());
        is_bare && self.receiver.is_none() && self.returned.is_none() && self.command_line.is_none()
    }

    pub fn has_receiver(&self) -> bool {
        self.receiver.is_some()
    }

    pub fn trial(&self, generator: &mut Generator, shape: Shape, defaults: Defaults) -> Trial {
        let (sizes, mut steps) = (&mut shape.sizes(), Vec::new());
        let mut term = Term::Source(self.head.clone());
        if let Some(setter) = self.command_line {
            let words = Term::List(generator.items(&Kind::Str, sizes.length(), 1));
            steps.push(Step { binds: None, term: words.wrapped(setter) });
        }
        if let Some(Receiver { variable, constructor, method, .. }) = &self.receiver {
            steps.push(Step {
                binds: Some(variable.clone()),
                term: generator.call(term, constructor, sizes, defaults),
            });
            term = Term::Attribute(Box::new(Term::Variable(variable.clone())), method.clone());
        }
        for signature in self.signature.iter().chain(&self.returned) {
            term = generator.call(term, signature, sizes, defaults);
        }
        steps.push(Step { binds: None, term: self.drain.into_iter().fold(term, Term::wrapped) });
        Trial::new(steps, generator.choices(shape))
    }

    /// Whether it is a method with arguments, which [`Entry::trial_without_object`] can call.
    pub fn can_do_without_object(&self) -> bool {
        self.has_receiver() && self.signature.as_ref().is_some_and(|it| !it.formals.is_empty())
    }

    /// The call of a method through its class, with an opaque value for the object.
    pub fn trial_without_object(
        &self,
        generator: &mut Generator,
        shape: Shape,
        defaults: Defaults,
    ) -> Trial {
        let mut trial = self.trial(generator, shape, defaults);
        let Some(receiver) = &self.receiver else { return trial };
        trial.lacks_object = true;
        trial.steps.retain(|step| step.binds.is_none());
        trial.each_term_mut(&mut |term| {
            if let Term::Call(call) = term
                && let Term::Attribute(owner, _) = &mut call.callee
                && **owner == Term::Variable(receiver.variable.clone())
            {
                **owner = Term::Source(self.head.clone());
                call.arguments
                    .insert(0, Argument { name: None, by_keyword: false, value: Term::Opaque });
            }
        });
        trial
    }

    /// Adds calls of the object's methods before the last step, and says whether it could.
    pub fn prepare(&self, generator: &mut Generator, trial: &mut Trial, count: usize) -> bool {
        let Some(Receiver { variable, preparers, .. }) = &self.receiver else { return false };
        let has_object = trial.steps.iter().any(|step| step.binds.as_ref() == Some(variable));
        if preparers.is_empty() || !has_object || trial.steps.len() + count > STEP_LIMIT {
            return false;
        }
        let mut method = generator.pick(preparers);
        for _ in 0..count {
            if generator.one_in(2) {
                method = generator.pick(preparers);
            }
            let callee =
                Term::Attribute(Box::new(Term::Variable(variable.clone())), method.0.clone());
            let sizes = &mut generator.ordinary_shape().sizes();
            let term = generator.call(callee, &method.1, sizes, Defaults::Kept);
            trial.steps.insert(trial.steps.len() - 1, Step { binds: None, term });
        }
        true
    }
}

impl Receiver {
    fn of<'p>(signatures: &Signatures<'_, 'p>, class: Class<'p>, method: &Name) -> Receiver {
        let code = signatures.code;
        let is_preparer = |def: &Def<'p>| {
            own_name(*def).is_some_and(|name| {
                !name.starts_with('_') || matches!(&**name, "__setitem__" | "__next__")
            }) && def.decorators().is_empty()
                && def.syntax().is_some_and(|it| !it.is_lazy())
                && changes_receiver(code, *def, true)
        };
        let preparers = || {
            let methods = class.methods().filter(is_preparer).take(PREPARER_LIMIT);
            methods
                .filter_map(|def| Some((own_name(def)?.clone(), signatures.of_function(def))))
                .collect()
        };
        Receiver {
            variable: unused_name(class.module, "obj"),
            constructor: signatures.of_class(class),
            method: method.clone(),
            preparers: signatures.known.preparers.get(class.name_span(), preparers),
        }
    }
}

/// A name that a trial may bind without hiding one of the module's.
pub fn unused_name(module: &Module, wanted: &str) -> Name {
    let mut name = wanted.to_owned();
    while module.scope().binds(&name) {
        name.push('_');
    }
    name.into()
}

fn changes_receiver<'p>(code: &Code<'p>, def: Def<'p>, follows_calls: bool) -> bool {
    let (flow, Some((receiver, _))) = (code.flow(def), code.receiver(def)) else { return false };
    let is_changed = |place: Place| place.root == *receiver && !flow.assignments(&place).is_empty();
    let calls_changer = |(_, callee, _)| {
        code.local_callee(def, callee)
            .is_some_and(|it| is_private(it.def) && changes_receiver(code, it.def, false))
    };
    flow.expressions.iter().filter_map(|it| Place::of(it)).any(is_changed)
        || (follows_calls && flow.calls().any(calls_changer))
}

fn gives_generator<'p>(code: &Code<'p>, def: Def<'p>) -> bool {
    let is_lazy = |expr: &Expr| match &expr.kind {
        ExprKind::Call(callee, _) => {
            code.local_callee(def, callee).is_some_and(|it| it.def.contents().yields)
        }
        _ => expr.as_generator().is_some(),
    };
    def.contents().yields || code.flow(def).returned().any(is_lazy)
}

fn reads_command_line<'p>(code: &Code<'p>, def: Def<'p>) -> bool {
    let is_argv = |expr: &&Expr| {
        expr.last_name() == Some("argv")
            && code.external(def, expr).is_some_and(|it| it == "sys.argv")
    };
    code.flow(def).expressions.iter().any(is_argv)
}
