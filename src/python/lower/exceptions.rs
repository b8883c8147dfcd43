//! Jumps and exceptions: raising them, and which classes catch them.

use super::flow::Flow;
use super::{Lowerer, library};
use crate::cfg::{End, Fault, FaultKind, NodeKind, UnknownKind};
use crate::python::names::Meaning;
use crate::python::syntax::*;
use crate::span::Span;

/// How a run leaves a statement, if not at its end.
#[derive(Clone)]
pub enum Jump {
    Break,
    Continue,
    Return,
    Throw(Thrown),
}

#[derive(Clone)]
pub struct Thrown {
    pub class: Class,
    /// `None` if no check objects to it.
    pub fault: Option<Fault>,
}

#[derive(Clone, PartialEq)]
pub enum Class {
    /// Whatever an unknown operation raises, which is an `Exception`.
    Unexpected,
    /// A builtin, or a class of this module.
    Named(String),
    /// A class that is imported, by its dotted path.
    Foreign(String),
    Unknown,
}

/// The exception that the code around is dealing with.
pub struct Handling {
    pub thrown: Thrown,
    pub alias: Option<Name>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Catches {
    No,
    Maybe,
    Yes,
}

pub const UNKNOWN: Thrown = Thrown { class: Class::Unknown, fault: None };
/// The longest chain of base classes that is followed.
const ANCESTRY_LIMIT: usize = 8;

impl Jump {
    pub fn is_same(&self, other: &Jump) -> bool {
        let place = |it: &Thrown| it.fault.as_ref().map(|fault| (fault.kind, fault.span));
        match (self, other) {
            (Jump::Throw(a), Jump::Throw(b)) => place(a) == place(b) && a.class == b.class,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// Whether an index or a divisor is worked out, so that a reader does not see its value at once.
fn is_computed(operand: &Expr) -> bool {
    match &operand.kind {
        ExprKind::Binary(..) => true,
        ExprKind::Unary(_, inner) | ExprKind::Walrus(_, inner) => is_computed(inner),
        _ => false,
    }
}

impl Lowerer<'_> {
    pub fn jump(&mut self, jump: Jump) {
        self.jumps.extend(self.here.take().map(|flow| (jump, flow)));
    }

    pub fn throw(&mut self, flow: Option<Flow>, thrown: Thrown) {
        self.jumps.extend(flow.map(|flow| (Jump::Throw(thrown), flow)));
    }

    /// Raises, on `flow`, a built-in exception that no check is about.
    pub fn throw_error(&mut self, flow: Option<Flow>, class: &str) {
        if flow.is_some() {
            self.throw(flow, Thrown { class: Class::Named(class.into()), fault: None });
        }
    }

    pub fn raise_error(&mut self, class: &str) {
        let flow = self.here.take();
        self.throw_error(flow, class);
    }

    /// No handler and no `finally` clause runs.
    pub fn end_process(&mut self, span: Span) {
        if self.here.is_some() {
            let end = self.node(NodeKind::End(End::Escape));
            self.go_to(end, &[], span);
        }
    }

    pub fn throw_unknown(&mut self, flow: Option<Flow>) {
        self.throw(flow, UNKNOWN);
    }

    /// An unknown operation may raise, which matters only if something could catch it.
    pub fn may_raise(&mut self, span: Span) {
        if self.context.guards > 0 {
            let raising = self.guess(UnknownKind::Exception, span);
            self.throw(raising, Thrown { class: Class::Unexpected, fault: None });
        }
    }

    /// An operation that looks wrong for its operands may raise, whatever is around it.
    pub fn doubt(&mut self, class: &str, span: Span) {
        let raising = self.guess(UnknownKind::Value, span);
        self.throw_error(raising, class);
    }

    pub fn fault(
        &mut self,
        flow: Option<Flow>,
        kind: FaultKind,
        span: Span,
        operand: Option<&Expr>,
    ) {
        let class = match kind {
            FaultKind::Assert | FaultKind::Raise => "AssertionError",
            FaultKind::Index => "IndexError",
            FaultKind::ZeroDivision => "ZeroDivisionError",
        };
        if flow.is_some() {
            let fault = Some(self.fault_at(kind, span, operand));
            // A generator may run when the handlers around its source have been left.
            let class =
                if self.context.is_deferred { Class::Unknown } else { Class::Named(class.into()) };
            self.throw(flow, Thrown { class, fault });
        }
    }

    fn fault_at(&self, kind: FaultKind, span: Span, operand: Option<&Expr>) -> Fault {
        let is_stated = matches!(kind, FaultKind::Assert | FaultKind::Raise);
        let is_derived =
            |it: &Expr| it.name().is_some_and(|name| self.context.computed.contains(name));
        Fault {
            kind,
            span,
            operand: operand.map(|operand| operand.span),
            is_precondition: is_stated && span.end <= self.context.preconditions_end,
            is_computed: !is_stated && operand.is_some_and(|it| is_computed(it) || is_derived(it)),
        }
    }

    /// Takes the jumps since `mark` that `is_wanted` picks.
    pub fn take_jumps(
        &mut self,
        mark: usize,
        is_wanted: impl Fn(&Jump) -> bool,
    ) -> Vec<(Jump, Flow)> {
        self.jumps.extract_if(mark.., |(jump, _)| is_wanted(jump)).collect()
    }

    fn class_of(&self, expr: &Expr) -> Class {
        match expr.name().map(|name| (name, self.names.meaning(name))) {
            Some((name, Meaning::Builtin | Meaning::Class(_))) => Class::Named(name.to_string()),
            _ => self
                .names
                .qualified(expr)
                .filter(|_| expr.last_name().is_some_and(|it| it.starts_with(char::is_uppercase)))
                .map_or(Class::Unknown, Class::Foreign),
        }
    }

    pub fn raise(&mut self, exception: Option<&Expr>, cause: Option<&Expr>, span: Span) {
        let mut handled = self.context.handling.iter().rev();
        let again = match exception {
            None => Some(handled.next().map_or(UNKNOWN, |it| it.thrown.clone())),
            Some(value) => handled
                .find(|it| it.alias.is_some() && it.alias.as_ref() == value.name())
                .map(|it| it.thrown.clone()),
        };
        let mut class = Class::Unknown;
        if let Some(exception) = exception {
            class = self.class_of(exception);
            match &exception.kind {
                ExprKind::Call(callee, arguments) if self.class_of(callee) != Class::Unknown => {
                    class = self.class_of(callee);
                    arguments.iter().for_each(|argument| self.give_away(&argument.value));
                    if callee.name().is_none_or(|it| library::base_of(it).is_none()) {
                        self.run_unknown(span);
                    }
                }
                _ => _ = self.rough(exception),
            }
        }
        cause.into_iter().for_each(|cause| _ = self.rough(cause));
        if again.is_none() && class == Class::Unknown && self.may_hold_assertion_error() {
            let asserting = self.guess(UnknownKind::Value, span);
            self.fault(asserting, FaultKind::Assert, span, exception);
        }
        // What is raised again is sure to be on its way, whether or not a handler awaits it.
        let again = again.map(|it| if it.class == Class::Unexpected { UNKNOWN } else { it });
        let thrown = again.unwrap_or_else(|| {
            let is_assertion = self.descends(&class, "AssertionError", 0) == Catches::Yes;
            let kind = if is_assertion { FaultKind::Assert } else { FaultKind::Raise };
            Thrown { class, fault: Some(self.fault_at(kind, span, exception)) }
        });
        let flow = self.here.take();
        self.throw(flow, thrown);
    }

    /// Whether the function may have made or caught an `AssertionError` and kept it.
    fn may_hold_assertion_error(&self) -> bool {
        self.mentions("AssertionError")
    }

    fn descends(&self, class: &Class, ancestor: &str, depth: usize) -> Catches {
        let name = match class {
            _ if ancestor == "BaseException" => return Catches::Yes,
            Class::Unexpected if ancestor == "Exception" => return Catches::Yes,
            Class::Named(name) if name == ancestor => return Catches::Yes,
            // Given an error number, `OSError` makes an instance of a subclass.
            Class::Named(name)
                if name == "OSError" && depth == 0 && library::is_os_error(ancestor) =>
            {
                return Catches::Maybe;
            }
            Class::Named(name) if depth < ANCESTRY_LIMIT => name,
            _ => return Catches::Maybe,
        };
        let inherits = |base: &str| self.descends(&Class::Named(base.into()), ancestor, depth + 1);
        match (self.names.meaning(name), library::base_of(name)) {
            (Meaning::Class(bases), _) if bases.len() <= 2 => {
                bases.iter().map(|base| inherits(base)).max().unwrap_or(Catches::No)
            }
            (Meaning::Builtin, Some(base)) => inherits(base),
            (Meaning::Builtin, None) if name == "BaseException" => Catches::No,
            _ => Catches::Maybe,
        }
    }

    pub fn catches(&self, classes: &Expr, thrown: &Thrown) -> Catches {
        if let Some(classes) = classes.items() {
            return classes.iter().map(|it| self.catches(it, thrown)).max().unwrap_or(Catches::No);
        }
        match self.class_of(classes) {
            Class::Named(name) if matches!(&*name, "IOError" | "EnvironmentError") => {
                self.descends(&thrown.class, "OSError", 0)
            }
            Class::Named(name) => self.descends(&thrown.class, &name, 0),
            class @ Class::Foreign(_) if class == thrown.class => Catches::Yes,
            _ => Catches::Maybe,
        }
    }

    /// Takes from `pending` the runs that are caught.
    pub fn catch(
        &mut self,
        pending: &mut Option<Flow>,
        catches: Catches,
        span: Span,
    ) -> Option<Flow> {
        match catches {
            Catches::No => None,
            Catches::Yes => pending.take(),
            Catches::Maybe => {
                let own = self.switch(pending.take());
                *pending = self.guess(UnknownKind::Exception, span);
                self.switch(own)
            }
        }
    }
}
