//! What a function or a class is called with, by its annotations, defaults and use.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::annotation::Annotated;
use super::term::Term;
use super::usage::Usages;
use super::uses::Used;
use crate::lint::code::Code;
use crate::python::infer::Memo;
use crate::python::project::{Class, Def};
use crate::python::syntax::*;
use crate::text::span::Span;

/// How deep objects are built from other objects. Past it a part is opaque.
const OBJECT_DEPTH: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Nothing tells. Small integers stand in for it.
    Unknown,
    /// A function or an object of which only the use is known.
    Opaque,
    Bool,
    Int,
    Float,
    Str,
    Bytes,
    List(Box<Kind>),
    Set(Box<Kind>),
    Dict(Box<Kind>, Box<Kind>),
    Tuple(Vec<Kind>),
    /// What a library's function, such as `bytearray`, makes of a value.
    Wrapped(&'static str, Box<Kind>),
    /// An instance of the class that this source text names.
    Object(Name, Rc<Signature>),
    OneOf(Vec<Term>),
    /// The first is the most likely.
    Either(Vec<Kind>),
}

pub const BYTE_STREAM: &str = "__import__('io').BytesIO";
pub const TEXT_STREAM: &str = "__import__('io').StringIO";
pub const DEQUE: &str = "__import__('collections').deque";

#[derive(Debug, Default, PartialEq)]
pub struct Signature {
    pub formals: Vec<Formal>,
    /// The function's contracts, as Python conditions on the parameters.
    pub contracts: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub struct Formal {
    pub name: Name,
    pub passing: ParameterKind,
    pub kind: Kind,
    pub is_annotated: bool,
    pub is_optional: bool,
    /// The default, if it is a literal.
    pub default: Option<Term>,
    /// Whether its value or its length is a size. A mode or a value to look for is contents.
    pub is_size: bool,
    /// Whether it is plainly a number of things.
    pub is_count: bool,
}

/// The signatures that one file's searches have worked out, by the name of their function or class.
#[derive(Default)]
pub struct Cache {
    signatures: RefCell<FxHashMap<Span, Rc<Signature>>>,
    pub(super) preparers: Memo<Span, Rc<[Preparer]>>,
}

/// A public method that changes its object.
pub type Preparer = (Name, Rc<Signature>);

pub struct Signatures<'c, 'p> {
    pub code: &'c Code<'p>,
    pub(super) known: &'c Cache,
    depth: Cell<usize>,
}

/// A parameter, or a field of a class whose constructor is made from its fields.
struct Declared<'p> {
    name: &'p Name,
    passing: ParameterKind,
    annotation: Option<&'p Expr>,
    default: Option<&'p Expr>,
    /// Code that sees the same names as the annotation.
    home: Def<'p>,
}

impl Kind {
    pub fn list(item: Kind) -> Kind {
        Kind::List(Box::new(item))
    }

    pub fn wrapped(self, function: &'static str) -> Kind {
        Kind::Wrapped(function, Box::new(self))
    }

    pub fn of_term(term: &Term) -> Kind {
        let of_first =
            |items: &[Term]| Box::new(items.first().map_or(Kind::Unknown, Kind::of_term));
        match term {
            Term::Bool(_) => Kind::Bool,
            Term::Int(_) => Kind::Int,
            Term::Float(_) => Kind::Float,
            Term::Str(_) => Kind::Str,
            Term::Bytes(_) => Kind::Bytes,
            Term::List(items) => Kind::List(of_first(items)),
            Term::Set(items) => Kind::Set(of_first(items)),
            Term::Tuple(items) if items.is_empty() => Kind::list(Kind::Unknown),
            Term::Tuple(items) => Kind::Tuple(items.iter().map(Kind::of_term).collect()),
            Term::Dict(items) => {
                let (key, value) =
                    items.first().map(|(k, v)| (Kind::of_term(k), Kind::of_term(v))).unzip();
                Kind::Dict(
                    Box::new(key.unwrap_or(Kind::Unknown)),
                    Box::new(value.unwrap_or(Kind::Unknown)),
                )
            }
            Term::None => Kind::Unknown,
            _ => Kind::OneOf(vec![term.clone()]),
        }
    }

    /// This kind, with what it leaves unknown taken from the other.
    fn or(self, other: &Kind) -> Kind {
        let filled = |own: Box<Kind>, other: &Kind| Box::new(own.or(other));
        match (self, other) {
            (Kind::Unknown, _) => other.clone(),
            (Kind::List(own), Kind::List(other)) => Kind::List(filled(own, other)),
            (Kind::List(own), Kind::Str) => Kind::List(filled(own, other)),
            (Kind::Set(own), Kind::Set(other) | Kind::List(other)) => Kind::Set(filled(own, other)),
            (Kind::Dict(key, value), Kind::Dict(keys, values)) => {
                Kind::Dict(filled(key, keys), filled(value, values))
            }
            (Kind::Dict(key, value), Kind::List(values)) => Kind::Dict(key, filled(value, values)),
            (Kind::Wrapped(function, own), _) => Kind::Wrapped(function, filled(own, other)),
            (Kind::Either(all), _) => {
                Kind::Either(all.into_iter().map(|it| it.or(other)).collect())
            }
            (own, Kind::Either(others)) => own.or(&others[0]),
            (own, _) => own,
        }
    }
}

impl Signature {
    pub fn formal(&self, name: &str) -> Option<&Formal> {
        self.formals.iter().find(|formal| *formal.name == *name)
    }
}

impl<'c, 'p> Signatures<'c, 'p> {
    pub fn new(code: &'c Code<'p>, known: &'c Cache) -> Signatures<'c, 'p> {
        Signatures { code, known, depth: Cell::new(0) }
    }

    /// Without the receiver of a method.
    pub fn of_function(&self, def: Def<'p>) -> Rc<Signature> {
        self.cached(def.name_span(), || {
            let parameters = self.code.bound(def).parameters;
            let mut usages = Usages::new(self.code);
            let used = usages.of_parameters(def, parameters);
            self.signature(declared(def, parameters), &usages, &used, self.contracts(def))
        })
    }

    pub fn of_class(&self, class: Class<'p>) -> Rc<Signature> {
        self.cached(class.name_span(), || {
            let mut usages = Usages::new(self.code);
            let constructor = self.code.constructor(class);
            let (declared, used) = match constructor {
                Some(def) => {
                    let parameters = self.code.bound(def).parameters;
                    (declared(def, parameters), usages.of_parameters(def, parameters))
                }
                None => {
                    let fields = self.fields(class);
                    let used = fields.iter().map(|field| usages.attribute(field.name)).collect();
                    (fields, used)
                }
            };
            if !declared.is_empty() {
                usages.note_methods(class);
            }
            let contracts = constructor.map(|def| self.contracts(def)).unwrap_or_default();
            self.signature(declared, &usages, &used, contracts)
        })
    }

    /// An instance, if the file's own names reach the class by `written`.
    pub fn object(&self, class: Class<'p>, written: &str) -> Kind {
        match self.depth.get() {
            OBJECT_DEPTH.. => Kind::Opaque,
            _ if self.code.project.is_protocol(class) => Kind::Opaque,
            _ => Kind::Object(written.into(), self.of_class(class)),
        }
    }

    fn cached(&self, key: Span, make: impl FnOnce() -> Signature) -> Rc<Signature> {
        if let Some(known) = self.known.signatures.borrow().get(&key) {
            return known.clone();
        }
        self.depth.set(self.depth.get() + 1);
        let signature = Rc::new(make());
        self.depth.set(self.depth.get() - 1);
        // One that was cut short for its depth would make a result depend on the order of asking.
        if self.depth.get() == 0 {
            self.known.signatures.borrow_mut().insert(key, signature.clone());
        }
        signature
    }

    fn signature(
        &self,
        declared: Vec<Declared<'p>>,
        usages: &Usages,
        used: &[Used],
        mut contracts: Vec<String>,
    ) -> Signature {
        let formal = |(declared, &used): (Declared<'p>, &Used)| {
            let Declared { name, passing, annotation, default, home } = declared;
            let Annotated { kind, mut bounds } =
                annotation.map_or_else(Annotated::unknown, |it| self.annotated(home, it));
            bounds.extend(default.iter().flat_map(|it| self.bounds(home, it)));
            contracts.extend(bounds.iter().map(|bound| bound.condition(name)));
            let value =
                default.map(|it| self.code.constant(home, it).map_or(it, |(_, value)| value));
            let default_term = value.and_then(literal);
            let by_default = default_term.as_ref().map_or(Kind::Unknown, Kind::of_term);
            let stated = kind.or(&by_default);
            Formal {
                is_count: stated == Kind::Int || usages.is_count(used),
                name: name.clone(),
                passing,
                kind: stated.or(&usages.kind(used)),
                is_annotated: annotation.is_some(),
                is_optional: default.is_some(),
                default: default_term,
                is_size: usages.is_size(used),
            }
        };
        let formals = declared.into_iter().zip(used).map(formal).collect();
        Signature { formals, contracts }
    }

    /// The annotated names of a class that a decorator or a base may make a constructor of.
    fn fields(&self, class: Class<'p>) -> Vec<Declared<'p>> {
        let ancestors = self.code.ancestors(class);
        let has_outside_base = ancestors.len() < self.code.project.order(class).len();
        let mut fields: Vec<Declared> = Vec::new();
        for class in ancestors.into_iter().rev() {
            let Some(home) = class.module.defs().next() else { continue };
            let is_record = has_outside_base || !class.syntax().decorators.is_empty();
            for statement in class.syntax().body.iter().filter(|_| is_record) {
                if let StmtKind::Assign { targets, annotation: Some(annotation), value } =
                    &statement.kind
                    && let Some(name) = targets[0].name()
                    && !self.is_class_variable(home, annotation)
                {
                    fields.retain(|field| field.name != name);
                    let (passing, default) = (ParameterKind::KeywordOnly, value.as_ref());
                    fields.push(Declared {
                        name,
                        passing,
                        annotation: Some(annotation),
                        default,
                        home,
                    });
                }
            }
        }
        fields
    }
}

fn declared<'p>(def: Def<'p>, parameters: &'p [Parameter]) -> Vec<Declared<'p>> {
    let home = def.outer_namespace().def().or(def.module.defs().next()).unwrap_or(def);
    let of = |parameter: &'p Parameter| Declared {
        name: &parameter.name,
        passing: parameter.kind,
        annotation: parameter.annotation.as_deref(),
        default: parameter.default.as_deref(),
        home,
    };
    parameters.iter().map(of).collect()
}

/// The value of a literal, or of a display of them.
pub fn literal(expr: &Expr) -> Option<Term> {
    converted(expr, &mut literal)
}

/// A literal, or a display whose items `item` converts.
pub fn converted(expr: &Expr, item: &mut dyn FnMut(&Expr) -> Option<Term>) -> Option<Term> {
    Some(match &expr.kind {
        ExprKind::Literal(Literal::None) => Term::None,
        ExprKind::Literal(Literal::Bool(truth)) => Term::Bool(*truth),
        ExprKind::Literal(Literal::Int(number)) => Term::Int(number.to_i64()?),
        ExprKind::Literal(Literal::Float(number)) if number.is_finite() => Term::Float(*number),
        ExprKind::Literal(Literal::Str(text)) => Term::Str(text.as_str()?.to_owned()),
        ExprKind::Literal(Literal::Bytes(bytes)) => Term::Bytes(bytes.to_vec()),
        ExprKind::Unary(Sign::Minus, operand) => match literal(operand)? {
            Term::Int(number) => Term::Int(-number),
            Term::Float(number) => Term::Float(-number),
            _ => return None,
        },
        ExprKind::Display(container, items) if !items.iter().any(Expr::is_starred) => {
            let items = items.iter().map(item).collect::<Option<_>>()?;
            match container {
                Container::List => Term::List(items),
                Container::Set => Term::Set(items),
                _ => Term::Tuple(items),
            }
        }
        ExprKind::Dict(items) => {
            let pair = |it: &DictItem| Some((item(it.key.as_ref()?)?, item(&it.value)?));
            Term::Dict(items.iter().map(pair).collect::<Option<_>>()?)
        }
        _ => return None,
    })
}
