//! One walk over a function that gathers clues to what its arguments and attributes are.

use super::library;
use super::subjects::{Clue, Subjects};
use crate::python::Definition;
use crate::python::names::{Constant, Hint, Kind, Meaning, Names};
use crate::python::syntax::*;

/// What an expression is, as far as its form tells.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    /// Of the same type as this subject.
    Like(usize),
    Integer,
    Float,
    Text,
    Sequence,
    Other,
}

struct Gatherer<'a> {
    names: &'a Names<'a>,
    definition: &'a Definition,
    subjects: Subjects,
    /// Subscripts whose index is a subject: each counts only if that is an integer.
    lookups: Vec<(usize, usize)>,
    loops: usize,
    catches_key_error: bool,
}

pub fn gather(
    text: &str,
    definition: &Definition,
    names: &Names,
    body: &[Stmt],
    assumption: Option<&Expr>,
) -> Subjects {
    let (subjects, lookups) = Default::default();
    let mut it =
        Gatherer { names, definition, subjects, lookups, loops: 0, catches_key_error: false };
    names.own().names.iter().for_each(|name| _ = it.subjects.add(None, name));
    for argument in definition.function.iter().flat_map(|function| &function.arguments) {
        it.declare(argument, text);
    }
    for statement in body {
        let known = it.subjects.all.len();
        it.statement(statement);
        it.note_set_first(statement, known);
    }
    assumption.into_iter().for_each(|assumption| it.test(assumption));
    it.settle_lookups();
    it.subjects
}

fn sort_of(literal: &Literal) -> Sort {
    match literal {
        Literal::Int(_) => Sort::Integer,
        Literal::Float { .. } => Sort::Float,
        Literal::Text { .. } => Sort::Text,
        Literal::Bool(_) | Literal::None => Sort::Other,
    }
}

impl Gatherer<'_> {
    fn declare(&mut self, argument: &Declared, text: &str) {
        let is_extra = matches!(argument.passing, Passing::ExtraPositions | Passing::ExtraKeywords);
        let Some(id) = self.subjects.find(None, &argument.name).filter(|_| !is_extra) else {
            return;
        };
        let stated = argument.annotation.map(|span| Hint::of_annotation(span.text(text)));
        let (stated, mut default) = (stated.unwrap_or_default(), Hint::default());
        if let Some(value) = &argument.default {
            default = Hint::of_value(value);
            if let Some(Meaning::Constant(Constant::Literal(literal))) =
                value.name().map(|name| self.names.meaning(name))
            {
                default =
                    Hint::of_value(&Expr::new(value.span, ExprKind::Literal(literal.clone())));
            }
        }
        let subject = &mut self.subjects.all[id];
        subject.is_annotated = stated.kind.is_some();
        subject.hint = Hint { kind: stated.kind.or(default.kind), ..stated.or(default) };
        subject.clues.add(Clue::Borrowed);
        if id == 0 && self.definition.class.is_some() && matches!(&*argument.name, "self" | "cls") {
            subject.clues.add(Clue::Object);
        }
    }

    /// `self.x = ...` as the first mention of `self.x`, outside any branch.
    fn note_set_first(&mut self, statement: &Stmt, known: usize) {
        if let StmtKind::Assign { targets, value: Some(value), .. } = &statement.kind
            && let [target @ Expr { kind: ExprKind::Attribute(_, name), .. }] = &targets[..]
            && let Some(id) = self.subject(target).filter(|&id| id >= known)
        {
            let mut is_read = false;
            value.each(&mut |inner| {
                is_read |= matches!(&inner.kind, ExprKind::Attribute(_, own) if own == name);
            });
            if !is_read {
                self.note(Sort::Like(id), Clue::SetFirst);
            }
        }
    }

    fn settle_lookups(&mut self) {
        let is_table = |it: &super::subjects::Subject| {
            it.clues.any(&[Clue::Mapping, Clue::Object])
                || it.clues.has(Clue::Searched) && !it.clues.has(Clue::Measured)
                || it.hint.kind.is_some_and(|kind| !kind.is_built_in_sequence())
        };
        let mut lookups = std::mem::take(&mut self.lookups);
        lookups.retain(|&(owner, _)| !is_table(&self.subjects.all[owner]));
        lookups.iter().for_each(|&(_, key)| self.note(Sort::Like(key), Clue::Paired));
        self.subjects.share_clues();
        lookups.retain(|&(_, key)| self.subjects.all[key].is_integer());
        lookups.iter().for_each(|&(owner, _)| self.note(Sort::Like(owner), Clue::Indexed));
        self.subjects.share_clues();
    }

    fn note(&mut self, sort: Sort, clue: Clue) {
        if let Sort::Like(id) = sort {
            self.subjects.all[id].clues.add(clue);
        }
    }

    fn used(&mut self, expr: &Expr, clue: Clue) -> Sort {
        let sort = self.sort(expr);
        self.note(sort, clue);
        sort
    }

    fn subject(&mut self, expr: &Expr) -> Option<usize> {
        let (owner, name) = match &expr.kind {
            ExprKind::Name(name) => return self.subjects.find(None, name),
            ExprKind::Attribute(owner, name) => (self.subject(owner)?, name),
            _ => return None,
        };
        let (root, globals) = (&self.subjects.all[owner], self.names.globals);
        let is_fixed = root.owner.is_some() || !self.names.own().is_rebound(&root.name);
        if !root.clues.has(Clue::Borrowed) || !is_fixed || globals.properties.contains(name) {
            return None;
        }
        self.subjects.find(Some(owner), name).or_else(|| {
            let class = self.definition.class.filter(|_| owner == 0);
            let id = self.subjects.add(Some(owner), name);
            self.subjects.all[id].hint = globals.attribute(name, class);
            self.note(Sort::Like(id), Clue::Borrowed);
            Some(id)
        })
    }

    fn block(&mut self, block: &[Stmt]) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Assign { targets, value: Some(value), .. } => match &targets[..] {
                [target] => self.copy(target, value),
                _ => {
                    let sort = self.sort(value);
                    targets.iter().for_each(|target| self.assign(target, sort));
                }
            },
            StmtKind::Augment(target, operator, value) => {
                let (left, right) = (self.used(target, Clue::Resized), self.sort(value));
                self.binary(*operator, left, right);
            }
            StmtKind::Delete(target) => target.each_target(&mut |it| {
                self.sort(it);
                if let ExprKind::Subscript(owner, _) = &it.kind {
                    self.used(owner, Clue::Resized);
                }
            }),
            StmtKind::For(header, body, otherwise) => {
                self.iterate(&header.iterable, Some(&header.target));
                self.loops += 1;
                self.block(body);
                self.loops -= 1;
                self.block(otherwise);
            }
            StmtKind::Match(subject, cases) => {
                let subject = self.sort(subject);
                for case in cases {
                    self.pattern(&case.pattern, subject);
                    case.guard.iter().for_each(|guard| self.test(guard));
                    self.block(&case.body);
                }
            }
            _ => self.parts(statement),
        }
    }

    fn parts(&mut self, statement: &Stmt) {
        let outer = (self.loops, self.catches_key_error);
        let mut tests = match &statement.kind {
            StmtKind::If(branches, _) => branches.len(),
            StmtKind::While(..) | StmtKind::Assert(..) => 1,
            _ => 0,
        };
        self.loops += usize::from(matches!(statement.kind, StmtKind::While(..)));
        if let StmtKind::Try(parts) = &statement.kind {
            let mut classes = parts.handlers.iter().flat_map(|handler| &handler.class);
            self.catches_key_error |= classes.all(|it| it.last_name() == Some("KeyError"))
                && parts.handlers.iter().any(|handler| handler.class.is_some());
        }
        statement.each_part(&mut |part| match part {
            Part::Read(test) if tests > 0 => {
                tests -= 1;
                self.test(test);
            }
            Part::Read(expr) | Part::Target(expr) => _ = self.sort(expr),
            Part::Block(block) => self.block(block),
        });
        (self.loops, self.catches_key_error) = outer;
    }

    fn pattern(&mut self, pattern: &Pattern, subject: Sort) {
        match pattern {
            Pattern::Wildcard => {}
            Pattern::Value(value) => self.compare(subject, Comparator::Equal, value, None),
            Pattern::Either(choices) => choices.iter().for_each(|it| self.pattern(it, subject)),
            Pattern::Named(inner, name) => {
                self.pattern(inner, subject);
                self.assign(name, subject);
            }
            Pattern::Sequence(_) | Pattern::Opaque(_) => self.note(subject, Clue::Object),
        }
    }

    fn copy(&mut self, target: &Expr, value: &Expr) {
        match target.items().zip(value.items()) {
            Some((targets, values)) if targets.len() == values.len() => {
                targets.iter().zip(values).for_each(|(target, value)| self.copy(target, value));
            }
            _ => {
                let sort = self.sort(value);
                self.assign(target, sort);
            }
        }
    }

    fn assign(&mut self, target: &Expr, value: Sort) {
        let own = self.sort(target);
        match (&target.kind, own, value) {
            (ExprKind::Display(..), ..) => self.note(value, Clue::Sequence),
            (ExprKind::Subscript(owner, _), Sort::Like(_), _) => {
                _ = self.used(owner, Clue::Resized)
            }
            (_, Sort::Like(a), Sort::Like(b)) => self.subjects.relate(a, b),
            // An argument may be one thing at first and another later.
            (_, Sort::Like(id), _) if self.subjects.all[id].clues.has(Clue::Borrowed) => {
                if value == Sort::Integer {
                    self.note(own, Clue::Paired);
                }
            }
            _ => _ = self.pair(own, value),
        }
    }

    /// Two values that are added or compared, and so are of one type.
    fn pair(&mut self, a: Sort, b: Sort) -> Sort {
        match (a, b) {
            (Sort::Like(first), Sort::Like(second)) => {
                self.subjects.relate(first, second);
                self.used_in(a, Clue::Paired)
            }
            (Sort::Like(_), known) | (known, Sort::Like(_)) => {
                let clue = match known {
                    Sort::Integer => Clue::Number,
                    Sort::Float => Clue::Fraction,
                    Sort::Text | Sort::Sequence => Clue::Sequence,
                    _ => return known,
                };
                let subject = self.used_in(if a == known { b } else { a }, clue);
                if matches!(clue, Clue::Sequence) { subject } else { known }
            }
            _ if a == b => a,
            (Sort::Float, _) | (_, Sort::Float) => Sort::Float,
            _ => Sort::Other,
        }
    }

    fn used_in(&mut self, sort: Sort, clue: Clue) -> Sort {
        self.note(sort, clue);
        sort
    }

    fn binary(&mut self, operator: Operator, a: Sort, b: Sort) -> Sort {
        use Operator::*;
        let is_sequence = |sort| matches!(sort, Sort::Text | Sort::Sequence);
        let (clue, result) = match operator {
            Add => return self.pair(a, b),
            Modulo if a == Sort::Text => return a,
            Multiply if is_sequence(a) || is_sequence(b) => (Clue::Integer, Sort::Sequence),
            _ if is_sequence(a) || is_sequence(b) => (Clue::Sequence, Sort::Other),
            _ if a == Sort::Float || b == Sort::Float => return Sort::Float,
            Multiply => (Clue::Paired, if a == Sort::Integer { b } else { a }),
            Divide => (Clue::Paired, Sort::Other),
            Modulo if a == Sort::Other => return a,
            Modulo | BitAnd | BitOr | BitXor => return self.pair(a, b),
            Subtract if a == Sort::Other || b == Sort::Other => return Sort::Other,
            Subtract | FloorDivide | Power => (Clue::Number, Sort::Integer),
            ShiftLeft | ShiftRight => (Clue::Integer, Sort::Integer),
            Matrix => (Clue::Object, Sort::Other),
        };
        self.note(a, clue);
        self.note(b, clue);
        result
    }

    fn test(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::And(..) | ExprKind::Or(..) => expr.each_child(&mut |child| self.test(child)),
            _ => _ = self.used(expr, Clue::Tested),
        }
    }

    /// `sort` is that of `right`, if it has been visited.
    fn compare(&mut self, left: Sort, how: Comparator, right: &Expr, sort: Option<Sort>) {
        let sort = sort.unwrap_or_else(|| self.sort(right));
        self.subjects.compares_text |= left != Sort::Integer && sort != Sort::Integer;
        match (how, &right.kind) {
            (_, ExprKind::Literal(Literal::None)) => self.note(left, Clue::TestedForNone),
            (Comparator::Is | Comparator::IsNot, _) => {}
            (Comparator::In | Comparator::NotIn, ExprKind::Display(_, items)) => {
                for item in items.iter().filter(|item| item.effects == Effects::None) {
                    self.compare(left, Comparator::Equal, item, None);
                }
            }
            (Comparator::In | Comparator::NotIn, ExprKind::Call(callee, _)) => {
                if callee.last_name() == Some("range") {
                    self.note(left, Clue::Number);
                }
            }
            (Comparator::In | Comparator::NotIn, _) => {
                self.note(sort, Clue::Searched);
                if let Some(Meaning::Constant(Constant::Table { items: Some(items), .. })) =
                    right.name().map(|name| self.names.meaning(name))
                {
                    items.iter().for_each(|item| _ = self.pair(left, sort_of(item)));
                }
            }
            _ => {
                if matches!(&right.kind, ExprKind::Literal(Literal::Text { length: 0, .. }))
                    || right.items().is_some_and(<[_]>::is_empty)
                {
                    self.note(left, Clue::Tested);
                }
                self.pair(left, sort);
            }
        }
    }

    fn iterate(&mut self, iterable: &Expr, target: Option<&Expr>) {
        let sort = self.sort(iterable);
        if let Sort::Like(id) = sort
            && (self.loops > 0 || self.subjects.all[id].clues.has(Clue::Iterated))
        {
            self.note(sort, Clue::IteratedAgain);
        }
        self.note(sort, Clue::Iterated);
        target.into_iter().for_each(|target| self.bind_item(iterable, target));
    }

    fn bind_item(&mut self, iterable: &Expr, target: &Expr) {
        self.sort(target);
        let ExprKind::Call(callee, arguments) = &iterable.kind else { return };
        match (callee.last_name(), target.items(), arguments.first()) {
            (Some("range" | "count"), ..) => _ = self.used(target, Clue::Integer),
            (Some("enumerate"), Some([count, _]), _) => _ = self.used(count, Clue::Integer),
            (Some("reversed"), _, Some(inner)) => self.bind_item(&inner.value, target),
            _ => {}
        }
    }

    fn sort(&mut self, expr: &Expr) -> Sort {
        match &expr.kind {
            ExprKind::Literal(literal) => sort_of(literal),
            ExprKind::Name(name) => match (self.subject(expr), self.names.meaning(name)) {
                (Some(id), _) => Sort::Like(id),
                (_, Meaning::Constant(Constant::Literal(literal))) => sort_of(literal),
                (_, Meaning::Constant(_)) => Sort::Sequence,
                _ => Sort::Other,
            },
            ExprKind::Attribute(owner, name) => {
                let clue = library::clue_of_method(name, None);
                self.used(owner, clue);
                self.subject(expr).map_or(Sort::Other, Sort::Like)
            }
            ExprKind::Subscript(owner, key) => self.subscript(owner, key),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments),
            ExprKind::Unary(_, inner) => match self.used(inner, Clue::Number) {
                Sort::Like(_) => Sort::Integer,
                sort => sort,
            },
            ExprKind::Not(inner) => {
                self.test(inner);
                Sort::Other
            }
            ExprKind::Binary(operator, a, b) => {
                let [a, b] = [a, b].map(|operand| match operand.kind {
                    ExprKind::Literal(Literal::Bool(_)) => Sort::Integer,
                    _ => self.sort(operand),
                });
                self.binary(*operator, a, b)
            }
            ExprKind::And(a, b) | ExprKind::Or(a, b) => {
                let (a, b) = (self.used(a, Clue::Tested), self.sort(b));
                let is_default =
                    matches!(expr.kind, ExprKind::Or(..)) && !matches!(b, Sort::Like(_));
                if is_default && self.pair(a, b) != Sort::Other { a } else { Sort::Other }
            }
            ExprKind::Compare(first, rest) => {
                let mut left = self.sort(first);
                for (how, right) in rest {
                    let sort = self.sort(right);
                    self.compare(left, *how, right, Some(sort));
                    left = sort;
                }
                Sort::Other
            }
            ExprKind::Conditional(parts) => {
                self.test(&parts[0]);
                let (a, b) = (self.sort(&parts[1]), self.sort(&parts[2]));
                self.pair(a, b)
            }
            ExprKind::Walrus(target, value) => {
                self.copy(target, value);
                self.sort(target)
            }
            ExprKind::Lambda(..) => Sort::Other,
            ExprKind::Starred(inner) => {
                self.used(inner, Clue::IteratedAgain);
                Sort::Other
            }
            ExprKind::Comprehension(inner) => {
                for Clause { header, filters } in &inner.clauses {
                    self.iterate(&header.iterable, Some(&header.target));
                    self.loops += 1;
                    filters.iter().for_each(|filter| self.test(filter));
                }
                inner.element.iter().for_each(|element| _ = self.sort(element));
                self.loops -= inner.clauses.len();
                if inner.container == Container::List { Sort::Sequence } else { Sort::Other }
            }
            kind => {
                expr.each_child(&mut |child| _ = self.sort(child));
                match kind {
                    ExprKind::Format(_) => Sort::Text,
                    ExprKind::Display(Container::Tuple | Container::List, _) => Sort::Sequence,
                    _ => Sort::Other,
                }
            }
        }
    }

    fn subscript(&mut self, owner: &Expr, key: &Expr) -> Sort {
        let table = self.sort(owner);
        if let ExprKind::Slice(bounds) = &key.kind {
            bounds.iter().flatten().for_each(|bound| _ = self.used(bound, Clue::Integer));
            return self.used_in(table, Clue::Indexed);
        }
        match (table, self.sort(key)) {
            (Sort::Text | Sort::Sequence, key) => self.note(key, Clue::Integer),
            _ if self.catches_key_error => self.note(table, Clue::Mapping),
            (_, Sort::Integer) => self.note(table, Clue::Indexed),
            (_, Sort::Text) => self.note(table, Clue::Mapping),
            (_, Sort::Sequence | Sort::Float) => self.note(table, Clue::Object),
            (Sort::Like(table), Sort::Like(key)) => self.lookups.push((table, key)),
            _ => self.note(table, Clue::Sequence),
        }
        Sort::Other
    }

    fn call(&mut self, callee: &Expr, arguments: &[Actual]) -> Sort {
        match &callee.kind {
            ExprKind::Attribute(owner, method) => {
                let owner = self.used(owner, library::clue_of_method(method, Some(arguments)));
                if !library::is_query(method) {
                    self.note(owner, Clue::Resized);
                }
            }
            _ => _ = self.used(callee, Clue::Object),
        }
        let name = self.names.qualified(callee).unwrap_or_default();
        let is_local =
            callee.name().is_some_and(|it| matches!(self.names.meaning(it), Meaning::Function(_)));
        let (mut result, mut previous) = (Sort::Other, None);
        for (place, Actual { keyword, value }) in arguments.iter().enumerate() {
            match (&*name, place) {
                ("range" | "itertools.count", _)
                | ("enumerate", 1)
                | ("chr" | "bin" | "hex", 0) => {
                    self.used(value, Clue::Integer);
                }
                ("divmod" | "abs" | "pow", _) => _ = self.used(value, Clue::Number),
                ("len", _) => _ = self.used(value, Clue::Measured),
                ("bool", _) => self.test(value),
                ("reversed" | "heapq.heappop", 0) => _ = self.used(value, Clue::Indexed),
                ("next" | "iter" | "hasattr" | "getattr" | "callable", 0) => {
                    self.used(value, Clue::Object);
                }
                ("isinstance", 0) => self.class_test(value, arguments.get(1)),
                ("min" | "max", _) if arguments.len() > 1 && keyword.is_none() => {
                    let sort = self.sort(value);
                    result = previous.map_or(sort, |previous| self.pair(previous, sort));
                    previous = Some(result);
                }
                ("enumerate" | "zip" | "list" | "tuple" | "sorted" | "collections.deque", _)
                    if keyword.is_none() =>
                {
                    self.iterate(value, None);
                }
                _ if is_local => _ = self.used(value, Clue::Passed),
                _ if library::CONSUMERS.contains(&&*name) => {
                    _ = self.used(value, Clue::IteratedAgain)
                }
                _ if place == 0 && callee.last_name() == Some("extend") => {
                    self.iterate(value, None)
                }
                _ if callee.last_name() == Some("pop") => _ = self.used(value, Clue::Paired),
                _ => _ = self.sort(value),
            }
        }
        match &*name {
            "len" | "int" | "ord" | "abs" => Sort::Integer,
            "float" | "time.time" | "time.monotonic" => Sort::Float,
            "str" | "repr" | "chr" => Sort::Text,
            "list" | "tuple" | "sorted" => Sort::Sequence,
            _ => result,
        }
    }

    /// Code that asks for a class other than `int` expects more than one type.
    fn class_test(&mut self, value: &Expr, classes: Option<&Actual>) {
        let sort = self.sort(value);
        let Some(Actual { value: classes, .. }) = classes else { return };
        for class in classes.items().unwrap_or(std::slice::from_ref(classes)) {
            match Hint::of_annotation(class.last_name().unwrap_or("?")).kind {
                Some(Kind::Int | Kind::Bool) => {}
                Some(kind) if kind.is_built_in_sequence() => self.note(sort, Clue::Sequence),
                _ => self.note(sort, Clue::Object),
            }
        }
    }
}
