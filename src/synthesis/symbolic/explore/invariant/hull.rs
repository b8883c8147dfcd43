//! The equations that some points all meet: Karr's domain of affine spaces.

use crate::arith::{Budget, Budgeted, Cell, Constraint, Int, Linear, Valuation};
use crate::synthesis::symbolic::moves::Move;

/// The default is the whole space.
#[derive(Clone, Default)]
pub struct AffineHull {
    /// Independent sums that are zero at every point.
    sums: Vec<Linear>,
}

/// A turn that may end outside the hull, with a point of it if the solver found one.
pub struct Counterexample {
    pub point: Option<Valuation>,
}

impl AffineHull {
    /// Each of the terms has its value at the point.
    pub fn of(terms: &[Linear], point: &Valuation) -> AffineHull {
        let fixed = |term: &Linear| term.plus(-point.of(term));
        AffineHull { sums: terms.iter().map(fixed).collect() }
    }

    /// The number of terms in all its equations.
    pub fn size(&self) -> usize {
        self.sums.iter().map(|sum| 1 + sum.terms().len()).sum()
    }

    /// Whether an equation gives the variable in terms of earlier ones.
    pub fn determines(&self, var: &Linear) -> bool {
        self.sums.iter().any(|sum| sum.terms().last().map(|(last, _)| last) == var.as_term())
    }

    pub fn equations(&self) -> impl Iterator<Item = Constraint> {
        self.sums.iter().cloned().map(Constraint::zero)
    }

    /// Returns whether the point was outside.
    pub fn include(&mut self, point: &Valuation) -> bool {
        let mut rows: Vec<(Linear, Linear)> = std::mem::take(&mut self.sums)
            .into_iter()
            .map(|sum| (point.of(&sum).into(), sum))
            .collect();
        let count = rows.len();
        cancel(&mut rows, |value| value.constant().clone());
        self.sums = rows.into_iter().map(|(_, sum)| sum).collect();
        self.sums.len() < count
    }

    /// The smallest space that holds both. Its equations are the sums that both of theirs span,
    /// which Zassenhaus's method finds.
    pub fn join(&self, other: &AffineHull) -> AffineHull {
        let own = self.sums.iter().map(|sum| (sum.clone(), sum.clone()));
        let mut rows: Vec<_> =
            own.chain(other.sums.iter().map(|sum| (sum.clone(), Linear::default()))).collect();
        while let Some((term, _)) = rows.iter().find_map(|(key, _)| key.terms().first().cloned()) {
            cancel(&mut rows, |key| key.factor_of(&term));
        }
        cancel(&mut rows, |key| key.constant().clone());
        AffineHull { sums: rows.into_iter().map(|(_, sum)| sum).collect() }
    }

    /// Whether the turn may end outside. An equation is dropped if it can be neither proved nor
    /// refuted by a point.
    pub fn counterexample(
        &mut self,
        step: &Move,
        turn: &Cell,
        budget: &Budget,
    ) -> Budgeted<Option<Counterexample>> {
        for index in 0..self.sums.len() {
            let claim = Constraint::zero(step.after(&self.sums[index]));
            if let Some(outside) = turn.counterexample(&claim, budget)? {
                let point = outside.known_point().cloned();
                if point.is_none() {
                    self.sums.remove(index);
                }
                return Ok(Some(Counterexample { point }));
            }
        }
        Ok(None)
    }
}

/// One step of Gaussian elimination on pairs of sums: the first row whose key has a weight goes,
/// and makes the weight of every other key zero.
fn cancel(rows: &mut Vec<(Linear, Linear)>, weight: impl Fn(&Linear) -> Int) {
    let Some(index) = rows.iter().position(|(key, _)| !weight(key).is_zero()) else { return };
    let (pivot_key, pivot_sum) = rows.remove(index);
    let by = weight(&pivot_key);
    for (key, sum) in rows.iter_mut().filter(|(key, _)| !weight(key).is_zero()) {
        let own = -weight(key);
        *key = key.scaled(&by).add_scaled(&own, &pivot_key);
        *sum = sum.scaled(&by).add_scaled(&own, &pivot_sum);
        let content = key.whole_content().gcd(&sum.whole_content()).max(Int::ONE);
        [*key, *sum] = [&*key, &*sum].map(|it| it.map_numbers(|n| n.div_floor(&content)));
    }
}
