//! The parameters and variables of a `.oca` file, by name.

use super::COUNTER;
use super::python_names::is_keyword;
use super::syntax::{Pair, Rule, next, parts, trimmed_span};
use crate::arith::Var;
use crate::cfg::{Parameter, ParameterKind};
use crate::text::grammar::{span_of, unquote};
use crate::text::span::{Mistake, Span};
use crate::text::wording::{cite, printable, unknown_name};

const MAX_QUANTITIES: usize = 1000;

/// How a parameter is spelt in a file, given how its subject is.
pub fn spelling(kind: ParameterKind, subject: &str) -> String {
    match kind {
        ParameterKind::Integer | ParameterKind::Natural => subject.to_owned(),
        ParameterKind::Length => format!("len({subject})"),
        ParameterKind::Truth => format!("bool({subject})"),
        ParameterKind::IsNone => format!("{subject} is None"),
    }
}

/// One mention of a parameter or a variable.
struct QuantityMention {
    subject: String,
    kind: ParameterKind,
    primes: usize,
    span: Span,
}

impl QuantityMention {
    fn read(quantity: Pair) -> Result<QuantityMention, Mistake> {
        let span = trimmed_span(&quantity);
        let mut inner = parts(quantity);
        let form = next(&mut inner);
        let (kind, subject) = match form.as_rule() {
            Rule::length => (ParameterKind::Length, next(&mut parts(form))),
            Rule::truth => (ParameterKind::Truth, next(&mut parts(form))),
            Rule::is_none => (ParameterKind::IsNone, next(&mut parts(form))),
            _ => (ParameterKind::Natural, form),
        };
        let primes = inner.next().map_or(0, |primes| primes.as_str().len());
        Ok(QuantityMention { subject: unquote(&subject)?, kind, primes, span })
    }

    fn key(&self) -> (String, usize) {
        (spelling(self.kind, &self.subject), self.primes)
    }
}

#[derive(Default)]
pub struct Declarations {
    pub parameters: Vec<Parameter>,
    pub variables: Vec<String>,
    /// The spelling and the number of primes, for each parameter and then each variable.
    keys: Vec<(String, usize)>,
    has_declared_variables: bool,
}

impl Declarations {
    /// All parameters come before the first variable.
    pub fn declare_parameter(&mut self, declaration: Pair) -> Result<(), Mistake> {
        let mut inner = parts(declaration);
        let mention = QuantityMention::read(next(&mut inner))?;
        if mention.primes > 0
            || is_keyword(&mention.subject)
            || printable(&mention.subject) != mention.subject
        {
            return Err(Mistake::new(mention.span, "a parameter cannot have this name")
                .with_help("answers are Python expressions, so choose a name that Python allows"));
        }
        let kind = match inner.next() {
            None => mention.kind,
            Some(sort) if sort.as_str() != "int" => {
                let help =
                    "write `x` for a natural number, `x: int`, `len(x)`, `bool(x)` or `x is None`";
                let message = format!("there is no type {}", cite(sort.as_str()));
                return Err(Mistake::new(span_of(&sort), message).with_help(help));
            }
            Some(_) if mention.kind == ParameterKind::Natural => ParameterKind::Integer,
            Some(sort) => {
                return Err(Mistake::new(span_of(&sort), "only a plain name takes a type"));
            }
        };
        self.add_key(&mention)?;
        self.parameters.push(Parameter { subject: mention.subject, kind });
        Ok(())
    }

    pub fn declare_variable(&mut self, quantity: Pair) -> Result<(), Mistake> {
        let mention = QuantityMention::read(quantity)?;
        self.add_key(&mention)?;
        self.variables.push(mention.key().0);
        self.has_declared_variables = true;
        Ok(())
    }

    fn add_key(&mut self, mention: &QuantityMention) -> Result<(), Mistake> {
        let key = mention.key();
        if self.keys.contains(&key) {
            return Err(Mistake::new(mention.span, format!("{} is declared twice", cite(&key.0))));
        }
        if self.keys.len() == MAX_QUANTITIES {
            let message = format!("there are more than {MAX_QUANTITIES} parameters and variables");
            return Err(Mistake::new(mention.span, message));
        }
        self.keys.push(key);
        Ok(())
    }

    pub fn resolve(&mut self, quantity: Pair) -> Result<Var, Mistake> {
        let mention = QuantityMention::read(quantity)?;
        let key = mention.key();
        if let Some(index) = self.keys.iter().position(|known| *known == key) {
            return Ok(Var(index as u32));
        }
        if !self.has_declared_variables && key == (COUNTER.to_owned(), 0) {
            return self.counter(mention.span);
        }
        let show = |(name, primes): &(String, usize)| format!("{name}{}", "'".repeat(*primes));
        let known: Vec<String> = self.keys.iter().map(show).collect();
        let known: Vec<&str> = known.iter().map(String::as_str).collect();
        let mistake = unknown_name(mention.span, "parameter or variable", &show(&key), &known);
        Err(match mistake.help {
            Some(_) => mistake,
            None => mistake.with_help("declare it on a `parameters` or `variables` line"),
        })
    }

    /// The variable that the short form at `span` acts on. If none is declared, the first use
    /// declares it.
    pub fn counter(&mut self, span: Span) -> Result<Var, Mistake> {
        match self.variables.len() {
            0 => self.variables.push(COUNTER.to_owned()),
            1 => {}
            _ => {
                return Err(Mistake::new(span, "this does not say which variable it acts on")
                    .with_help("with several variables, write `i += 1` or `i == 0`"));
            }
        }
        Ok(Var(self.parameters.len() as u32))
    }

    pub fn parameter(&self, var: Var) -> Option<&Parameter> {
        self.parameters.get(var.index())
    }
}
