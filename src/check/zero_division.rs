//! `zero-division`: a divisor is zero.

use super::{Concern, Finding, Probes, Rule, Site, Subject, Wording};
use crate::arith::{Cell, Constraint, Linear, Var};
use crate::cfg::ParameterKind;

pub const RULE: Rule = Rule {
    page: include_str!("../../docs/checks/zero-division.md"),
    phrases: ("no divisor is zero", "a divisor is zero"),
    occurs_in: |features| features.division,
    concern,
    confirms,
    wording,
};

fn concern(subject: &Subject, site: &Site, _: &Probes) -> Concern {
    if is_written_to_raise(subject.text, site) {
        Concern::Intended
    } else if site.fault.is_some_and(|fault| fault.is_computed) {
        Concern::Suspicious
    } else {
        Concern::Requirement
    }
}

/// `1 / 0`, alone on its line, is a short way to raise.
fn is_written_to_raise(text: &str, site: &Site) -> bool {
    let before = text[..site.span.start].rsplit('\n').next().unwrap_or_default();
    let after = text[site.span.end..].split(['\n', '#']).next().unwrap_or_default();
    site.operand().is_some_and(|divisor| divisor.text(text) == "0")
        && !site.span.text(text).contains('=')
        && before.trim().is_empty()
        && after.trim().is_empty()
}

/// Whether ordinary numbers make the divisor zero: none negative, and not all zero. A reader sees
/// at a glance that `2 * n` needs an `n` that is not zero, and `n + 1` one that is not negative.
fn confirms(finding: &Finding) -> bool {
    let is_number = |var: &Var| {
        let kind = finding.subject.function.parameters[var.index()].kind;
        !matches!(kind, ParameterKind::Truth | ParameterKind::IsNone)
    };
    let numbers: Vec<Linear> =
        finding.causes().into_iter().filter(is_number).map(Linear::from).collect();
    let total = numbers.iter().fold(Linear::default(), |total, number| &total + number);
    let ordinary = Cell::of(numbers.iter().cloned().map(Constraint::at_least_zero));
    let ordinary = ordinary.with(Constraint::positive(&total)).into();
    let budget = finding.subject.budget();
    let common = finding.fails.intersection(&ordinary, &budget).unwrap_or_default();
    numbers.is_empty() || common.small_point(&finding.causes(), &budget).is_some()
}

fn wording(subject: &Subject, site: &Site) -> Wording {
    let claim = match site.operand() {
        Some(divisor) => format!("the divisor {} is zero", subject.quote(divisor)),
        None => format!("{} divides by zero", subject.quote(site.span)),
    };
    Wording { claim, label: "raises ZeroDivisionError", advice: "test the divisor before dividing" }
}
