//! `assert`: an assertion fails.

use super::{Concern, Rule, Site, Subject, Wording};

pub const RULE: Rule = Rule {
    page: include_str!("../../docs/checks/assert.md"),
    phrases: ("no assertion fails", "an assertion fails"),
    occurs_in: |features| features.assert,
    concern,
    wording,
};

fn concern(subject: &Subject, site: &Site) -> Concern {
    if site.fault.is_some_and(|fault| fault.is_precondition) {
        Concern::Intended
    } else if site.follows_a_loop(subject.function) {
        Concern::Bug
    } else {
        Concern::Requirement
    }
}

fn wording(_: &Subject, _: &Site) -> Wording {
    Wording {
        claim: "this assertion fails".to_owned(),
        label: "fails here",
        advice: "correct the assertion, or the code that leads to it",
    }
}
