//! Jumps and exceptions: `raise`, `try` and `with`.

use super::flow::Flow;
use super::value::Value;
use super::{Lowerer, library};
use crate::cfg::{Fault, FaultKind, UnknownKind};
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
    class: Class,
    /// `None` if no check objects to it.
    pub fault: Option<Fault>,
}

#[derive(Clone, PartialEq)]
enum Class {
    /// Whatever an unknown operation raises, which is an `Exception`.
    Unexpected,
    /// A builtin, or a class of this module.
    Named(String),
    Unknown,
}

/// The exception that the code around is dealing with.
pub struct Handling {
    thrown: Thrown,
    alias: Option<Name>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Catches {
    No,
    Maybe,
    Yes,
}

const UNEXPECTED: Thrown = Thrown { class: Class::Unexpected, fault: None };
/// The longest chain of base classes that is followed.
const ANCESTRY_LIMIT: usize = 8;

impl Jump {
    fn is_same(&self, other: &Jump) -> bool {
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

fn raises_again(body: &[Stmt], alias: Option<&Name>) -> bool {
    let mut found = false;
    each_statement(body, &mut |statement| {
        if let StmtKind::Raise { exception, .. } = &statement.kind {
            found |= exception.as_ref().is_none_or(|it| alias.is_some() && it.name() == alias);
        }
    });
    found
}

impl Lowerer<'_> {
    pub fn jump(&mut self, jump: Jump) {
        self.jumps.extend(self.here.take().map(|flow| (jump, flow)));
    }

    fn throw(&mut self, flow: Option<Flow>, thrown: Thrown) {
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

    pub fn throw_unknown(&mut self, flow: Option<Flow>) {
        self.throw(flow, UNEXPECTED);
    }

    /// An unknown operation may raise, which matters only if something could catch it.
    pub fn may_raise(&mut self, span: Span) {
        if self.context.guards > 0 {
            let raising = self.guess(UnknownKind::Exception, span);
            self.throw_unknown(raising);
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
            self.throw(flow, Thrown { class: Class::Named(class.into()), fault });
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

    /// As [`Lowerer::take_jumps`], with one flow for each kind of jump.
    fn take_grouped(
        &mut self,
        mark: usize,
        is_wanted: impl Fn(&Jump) -> bool,
        span: Span,
    ) -> Vec<(Jump, Option<Flow>)> {
        let mut groups: Vec<(Jump, Vec<Option<Flow>>)> = vec![];
        for (jump, flow) in self.take_jumps(mark, is_wanted) {
            self.out.work += groups.len();
            match groups.iter_mut().find(|(own, _)| own.is_same(&jump)) {
                Some((_, flows)) => flows.push(Some(flow)),
                None => groups.push((jump, vec![Some(flow)])),
            }
        }
        groups.into_iter().map(|(jump, flows)| (jump, self.join(flows, span))).collect()
    }

    /// Lowers something whose exceptions are wanted, and returns them.
    fn guarded(
        &mut self,
        span: Span,
        lower: impl FnOnce(&mut Self),
    ) -> Vec<(Thrown, Option<Flow>)> {
        let mark = self.jumps.len();
        self.context.guards += 1;
        lower(self);
        self.context.guards -= 1;
        let groups = self.take_grouped(mark, |jump| matches!(jump, Jump::Throw(_)), span);
        let thrown =
            |(jump, flow)| if let Jump::Throw(it) = jump { Some((it, flow)) } else { None };
        groups.into_iter().filter_map(thrown).collect()
    }

    fn class_of(&self, expr: &Expr) -> Class {
        match expr.name().map(|name| (name, self.names.meaning(name))) {
            Some((name, Meaning::Builtin | Meaning::Class(_))) => Class::Named(name.to_string()),
            _ => Class::Unknown,
        }
    }

    pub fn raise(&mut self, exception: Option<&Expr>, cause: Option<&Expr>, span: Span) {
        let mut handled = self.context.handling.iter().rev();
        let again = match exception {
            None => Some(handled.next().map_or(UNEXPECTED, |it| it.thrown.clone())),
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
                }
                _ => _ = self.rough(exception),
            }
        }
        cause.into_iter().for_each(|cause| _ = self.rough(cause));
        let thrown = again.unwrap_or_else(|| {
            let is_assertion = self.descends(&class, "AssertionError", 0) == Catches::Yes;
            let kind = if is_assertion { FaultKind::Assert } else { FaultKind::Raise };
            Thrown { class, fault: Some(self.fault_at(kind, span, exception)) }
        });
        let flow = self.here.take();
        self.throw(flow, thrown);
    }

    fn descends(&self, class: &Class, ancestor: &str, depth: usize) -> Catches {
        let name = match class {
            _ if ancestor == "BaseException" => return Catches::Yes,
            Class::Unexpected if ancestor == "Exception" => return Catches::Yes,
            Class::Named(name) if name == ancestor => return Catches::Yes,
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

    fn catches(&self, classes: &Expr, thrown: &Thrown) -> Catches {
        if let Some(classes) = classes.items() {
            return classes.iter().map(|it| self.catches(it, thrown)).max().unwrap_or(Catches::No);
        }
        match self.class_of(classes) {
            Class::Named(name) if matches!(&*name, "IOError" | "EnvironmentError") => {
                self.descends(&thrown.class, "OSError", 0)
            }
            Class::Named(name) => self.descends(&thrown.class, &name, 0),
            _ => Catches::Maybe,
        }
    }

    /// Takes from `pending` the runs that are caught.
    fn catch(&mut self, pending: &mut Option<Flow>, catches: Catches, span: Span) -> Option<Flow> {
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

    pub fn attempt(&mut self, parts: &Try, span: Span) {
        if parts.finally.is_empty() {
            return self.with_handlers(parts, span);
        }
        let mark = self.jumps.len();
        self.context.guards += 1;
        self.with_handlers(parts, span);
        self.context.guards -= 1;
        for (jump, flow) in self.take_grouped(mark, |_| true, span) {
            self.aside(flow, |it| {
                let depth = it.context.handling.len();
                if let Jump::Throw(thrown) = &jump {
                    it.context.handling.push(Handling { thrown: thrown.clone(), alias: None });
                }
                it.block(&parts.finally);
                it.context.handling.truncate(depth);
                it.jump(jump);
            });
        }
        self.block(&parts.finally);
    }

    fn with_handlers(&mut self, parts: &Try, span: Span) {
        let mut pending = self.guarded(span, |it| it.block(&parts.body));
        self.block(&parts.otherwise);
        let mut ends = vec![];
        for handler in &parts.handlers {
            let mut caught = vec![];
            for (thrown, flow) in &mut pending {
                let catches =
                    handler.class.as_ref().map_or(Catches::Yes, |it| self.catches(it, thrown));
                let catches = match thrown.class {
                    Class::Unexpected | Class::Unknown if parts.is_grouped => Catches::Maybe,
                    _ => catches,
                };
                caught.push((thrown.clone(), self.catch(flow, catches, handler.span)));
            }
            // The handler is copied for each exception only if it matters which one it has.
            if !raises_again(&handler.body, handler.alias.as_ref().and_then(Expr::name)) {
                let all = self.join(caught.into_iter().map(|(_, flow)| flow), handler.span);
                caught = vec![(UNEXPECTED, all)];
            }
            for (thrown, flow) in caught {
                let mut end = self.aside(flow, |it| it.handle(handler, thrown));
                if parts.is_grouped {
                    // The rest of an exception group goes on to the later handlers.
                    let thrown = Thrown { class: Class::Unknown, fault: None };
                    pending.push((thrown, self.catch(&mut end, Catches::Maybe, handler.span)));
                }
                ends.push(end);
            }
        }
        pending.into_iter().for_each(|(thrown, flow)| self.throw(flow, thrown));
        self.meet(ends, span);
    }

    fn handle(&mut self, handler: &Handler, thrown: Thrown) {
        self.mark_line(handler.span);
        let alias = handler.alias.as_ref();
        alias.into_iter().for_each(|alias| self.store(alias, Value::object(), handler.span));
        let mut is_rebound = false;
        each_statement(&handler.body, &mut |statement| {
            statement.each_part(&mut |part| {
                is_rebound |=
                    matches!(part, Part::Target(it) if it.name() == alias.and_then(Expr::name));
            });
        });
        let name = alias.and_then(Expr::name).filter(|_| !is_rebound).cloned();
        self.context.handling.push(Handling { thrown, alias: name });
        let mark = self.jumps.len();
        self.block(&handler.body);
        self.context.handling.pop();
        if let Some(place) = alias.and_then(|alias| self.place(alias)) {
            self.on_every_way_out(mark, |it| it.unbind(place));
        }
    }

    /// Lowers something that cannot jump on the flow here and on each jump since `mark`.
    fn on_every_way_out(&mut self, mark: usize, lower: impl Fn(&mut Self)) {
        for (jump, flow) in self.take_jumps(mark, |_| true) {
            let flow = self.aside(Some(flow), &lower);
            self.jumps.extend(flow.map(|flow| (jump, flow)));
        }
        lower(self);
    }

    pub fn with(
        &mut self,
        items: &[(Expr, Option<Expr>)],
        body: &[Stmt],
        is_async: bool,
        whole: Span,
    ) {
        let [(manager, alias), rest @ ..] = items else { return self.block(body) };
        let span = manager.span;
        let (callee, arguments) = match &manager.kind {
            ExprKind::Call(callee, arguments) => (&**callee, &arguments[..]),
            _ => (manager, &[][..]),
        };
        let function = self.names.qualified(callee).unwrap_or_default();
        let name = callee.last_name().unwrap_or_default().to_ascii_lowercase();
        if name == "raises" || name.starts_with("assertraises") {
            self.out.expected_failures.push(whole);
        }
        let suppresses = function == "contextlib.suppress";
        let switch = |it: &mut Self| match is_async {
            _ if suppresses => {}
            true => it.let_others_run(span),
            false => it.run_unknown(span),
        };
        if !suppresses {
            self.give_away(manager);
            switch(self);
            self.may_raise(span);
        }
        let mark = self.jumps.len();
        let inside = |it: &mut Self| {
            alias.iter().for_each(|alias| it.store(alias, Value::unknown(), span));
            it.with(rest, body, is_async, whole);
        };
        let is_lock = name == "lock" || name.ends_with("_lock");
        if matches!(&*function, "open" | "io.open" | "contextlib.closing") || is_lock {
            inside(self);
        } else {
            let mut ends = vec![];
            for (thrown, mut flow) in self.guarded(span, inside) {
                let classes = arguments.iter().map(|class| self.catches(&class.value, &thrown));
                let catches =
                    if suppresses { classes.max().unwrap_or(Catches::No) } else { Catches::Maybe };
                ends.push(self.catch(&mut flow, catches, span));
                self.throw(flow, thrown);
            }
            self.meet(ends, span);
        }
        self.on_every_way_out(mark, switch);
        if !suppresses {
            self.may_raise(span);
        }
    }
}
