//! Guesses the kind of each parameter from what the code does with it, by unification.
//! A wrong guess only wastes runs.

use rustc_hash::FxHashMap;

use super::signature::Kind;
use super::uses::{Use, Used, Uses};
use crate::lint::code::{Code, is_order};
use crate::python::project::{Class, Def, Variable};
use crate::python::syntax::*;

/// The most callees that are read for one signature, and the longest chain of them.
const CALLEE_LIMIT: usize = 12;
const CALL_DEPTH: usize = 3;
/// The most methods that are read for the signature of a class.
const METHOD_LIMIT: usize = 60;

pub struct Usages<'c, 'p> {
    code: &'c Code<'p>,
    uses: Uses,
    attributes: FxHashMap<Name, Used>,
    callees: Vec<Def<'p>>,
    depth: usize,
}

/// One function while it is read.
struct Frame<'p> {
    def: Def<'p>,
    receiver: Option<&'p Name>,
    locals: FxHashMap<Name, Used>,
    result: Used,
}

impl<'c, 'p> Usages<'c, 'p> {
    pub fn new(code: &'c Code<'p>) -> Usages<'c, 'p> {
        let (uses, attributes, callees) = Default::default();
        Usages { code, uses, attributes, callees, depth: 0 }
    }

    pub fn of_parameters(&mut self, def: Def<'p>, parameters: &'p [Parameter]) -> Vec<Used> {
        let used: Vec<Used> = parameters.iter().map(|_| self.uses.fresh()).collect();
        if !used.is_empty() {
            self.function(
                def,
                parameters.iter().map(|it| it.name.clone()).zip(used.clone()).collect(),
            );
        }
        used
    }

    pub fn attribute(&mut self, name: &Name) -> Used {
        *self.attributes.entry(name.clone()).or_insert_with(|| self.uses.fresh())
    }

    /// Adds what the methods do with the attributes.
    pub fn note_methods(&mut self, class: Class<'p>) {
        self.depth = CALL_DEPTH;
        for method in
            self.code.ancestors(class).into_iter().flat_map(Class::methods).take(METHOD_LIMIT)
        {
            self.function(method, FxHashMap::default());
        }
    }

    pub fn kind(&self, used: Used) -> Kind {
        self.uses.kind(used)
    }

    pub fn is_size(&self, used: Used) -> bool {
        self.uses.is_size(used)
    }

    pub fn is_count(&self, used: Used) -> bool {
        self.uses.is_count(used)
    }

    fn function(&mut self, def: Def<'p>, locals: FxHashMap<Name, Used>) -> Used {
        let receiver = self.code.receiver(def).map(|(name, _)| name);
        let frame = &mut Frame { def, receiver, locals, result: self.uses.fresh() };
        self.block(frame, def.body());
        frame.result
    }

    fn block(&mut self, frame: &mut Frame<'p>, block: &'p [Stmt]) {
        for statement in block {
            match &statement.kind {
                StmtKind::Assign { targets, value: Some(value), .. } => {
                    targets.iter().for_each(|target| self.assign(frame, target, value));
                }
                StmtKind::Augment(target, operator, value) => {
                    self.binary(frame, *operator, target, value);
                }
                StmtKind::For(header, body, otherwise) => {
                    self.iterate(frame, header);
                    self.block(frame, body);
                    self.block(frame, otherwise);
                }
                StmtKind::Return(Some(value)) => frame.result = self.expression(frame, value),
                StmtKind::Function(inner) => {
                    let outer = frame.locals.clone();
                    inner.parameters.iter().for_each(|it| _ = frame.locals.remove(&it.name));
                    self.block(frame, &inner.body);
                    frame.locals = outer;
                }
                // What goes into a message says nothing of its kind.
                StmtKind::Raise { .. } => {}
                _ => statement.each_part(&mut |part| match part {
                    Part::Read(expr) | Part::Target(expr) => _ = self.expression(frame, expr),
                    Part::Block(inner) => self.block(frame, inner),
                }),
            }
        }
    }

    fn assign(&mut self, frame: &mut Frame<'p>, target: &'p Expr, value: &'p Expr) {
        match target.items().zip(value.items()) {
            Some((targets, values)) if targets.len() == values.len() => {
                targets.iter().zip(values).for_each(|(to, from)| self.assign(frame, to, from));
            }
            _ => {
                let used = self.expression(frame, value);
                self.bind(frame, target, used);
            }
        }
    }

    fn bind(&mut self, frame: &mut Frame<'p>, target: &'p Expr, value: Used) {
        match &target.kind {
            ExprKind::Display(_, parts) => {
                for (position, part) in parts.iter().enumerate() {
                    let field = self.uses.field(value, position, parts.len());
                    self.bind(frame, part, field);
                }
            }
            ExprKind::Name(name) if !frame.locals.contains_key(name) => {
                frame.locals.insert(name.clone(), value);
            }
            _ => {
                let place = self.expression(frame, target);
                if let ExprKind::Subscript(owner, _) = &target.kind {
                    self.marked(frame, owner, Use::Changed);
                }
                if !self.uses.unify(place, value)
                    && let Some(name) = target.name()
                {
                    frame.locals.insert(name.clone(), value);
                }
            }
        }
    }

    fn iterate(&mut self, frame: &mut Frame<'p>, header: &'p ForHeader) {
        let iterable = self.marked(frame, &header.iterable, Use::Iterated);
        let item = self.uses.item(iterable);
        header.target.each_target(&mut |it| _ = it.name().map(|name| frame.locals.remove(name)));
        self.bind(frame, &header.target, item);
    }

    fn marked(&mut self, frame: &mut Frame<'p>, expr: &'p Expr, how: Use) -> Used {
        let used = self.expression(frame, expr);
        self.uses.mark(used, how)
    }

    fn expression(&mut self, frame: &mut Frame<'p>, expr: &'p Expr) -> Used {
        match &expr.kind {
            ExprKind::Name(name) if let Some(local) = frame.locals.get(name) => *local,
            ExprKind::Name(name) if frame.def.namespace().owner_of(name).is_some() => {
                *frame.locals.entry(name.clone()).or_insert_with(|| self.uses.fresh())
            }
            ExprKind::Name(name) if frame.def.module.scope().binds(name) => {
                let variable = Variable { name: name.clone(), home: frame.def.module.namespace() };
                self.uses.of_constant(variable.only_value())
            }
            ExprKind::Literal(_) | ExprKind::FString(_) => self.uses.of_constant(Some(expr)),
            ExprKind::Attribute(owner, name)
                if owner.name().is_some_and(|it| Some(it) == frame.receiver) =>
            {
                self.attribute(name)
            }
            ExprKind::Attribute(owner, _) => {
                self.marked(frame, owner, Use::Object);
                self.uses.fresh()
            }
            ExprKind::Subscript(owner, index) => self.subscript(frame, owner, index),
            ExprKind::Call(callee, arguments) => self.call(frame, callee, arguments),
            ExprKind::Binary(operator, left, right) => self.binary(frame, *operator, left, right),
            ExprKind::Unary(_, operand) => self.marked(frame, operand, Use::Number),
            ExprKind::Compare(first, rest) => {
                let mut left = self.expression(frame, first);
                for (comparator, operand) in rest {
                    let right = self.expression(frame, operand);
                    self.compare(left, *comparator, right);
                    left = right;
                }
                self.uses.fresh()
            }
            ExprKind::Or(left, right) => {
                let (left, right) = (self.expression(frame, left), self.expression(frame, right));
                self.uses.unify(left, right);
                left
            }
            ExprKind::Walrus(target, value) => {
                self.assign(frame, target, value);
                self.expression(frame, target)
            }
            ExprKind::Display(_, items) => {
                let items: Vec<Used> = items.iter().map(|it| self.expression(frame, it)).collect();
                self.uses.collection(items.first().copied())
            }
            ExprKind::Comprehension(inner) => {
                for Clause { header, filters } in &inner.clauses {
                    self.iterate(frame, header);
                    filters.iter().for_each(|it| _ = self.expression(frame, it));
                }
                let element = inner.element.iter().map(|it| self.expression(frame, it)).last();
                self.uses.collection(element)
            }
            _ => {
                expr.each_child(&mut |child| _ = self.expression(frame, child));
                self.uses.fresh()
            }
        }
    }

    fn subscript(&mut self, frame: &mut Frame<'p>, owner: &'p Expr, index: &'p Expr) -> Used {
        let owner = self.marked(frame, owner, Use::Indexed);
        match &index.kind {
            ExprKind::Slice(bounds) => {
                bounds.iter().flatten().for_each(|it| _ = self.marked(frame, it, Use::Size));
                return self.uses.mark(owner, Use::Sliced);
            }
            ExprKind::Literal(Literal::Str(_)) | ExprKind::Display(..) => {
                self.uses.mark(owner, Use::Object);
            }
            _ if self.uses.is_mapping(owner) => _ = self.expression(frame, index),
            _ => _ = self.marked(frame, index, Use::Key),
        }
        self.uses.item(owner)
    }

    fn binary(
        &mut self,
        frame: &mut Frame<'p>,
        operator: Operator,
        left: &'p Expr,
        right: &'p Expr,
    ) -> Used {
        let (left, right) = (self.expression(frame, left), self.expression(frame, right));
        let is_sequence = [left, right].map(|it| self.uses.is_sequence(it));
        match (operator, is_sequence) {
            (Operator::Add, _) => _ = self.uses.unify(left, right),
            (Operator::Modulo, [true, _]) => {}
            (Operator::Multiply, [true, _]) => _ = self.uses.mark(right, Use::Size),
            (Operator::Multiply, [_, true]) => {
                self.uses.mark(left, Use::Size);
                return right;
            }
            _ => {
                self.uses.mark(left, Use::Number);
                self.uses.mark(right, Use::Number);
                return self.uses.made(Use::Number);
            }
        }
        left
    }

    fn compare(&mut self, left: Used, comparator: Comparator, right: Used) {
        match comparator {
            Comparator::In | Comparator::NotIn => self.uses.contain(right, left),
            Comparator::Is | Comparator::IsNot => _ = self.uses.mark(left, Use::MayBeNone),
            _ => {
                self.uses
                    .mark(left, if is_order(comparator) { Use::Ordered } else { Use::Equated });
                self.uses.unify(left, right);
            }
        }
    }

    fn call(&mut self, frame: &mut Frame<'p>, callee: &'p Expr, arguments: &'p [Argument]) -> Used {
        let given: Vec<Used> =
            arguments.iter().map(|it| self.expression(frame, &it.value)).collect();
        let positional =
            arguments.iter().take_while(|it| it.kind == ArgumentKind::Positional).count();
        let mut root = callee;
        while let ExprKind::Attribute(owner, _) = &root.kind {
            root = owner;
        }
        let is_own_method = matches!(&callee.kind, ExprKind::Attribute(owner, _) if owner.name().is_some_and(|it| Some(it) == frame.receiver));
        let is_local = root
            .name()
            .is_none_or(|it| frame.locals.contains_key(it) || Some(it) == frame.receiver);
        if let (Some("isinstance"), [value, _]) = (callee.name().map(|it| &**it), &given[..]) {
            self.uses.test_class(*value, &arguments[1].value);
        } else if let Some(found) = self.code.local_callee(frame.def, callee) {
            return self.follow(found.def, found.parameters, arguments, &given);
        } else if let Some(name) =
            (!is_local).then(|| self.code.external(frame.def, callee)).flatten()
        {
            return self.uses.apply_function(&name, &given[..positional]);
        } else if let (ExprKind::Attribute(owner, method), false) = (&callee.kind, is_own_method) {
            let owner = self.expression(frame, owner);
            if matches!(&**method, "encode" | "decode")
                && arguments.first().is_some_and(|it| !may_name_encoding(&it.value))
            {
                self.uses.mark(owner, Use::Object);
                return self.uses.fresh();
            }
            return self.uses.apply_method(owner, method, &given[..positional]);
        } else {
            self.marked(frame, callee, Use::Called);
        }
        given.iter().for_each(|it| _ = self.uses.mark(*it, Use::Passed));
        self.uses.fresh()
    }

    fn follow(
        &mut self,
        def: Def<'p>,
        parameters: &'p [Parameter],
        arguments: &[Argument],
        given: &[Used],
    ) -> Used {
        let is_spent = self.depth >= CALL_DEPTH || self.callees.len() >= CALLEE_LIMIT;
        if is_spent || given.is_empty() || self.callees.contains(&def) {
            return self.uses.fresh();
        }
        let binding =
            |(position, (argument, used)): (usize, (&Argument, &Used))| match &argument.kind {
                ArgumentKind::Keyword(name) => Some((name.clone(), *used)),
                ArgumentKind::Positional => Some((parameters.get(position)?.name.clone(), *used)),
                _ => None,
            };
        self.callees.push(def);
        self.depth += 1;
        let result = self
            .function(def, arguments.iter().zip(given).enumerate().filter_map(binding).collect());
        self.depth -= 1;
        result
    }
}

/// A string's `encode` takes the name of an encoding, and a tokenizer's takes a text.
fn may_name_encoding(argument: &Expr) -> bool {
    let is_such =
        |name: &str| ["enc", "charset", "codec"].iter().any(|it| name.to_lowercase().contains(it));
    argument.is_text_literal() || argument.last_name().is_some_and(is_such)
}
