//! `index`: an index is out of range, or an empty sequence is popped.

use super::{Concern, Rule, Site, Subject, Wording};

pub const RULE: Rule = Rule {
    page: include_str!("../../docs/checks/index.md"),
    phrases: ("every index is in range", "an index is out of range"),
    occurs_in: |features| features.index,
    concern: |_, _| Concern::Overrun,
    wording,
};

fn wording(subject: &Subject, site: &Site) -> Wording {
    let is_pop = site.span.text(subject.text).ends_with(')');
    let (trouble, advice) = if is_pop {
        ("has no item to take", "test the length before taking an item")
    } else {
        ("is out of range", "the last index of a sequence is its length minus 1")
    };
    let claim = format!("{} {trouble}", subject.quote(site.span));
    Wording { claim, label: "raises IndexError", advice }
}
