//! Shows that one set of levels lies in another, by matching their turns.
//!
//! The outer set takes each cycle as often as the inner one does, and a few times more to make up
//! for the difference of their starts. One of its cycles, the sink, takes whatever is left.

use super::levels::{Levels, PLATEAU, turns};
use crate::arith::{Budget, Budgeted, Int, Linear, Var};

/// How many ways to make up the difference are tried. To miss one only costs a needless set.
const MOST_TRIES: usize = 48;
/// Where no sign bounds the extra turns, there are at most so many.
const MOST_EXTRA_TURNS: usize = 2;

struct Matching<'a> {
    outer: &'a Levels,
    inner: &'a Levels,
    sink: Var,
    /// The outer turns, each with its period and the inner turn that has the same one, or else 0.
    pairs: Vec<(Var, &'a Int, Linear)>,
    /// The inner level less the outer one, with no extra turn.
    rest: Linear,
    budget: &'a Budget,
}

impl Levels {
    /// Whether it plainly has all the values of `inner`, at every valuation.
    pub fn includes(&self, inner: &Levels, budget: &Budget) -> Budgeted<bool> {
        budget.spend(2 + self.level.terms().len())?;
        let finest = turns(&self.level).min_by_key(|(var, period)| (*var != PLATEAU, period.abs()));
        let Some((sink, unit)) = finest else {
            return Ok(self.level == inner.level && inner.implies_all(&self.guards));
        };
        let twin =
            |period: &Int| turns(&inner.level).find(|(var, own)| *var != PLATEAU && *own == period);
        let pair = |(var, period)| {
            (var, period, twin(period).map_or_else(Linear::default, |(twin, _)| twin.into()))
        };
        let pairs: Vec<_> = turns(&self.level).map(pair).collect();
        let paired = |var| pairs.iter().find(|pair| pair.0 == var).map(|pair| pair.2.clone());
        let rest = &inner.level - self.level.substitute(&paired);
        if !unit.divides(&rest.content()) {
            return Ok(false);
        }
        Matching { outer: self, inner, sink, pairs, rest, budget }.exists(unit)
    }

    pub fn implies_all(&self, sums: &[Linear]) -> bool {
        sums.iter().all(|sum| self.implies(sum))
    }
}

impl Matching<'_> {
    fn exists(&self, unit: &Int) -> Budgeted<bool> {
        let gap = self.rest.constant();
        let mut extra = vec![Int::ZERO; self.pairs.len()];
        for (index, (_, period, _)) in self.pairs.iter().enumerate() {
            extra[index] = gap.div_floor(period);
            if period.divides(gap) && extra[index].is_positive() && self.fits(&extra, unit)? {
                return Ok(true);
            }
            extra[index] = Int::ZERO;
        }
        let sign = unit.signum();
        let is_one_way = self.sink != PLATEAU
            && self.rest.terms().is_empty()
            && self.pairs.iter().all(|(_, period, _)| period.signum() == sign);
        // Breadth first over the extra turns: the last cycle, what is left of the gap, and how many.
        let mut tries = vec![(extra, 0, gap.clone(), 0)];
        for next in 0..MOST_TRIES {
            let Some((extra, last, left, count)) = tries.get(next).cloned() else { break };
            self.budget.spend(1 + self.pairs.len() / 2)?;
            if unit.divides(&left) && self.fits(&extra, unit)? {
                return Ok(true);
            }
            for (index, (var, period, _)) in self.pairs.iter().enumerate().skip(last) {
                let left = &left - *period;
                let has_room =
                    if is_one_way { left.signum() != -sign } else { count < MOST_EXTRA_TURNS };
                if *var != self.sink && has_room && tries.len() < MOST_TRIES {
                    let mut more = extra.clone();
                    more[index] += &Int::ONE;
                    tries.push((more, index, left, count + 1));
                }
            }
        }
        Ok(false)
    }

    /// Whether the inner guards imply the outer ones, with these extra turns.
    fn fits(&self, extra: &[Int], unit: &Int) -> Budgeted<bool> {
        self.budget.spend(self.outer.cost() + self.inner.cost())?;
        let gains = self.pairs.iter().zip(extra).map(|((_, period, _), count)| *period * count);
        let left = gains.fold(self.rest.clone(), |left, gain| left.plus(-gain));
        let taken = |var: Var| {
            let index = self.pairs.iter().position(|pair| pair.0 == var)?;
            let own = self.pairs[index].2.plus(extra[index].clone());
            Some(if var == self.sink { own + left.map_numbers(|n| n.div_floor(unit)) } else { own })
        };
        let count = (self.sink != PLATEAU).then(|| Linear::from(self.sink).scaled(&unit.abs()));
        let mut guards = self.outer.guards.iter().chain(&count);
        Ok(guards.all(|guard| self.inner.implies(&guard.substitute(&taken))))
    }
}
