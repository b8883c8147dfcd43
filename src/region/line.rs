//! Regions of one parameter. Between its bounds such a region repeats, so the values within one
//! period of a bound show all of it, however its cells were cut.

use super::atom::Predicate;
use super::mask::Mask;
use super::sides::Sides;
use super::vocabulary::{MAX_VALUES, Vocabulary};
use crate::arith::{Budget, Budgeted, Int, Linear, Term, Valuation, Var};

/// More points than this would leave too little room in the sample for counterexamples.
const MAX_POINTS: usize = Mask::CAPACITY * 3 / 4;

/// Points that determine the whole region, each with whether it is inside, if there are few enough.
/// The values at which its pattern changes are added to the vocabulary.
pub fn representatives(
    sides: &Sides,
    vocabulary: &mut Vocabulary,
    budget: &Budget,
) -> Budgeted<Option<Vec<(Valuation, bool)>>> {
    let Some((var, period)) = period(sides) else { return Ok(None) };
    let form = Linear::from(var);
    let bounds = vocabulary.bounds().iter().filter(|(own, _)| *own == form);
    let mut bounds: Vec<Int> = bounds.map(|(_, bound)| bound.clone()).collect();
    bounds.sort_unstable();
    bounds.dedup();
    if bounds.is_empty() {
        bounds.push(Int::ZERO);
    }
    budget.spend(bounds.len() * period as usize)?;
    let around = |bound: Int| (-period..period).map(move |offset| &bound + Int::new(offset));
    let mut values: Vec<Int> = bounds.into_iter().flat_map(around).collect();
    values.sort_unstable();
    values.dedup();
    let at = |value: &Int| Valuation::from_iter([(var, value.clone())]);
    values.retain(|value| sides.scope.domain.contains(&at(value)));
    if values.len() > MAX_POINTS {
        return Ok(None);
    }
    budget.spend(values.len() * (1 + sides.inside.len()))?;
    let points: Vec<_> = values.iter().map(at).map(|p| (p.clone(), sides.contains(&p))).collect();
    for (value, (_, is_inside)) in values.iter().zip(&points).filter(|_| period > 1) {
        let next = value + Int::new(period);
        if values.binary_search(&next).is_ok_and(|index| points[index].1 != *is_inside) {
            vocabulary.add(Predicate::Among(form.clone(), vec![value.clone(), next]));
        }
    }
    Ok(Some(points))
}

/// The one parameter that matters and a period of its remainders, if that is all there is.
fn period(sides: &Sides) -> Option<(Var, i64)> {
    let (mut vars, mut period) = (Vec::new(), Int::ONE);
    let implied = sides.scope.domain.constraints();
    for constraint in sides.cells().flat_map(|cell| cell.constraints()) {
        if !constraint.is_presburger() {
            return None;
        }
        if !implied.contains(constraint) {
            let mut repeat = |by: &Linear| period = period.lcm(by.constant());
            constraint.divisor().into_iter().for_each(&mut repeat);
            constraint.each_term(&mut |term| match term {
                Term::Var(var) => vars.push(*var),
                Term::Apply(_, operands) => repeat(&operands[1]),
            });
        }
    }
    vars.dedup();
    let period = period.to_i64().filter(|&period| period <= MAX_VALUES as i64)?;
    (vars.len() == 1).then(|| (vars[0], period))
}
