//! Converts expressions, and regroups those that the grammar groups wrongly.

use tree_sitter::Node;

use super::ast::*;
use super::kinds::{Kind, kind_of};
use super::literal;
use super::reader::{NESTING_LIMIT, Reader, span_of};
use crate::span::Span;

fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
    let span = Span::new(left.span.start, right.span.end);
    Expr::new(span, ExprKind::Binary(operator, Box::new(left), Box::new(right)))
}

impl<'t> Reader<'_, 't> {
    pub fn expression(&mut self, node: Node<'t>) -> Expr {
        let span = span_of(node);
        if self.depth >= NESTING_LIMIT {
            self.contents.too_deep.get_or_insert(span);
            return Expr::new(span, ExprKind::Opaque(vec![]));
        }
        self.depth += 1;
        let kind = self.expression_kind(node);
        self.depth -= 1;
        Expr::new(span, kind.unwrap_or(ExprKind::Opaque(vec![])))
    }

    fn boxed(&mut self, node: Node<'t>) -> Box<Expr> {
        Box::new(self.expression(node))
    }

    /// An item of a display or a call. The grammar may hang its star on the first name inside it.
    pub fn item(&mut self, node: Node<'t>) -> Expr {
        let value = self.expression(node);
        match self.starts_with(node, "*") {
            true => Expr::new(value.span, ExprKind::Starred(Box::new(value))),
            false => value,
        }
    }

    pub fn display(&mut self, container: Container, nodes: &[Node<'t>]) -> ExprKind {
        ExprKind::Display(container, nodes.iter().map(|&node| self.item(node)).collect())
    }

    /// `None` where the node is of no known form.
    fn expression_kind(&mut self, node: Node<'t>) -> Option<ExprKind> {
        let kind = kind_of(node);
        match kind {
            Kind::Identifier => return Some(ExprKind::Name(self.name(node))),
            // The scanner writes some names as digits.
            Kind::Integer if !self.text(node).starts_with(|it: char| it.is_ascii_digit()) => {
                return Some(ExprKind::Name(self.name(node)));
            }
            Kind::Integer | Kind::Float => {
                return literal::number(self.text(node)).map(ExprKind::Literal);
            }
            Kind::True => return Some(ExprKind::Literal(Literal::Bool(true))),
            Kind::False => return Some(ExprKind::Literal(Literal::Bool(false))),
            Kind::None => return Some(ExprKind::Literal(Literal::None)),
            Kind::Ellipsis => return None,
            Kind::String => return Some(self.strings(&[node])),
            _ => {}
        }
        let parts = self.parts(node);
        let end = node.end_byte();
        Some(match (kind, &parts[..]) {
            (Kind::ConcatenatedString, pieces) => self.strings(pieces),
            (Kind::Attribute, &[owner, name]) => {
                let name = self.name(name);
                self.contents.features.index |= name.contains("pop");
                ExprKind::Attribute(self.boxed(owner), name)
            }
            (Kind::Subscript, [owner, keys @ ..]) => self.subscript(*owner, keys, end),
            (Kind::Slice, bounds) => self.slice(node, bounds),
            (Kind::Call, &[callee, arguments]) => self.call(callee, arguments),
            (Kind::UnaryOperator, &[operand]) => match self.text(node).as_bytes().first()? {
                b'-' => ExprKind::Unary(Sign::Minus, self.boxed(operand)),
                b'~' => ExprKind::Unary(Sign::Invert, self.boxed(operand)),
                b'+' => ExprKind::Unary(Sign::Plus, self.boxed(operand)),
                _ => self.expression(operand).kind,
            },
            (Kind::NotOperator, &[operand]) => ExprKind::Not(self.boxed(operand)),
            (Kind::BinaryOperator, &[left, right]) => match self.operator(left, right) {
                Operator::BitAnd | Operator::BitXor => self.bit_chain(node)?.kind,
                operator => ExprKind::Binary(operator, self.boxed(left), self.boxed(right)),
            },
            (Kind::BooleanOperator, &[left, right]) => match self.symbol(left, right) {
                b"and" => ExprKind::And(self.boxed(left), self.boxed(right)),
                _ => ExprKind::Or(self.boxed(left), self.boxed(right)),
            },
            (Kind::ComparisonOperator, [first, ..]) => {
                let first = self.boxed(*first);
                let link =
                    |it: &[Node<'t>]| (self.comparator(it[0], it[1]), self.expression(it[1]));
                ExprKind::Compare(first, parts.windows(2).map(link).collect())
            }
            (Kind::ConditionalExpression, &[then, test, otherwise]) => {
                self.conditional(then, test, otherwise)
            }
            (Kind::NamedExpression, &[name, value]) => {
                ExprKind::Walrus(self.boxed(name), self.boxed(value))
            }
            (Kind::Lambda, [arguments @ .., body]) => {
                let arguments = arguments.first().map(|&node| self.declared(node));
                let yields = self.contents.yields;
                let body = self.boxed(*body);
                self.contents.yields = yields;
                ExprKind::Lambda(arguments.unwrap_or_default(), body)
            }
            (Kind::AsPattern, &[value, alias]) => {
                let value = self.expression(value);
                self.alias = Some(self.expression(alias));
                value.kind
            }
            (Kind::AsPatternTarget, []) => ExprKind::Name(self.name(node)),
            (Kind::TuplePattern, &[only]) if !self.has_comma(only, end) => self.item(only).kind,
            (
                Kind::ParenthesizedExpression
                | Kind::ParenthesizedListSplat
                | Kind::AsPatternTarget,
                &[only],
            ) => self.item(only).kind,
            (Kind::ListSplat | Kind::ListSplatPattern | Kind::DictionarySplat, &[only]) => {
                self.expression(only).kind
            }
            (
                Kind::Tuple | Kind::TuplePattern | Kind::ExpressionList | Kind::PatternList,
                items,
            ) => self.display(Container::Tuple, items),
            (Kind::List | Kind::ListPattern, items) => self.display(Container::List, items),
            (Kind::Set, items) => self.display(Container::Set, items),
            (Kind::Dictionary, entries) => {
                let items = entries.iter().flat_map(|&entry| self.entry(entry));
                ExprKind::Display(Container::Dict, items.collect())
            }
            (Kind::ListComprehension, _) => self.comprehension(Container::List, &parts)?,
            (Kind::SetComprehension, _) => self.comprehension(Container::Set, &parts)?,
            (Kind::DictionaryComprehension, _) => self.comprehension(Container::Dict, &parts)?,
            (Kind::GeneratorExpression, _) => self.comprehension(Container::Generator, &parts)?,
            (Kind::Yield, value) => {
                self.contents.yields = true;
                ExprKind::Yield(value.first().map(|&value| self.boxed(value)))
            }
            (Kind::Await, &[value]) => ExprKind::Await(self.boxed(value)),
            (_, inner) => ExprKind::Opaque(inner.iter().map(|&it| self.expression(it)).collect()),
        })
    }

    pub fn has_comma(&self, last: Node, end: usize) -> bool {
        self.between(last.end_byte(), end).starts_with(b",")
    }

    fn symbol(&self, left: Node, right: Node) -> &[u8] {
        self.between(left.end_byte(), right.start_byte())
    }

    /// The operator between two operands, with or without `=` after it.
    pub fn operator(&mut self, left: Node, right: Node) -> Operator {
        use Operator::*;
        let symbol = self.symbol(left, right);
        let operator = match symbol.strip_suffix(b"=").unwrap_or(symbol) {
            b"+" => Add,
            b"-" => Subtract,
            b"*" => Multiply,
            b"/" => Divide,
            b"//" => FloorDivide,
            b"%" => Modulo,
            b"**" => Power,
            b"<<" => ShiftLeft,
            b">>" => ShiftRight,
            b"&" => BitAnd,
            b"|" => BitOr,
            b"^" => BitXor,
            _ => Matrix,
        };
        let formats = matches!(kind_of(left), Kind::String | Kind::ConcatenatedString);
        self.contents.features.division |= operator.divides() && !formats;
        operator
    }

    fn comparator(&mut self, left: Node, right: Node) -> Comparator {
        match self.symbol(left, right) {
            b"<" => Comparator::Less,
            b"<=" => Comparator::AtMost,
            b">" => Comparator::Greater,
            b">=" => Comparator::AtLeast,
            b"==" => Comparator::Equal,
            b"in" => Comparator::In,
            b"is" => Comparator::Is,
            [b'n', ..] => Comparator::NotIn,
            [b'i', ..] => Comparator::IsNot,
            b"<>" => {
                self.complain(Span::new(left.end_byte(), right.start_byte()), "`<>` is now `!=`");
                Comparator::NotEqual
            }
            _ => Comparator::NotEqual,
        }
    }

    /// The grammar binds `^` tighter than `&`; Python does the reverse.
    fn bit_chain(&mut self, root: Node<'t>) -> Option<Expr> {
        let (mut operands, mut pending) = (vec![], vec![(Operator::BitXor, root)]);
        while let Some((before, node)) = pending.pop() {
            if kind_of(node) == Kind::BinaryOperator
                && let [left, right] = self.parts(node)[..]
                && let operator @ (Operator::BitAnd | Operator::BitXor) = self.operator(left, right)
            {
                pending.extend([(operator, right), (before, left)]);
            } else {
                operands.push((before, node));
            }
        }
        let (mut groups, depth) = (Vec::<Expr>::new(), self.depth);
        self.depth += operands.len();
        for (before, node) in operands {
            let operand = self.expression(node);
            match groups.pop_if(|_| before == Operator::BitAnd && self.depth < NESTING_LIMIT) {
                Some(left) => groups.push(binary(before, left, operand)),
                None => groups.push(operand),
            }
        }
        let fits = std::mem::replace(&mut self.depth, depth) < NESTING_LIMIT;
        groups.into_iter().filter(|_| fits).reduce(|a, b| binary(Operator::BitXor, a, b))
    }

    /// The grammar reads `x := a if c else b` as `(x := a) if c else b`.
    fn conditional(&mut self, then: Node<'t>, test: Node<'t>, otherwise: Node<'t>) -> ExprKind {
        if kind_of(then) == Kind::NamedExpression
            && let [name, value] = self.parts(then)[..]
        {
            let parts = [test, value, otherwise].map(|node| self.expression(node));
            let span = Span::new(value.start_byte(), otherwise.end_byte());
            let value = Expr::new(span, ExprKind::Conditional(Box::new(parts)));
            return ExprKind::Walrus(self.boxed(name), Box::new(value));
        }
        ExprKind::Conditional(Box::new([test, then, otherwise].map(|node| self.expression(node))))
    }

    fn subscript(&mut self, owner: Node<'t>, keys: &[Node<'t>], end: usize) -> ExprKind {
        let owner = self.boxed(owner);
        let key = match keys {
            &[only] if !self.has_comma(only, end) && !self.starts_with(only, "*") => {
                self.expression(only)
            }
            _ => Expr::new(Span::new(owner.span.end, end), self.display(Container::Tuple, keys)),
        };
        self.contents.features.index |= !matches!(
            key.kind,
            ExprKind::Slice(_) | ExprKind::Display(..) | ExprKind::Literal(Literal::Text { .. })
        );
        ExprKind::Subscript(owner, Box::new(key))
    }

    fn slice(&mut self, node: Node<'t>, written: &[Node<'t>]) -> ExprKind {
        let (mut bounds, mut place, mut from) = ([None, None, None], 0, node.start_byte());
        for &bound in written {
            place +=
                self.between(from, bound.start_byte()).iter().filter(|&&it| it == b':').count();
            bounds[place.min(2)] = Some(self.expression(bound));
            from = bound.end_byte();
        }
        ExprKind::Slice(Box::new(bounds))
    }

    fn call(&mut self, callee: Node<'t>, arguments: Node<'t>) -> ExprKind {
        let callee = self.boxed(callee);
        if let Some(name) = callee.name() {
            self.contents.features.division |= matches!(&**name, "divmod" | "pow");
            self.contents.features.index |= &**name == "heappop";
            self.contents.called.push(name.clone());
        }
        ExprKind::Call(callee, self.actuals(arguments))
    }

    pub fn actuals(&mut self, list: Node<'t>) -> Vec<Actual> {
        if kind_of(list) == Kind::GeneratorExpression {
            return vec![Actual { keyword: None, value: self.expression(list) }];
        }
        let nodes = self.parts(list);
        let actual = |node: Node<'t>| {
            if kind_of(node) == Kind::KeywordArgument
                && let [name, value] = self.parts(node)[..]
            {
                return Actual { keyword: Some(self.name(name)), value: self.expression(value) };
            }
            Actual { keyword: None, value: self.item(node) }
        };
        nodes.into_iter().map(actual).collect()
    }

    /// A key and its value, or one item.
    fn entry(&mut self, node: Node<'t>) -> Vec<Expr> {
        match kind_of(node) {
            Kind::Pair => self.parts(node).into_iter().map(|it| self.expression(it)).collect(),
            _ => vec![self.item(node)],
        }
    }

    fn comprehension(&mut self, container: Container, parts: &[Node<'t>]) -> Option<ExprKind> {
        self.contents.features.any_loop = true;
        let (element, written) = parts.split_first()?;
        if written.len() + self.depth > NESTING_LIMIT {
            self.contents.too_deep.get_or_insert(span_of(*element));
            return None;
        }
        let mut clauses = Vec::<Clause>::new();
        for &node in written {
            match (kind_of(node), &self.parts(node)[..]) {
                (Kind::ForInClause, &[target, iterable, ..]) => {
                    let header = self.for_header(node, target, iterable);
                    clauses.push(Clause { header, filters: vec![] });
                }
                (Kind::IfClause, &[test]) => {
                    clauses.last_mut()?.filters.push(self.expression(test))
                }
                _ => return None,
            }
        }
        let inner = Comprehension { container, element: self.entry(*element), clauses };
        (!inner.clauses.is_empty()).then(|| ExprKind::Comprehension(Box::new(inner)))
    }

    pub fn for_header(&mut self, whole: Node, target: Node<'t>, iterable: Node<'t>) -> ForHeader {
        ForHeader {
            span: Span::new(whole.start_byte(), iterable.end_byte()),
            target: self.expression(target),
            iterable: self.expression(iterable),
            is_async: self.starts_with(whole, "async"),
        }
    }

    fn strings(&mut self, pieces: &[Node<'t>]) -> ExprKind {
        if let Some(text) = literal::text(pieces.iter().map(|&piece| self.text(piece))) {
            return ExprKind::Literal(text);
        }
        let mut fields = vec![];
        pieces.iter().for_each(|&piece| self.replacement_fields(piece, &mut fields));
        ExprKind::Format(fields)
    }

    fn replacement_fields(&mut self, node: Node<'t>, fields: &mut Vec<Expr>) {
        for part in self.parts(node) {
            if matches!(kind_of(part), Kind::Interpolation | Kind::FormatExpression) {
                let inner = self.parts(part);
                fields.extend(inner.first().map(|&value| self.expression(value)));
                if let Some(&last) =
                    inner.last().filter(|&&it| kind_of(it) == Kind::FormatSpecifier)
                {
                    self.replacement_fields(last, fields);
                }
            }
        }
    }
}
