//! What a run records for the search.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Eval, Machine};
use crate::python::eval::compile::{Author, Code};
use crate::python::eval::memory::{Builtin, Object, Value, decoded};
use crate::python::eval::{Branch, Comparison, Datum, Reached, Run, Supposition, Verdict};
use crate::text::span::Span;

/// How many comparisons are kept for one place, beside the last.
const FIRST_COMPARISONS: usize = 3;
/// How many values a `Datum` may hold, and how long a text in it may be.
const DATUM_VALUES: usize = 64;
const DATUM_TEXT: usize = 1 << 16;

/// The serial number and the operands of a comparison.
type Compared = (usize, Value, Value);

#[derive(Default)]
pub struct Trace {
    branches: IndexMap<(Span, bool), u32, FxBuildHasher>,
    operations: IndexSet<Span, FxBuildHasher>,
    comparisons: FxHashMap<Span, Vec<Compared>>,
    compared: usize,
    pub suppositions: Vec<Supposition>,
    pub reads_shared_state: bool,
}

impl Trace {
    pub fn comparison(&mut self, span: Span, left: Value, right: Value) {
        let kept = self.comparisons.entry(span).or_default();
        kept.truncate(FIRST_COMPARISONS);
        kept.push((self.compared, left, right));
        self.compared += 1;
    }
}

impl Machine<'_> {
    pub(super) fn is_tracing(&self) -> bool {
        !self.is_loading() && !self.prover.is_busy()
    }

    #[inline]
    pub(super) fn note_branch(&mut self, is_traced: bool, code: &Code, at: usize, taken: bool) {
        if is_traced {
            *self.trace.branches.entry((code.sites[at].span, taken)).or_default() += 1;
        } else {
            self.prover.note_branch(at, taken);
        }
    }

    /// Records an operation of the project's own code that could go wrong.
    #[inline]
    pub fn reach(&mut self) {
        if self.author() == Author::Project {
            self.reach_from_model();
        }
    }

    /// Records it at the project's call of a model.
    pub fn reach_from_model(&mut self) {
        if self.is_tracing() {
            self.trace.operations.insert(self.span());
        }
    }

    /// Records the receiver and the argument of a search, such as `startswith`.
    pub fn note_search(&mut self, receiver: Value, wanted: Value) {
        if self.is_tracing() && self.author() == Author::Project {
            self.trace.comparison(self.span(), receiver, wanted);
        }
    }

    /// Notices when the project's code reads something mutable that is older than the run.
    #[inline]
    pub(super) fn note_read(&mut self, value: Value) {
        let is_mutable = match value {
            Value::Instance(id) => {
                let instance = self.heap.instance(id);
                let class = self.heap.class(instance.class);
                let is_constant = class.metaclass != Builtin::Class.id() || class.is_model;
                let is_container = self.special(value, "__setitem__").is_some();
                instance.payload.is_mutable_container()
                    || is_container
                    || !is_constant && !instance.attributes.is_empty()
            }
            _ => value.is_mutable_container(),
        };
        if is_mutable && self.author() == Author::Project {
            self.trace.reads_shared_state |=
                self.start.zip(value.id()).is_some_and(|(mark, id)| mark.precedes(id));
        }
    }

    pub(super) fn report(&mut self, verdict: Verdict) -> Run {
        let trace = std::mem::take(&mut self.trace);
        let mut comparisons = Vec::new();
        for (&span, kept) in &trace.comparisons {
            for (position, &(serial, left, right)) in kept.iter().enumerate() {
                let (left, right, is_last) =
                    (self.datum(left), self.datum(right), position + 1 == kept.len());
                comparisons.push((serial, Comparison { span, left, right, is_last }));
            }
        }
        comparisons.sort_unstable_by_key(|it| it.0);
        let branch = |((span, taken), count)| Branch { span, taken, count };
        let reached = |span| Reached { span };
        Run {
            verdict,
            suppositions: trace.suppositions,
            branches: trace.branches.into_iter().map(branch).collect(),
            operations: trace.operations.into_iter().map(reached).collect(),
            comparisons: comparisons.into_iter().map(|it| it.1).collect(),
            reads_shared_state: trace.reads_shared_state,
        }
    }

    /// A set, and the keys of a dict, become a tuple.
    pub fn datum(&self, value: Value) -> Datum {
        self.datum_within(value, &mut { DATUM_VALUES })
    }

    fn datum_within(&self, value: Value, room: &mut usize) -> Datum {
        let mut all = |count: usize, items: &mut dyn Iterator<Item = Value>| {
            *room = room.checked_sub(count)?;
            Some(items.map(|item| self.datum_within(item, room)).collect())
        };
        let value = self.shaped(value);
        match (value, value.id().map(|id| self.heap.get(id))) {
            (Value::None, _) => Datum::None,
            (Value::Bool(truth), _) => Datum::Bool(truth),
            (Value::Int(number), _) => Datum::Int(number.into()),
            (Value::Float(number), _) => Datum::Float(number),
            (Value::Address(_) | Value::Slice(_), _) => Datum::Other,
            (_, Some(Object::Big(number))) => Datum::Int(number.clone()),
            (_, Some(Object::Text(text))) if text.len() > DATUM_TEXT => Datum::Other,
            (Value::Str(_), Some(Object::Text(text))) => Datum::Str(decoded(text)),
            (_, Some(Object::Text(text))) => {
                Datum::Bytes(text.iter().map(|&it| it as u8).collect())
            }
            (_, Some(Object::Items(items))) => {
                let make = if let Value::List(_) = value { Datum::List } else { Datum::Tuple };
                all(items.len(), &mut items.iter().copied()).map_or(Datum::Other, make)
            }
            (_, Some(Object::Table(table))) => {
                all(table.len(), &mut table.keys()).map_or(Datum::Other, Datum::Tuple)
            }
            _ => Datum::Other,
        }
    }

    /// `other` makes what stands for each `Datum::Other`.
    pub(super) fn value_of(
        &mut self,
        datum: &Datum,
        other: &mut dyn FnMut(&mut Self) -> Eval<Value>,
    ) -> Eval<Value> {
        match datum {
            Datum::None => Ok(Value::None),
            Datum::Bool(truth) => Ok(Value::Bool(*truth)),
            Datum::Int(number) => self.integer(number.clone()),
            Datum::Float(number) => Ok(Value::Float(*number)),
            Datum::Str(text) => self.string(text),
            Datum::Bytes(bytes) => {
                self.bytes(bytes.iter().map(|&it| u32::from(it)).collect::<Vec<_>>())
            }
            Datum::List(items) | Datum::Tuple(items) => {
                let items =
                    items.iter().map(|it| self.value_of(it, other)).collect::<Eval<Vec<_>>>()?;
                if let Datum::List(_) = datum { self.list(items) } else { self.tuple(items) }
            }
            Datum::Other => other(self),
        }
    }
}
