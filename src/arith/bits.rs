//! Bitwise `and`. Python's integers are in two's complement, with infinitely many bits.

use super::{Int, Linear, Operator};

/// A mask with more runs of ones than this is not written with remainders.
const MAX_RUNS: usize = 4;
/// A mask that repeats its operand is expanded only up to this depth of nesting, or a chain of
/// masks would double in size at each link.
const MAX_DEPTH: usize = 2;

impl Linear {
    /// `self & other`. A constant mask gives remainders, which the solver decides.
    pub fn bit_and(&self, other: &Linear) -> Linear {
        let masked = match (self.as_constant(), other.as_constant()) {
            (Some(_), Some(_)) => None,
            (Some(mask), None) => other.masked(mask),
            (None, Some(mask)) => self.masked(mask),
            (None, None) => (self == other).then(|| self.clone()),
        };
        masked.unwrap_or_else(|| {
            Operator::BitAnd.of(vec![self.max(other).clone(), self.min(other).clone()])
        })
    }

    /// The bits from `low` up to `high` of `t` are `t % 2**high - t % 2**low`.
    fn masked(&self, mask: &Int) -> Option<Linear> {
        if mask.is_negative() {
            return Some(self - self.masked(&(-mask - Int::ONE))?);
        }
        let bits = mask.to_big();
        let is_edge = |&place: &u64| bits.bit(place) != (place > 0 && bits.bit(place - 1));
        let edges: Vec<u64> = (0..=bits.bits()).filter(is_edge).take(2 * MAX_RUNS + 1).collect();
        let is_repeated = edges.iter().filter(|&&place| place > 0).count() > 1;
        if edges.len() > 2 * MAX_RUNS || is_repeated && self.depth() > MAX_DEPTH {
            return None;
        }
        let below = |place: u64| self.remainder(&Int::new(2).pow(place as u32).into());
        Some(
            edges.chunks(2).fold(Linear::default(), |sum, run| sum + below(run[1]) - below(run[0])),
        )
    }
}
