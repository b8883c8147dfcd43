//! `zero-division`: a divisor is zero.

use super::{Concern, Rule, Site, Subject, Wording};

pub const RULE: Rule = Rule {
    page: include_str!("../../docs/checks/zero-division.md"),
    phrases: ("no divisor is zero", "a divisor is zero"),
    occurs_in: |features| features.division,
    concern,
    wording,
};

fn concern(_: &Subject, site: &Site) -> Concern {
    if site.fault.is_some_and(|fault| fault.is_computed) {
        Concern::Bug
    } else {
        Concern::Requirement
    }
}

fn wording(subject: &Subject, site: &Site) -> Wording {
    let claim = match site.operand() {
        Some(divisor) => format!("the divisor {} is zero", subject.quote(divisor)),
        None => format!("{} divides by zero", subject.quote(site.span)),
    };
    Wording { claim, label: "raises ZeroDivisionError", advice: "test the divisor before dividing" }
}
