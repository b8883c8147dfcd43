//! Branches on the values of quotients, of which at least one is bounded.

use super::decide::{Answer, decide};
use super::relaxation::sample;
use super::system::{Divisibility, System};
use crate::arith::{Budget, Budgeted, Int, Linear, Valuation};

pub fn branch(system: &System, mut ratios: Vec<Divisibility>, budget: &Budget) -> Answer {
    let mut limit = Int::ONE;
    while can_all_exceed(system, &ratios, &limit, budget)? {
        limit = &limit + &limit;
    }
    for place in (0..ratios.len()).rev() {
        let ratio = ratios.remove(place);
        if ratios.is_empty() || can_all_exceed(system, &ratios, &limit, budget)? {
            ratios.insert(place, ratio);
        }
    }
    let within = |ratio| try_quotients(system, ratio, &limit, budget).transpose();
    ratios.iter().find_map(within).transpose()
}

/// Whether the linear constraints let every quotient be further from zero than `limit` at once.
fn can_all_exceed(
    system: &System,
    ratios: &[Divisibility],
    limit: &Int,
    budget: &Budget,
) -> Budgeted<bool> {
    let beyond = -(limit + Int::ONE);
    let mut bounds: Vec<Linear> = Vec::new();
    // Each entry: a ratio, the sign to try for its quotient, and a point that suits those before.
    let mut pending: Vec<(usize, i64, Option<Valuation>)> = vec![(0, -1, None), (0, 1, None)];
    while let Some((depth, sign, point)) = pending.pop() {
        let Divisibility { divisor, dividend, .. } = &ratios[depth];
        let bound = dividend.scaled(&Int::new(sign)).add_scaled(&beyond, divisor);
        budget.spend(system.cost())?;
        let point = point.filter(|point| !point.of(&bound).is_negative());
        bounds.truncate(depth);
        bounds.push(bound);
        let point = if point.is_some() { point } else { sample(system, &bounds, budget)? };
        let Some(point) = point else { continue };
        let Some(next) = ratios.get(depth + 1) else { return Ok(true) };
        let likely = if point.of(&next.dividend).is_negative() { -1 } else { 1 };
        pending.extend([(depth + 1, -likely, None), (depth + 1, likely, Some(point))]);
    }
    Ok(false)
}

/// Tries the quotients up to `limit` in size, halving their range to skip the impossible ones.
fn try_quotients(system: &System, ratio: &Divisibility, limit: &Int, budget: &Budget) -> Answer {
    let excess = |quotient: &Int| ratio.dividend.add_scaled(&-quotient, &ratio.divisor);
    let mut ranges = vec![(-limit, Int::new(-1)), (Int::ZERO, limit.clone())];
    while let Some((low, high)) = ranges.pop() {
        if low == high {
            if let Some(point) = decide(system.with_equation(excess(&low)), budget)? {
                return Ok(Some(point));
            }
        } else if sample(system, &[excess(&low), -excess(&high)], budget)?.is_some() {
            let middle = (&low + &high).div_floor(&Int::new(2));
            let mut halves = [(&middle + Int::ONE, high), (low, middle.clone())];
            if middle.is_negative() {
                halves.reverse();
            }
            ranges.extend(halves);
        }
    }
    Ok(None)
}
