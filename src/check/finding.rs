//! A site with the arguments for which it goes wrong, and its diagnostic.

use super::cause::Diagnosis;
use super::run::GraphRun;
use super::{Site, Subject, Wording, counter, example, guard};
use crate::arith::{Budget, Cell, Constraint, Linear, Set, Valuation, Var, schedule};
use crate::cfg::ParameterKind;
use crate::check::diagnostic::{Diagnostic, Edit, Label, Severity};
use crate::region::RegionPrinter;
use crate::synthesis::{Culprit, Solution};

/// A longer region would bury the message.
const LONGEST_REGION: usize = 100;
/// One with more cells is sure to be too long, and slow to print.
const MAX_CELLS: usize = 12;
/// In an ordinary call no number or length is below this.
const LEAST_ORDINARY: i64 = 2;
/// How far an example is replayed, beyond once through the graph.
const REPLAY_STEPS: usize = 1_000;

pub struct Finding<'a> {
    pub subject: &'a Subject<'a>,
    pub site: Site<'a>,
    pub fails: Set,
    /// If not, the calls are sure to go wrong, but perhaps elsewhere.
    pub is_sure: bool,
    /// Whether no other call goes wrong at the places that were asked about.
    pub is_whole: bool,
    counters: Vec<String>,
    /// A small member of `fails`.
    pub example: Valuation,
}

/// The arguments of a finding, as Python.
pub struct Region {
    /// Those that go wrong. `None` if that would bury the message.
    pub fails: Option<String>,
    /// The arguments that do not, unless only degenerate calls are left: to require `len(xs) == 0`
    /// is no remedy.
    pub requirement: Option<String>,
}

impl<'a> Finding<'a> {
    /// One for each place of the `sites` at which the solution has a call that goes wrong.
    pub fn all(subject: &'a Subject, sites: &[Site<'a>], solution: &Solution) -> Vec<Finding<'a>> {
        let vars: Vec<Var> = (0..subject.function.parameters.len() as u32).map(Var).collect();
        let of_culprit = |Culprit { node, fails, is_sure }: &Culprit| {
            Some(Finding {
                subject,
                site: *sites.iter().find(|site| site.node == *node)?,
                example: {
                    let point = subject.wording(|budget| fails.small_point(&vars, budget))?;
                    vars.iter().map(|&var| (var, point.get(var))).collect()
                },
                fails: fails.clone(),
                is_sure: *is_sure,
                is_whole: solution.regions.gap.is_none(),
                counters: solution.counters.clone(),
            })
        };
        let mut findings: Vec<Finding> = solution.culprits.iter().filter_map(of_culprit).collect();
        findings.retain(Finding::survives_replay);
        // A loop in a `finally` clause is in the graph once for each way into the clause.
        findings.sort_by_key(|finding| (finding.site.span, finding.site.check));
        findings.dedup_by_key(|finding| (finding.site.span, finding.site.check));
        findings
    }

    /// Checks the finding by a concrete run of its example, which must not end at another place.
    fn survives_replay(&self) -> bool {
        let graph = &self.subject.function.graph;
        let mut run = GraphRun::new(self.subject.function, &self.example);
        let is_ended = (0..REPLAY_STEPS + graph.node_count()).any(|_| !run.step())
            && graph.neighbors(run.node).next().is_none();
        !self.is_sure || !is_ended || run.node == self.site.node
    }

    /// Whether every call goes wrong here.
    pub fn is_certain(&self) -> bool {
        self.is_sure && self.subject.is_everything(&self.fails)
    }

    pub fn diagnostic(&self, severity: Severity) -> Diagnostic {
        let Finding { subject, site, .. } = self;
        let (Wording { claim, label, advice }, region) = (site.wording(subject), self.region());
        let mut message = match &region {
            None if subject.is_top_level() => claim,
            None => format!("in every call, {claim}"),
            Some(Region { fails: Some(fails), .. }) => format!("{claim} when `{fails}`"),
            Some(_) => format!("{claim} for some arguments"),
        };
        if !self.is_sure {
            message += ", unless something else goes wrong first";
        }
        message += &self.instance();
        let mut labels = self.counter_labels();
        if site.origin != site.span {
            message = format!("in {}, {message}", subject.quote(site.span));
            labels.push(Label { span: site.span, text: "goes wrong in this call".to_owned() });
        }
        labels.push(Label { span: site.origin, text: label.to_owned() });
        let help = match region.as_ref().and_then(|it| it.requirement.as_ref()) {
            _ if self.is_precondition() => None,
            Some(it) => Some(format!("{advice}, or start the function with `assert {it}`")),
            None => Some(advice.to_owned()),
        };
        Diagnostic {
            function: Some(subject.function.name.clone()),
            labels,
            guard: region.and_then(|it| self.guard(&it)),
            help,
            ..Diagnostic::new(site.span, severity, site.check.name(), message)
        }
    }

    fn is_precondition(&self) -> bool {
        self.site.fault.is_some_and(|fault| fault.is_precondition)
    }

    pub fn counter_labels(&self) -> Vec<Label> {
        counter::labels(self.subject.function, &self.site, &self.counters)
    }

    pub fn guard(&self, region: &Region) -> Option<Edit> {
        let requirement = region.requirement.as_ref().filter(|_| !self.is_precondition())?;
        guard::edit(self.subject, &format!("assert {requirement}"))
    }

    /// `None` if every call goes wrong.
    pub fn region(&self) -> Option<Region> {
        let subject = self.subject;
        let printer = RegionPrinter::new(&subject.function.parameters);
        let complement = |part: &Budget| subject.domain().minus(&self.fails, part);
        if self.fails.cells().len() > MAX_CELLS {
            return (!subject.is_everything(&self.fails))
                .then_some(Region { fails: None, requirement: None });
        }
        let print = |budget: &Budget| match budget.part(schedule::SET_OPERATION, complement) {
            Ok(rest) => {
                let is_remedy = self.has_ordinary_call(&rest, budget);
                let (others, fails) = printer.print_complements(&rest, &self.fails, budget);
                (is_remedy.then_some(others), fails)
            }
            Err(_) => (None, printer.print(&self.fails, None, budget)),
        };
        let (requirement, fails) =
            (!subject.is_everything(&self.fails)).then(|| subject.wording(print))?;
        Some(Region {
            fails: Some(fails).filter(|it| it.chars().count() <= LONGEST_REGION),
            requirement,
        })
    }

    fn has_ordinary_call(&self, calls: &Set, budget: &Budget) -> bool {
        let causes = self.causes();
        let bound = |&var: &Var| match self.subject.function.parameters[var.index()].kind {
            ParameterKind::Truth | ParameterKind::IsNone => None,
            _ => Some(Constraint::at_least_zero(Linear::from(var).plus(-LEAST_ORDINARY))),
        };
        let ordinary =
            calls.intersection(&Cell::of(causes.iter().filter_map(bound)).into(), budget);
        ordinary.is_ok_and(|calls| calls.small_point(&causes, budget).is_some())
    }

    /// Why the loop never ends for these arguments, which lie in `fails`.
    pub fn cause_at(&self, arguments: &Valuation) -> Option<String> {
        let diagnose =
            |subject: &Subject| Diagnosis::new(subject, self.site.node, arguments).cause();
        self.site.fault.is_none().then(|| self.subject.within(schedule::LINT_QUESTION, diagnose))?
    }

    /// The end of the message: one call that goes wrong and, for a loop, why it does.
    fn instance(&self) -> String {
        let Finding { subject, site, example, .. } = self;
        let vars = || example.iter().map(|(var, _)| *var);
        let mut relevant = self.causes();
        if relevant.is_empty() {
            let is_argument =
                |var: &Var| !subject.function.parameters[var.index()].subject.contains('.');
            relevant.extend(vars().filter(is_argument));
        }
        let mut cause = None;
        if site.fault.is_none() && self.is_sure {
            let diagnosis = Diagnosis::new(subject, site.node, example);
            cause = diagnosis.cause();
            relevant.extend(diagnosis.parameters());
        }
        match (example::written(subject.function, example, &relevant), cause) {
            (Some(call), Some(cause)) => format!(": with {call}, {cause}"),
            (Some(call), None) => format!(", for example with {call}"),
            (None, Some(cause)) => format!(": {cause}"),
            (None, None) => String::new(),
        }
    }

    /// The parameters of which the region says more than their kinds do.
    pub fn causes(&self) -> Vec<Var> {
        self.example.iter().map(|(var, _)| *var).filter(|&var| self.depends_on(var)).collect()
    }

    fn depends_on(&self, var: Var) -> bool {
        let implied = Cell::of(self.subject.function.parameters[var.index()].domain(var));
        let mut constraints = self.fails.cells().iter().flat_map(Cell::constraints);
        constraints.any(|it| it.mentions(var) && !implied.constraints().contains(it))
    }
}
