//! Makes values of a kind and a size, from a fixed seed.

use std::rc::Rc;

use oorandom::Rand32;

use super::alphabet::{Alphabet, bytes_of};
use super::choices::{Choices, Manner};
use super::shape::{EDGES, ORDINARY, Shape, Sizes};
use super::signature::{Formal, Kind, Signature};
use super::term::{Argument, Call, Term};
use crate::python::syntax::ParameterKind;

/// What texts are made of where the code's own literals do not say.
const PLAIN_ALPHABETS: &[&str] =
    &["abcdefgh", "ab", "a", "ab ", "01", "123", "aA1 ", "a\n", "a1., "];
/// Bytes that lengths, flags and ends are made of.
const PLAIN_BYTES: &[u8] = &[0, 0, 1, 1, 2, 3, 4, 8, b'a', 0x7f, 0x80, 0xff];
/// Counts that outgrow a table of units.
const LARGE_NUMBERS: &[i64] = &[10, 100, 1_000, 1_000_000, 1_000_000_000, 1_000_000_000_000];

pub struct Generator {
    random: Rand32,
    pub alphabet: Alphabet,
    /// The kinds that use suggested have led nowhere, so others are tried too.
    pub doubts_kinds: bool,
}

/// Whether the parameters that have a default keep it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Defaults {
    Kept,
    Replaced,
    Mixed,
}

impl Generator {
    pub fn new() -> Generator {
        Generator { random: Rand32::new(0), alphabet: Alphabet::default(), doubts_kinds: false }
    }

    /// Zero if `count` is.
    pub fn below(&mut self, count: usize) -> usize {
        if count == 0 { 0 } else { self.random.rand_range(0..count as u32) as usize }
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// `all` must not be empty.
    pub fn pick<'a, T>(&mut self, all: &'a [T]) -> &'a T {
        &all[self.below(all.len())]
    }

    /// Mostly small sizes, and now and then a number that the code names.
    pub fn shape(&mut self) -> Shape {
        match self.below(4) {
            0 => self.ordinary_shape(),
            1 => *self.pick(&EDGES),
            _ => Shape {
                lengths: std::array::from_fn(|_| 1 + self.below(6)),
                integers: std::array::from_fn(|_| {
                    if self.one_in(4) { self.notable() } else { 1 + self.below(8) as i64 }
                }),
            },
        }
    }

    pub fn ordinary_shape(&mut self) -> Shape {
        *self.pick(&ORDINARY)
    }

    pub fn choices(&mut self, shape: Shape) -> Choices {
        let seed = self.random.rand_u32();
        let manners = [
            Manner::Agreeing,
            Manner::Refusing,
            Manner::Failing,
            Manner::Random(seed),
            Manner::Random(seed),
        ];
        Choices {
            manner: *self.pick(&manners),
            length: shape.lengths[0],
            integer: shape.integers[0],
        }
    }

    /// A number of the code or one beside it, or a large one.
    pub fn notable(&mut self) -> i64 {
        let at = self.below(self.alphabet.numbers.len());
        match self.alphabet.numbers.get_index(at).copied() {
            Some(number) if !self.one_in(4) => number.saturating_add(*self.pick(&[0, 0, 1, -1])),
            _ => *self.pick(LARGE_NUMBERS),
        }
    }

    /// A word of the code, or else a plain character.
    pub fn word(&mut self) -> String {
        let at = self.below(self.alphabet.words.len());
        match self.alphabet.words.get_index(at).cloned() {
            Some(word) if !self.one_in(4) => word,
            _ => {
                let letters = self.pick(PLAIN_ALPHABETS).as_bytes();
                char::from(*self.pick(letters)).into()
            }
        }
    }

    pub fn byte(&mut self) -> u8 {
        if self.one_in(4) { self.notable() as u8 } else { *self.pick(PLAIN_BYTES) }
    }

    pub fn call(
        &mut self,
        callee: Term,
        signature: &Rc<Signature>,
        sizes: &mut Sizes,
        defaults: Defaults,
    ) -> Term {
        let mut arguments: Vec<Argument> = Vec::new();
        for formal in &signature.formals {
            let is_given = match formal.passing {
                ParameterKind::VarKeyword => false,
                // What is only handed on may have to fit a callee that is not known.
                ParameterKind::VarPositional
                    if matches!(formal.kind, Kind::Unknown | Kind::Either(_))
                        && defaults == Defaults::Kept =>
                {
                    false
                }
                ParameterKind::VarPositional => arguments.iter().all(|it| !it.by_keyword),
                _ if !formal.is_optional => true,
                ParameterKind::PositionalOnly => false,
                _ if formal.kind == Kind::Opaque && formal.default.is_none() => false,
                _ => {
                    defaults == Defaults::Replaced
                        || (defaults == Defaults::Mixed && self.one_in(3))
                }
            };
            let count = if formal.passing == ParameterKind::VarPositional { 2 } else { 1 };
            for _ in 0..count * usize::from(is_given) {
                let by_keyword = formal.is_optional || formal.passing == ParameterKind::KeywordOnly;
                let value = self.argument(formal, sizes, defaults);
                arguments.push(Argument { name: Some(formal.name.clone()), by_keyword, value });
            }
        }
        Term::Call(Box::new(Call { callee, signature: Some(signature.clone()), arguments }))
    }

    pub fn argument(&mut self, formal: &Formal, sizes: &mut Sizes, defaults: Defaults) -> Term {
        if self.doubts_kinds && !formal.is_annotated && !formal.is_optional && self.one_in(2) {
            let common =
                [Kind::Str, Kind::Str, Kind::list(Kind::Str), Kind::list(Kind::Int), Kind::Opaque];
            if !matches!(formal.kind, Kind::Int | Kind::Str) {
                let kind = self.pick(&common);
                return self.value(kind, sizes, defaults);
            }
        }
        match &formal.kind {
            Kind::Int | Kind::Unknown if !formal.is_size => Term::Int(self.number()),
            Kind::Str if !formal.is_size => Term::Str(self.word()),
            kind => self.value(kind, sizes, defaults),
        }
    }

    /// A number that is no size: below, among or above the usual items.
    pub fn number(&mut self) -> i64 {
        if self.one_in(5) { self.notable() } else { self.below(11) as i64 - 1 }
    }

    fn value(&mut self, kind: &Kind, sizes: &mut Sizes, defaults: Defaults) -> Term {
        match kind {
            Kind::Opaque => Term::Opaque,
            Kind::Bool => Term::Bool(self.one_in(2)),
            Kind::Unknown | Kind::Int => Term::Int(sizes.integer()),
            Kind::Float => match sizes.integer() as f64 {
                whole if whole > 1.0 && self.one_in(2) => Term::Float(0.5),
                whole => Term::Float(whole),
            },
            Kind::Str => Term::Str(self.text(sizes.length())),
            Kind::Bytes => Term::Bytes(self.bytes(sizes.length())),
            Kind::List(item) => Term::List(self.items(item, sizes.length(), sizes.row())),
            Kind::Set(item) => Term::Set(self.keys(item, sizes.length())),
            Kind::Dict(key, value) => {
                let keys = self.keys(key, sizes.length());
                let values = self.items(value, keys.len(), keys.len().min(2));
                Term::Dict(keys.into_iter().zip(values).collect())
            }
            Kind::Tuple(fields) => {
                Term::Tuple(fields.iter().map(|it| self.value(it, sizes, defaults)).collect())
            }
            Kind::Wrapped(function, inner) => self.value(inner, sizes, defaults).wrapped(function),
            Kind::Object(class, signature) => {
                self.call(Term::Source(class.clone()), signature, sizes, defaults)
            }
            Kind::OneOf(all) => self.pick(all).clone(),
            Kind::Either(all) => {
                let kind = self.likely(all);
                self.value(kind, sizes, defaults)
            }
        }
    }

    fn likely<'k>(&mut self, kinds: &'k [Kind]) -> &'k Kind {
        if self.one_in(2) { &kinds[0] } else { self.pick(kinds) }
    }

    /// Each sequence among them has the length `row`.
    pub fn items(&mut self, kind: &Kind, count: usize, row: usize) -> Vec<Term> {
        match kind {
            Kind::Unknown | Kind::Int => self.numbers(count).into_iter().map(Term::Int).collect(),
            Kind::Float => {
                self.numbers(count).into_iter().map(|it| Term::Float(it as f64)).collect()
            }
            Kind::Str => match self.below(3) {
                0 => (0..count).map(|_| Term::Str(self.word())).collect(),
                1 => self.text(count).chars().take(count).map(|it| Term::Str(it.into())).collect(),
                _ => (0..count).map(|_| Term::Str(self.text(row))).collect(),
            },
            Kind::Tuple(fields) => {
                let columns: Vec<_> = fields.iter().map(|it| self.items(it, count, row)).collect();
                (0..count)
                    .map(|at| Term::Tuple(columns.iter().map(|it| it[at].clone()).collect()))
                    .collect()
            }
            Kind::Either(all) if self.one_in(2) => {
                let kind = self.pick(all);
                self.items(kind, count, row)
            }
            _ => {
                let shape = Shape { lengths: [row; 3], integers: [1, 2, 3] };
                (0..count).map(|_| self.value(kind, &mut shape.sizes(), Defaults::Kept)).collect()
            }
        }
    }

    fn keys(&mut self, kind: &Kind, count: usize) -> Vec<Term> {
        match kind {
            Kind::Unknown | Kind::Int => (0..count as i64).map(Term::Int).collect(),
            Kind::Str => ('a'..='z').take(count).map(|it| Term::Str(it.into())).collect(),
            _ => self.items(kind, count, 1),
        }
    }

    /// In the patterns that send algorithms to their extremes: sorted, all equal, all low, all high.
    pub fn numbers(&mut self, count: usize) -> Vec<i64> {
        let size = count as i64;
        let mut below =
            |limit: usize| (0..count).map(|_| self.below(limit) as i64).collect::<Vec<_>>();
        let (digits, bits, positions) = (below(10), below(2), below(count));
        match self.below(12) {
            0 | 1 => (1..=size).collect(),
            2 => (1..=size).rev().collect(),
            3 => vec![*self.pick(&[0, 1, 1, 2, 9]); count],
            4 => {
                let mut all: Vec<i64> = (0..size).collect();
                (1..count).for_each(|at| all.swap(at, self.below(at + 1)));
                all
            }
            5 => bits,
            6 => positions,
            7 => {
                let mut sorted = digits;
                sorted.sort_unstable();
                sorted
            }
            8 if self.one_in(2) => (-size..0).collect(),
            8 => (1..=size).map(|it| 10 * it).collect(),
            9 if self.one_in(2) => vec![self.notable(); count],
            9 => (0..count).map(|_| self.number()).collect(),
            _ => digits.into_iter().map(|it| it.max(1)).collect(),
        }
    }

    /// It has at least `length` characters, and more only if its last word does not fit.
    pub fn text(&mut self, length: usize) -> String {
        let plain = *self.pick(PLAIN_ALPHABETS);
        if self.one_in(8) {
            return plain.chars().cycle().take(length).collect();
        }
        let mut words: Vec<String> = plain.chars().map(String::from).collect();
        if !self.alphabet.matches.is_empty() && self.one_in(3) {
            let at = self.below(self.alphabet.matches.len());
            words = vec![self.alphabet.matches[at].clone()];
        } else if !self.alphabet.words.is_empty() && !self.one_in(4) {
            words.truncate(1);
            words.extend((0..1 + self.below(4)).map(|_| self.word()));
        }
        let mut text = String::new();
        while text.chars().count() < length {
            text += self.pick(&words).as_str();
        }
        text
    }

    pub fn bytes(&mut self, length: usize) -> Vec<u8> {
        match self.below(4) {
            0 => vec![self.byte(); length],
            1 => (0..length).map(|_| self.byte()).collect(),
            _ => bytes_of(&self.text(length)),
        }
    }
}
