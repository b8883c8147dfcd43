//! How the variables of a loop move, which says what is worth trying on it.

use super::accelerate::step_of;
use super::moves::{Moment, Move};
use super::system::{Component, TransitionSystem};
use crate::arith::Var;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    /// By constants. A search nearly always comes to an end.
    Constant,
    /// By amounts that the loop does not change, such as parameters.
    Parametric,
    /// By a variable that another move changes, as in Euclid's subtractions.
    Coupled,
    /// Some variable grows by another that moves with it, so a search nearly never ends.
    Polynomial,
    /// Some variable is scaled, so a search nearly never ends.
    Scaled,
    /// Some variable is scaled, but a counter runs beside it and may soon pass its constant bound.
    ScaledAndCounted,
}

impl Motion {
    pub fn of(system: &TransitionSystem, component: &Component) -> Motion {
        let (mut scales, mut grows, mut counts, mut is_parametric) = (false, false, false, false);
        let (changed, mut is_coupled) = (component.changed(), false);
        for step in &component.inner {
            is_parametric |= !step.guard.is_presburger();
            for &var in step.changed.iter().filter(|var| system.live[step.from].contains(var)) {
                match step_of(step, var) {
                    Some(sum) if sum.as_constant().is_some() => counts |= !sum.is_zero(),
                    Some(sum) if sum.any_var(&|it| changed.contains(&it)) => is_coupled = true,
                    Some(_) => is_parametric = true,
                    None if is_scaled(step, var) => scales = true,
                    None => grows |= step.drift(&var.into()).is_some_and(|it| !it.mentions(var)),
                }
            }
        }
        let has_several = component.states.iter().any(|&state| system.live[state].len() > 1);
        match (scales, grows, is_parametric) {
            (true, ..) if counts && has_several => Motion::ScaledAndCounted,
            (true, ..) => Motion::Scaled,
            (_, true, _) => Motion::Polynomial,
            _ if is_coupled => Motion::Coupled,
            (.., true) => Motion::Parametric,
            _ => Motion::Constant,
        }
    }

    /// Whether each turn adds amounts that stay the same, so that acceleration may well be exact.
    pub fn is_translation(self) -> bool {
        matches!(self, Motion::Constant | Motion::Parametric)
    }
}

/// Whether the next value is a non-linear function of the present one, or a multiple of it by
/// something other than 1 or -1.
fn is_scaled(step: &Move, var: Var) -> bool {
    step.guard.constraints().iter().any(|constraint| {
        let [before, after] =
            [var, Moment::Next.of(var)].map(|v| constraint.sum.coefficient(v).abs());
        let is_multiple = constraint.divisor().is_none() && !before.is_zero() && before != after;
        !after.is_zero() && (is_multiple || constraint.nests(var))
    })
}
