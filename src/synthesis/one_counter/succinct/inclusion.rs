//! Shows that one set of levels lies in another, by matching their turns.
//!
//! The outer set takes each cycle as often as the inner one does, and a few times more to make up
//! for the difference of their starts. One of its cycles, the sink, takes whatever is left.

use super::levels::{Levels, PLATEAU, turns};
use crate::arith::{Budget, Budgeted, Int, Linear, Var};

/// How many ways to make up the difference are tried. If an inclusion is missed, the search merely
/// keeps a redundant set.
const MAX_TRIES: usize = 400;
/// Where no sign bounds the extra turns, there are at most so many.
const MAX_EXTRA_TURNS: usize = 2;

/// The search for the extra turns.
struct Extras {
    /// Each turn with its period. The first is the sink.
    turns: Vec<(Var, Int)>,
    counts: Vec<Int>,
    /// Sums of the extra turns that must be at least zero.
    guards: Vec<Linear>,
    /// Whether all the periods have one sign, so that the gap bounds the number of extra turns.
    is_one_way: bool,
    tries: usize,
}

impl Levels {
    /// Whether it can be shown to have all the values of `inner`, at every valuation.
    pub fn includes(&self, inner: &Levels, budget: &Budget) -> Budgeted<bool> {
        budget.spend(1 + self.level.terms().len() / 4)?;
        let finest = turns(&self.level).min_by_key(|(var, period)| (*var != PLATEAU, period.abs()));
        let Some((sink, unit)) = finest else {
            return Ok(self.level == inner.level && inner.implies_all(&self.guards));
        };
        let is_matched = |(_, period)| unit.divides(period) || self.turn_of(period).is_some();
        if !turns(&inner.level).all(is_matched) {
            return Ok(false);
        }
        budget.spend(self.cost() + inner.cost())?;
        let twin = |var: Var| {
            let twin = || inner.turn_of(&self.level.coefficient(var));
            (var >= PLATEAU).then(|| twin().map_or_else(Linear::default, Linear::from))
        };
        let rest = &inner.level - self.level.substitute(&twin);
        if !unit.divides(&rest.content()) {
            return Ok(false);
        }
        let sunk = rest.with_constant(Int::ZERO).map_numbers(|factor| factor.div_floor(unit));
        let count = (sink != PLATEAU).then(|| Linear::from(sink).scaled(&unit.abs()));
        let on_extras = |guard: &Linear| {
            let matched = guard.substitute(&twin).add_scaled(&guard.coefficient(sink), &sunk);
            let extras = guard.substitute(&|var| (var < PLATEAU).then(Linear::default));
            Some(extras.with_constant(inner.least(&matched)?))
        };
        let Some(guards) = self.guards.iter().chain(&count).map(on_extras).collect() else {
            return Ok(false);
        };
        let mut extras = Extras::new(&self.level, sink, guards, rest.terms().is_empty());
        let exist = extras.add_up_to(rest.constant());
        budget.spend(extras.tries / 2)?;
        Ok(exist)
    }

    fn turn_of(&self, period: &Int) -> Option<Var> {
        turns(&self.level).find(|(var, own)| *var != PLATEAU && *own == period).map(|(var, _)| var)
    }
}

impl Extras {
    fn new(level: &Linear, sink: Var, guards: Vec<Linear>, is_gap_constant: bool) -> Extras {
        let mut turns: Vec<_> = turns(level).map(|(var, period)| (var, period.clone())).collect();
        turns.sort_by_key(|(var, period)| (*var != sink, period.abs()));
        let is_one_way = is_gap_constant
            && sink != PLATEAU
            && turns.iter().all(|(_, period)| period.signum() == turns[0].1.signum());
        Extras { counts: vec![Int::ZERO; turns.len()], turns, guards, is_one_way, tries: 0 }
    }

    fn add_up_to(&mut self, gap: &Int) -> bool {
        for index in 1..self.turns.len() {
            self.counts[index] = gap.div_floor(&self.turns[index].1);
            if self.turns[index].1.divides(gap)
                && self.counts[index].is_positive()
                && self.sinks(&Int::ZERO)
            {
                return true;
            }
            self.counts[index] = Int::ZERO;
        }
        let most = match self.turns.get(1).filter(|_| self.is_one_way) {
            Some((_, least)) => {
                gap.div_floor(least).to_i64().map_or(MAX_TRIES, |it| it.max(0) as usize)
            }
            None => MAX_EXTRA_TURNS,
        };
        (0..=most.min(MAX_TRIES)).any(|count| self.with_more(count, 1, gap))
    }

    /// Whether just `count` more turns will do, of the cycles from the `first` on.
    fn with_more(&mut self, count: usize, first: usize, gap: &Int) -> bool {
        self.tries += 1;
        if count == 0 {
            return self.sinks(gap);
        }
        for index in first..self.turns.len() {
            let period = self.turns[index].1.clone();
            if self.tries > MAX_TRIES
                || self.is_one_way && gap.div_floor(&period) < Int::new(count as i64)
            {
                break;
            }
            self.counts[index] += &Int::ONE;
            if self.with_more(count - 1, index, &(gap - period)) {
                return true;
            }
            self.counts[index] -= &Int::ONE;
        }
        false
    }

    /// Whether the sink can take what is left of the gap, within the guards.
    fn sinks(&mut self, gap: &Int) -> bool {
        if !self.turns[0].1.divides(gap) {
            return false;
        }
        self.counts[0] = gap.div_floor(&self.turns[0].1);
        let count = |var| {
            let index = self.turns.iter().position(|(own, _)| *own == var);
            index.map_or(Int::ZERO, |index| self.counts[index].clone())
        };
        self.guards.iter().all(|guard| !guard.evaluate(&count).is_negative())
    }
}
