//! How much a failure matters. `docs/lint.md` has the table that this follows.

mod bounds;
mod counts;
mod hang;
mod silence;
mod site;

pub use self::counts::has_assertion_of_counter;
pub use self::hang::exit_tests;
pub use self::silence::{asserts_falsehood, is_expected, is_supplied};
pub use self::site::{Site, order_tests};
use super::code::{Code, Place, Source, integer, is_constant, is_private, own_name};
use super::prover::Prover;
use super::search::{Failure, Index, Search};
use crate::arith::{Budget, schedule};
use crate::cfg::Operation;
use crate::check::diagnostic::Severity;
use crate::check::{Check, Ground};
use crate::python::syntax::{Expr, ExprKind, StmtKind};
use crate::text::span::Span;

/// A failure that is to be reported.
pub struct Graded {
    pub failure: Failure,
    pub reason: Reason,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    /// Every call goes wrong here.
    EveryCall,
    /// This call is sure to go wrong in its callee.
    SureCall(Span),
    /// With the code that shows it, such as the test that falls short.
    Warning(Ground, Option<Span>),
    /// True, but no more than a requirement.
    Note,
}

impl Reason {
    pub fn severity(self) -> Severity {
        match self {
            Reason::EveryCall | Reason::SureCall(_) => Severity::Error,
            Reason::Warning(..) => Severity::Warning,
            Reason::Note => Severity::Note,
        }
    }
}

/// Grades what the search of one function has found.
pub struct Grader<'g, 's, 'p> {
    pub code: &'g Code<'p>,
    pub search: &'g mut Search<'s, 'p>,
    pub prover: &'g Prover<'g, 'p>,
    pub budget: &'g Budget,
    /// How many places have failed.
    pub places: usize,
}

impl<'p> Grader<'_, '_, 'p> {
    /// For the failures at one place. `None` is silence.
    pub fn grade(&mut self, mut failures: Vec<Failure>) -> Option<Graded> {
        let (def, site) = (self.search.def, &Site::of(self.code, failures.first()?)?);
        failures.sort_by_key(|it| {
            (!it.is_example, it.run.suppositions.len().min(1), !it.is_ordinary())
        });
        let graded = |failure: &Failure, reason| Some(Graded { failure: failure.clone(), reason });
        if site.def != def
            && let Some(call) = self.sure_call(site, &failures[0])
        {
            return graded(&failures[0], Reason::SureCall(call));
        }
        failures.retain(|it| !is_meant(site, it));
        let first = failures.first().filter(|it| it.span.file == def.module.file())?;
        if site.def == def && self.fails_in_every_call(site, first) {
            return graded(&self.shrunk(first, |_| true), Reason::EveryCall);
        }
        let is_caught = |it| silence::is_caught_by_callers(self.code, it, first);
        let is_minor = is_private(def) || is_caught(def) || is_caught(site.def);
        let grounds = if is_minor { &[] } else { first.check.rule().grounds };
        if let Some(found) =
            grounds.iter().find_map(|&ground| self.on_ground(ground, site, &failures))
        {
            return Some(found);
        }
        let is_argument_check = first.check == Check::Assert
            && site.flow.loops().all(|it| it.span.start > site.span.start);
        let is_inside = def.definition.span.contains(site.span);
        graded(first, Reason::Note).filter(|_| is_inside && !is_argument_check)
    }

    fn shrunk(&self, failure: &Failure, still_shows: impl Fn(&Failure) -> bool) -> Failure {
        self.budget
            .part(schedule::LINT_SHRINKING, |part| self.search.shrunk(failure, still_shows, part))
    }

    fn on_ground(
        &mut self,
        ground: Ground,
        site: &Site<'_, 'p>,
        failures: &[Failure],
    ) -> Option<Graded> {
        // `Some` if the failure shows the ground, with the code to point at if there is any.
        let shows = |failure: &Failure| match ground {
            Ground::Example => (failure.is_example && !failure.has_choices()).then_some(None),
            Ground::Hang => {
                (hang::counts(site, failure) && !is_meant(site, failure)).then_some(None)
            }
            Ground::ShortTest if failure.has_choices() => None,
            Ground::ShortTest => bounds::short_test(site, failure).map(Some),
            Ground::DeclaredSize => bounds::declared_size(site, failure).map(Some),
            Ground::FixedTable => bounds::overruns_table(site, failure).then_some(None),
            Ground::OrdinaryCount => counts::zero_count(site, failure).map(Some),
            Ground::SkippedBinding => counts::skipped_binding(site, failure).map(Some),
            Ground::BrokenByCounter => counts::asserts_of_counter(site).then_some(None),
            Ground::Slip => bounds::may_be_slip(site, failure).then_some(None),
            Ground::WheneverReached => Some(None),
        };
        let (failure, place) = failures.iter().find_map(|it| Some((it, shows(it)?)))?;
        let is_proved = match ground {
            Ground::BrokenByCounter => self.prover.fails_for_some_arguments(failure),
            Ground::WheneverReached => {
                self.may_always_fail(site) && self.prover.fails_whenever_reached(failure)
            }
            _ => true,
        };
        if !is_proved {
            return None;
        }
        if ground == Ground::Slip {
            // Sizes are tried around the failure, so it must be small. Most fail this test.
            let is_long =
                failure.trial.inputs().iter().any(|it| it.length() > Some(LONGEST_ORDINARY));
            let counts = |it: &Failure| shows(it).is_some();
            let small = if is_long { &self.shrunk(failure, counts) } else { failure };
            let is_cursor = |place: &Place| {
                self.code
                    .assignments(site.def, place)
                    .iter()
                    .any(|(_, it)| matches!(it.source, Source::Step(..)))
            };
            let origins =
                site.operand.filter(|it| integer(it).is_none()).map(|it| site.origins(it));
            let grows = origins.is_none_or(|it| {
                !it.lengths.is_empty()
                    || it.has_position
                    || (it.places.iter().any(is_cursor)
                        && site.flow.whiles_around(site.span).next().is_some())
            });
            let index = Index { grows, is_own: bounds::counts_own_items(site) };
            let test = |part: &Budget| self.search.fails_at_every_size(small, &counts, index, part);
            self.budget.part(schedule::LINT_SIZES, test).then_some(())?;
        }
        let failure = match ground {
            Ground::Example => failure.clone(),
            _ => self.shrunk(failure, |it| shows(it).is_some()),
        };
        Some(Graded { failure, reason: Reason::Warning(ground, place) })
    }

    /// Whether no run has ended in any other way than at one place.
    fn is_only_end(&self) -> bool {
        self.search.tally.returned == 0 && self.places == 1
    }

    fn fails_in_every_call(&self, site: &Site<'_, 'p>, failure: &Failure) -> bool {
        let is_unconditional = failure.check == Check::Assert
            && !matches!(&site.statement.kind, StmtKind::Assert(test, _) if !is_constant(test));
        // An assertion may be about the platform, which the evaluator only models.
        let is_only_call = self.search.entry.has_no_inputs()
            && failure.check != Check::Assert
            && site.def.class().is_none()
            && failure.run.suppositions.is_empty()
            && !failure.run.reads_shared_state;
        // A test may have replaced any function before it gets here.
        let may_be_patched = own_name(site.def).is_some_and(|it| it.starts_with("test"))
            && !failure.run.suppositions.is_empty();
        !is_unconditional
            && !failure.has_choices()
            && !may_be_patched
            && self.is_only_end()
            && (failure.fault().is_some()
                || failure.hang().is_some()
                || !self.search.has_verdicts())
            && (is_only_call
                || (self.may_always_fail(site) && self.prover.fails_in_every_call(failure)))
    }

    /// False where it is plain that other arguments would do, which spares asking the engine.
    fn may_always_fail(&self, site: &Site<'_, 'p>) -> bool {
        let is_fixed_need = site
            .operand
            .is_none_or(|it| integer(it).is_some_and(|it| it != 0 || site.container().is_some()));
        let is_tested =
            |place: Place| site.guards().iter().any(|test| Place::all_in(test).contains(&place));
        let is_free = |subject: &'p Expr| match Place::of(subject) {
            Some(place) => self.code.is_given(site.def, &place) && !is_tested(place),
            None => matches!(
                subject.kind,
                ExprKind::Call(..) | ExprKind::Subscript(..) | ExprKind::Attribute(..)
            ),
        };
        let is_division = matches!(
            site.flow.expression_at(site.span).map(|it| &it.kind),
            Some(ExprKind::Binary(..))
        );
        !self.search.survived.contains(&site.span)
            && (is_division || !is_fixed_need || !site.subject.is_some_and(is_free))
    }

    /// The function's own call on the way to the site, if the engine proves that it cannot go well.
    fn sure_call(&self, site: &Site<'_, 'p>, failure: &Failure) -> Option<Span> {
        let flow = self.code.flow(self.search.def);
        let call = flow.expression_at(
            *failure.stack.iter().find(|it| flow.def.definition.span.contains(**it))?,
        )?;
        let ExprKind::Call(_, arguments) = &call.kind else { return None };
        let is_stated = matches!(failure.check, Check::Assert | Check::Raise);
        let mut tests = site
            .guards()
            .into_iter()
            .chain(site.operand.filter(|_| failure.operation == Some(Operation::Assert)));
        let is_wanted = (!is_stated
            || tests
                .any(|it| !order_tests(it).is_empty() || matches!(it.kind, ExprKind::Compare(..))))
            && failure.operation != Some(Operation::RaiseNotImplemented)
            && !site.def.definition.is_nested()
            && (failure.check == Check::Termination
                || !super::calls::may_be_caught(&flow, call.span))
            && !is_meant_unless_raise(site, failure);
        let at_call = Site { span: call.span, flow: flow.clone(), def: flow.def, ..*site };
        let is_tested = |place: &Place| {
            at_call
                .guards()
                .iter()
                .flat_map(|it| order_tests(it))
                .any(|it| Place::all_in(it.0).contains(place))
        };
        let is_known = |value: &Expr| {
            integer(value).is_some() || Place::of(value).is_some_and(|it| is_tested(&it))
        };
        let is_sure = is_wanted
            && !failure.has_choices()
            && ((self.is_only_end()
                && !arguments.is_empty()
                && self.prover.fails_in_every_call(failure))
                || (arguments.iter().any(|it| is_known(&it.value))
                    && self.prover.fails_whenever_reached(failure)));
        is_sure.then_some(call.span)
    }
}

const LONGEST_ORDINARY: usize = 8;

fn is_meant(site: &Site, failure: &Failure) -> bool {
    silence::is_meant(site, failure)
        || (failure.check == Check::Termination && hang::is_meant(site, failure))
}

/// A `raise` is meant at its own line, but not by a caller that runs into it.
pub fn is_meant_unless_raise(site: &Site, failure: &Failure) -> bool {
    failure.operation != Some(Operation::Raise) && is_meant(site, failure)
}
