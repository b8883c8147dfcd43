//! `assert`: an assertion fails.

use super::{Concern, Finding, Probes, Rule, Site, Subject, Wording};
use crate::automaton::refine;

pub const RULE: Rule = Rule {
    page: include_str!("../../docs/checks/assert.md"),
    phrases: ("no assertion fails", "an assertion fails"),
    occurs_in: |features| features.assert,
    concern,
    confirms,
    wording,
};

fn concern(subject: &Subject, site: &Site, _: &Probes) -> Concern {
    if site.fault.is_some_and(|fault| fault.is_precondition) {
        Concern::Intended
    } else if !site.loops_before(subject.function).is_empty() {
        Concern::Suspicious
    } else {
        Concern::Requirement
    }
}

/// Whether it is in a loop, or a loop before it has a say in it.
fn confirms(Finding { subject, site, .. }: &Finding) -> bool {
    let relevant = refine(subject.function, &subject.tracking, &[site.node]);
    relevant.origin.iter().flatten().any(|&node| subject.function.loop_at(node).is_some())
}

fn wording(_: &Subject, _: &Site) -> Wording {
    Wording {
        claim: "this assertion fails".to_owned(),
        label: "fails here",
        advice: "correct the assertion, or the code that leads to it",
    }
}
