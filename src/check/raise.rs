//! `raise`: an exception of the function's own leaves it.

use super::{Concern, Rule, Site, Subject, Wording};

pub const RULE: Rule = Rule {
    page: include_str!("../../docs/checks/raise.md"),
    phrases: ("nothing is raised", "an exception is raised"),
    occurs_in: |features| features.raise,
    // Whoever writes `raise` means it. The lint looks at the calls that run into it.
    concern: |_, _, _| Concern::Intended,
    confirms: |_| false,
    wording,
};

fn wording(subject: &Subject, site: &Site) -> Wording {
    let class = site.operand().map(|exception| {
        let written = exception.text(subject.text);
        super::subject::quote(written.split('(').next().unwrap_or(written))
    });
    Wording {
        claim: format!("{} is raised", class.as_deref().unwrap_or("an exception")),
        label: "raised here",
        advice: "have the callers catch the exception",
    }
}
