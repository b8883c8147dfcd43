//! Guesses how long a round is. A wrong guess only makes the proof fail.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use crate::python::eval::compile::Code;
use crate::python::eval::machine::{Activation, Eval, Machine, VAGUE};
use crate::python::eval::memory::{Object, Value};

/// How many items of a container, and how many levels of objects, a fingerprint looks at.
const BREADTH: usize = 16;
const LEVELS: usize = 3;

pub fn mix(hash: u64, more: u64) -> u64 {
    FxBuildHasher.hash_one((hash, more))
}

impl Machine<'_> {
    /// Watches some turns. Of the periods of their branches, it takes the one after which most of
    /// the frame is as it was.
    pub(super) fn find_period(
        &mut self,
        base: usize,
        turns: u32,
        turn: impl Fn(&mut Self) -> Eval<()>,
    ) -> Eval<u32> {
        let (first, mut paths, mut likeness) = (self.features(base)?, Vec::new(), Vec::new());
        for _ in 0..turns {
            turn(self)?;
            paths.push(self.prover.round().map(|it| std::mem::take(&mut it.path)));
            likeness.push(self.features(base)?.iter().zip(&first).filter(|(a, b)| a == b).count());
        }
        let repeats = |&period: &usize| paths.iter().zip(&paths[period..]).all(|(a, b)| a == b);
        let best =
            (1..=paths.len()).rev().filter(repeats).max_by_key(|period| likeness[period - 1]);
        // The whole length is trivially a period, so it counts only if the frame has come back.
        best.filter(|&it| it < paths.len() || likeness[it - 1] == first.len())
            .map(|it| it as u32)
            .ok_or(VAGUE)
    }

    fn features(&mut self, base: usize) -> Eval<Vec<u64>> {
        let mut features = Vec::new();
        self.stack[base + 1..]
            .iter()
            .for_each(|&value| self.add_features(value, LEVELS, &mut features));
        self.charge_values(features.len()).map(|()| features)
    }

    /// An object gives a feature for each of its parts, and any other value gives one.
    fn add_features(&self, value: Value, levels: usize, features: &mut Vec<u64>) {
        let parts: Vec<Value> = match value.id().map(|id| self.heap.get(id)) {
            Some(Object::Instance(it)) if levels > 0 => {
                it.attributes.values().copied().chain([it.payload]).collect()
            }
            Some(Object::Generator(it)) if levels > 0 => it.frame.clone(),
            Some(Object::Cursor(it)) if levels > 0 => vec![it.source, it.position],
            Some(Object::Pair(pair)) if levels > 0 => pair.to_vec(),
            _ => return features.push(self.fingerprint(value, 1)),
        };
        features.push(self.fingerprint(value, 0));
        parts
            .into_iter()
            .take(BREADTH * 2)
            .for_each(|part| self.add_features(part, levels - 1, features));
    }

    fn fingerprint(&self, value: Value, levels: usize) -> u64 {
        match (value, value.id().map(|id| self.heap.get(id))) {
            (Value::Int(number), _) => number as u64,
            (Value::Bool(truth), _) => truth.into(),
            (Value::Float(number), _) => number.to_bits(),
            (_, Some(Object::Text(text))) => {
                FxBuildHasher.hash_one((text.len(), &text[..text.len().min(BREADTH)]))
            }
            (_, Some(Object::Items(items))) if levels > 0 => {
                let parts = items.iter().take(BREADTH).map(|&it| self.fingerprint(it, levels - 1));
                parts.fold(items.len() as u64, mix)
            }
            (_, Some(Object::Table(table))) => table.len() as u64,
            (Value::Instance(id), _) => id.index() as u64,
            _ => u64::MAX,
        }
    }

    /// How many calls lie between this call of the code and an earlier one, if they repeat.
    pub(super) fn period_of_calls(&self, code: &Rc<Code>) -> Option<usize> {
        let depth = self.calls.len();
        (1..=depth / 2).find(|&period| {
            Rc::ptr_eq(&self.calls[depth - period].code, code)
                && self.calls_repeat(period, period.max(depth / 4))
        })
    }

    /// Whether each of the innermost calls is at the same point as the one a period further out.
    pub(super) fn calls_repeat(&self, period: usize, count: usize) -> bool {
        let point = |call: &Activation| (Rc::as_ptr(&call.code), call.at, call.callees);
        let inward = || self.calls.iter().rev().map(point);
        inward().zip(inward().skip(period)).take(count).all(|(a, b)| a == b)
    }
}
