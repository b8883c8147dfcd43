//! Has the evaluator run trials, and says where they went wrong.

use std::cell::RefCell;

use crate::arith::{Budget, Part, schedule};
use crate::cfg::Operation;
use crate::check::Check;
use crate::lint::inputs::{Call, Formal, Kind, Term, Trial};
use crate::python::eval::{Datum, Evaluator, Fault, Hang, NoChoices, Operands, Run, Verdict};
use crate::python::project::Project;
use crate::text::span::{FileId, Span};

/// The steps that making and compiling a trial count for, at least and for each byte.
const STEPS_FOR_TRIAL: usize = 500;
const STEPS_FOR_BYTE: usize = 10;

pub struct Runner<'p> {
    evaluator: RefCell<Evaluator<'p>>,
    file: FileId,
}

/// A run that went wrong in a way that some check covers.
#[derive(Clone)]
pub struct Failure {
    pub trial: Trial,
    pub run: Run,
    pub check: Check,
    /// `None` for a hang.
    pub operation: Option<Operation>,
    pub span: Span,
    /// The calls that led there, the outermost first.
    pub stack: Vec<Span>,
    /// Whether the trial is an example of the docstring, as it stands there.
    pub is_example: bool,
}

impl<'p> Runner<'p> {
    pub fn new(project: &'p Project<'p>) -> Runner<'p> {
        Runner { evaluator: RefCell::new(Evaluator::new(project)), file: project.main().file() }
    }

    pub fn run(&self, trial: &Trial, budget: &Budget) -> Run {
        self.run_within(trial, schedule::ONE_RUN, budget)
    }

    pub fn run_within(&self, trial: &Trial, part: Part, budget: &Budget) -> Run {
        let (statements, answers) = (trial.statements(), &mut trial.choices.answers());
        // With the budget spent, the run below ends at once and with no verdict.
        let _ = budget.spend(STEPS_FOR_TRIAL + STEPS_FOR_BYTE * trial.size());
        budget.part(part, |part| {
            self.evaluator.borrow_mut().run_statements(self.file, &statements, answers, part)
        })
    }

    /// A run that supposes nothing of any value, so that it speaks for every value of each `...`.
    pub fn run_without_choices(&self, source: &str, budget: &Budget) -> Run {
        let run = |part: &Budget| {
            self.evaluator.borrow_mut().run(self.file, source, &mut NoChoices, part)
        };
        budget.part(schedule::ONE_RUN, run)
    }

    pub fn run_top_level(&self, trial: &Trial, budget: &Budget) -> Run {
        let answers = &mut trial.choices.answers();
        let run =
            |part: &Budget| self.evaluator.borrow_mut().run_top_level(self.file, answers, part);
        budget.part(schedule::ONE_LONG_RUN, run)
    }

    /// The same failure with its numbers passed by name, if the callee takes them so too.
    pub fn with_keywords(&self, failure: Failure, budget: &Budget) -> Failure {
        let trial = failure.trial.clone().with_keywords();
        if trial == failure.trial || matches!(failure.run.verdict, Verdict::Unknown(_)) {
            return Failure { trial, ..failure };
        }
        match Failure::of(&trial, self.run(&trial, budget)) {
            Ok(same) if same.is_at(&failure) => Failure { stack: failure.stack, ..same },
            _ => failure,
        }
    }

    /// Whether each call of the trial is known to keep the contracts of its callee.
    pub fn admits(&self, trial: &Trial, budget: &Budget) -> bool {
        trial.calls().into_iter().all(|call| {
            let contracts = call.signature.iter().flat_map(|it| &it.contracts);
            keeps_annotations(call)
                && contracts.into_iter().all(|it| self.satisfies(call, it, budget))
        })
    }

    /// Whether a condition on the parameters is true of the call's arguments.
    pub fn satisfies(&self, call: &Call, condition: &str, budget: &Budget) -> bool {
        let formals = call.signature.iter().flat_map(|it| &it.formals);
        let bindings = formals.map(|formal| {
            let value = call.argument(&formal.name).or(formal.default.as_ref());
            format!("{}={}", formal.name, value.unwrap_or(&Term::None))
        });
        let source =
            format!("(lambda {}: not ({condition}))()", bindings.collect::<Vec<_>>().join(", "));
        let verdict = self.run_without_choices(&source, budget).verdict;
        matches!(verdict, Verdict::Returned(Datum::Bool(false)))
    }
}

/// Whether each argument whose parameter is a `Literal` has one of its values, and none is `None`
/// against its annotation.
fn keeps_annotations(call: &Call) -> bool {
    fn admits(kind: &Kind, value: &Term) -> bool {
        match kind {
            Kind::OneOf(all) => all.contains(value) || !value.is_data(),
            Kind::Either(kinds) => kinds.iter().any(|kind| admits(kind, value)),
            _ => true,
        }
    }
    let refuses_none = |formal: &Formal| {
        formal.is_annotated
            && formal.default != Some(Term::None)
            && matches!(
                formal.kind,
                Kind::Int | Kind::Float | Kind::Str | Kind::Bytes | Kind::List(_)
            )
    };
    call.signature.iter().flat_map(|it| &it.formals).all(|formal| {
        call.argument(&formal.name).is_none_or(|value| {
            admits(&formal.kind, value) && !(*value == Term::None && refuses_none(formal))
        })
    })
}

impl Failure {
    /// The run comes back if it is none.
    pub fn of(trial: &Trial, run: Run) -> Result<Failure, Box<Run>> {
        let (check, operation, span, stack) = match &run.verdict {
            Verdict::Raised(Fault { operation: Some(operation), span, stack, .. }) => {
                (Check::from(*operation), Some(*operation), *span, stack.clone())
            }
            Verdict::Hangs(Hang { span, stack, .. }) => {
                (Check::Termination, None, *span, stack.clone())
            }
            _ => return Err(Box::new(run)),
        };
        if span == Span::default() {
            return Err(Box::new(run));
        }
        Ok(Failure { trial: trial.clone(), run, check, operation, span, stack, is_example: false })
    }

    pub fn is_at(&self, other: &Failure) -> bool {
        (self.span, self.check) == (other.span, other.check)
    }

    /// The calls that led there, and then the place itself.
    pub fn path(&self) -> impl DoubleEndedIterator<Item = Span> {
        self.stack.iter().copied().chain([self.span])
    }

    pub fn fault(&self) -> Option<&Fault> {
        match &self.run.verdict {
            Verdict::Raised(fault) => Some(fault),
            _ => None,
        }
    }

    pub fn hang(&self) -> Option<&Hang> {
        match &self.run.verdict {
            Verdict::Hangs(hang) => Some(hang),
            _ => None,
        }
    }

    /// Of the sequence that was indexed.
    pub fn length(&self) -> Option<usize> {
        match self.fault()?.operands {
            Operands::Index { length, .. } => Some(length),
            _ => None,
        }
    }

    /// How far past the first missing item a positive index lies.
    pub fn overrun(&self) -> Option<i64> {
        match &self.fault()?.operands {
            Operands::Index { index, length, .. } => index.to_i64()?.checked_sub(*length as i64),
            _ => None,
        }
    }

    /// Whether it rests on what an unknown value was taken to be.
    pub fn has_choices(&self) -> bool {
        self.run.suppositions.iter().any(|it| it.is_choice)
    }

    /// Whether no number or length among its inputs is zero or less.
    pub fn is_ordinary(&self) -> bool {
        self.trial.least_size().is_none_or(|least| least >= 1)
    }
}
