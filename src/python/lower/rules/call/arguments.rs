//! Evaluating the arguments of a call, and binding them to parameters.

use crate::python::infer::{Kind, Sequence};
use crate::python::lower::Lowerer;
use crate::python::lower::heap::{Object, PlaceId};
use crate::python::lower::rules::comprehension::Demand;
use crate::python::lower::value::Value;
use crate::python::project::{Class, Namespace, Referent};
use crate::python::syntax::*;
use crate::text::span::Span;

/// An argument that has been evaluated.
#[derive(Clone)]
pub struct Actual {
    pub value: Value,
    pub source: Option<Source>,
}

/// The place that an argument was read from, and how often that had been assigned by then.
#[derive(Clone, Copy)]
pub struct Source {
    pub place: PlaceId,
    rebound: usize,
}

#[derive(Default)]
pub struct Actuals {
    pub positional: Vec<Actual>,
    pub keywords: Vec<(Name, Actual)>,
    /// `*args` and `**kwargs`, which leave it open who gets what.
    pub unpacked: Vec<Value>,
}

/// A parameter of a function, or a field of a dataclass.
pub struct Formal<'e, 'p> {
    pub name: &'e Name,
    pub kind: ParameterKind,
    pub default: Option<&'e Expr>,
    /// Where the default is evaluated: in this namespace, within the body of this class.
    pub home: (Namespace<'p>, Option<Class<'p>>),
}

/// What each parameter gets, in their order.
pub type Bound = Vec<(Name, Actual)>;

impl From<Value> for Actual {
    fn from(value: Value) -> Actual {
        Actual { value, source: None }
    }
}

impl From<Vec<Actual>> for Actuals {
    fn from(positional: Vec<Actual>) -> Actuals {
        Actuals { positional, ..Actuals::default() }
    }
}

pub fn formals<'e, 'p>(
    parameters: &'e [Parameter],
    home: (Namespace<'p>, Option<Class<'p>>),
) -> Vec<Formal<'e, 'p>> {
    let formal = |it: &'e Parameter| Formal {
        name: &it.name,
        kind: it.kind,
        default: it.default.as_deref(),
        home,
    };
    parameters.iter().map(formal).collect()
}

/// Python evaluates all the positional arguments, the starred ones too, before any keyword.
pub fn in_order(arguments: &[Argument]) -> impl Iterator<Item = &Argument> {
    let is_positional =
        |it: &&Argument| matches!(it.kind, ArgumentKind::Positional | ArgumentKind::Starred);
    arguments
        .iter()
        .filter(is_positional)
        .chain(arguments.iter().filter(move |it| !is_positional(it)))
}

impl Actuals {
    /// Whether each parameter gets one value, and each argument a parameter.
    pub fn fit(&self, formals: &[Formal]) -> bool {
        use ParameterKind::*;
        let has = |kind| formals.iter().any(|it| it.kind == kind);
        let places = formals
            .iter()
            .take_while(|it| matches!(it.kind, PositionalOnly | PositionalOrKeyword))
            .count();
        let filled = places.min(self.positional.len());
        let is_named = |formal: &Formal, name: &Name| {
            formal.name == name && matches!(formal.kind, PositionalOrKeyword | KeywordOnly)
        };
        let is_taken =
            |(name, _): &(Name, Actual)| match formals.iter().position(|it| is_named(it, name)) {
                Some(position) => position >= filled,
                None => has(VarKeyword),
            };
        let is_given = |formal: &Formal| {
            formal.default.is_some()
                || matches!(formal.kind, VarPositional | VarKeyword)
                || self.keywords.iter().any(|(name, _)| is_named(formal, name))
        };
        self.unpacked.is_empty()
            && (self.positional.len() <= places || has(VarPositional))
            && self.keywords.iter().all(is_taken)
            && formals[filled..].iter().all(is_given)
    }
}

impl<'p> Lowerer<'_, 'p> {
    pub fn source_at(&self, place: PlaceId) -> Source {
        Source { place, rebound: self.heap.places[place].history.rebound }
    }

    /// Whether the place still holds the object that was read from it.
    pub fn is_current(&self, source: Source) -> bool {
        self.heap.places[source.place].history.rebound == source.rebound
    }

    /// Evaluates what a callee may take as its first parameter.
    pub fn receiver(&mut self, expr: &Expr, evaluate: fn(&mut Self, &Expr) -> Value) -> Actual {
        let value = evaluate(self, expr);
        let source = self.place(expr).filter(|&place| value.home == Some(place));
        Actual { value, source: source.map(|place| self.source_at(place)) }
    }

    /// Evaluates the arguments of a call that may be followed.
    pub fn actuals(&mut self, receiver: Option<Actual>, arguments: &[Argument]) -> Actuals {
        let arguments: Vec<_> = in_order(arguments).collect();
        let mut sources = Vec::new();
        let exprs: Vec<_> = arguments.iter().map(|argument| &argument.value).collect();
        let values = self.operands(&exprs, |it, expr| {
            let actual = it.receiver(expr, Self::code_value);
            sources.push(actual.source);
            actual.value
        });
        let mut actuals = Actuals::from(Vec::from_iter(receiver));
        for ((argument, value), source) in arguments.into_iter().zip(values).zip(sources) {
            match &argument.kind {
                ArgumentKind::Positional => actuals.positional.push(Actual { value, source }),
                ArgumentKind::Keyword(name) => {
                    actuals.keywords.push((name.clone(), Actual { value, source }))
                }
                _ => actuals.unpacked.push(value),
            }
        }
        actuals
    }

    /// The values of arguments that go to a call which is not followed after all.
    pub fn release_code(&mut self, actuals: Actuals, span: Span) -> Vec<Value> {
        let named =
            actuals.positional.into_iter().chain(actuals.keywords.into_iter().map(|(_, it)| it));
        let values: Vec<_> = named.map(|actual| actual.value).chain(actuals.unpacked).collect();
        for value in &values {
            self.lose_track(value, span);
            self.may_be_constructed(value, span);
        }
        values
    }

    /// Evaluates the arguments of a call that is not followed.
    pub fn passed_all(&mut self, arguments: &[Argument]) -> Vec<Value> {
        let evaluate = |argument: &Argument| match argument.is_unpacked() {
            true => {
                let items = self.consumed(&argument.value);
                self.consume(&items, argument.value.span);
                Value::unknown()
            }
            false => self.passed(&argument.value),
        };
        in_order(arguments).map(evaluate).collect()
    }

    /// An argument of a call that is not followed. If it is a generator, the callee may run it.
    pub fn passed(&mut self, argument: &Expr) -> Value {
        match argument.as_generator() {
            Some(generator) => self.comprehension(generator, Demand::Some, argument.span),
            None => self.coarse_value(argument),
        }
    }

    /// The arguments [fit](Actuals::fit).
    pub fn bind(&mut self, formals: &[Formal<'_, 'p>], actuals: Actuals, span: Span) -> Bound {
        use ParameterKind::*;
        let (mut positional, mut keywords) = (actuals.positional.into_iter(), actuals.keywords);
        let mut bound = Bound::with_capacity(formals.len());
        for &Formal { name, kind, default, home } in formals {
            let actual = match kind {
                VarPositional => self.collect(Sequence::Tuple, positional.by_ref().collect(), span),
                VarKeyword => self.collect(
                    Sequence::Collection,
                    keywords.drain(..).map(|(_, it)| it).collect(),
                    span,
                ),
                _ => {
                    let by_position = (kind != KeywordOnly).then(|| positional.next()).flatten();
                    let by_name =
                        keywords.iter().position(|(own, _)| own == name && kind != PositionalOnly);
                    let given = by_position.or_else(|| Some(keywords.remove(by_name?).1));
                    given.unwrap_or_else(|| self.default(default, home, span).into())
                }
            };
            bound.push((name.clone(), actual));
        }
        bound
    }

    fn collect(&mut self, container: Sequence, rest: Vec<Actual>, span: Span) -> Actual {
        let length = Some((rest.len() as i64).into());
        self.release_code(rest.into(), span).iter().for_each(|value| self.heap.escape(value));
        Value::sized(container, length).into()
    }

    fn default(
        &mut self,
        default: Option<&Expr>,
        (namespace, class): (Namespace<'p>, Option<Class<'p>>),
        span: Span,
    ) -> Value {
        let is_member = |it: &Expr| {
            it.name().zip(class).is_some_and(|(name, class)| class.definition.scope().binds(name))
        };
        let mut reads_member = false;
        default.into_iter().for_each(|expr| expr.each(&mut |it| reads_member |= is_member(it)));
        let Some(expr) = default.filter(|_| !reads_member) else { return Value::unknown() };
        if let Some(lambda) = expr.as_lambda() {
            return self.object_value(Object::Lambda(lambda.clone(), namespace));
        }
        let value = match self.inference.fold(namespace, expr) {
            Some(constant) => self.constant_value(&constant),
            None => {
                let referent = self.project.resolve(namespace, expr);
                if matches!(referent, Referent::Several(_)) {
                    self.may_run(self.code_of(&referent).as_deref(), span);
                }
                self.outer_value(referent)
            }
        };
        // Earlier calls may have changed a default that can change.
        match value.kind {
            Kind::Sized(it) if it.is_mutable() => {
                Value { number: None, has_escaped: true, ..value }
            }
            _ => value,
        }
    }
}
