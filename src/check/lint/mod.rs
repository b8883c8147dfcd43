//! The lint: of all that can go wrong, it reports what is worth a person's attention.

mod callee;
mod calls;
mod ignore;
mod overrun;
mod sieve;

use self::callee::Callees;
use self::ignore::Ignores;
use self::sieve::Probes;
use super::{Concern, Finding, Site, Subject, rule};
use crate::analysis::{Check, Diagnostic, Request, Severity};
use crate::cfg::Function;
use crate::python::{Definition, Module};
use crate::span::Span;

/// The lint of one module.
pub struct Lint<'a> {
    request: &'a Request,
    ignores: Ignores,
    callees: Callees<'a>,
}

impl<'a> Lint<'a> {
    pub fn new(text: &'a str, module: &'a Module, request: &'a Request) -> Lint<'a> {
        let ignores = Ignores::read(text, module.comments());
        Lint { request, ignores, callees: Callees::new(text, module, request.budget) }
    }

    /// Whether the function could have a finding, as far as can be told without lowering it.
    pub fn concerns(&self, definition: &Definition) -> bool {
        let features = definition.features;
        let occurs = |&check: &Check| match check {
            Check::Raise => false,
            Check::Termination => features.while_loop,
            _ => (rule(check).occurs_in)(features),
        };
        features.local_call || self.request.checks.iter().any(occurs)
    }

    pub fn function(&self, subject: &Subject) -> Vec<Diagnostic> {
        let probes = Probes::of(subject.function);
        let mut sites = Site::all(subject.function);
        sites.retain(|site| self.is_worth_solving(subject, site, &probes));
        let mut diagnostics = self.sites(subject, &sites);
        // A helper may have rejected the arguments first. That is rarely worth finding out.
        if !diagnostics.is_empty()
            && let Some(splice) = calls::with_callees(subject, &self.callees)
        {
            diagnostics = self.sites(&splice.of(subject), &sites);
        }
        let calls = subject.function.calls.iter();
        diagnostics.extend(calls.filter_map(|call| self.call(subject, call, &probes)));
        diagnostics.sort_by_key(|it| (it.span, it.code, std::cmp::Reverse(it.severity)));
        diagnostics.dedup_by_key(|it| (it.span, it.code));
        diagnostics
    }

    fn is_wanted(&self, function: &Function, check: Check, span: Span) -> bool {
        self.request.checks.contains(&check)
            && !self.ignores.silences(check, span)
            && !function.expected_failures.iter().any(|expected| expected.contains(span))
    }

    fn is_worth_solving(&self, subject: &Subject, site: &Site, probes: &Probes) -> bool {
        let function = subject.function;
        if !self.is_wanted(function, site.check, site.span) {
            return false;
        }
        let may_be_shown = match (rule(site.check).concern)(subject, site) {
            Concern::Intended => false,
            _ if self.request.notes || probes.all_stop_at(site) => true,
            _ if is_private(function) => false,
            Concern::Requirement => false,
            Concern::Overrun => overrun::is_possible(function, site, probes),
            Concern::Bug => true,
        };
        may_be_shown && sieve::may_be_forced(function, site.node)
    }

    fn sites(&self, subject: &Subject, sites: &[Site]) -> Vec<Diagnostic> {
        let shown = |finding: Finding| {
            let severity = severity(&finding);
            (severity > Severity::Note || self.request.notes).then(|| finding.diagnostic(severity))
        };
        sure_findings(subject, sites).into_iter().filter_map(shown).collect()
    }
}

/// Loops and faults are asked about apart, so that doubt about the one spares the other.
fn sure_findings<'a>(subject: &'a Subject, sites: &[Site<'a>]) -> Vec<Finding<'a>> {
    let (faults, loops): (Vec<Site>, _) = sites.iter().partition(|site| site.fault.is_some());
    let groups = [faults, loops].into_iter().filter(|group| !group.is_empty());
    let findings = groups.flat_map(|group| Finding::all(subject, &group, &subject.avoid(&group)));
    findings.filter(|finding| finding.is_sure).collect()
}

fn severity(finding: &Finding) -> Severity {
    let Finding { subject, site, .. } = finding;
    match (rule(site.check).concern)(subject, site) {
        _ if finding.is_certain() => Severity::Error,
        _ if is_private(subject.function) => Severity::Note,
        Concern::Bug => Severity::Warning,
        Concern::Overrun if overrun::is_proved(finding) => Severity::Warning,
        _ => Severity::Note,
    }
}

/// Whether its name, or the name of what it is defined in, keeps other modules from calling it.
fn is_private(function: &Function) -> bool {
    let is_special = |name: &str| name.starts_with("__") && name.ends_with("__");
    function.name.split('.').any(|name| name.starts_with('_') && !is_special(name))
}
