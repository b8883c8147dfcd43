//! Looks for calls of one function that go wrong: its docstring's examples, plain sizes, and then
//! changes to the trials that reached new branches.

mod runner;
mod shrink;
mod sizes;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

pub use self::runner::{Failure, Runner};
pub use self::sizes::Index;
use super::code::Code;
use super::inputs::shape::{EDGES, EMPTY, HUGE, NEGATIVE, ORDINARY, Shape, ZERO_FIRST, ZEROS};
use super::inputs::{Defaults, Entry, Example, Generator, Hint, Manner, Term, Trial};
use crate::arith::{Budget, Int, schedule};
use crate::cfg::{Parameter, ParameterKind};
use crate::check::Check;
use crate::python::eval::{Cause, Comparison, Datum, Run, Verdict};
use crate::python::project::Def;
use crate::python::syntax::{Expr, StmtKind};
use crate::text::span::Span;

/// The shapes of the first runs, which show most requirements.
const FIRST_SHAPES: [Shape; 3] = [ORDINARY[0], EMPTY, ZEROS];
/// So many shapes are tried with each manner of answering for unknown calls.
const SHAPES_IN_EACH_MANNER: usize = 4;
/// So many runs in a row may reach nothing new: at least, for each arm not yet taken, and at most.
const LEAST_PATIENCE: usize = 16;
const PATIENCE_FOR_ARM: usize = 8;
const MOST_PATIENCE: usize = 80;
const MOST_STALE_IN_PLAN: usize = 24;
/// A run with no verdict on the function counts as so many of those.
const WASTED_RUN: usize = 4;
/// The most steps that such runs in a row may take.
const STALE_STEPS: u64 = 120_000;
/// The search ends after so many runs of which none has come to a verdict on the function.
const FRUITLESS_RUNS: usize = 14;
/// It also ends after so many runs that took all their steps.
const EXHAUSTED_RUNS: usize = 6;
/// The most failures that are kept for one place, hints for one trial, and runs that returned.
const FAILURE_LIMIT: usize = 12;
const HINT_LIMIT: usize = 32;
const RESULT_LIMIT: usize = 8;
/// The longest sequence of the engine's examples that is written out.
const LONGEST_EXAMPLE: i64 = 300;
const SMALL_BITS: u64 = 4;
/// How often a branch was taken counts as new up to this number.
const COUNT_LIMIT: u32 = 3;

pub struct Search<'s, 'p> {
    code: &'s Code<'p>,
    pub runner: &'s Runner<'p>,
    pub def: Def<'p>,
    pub entry: &'s Entry,
    /// What `--assume` says of the arguments.
    assumption: Option<&'s str>,
    generator: Generator,
    /// The trials that reached something new.
    corpus: Vec<(Trial, Vec<Hint>)>,
    /// Whether the docstring shows arguments of which only use tells otherwise.
    keeps_to_examples: bool,
    /// Whether the method is called on an opaque value, since no object could be built.
    lacks_object: bool,
    covered: FxHashSet<(Span, bool, u32)>,
    /// The tests of this file, and whether each has been false and been true.
    arms: IndexMap<Span, [bool; 2], FxBuildHasher>,
    /// The functions whose literals the generator has.
    absorbed: FxHashSet<Span>,
    /// The digests of the trials that supposed nothing, and so would only end the same way again.
    settled: FxHashSet<u64>,
    stale: Stale,
    pub tally: Tally,
    pub failures: IndexMap<(Span, Check), Vec<Failure>, FxBuildHasher>,
    /// The operations that a run has made without ending there.
    pub survived: FxHashSet<Span>,
    /// Some trials that returned, with their results.
    pub results: Vec<(Trial, Datum)>,
}

/// The work since a run last reached something new.
#[derive(Default)]
struct Stale {
    runs: usize,
    /// The steps that were left then.
    since: u64,
}

/// How the runs so far have ended.
#[derive(Default)]
pub struct Tally {
    pub runs: usize,
    pub returned: usize,
    /// At a place that the function leads to.
    pub failed: usize,
    pub exhausted: usize,
}

impl<'s, 'p> Search<'s, 'p> {
    pub fn new(
        code: &'s Code<'p>,
        runner: &'s Runner<'p>,
        def: Def<'p>,
        entry: &'s Entry,
        assumption: Option<&'s str>,
    ) -> Search<'s, 'p> {
        let (corpus, covered, arms, absorbed, tally, failures, survived, results) =
            Default::default();
        let (generator, keeps_to_examples) = (Generator::new(), false);
        Search {
            code,
            runner,
            def,
            entry,
            assumption,
            generator,
            corpus,
            keeps_to_examples,
            lacks_object: false,
            covered,
            arms,
            absorbed,
            settled: FxHashSet::default(),
            stale: Stale::default(),
            tally,
            failures,
            survived,
            results,
        }
    }

    pub fn try_examples(&mut self, examples: &[Example], budget: &Budget) {
        for Example { trial, .. } in examples {
            let run = self.runner.run_within(trial, schedule::ONE_LONG_RUN, budget);
            self.record(trial, run, true, budget);
        }
        let mut formals = self.entry.signature.iter().flat_map(|it| &it.formals);
        let is_guessed =
            formals.any(|it| !it.is_annotated && !it.is_optional) || self.entry.has_receiver();
        self.keeps_to_examples = is_guessed && !self.corpus.is_empty() && self.has_verdicts();
    }

    /// A few runs. They stop at one that gives up before it reaches anything of the function.
    pub fn try_first_shapes(&mut self, budget: &Budget) {
        let flow = self.code.flow(self.def);
        let has_while = flow.statements.iter().any(|it| matches!(it.kind, StmtKind::While(..)));
        let further =
            [has_while.then_some(NEGATIVE), flow.may_read_unbound().then_some(ZERO_FIRST)];
        for shape in FIRST_SHAPES.into_iter().chain(further.into_iter().flatten()) {
            let trial = self.fresh(shape, Defaults::Kept);
            self.attempt(&trial, budget);
            if self.entry.has_no_inputs() || (self.corpus.is_empty() && !self.has_verdicts()) {
                break;
            }
        }
    }

    /// Goes on while runs reach new branches.
    pub fn explore(&mut self, budget: &Budget) {
        self.absorb(self.def);
        self.generator.doubts_kinds = self.tally.returned == 0 && self.tally.failed <= 1;
        let shapes = ORDINARY.into_iter().zip(EDGES).flat_map(|(ordinary, edge)| [ordinary, edge]);
        let shapes = shapes.chain(self.code.flow(self.def).scales_down().then_some(HUGE));
        for (number, shape) in shapes.enumerate() {
            if self.may_go_on(budget) && self.stale.runs < MOST_STALE_IN_PLAN {
                self.try_planned(number, shape, budget);
            }
        }
        self.stale.runs = self.stale.runs.saturating_sub(ORDINARY.len() + EDGES.len());
        while self.stale.runs < self.patience() && self.may_go_on(budget) {
            let trial = self.varied();
            self.attempt(&trial, budget);
        }
    }

    /// For a method that no run has entered. What goes wrong whatever the object holds still counts.
    pub fn explore_without_object(&mut self, budget: &Budget) {
        if self.corpus.is_empty() && !self.has_verdicts() && self.entry.can_do_without_object() {
            (self.lacks_object, self.tally, self.stale) =
                (true, Tally::default(), Stale::default());
            self.explore(budget);
        }
    }

    /// One shape. The numbers vary the rest: the defaults, the object's history, the unknown calls.
    fn try_planned(&mut self, number: usize, shape: Shape, budget: &Budget) {
        let mut trial =
            self.fresh(shape, if number % 4 >= 2 { Defaults::Replaced } else { Defaults::Kept });
        if number % 4 == 2 {
            self.entry.prepare(&mut self.generator, &mut trial, shape.lengths[0]);
        }
        let manners = [Manner::Agreeing, Manner::Refusing, Manner::Failing];
        for manner in
            manners.into_iter().take(if number < SHAPES_IN_EACH_MANNER { manners.len() } else { 1 })
        {
            if number < SHAPES_IN_EACH_MANNER {
                trial.choices.manner = manner;
            }
            self.attempt(&trial, budget);
            if self.settled.contains(&trial.digest()) {
                break;
            }
        }
    }

    pub fn has_verdicts(&self) -> bool {
        self.tally.returned + self.tally.failed > 0
    }

    fn may_go_on(&self, budget: &Budget) -> bool {
        let Tally { runs, exhausted, .. } = self.tally;
        let allowed = FRUITLESS_RUNS * (1 + self.corpus.len()) / 2;
        let has_variety = !self.entry.has_no_inputs();
        budget.left() > self.stale.since.saturating_sub(STALE_STEPS)
            && exhausted < EXHAUSTED_RUNS
            && has_variety
            && (self.has_verdicts() || runs < allowed)
    }

    fn patience(&self) -> usize {
        let open = self.arms.values().filter(|taken| taken.contains(&false)).count();
        (LEAST_PATIENCE + PATIENCE_FOR_ARM * open + self.corpus.len() * 2).min(MOST_PATIENCE)
    }

    pub fn fresh(&mut self, shape: Shape, defaults: Defaults) -> Trial {
        if self.keeps_to_examples {
            let (seed, _) = self.generator.pick(&self.corpus);
            let trial = self.generator.reshaped(seed, shape);
            return self.generator.refilled(trial);
        }
        match self.lacks_object {
            true => self.entry.trial_without_object(&mut self.generator, shape, defaults),
            false => self.entry.trial(&mut self.generator, shape, defaults),
        }
    }

    fn varied(&mut self) -> Trial {
        let shape = self.generator.shape();
        if self.corpus.is_empty() || self.generator.one_in(4) {
            return self.fresh(shape, Defaults::Mixed);
        }
        // The later a trial came, the further it got.
        let generator = &mut self.generator;
        let at = generator.below(self.corpus.len()).max(generator.below(self.corpus.len()));
        let (mut trial, hints) = (self.corpus[at].0.clone(), &self.corpus[at].1);
        if generator.one_in(6) {
            trial.choices = generator.choices(shape);
        }
        let calls = 1 + generator.below(4);
        if !(generator.one_in(3) && self.entry.prepare(generator, &mut trial, calls)) {
            (0..1 + generator.below(2)).for_each(|_| generator.mutate(&mut trial, hints));
        }
        trial
    }

    fn attempt(&mut self, trial: &Trial, budget: &Budget) {
        let digest = trial.digest();
        if self.settled.contains(&digest) {
            self.stale.runs += 1;
            return;
        }
        let run = self.run(trial, budget);
        self.settled.extend(run.suppositions.is_empty().then_some(digest));
        self.record(trial, run, false, budget);
    }

    pub fn run(&self, trial: &Trial, budget: &Budget) -> Run {
        match self.def.definition.is_top_level() {
            true => self.runner.run_top_level(trial, budget),
            false => self.runner.run(trial, budget),
        }
    }

    pub fn is_parameter(&self, name: &str) -> bool {
        self.entry.signature.as_ref().is_some_and(|it| it.formal(name).is_some())
    }

    /// Gives one of the engine's parameters a value in the trial, and says whether it could.
    pub fn set(&mut self, trial: &mut Trial, parameter: &Parameter, value: &Int) -> bool {
        // An attribute is likely to be the constructor's argument of the same name.
        let name = parameter.subject.rsplit('.').next().unwrap_or_default();
        let (generator, mut is_set) = (&mut self.generator, false);
        trial.each_term_mut(&mut |term| {
            let Term::Call(call) = term else { return };
            let Some(given) = call.given_mut(name) else { return };
            match (parameter.kind, value.to_i64()) {
                (ParameterKind::Length, Some(length @ ..=LONGEST_EXAMPLE)) => {
                    generator.resize(given, length as usize)
                }
                (ParameterKind::Length, _) => return,
                (ParameterKind::IsNone, Some(0)) => {}
                (ParameterKind::IsNone, _) => *given = Term::None,
                (ParameterKind::Truth, _) => *given = Term::Bool(value.is_one()),
                (_, Some(number)) => *given = Term::Int(number),
                (_, None) => *given = Term::Source(format!("({value})").into()),
            }
            is_set = true;
        });
        is_set && self.is_parameter(&parameter.subject)
    }

    /// Keeps a failure, if its trial is admitted and there is room.
    pub fn add(&mut self, failure: Failure, budget: &Budget) {
        let known =
            self.failures.get(&(failure.span, failure.check)).map_or(&[][..], Vec::as_slice);
        // Room is left for ordinary failures, which count for more.
        let room = if failure.is_ordinary() { FAILURE_LIMIT } else { FAILURE_LIMIT / 2 };
        let is_new_way = known.len() < 2 * FAILURE_LIMIT
            && known.iter().all(|it| it.stack.first() != failure.stack.first());
        if (known.len() < room || is_new_way) && self.admits(&failure.trial, budget) {
            self.failures.entry((failure.span, failure.check)).or_default().push(failure);
        }
    }

    pub fn record(&mut self, trial: &Trial, run: Run, is_example: bool, budget: &Budget) {
        self.tally.runs += 1;
        let is_new = self.note_coverage(&run);
        let is_wasted = match &run.verdict {
            Verdict::Raised(fault) => {
                fault.operation.is_none()
                    || !fault
                        .stack
                        .iter()
                        .chain([&fault.span])
                        .any(|it| self.def.definition.span.contains(*it))
            }
            verdict => matches!(verdict, Verdict::Unknown(_)),
        };
        self.stale.runs += if is_wasted { WASTED_RUN } else { 1 };
        if is_new {
            self.keep(trial, &run);
            self.stale = Stale { runs: 0, since: budget.left() };
        }
        match self.failure(trial, run) {
            Ok(failure) if self.is_relevant(&failure) => {
                self.tally.failed += 1;
                self.add(Failure { is_example, ..failure }, budget);
            }
            Ok(_) => {}
            Err(run) => match run.verdict {
                Verdict::Returned(result) => {
                    self.tally.returned += 1;
                    if is_new && self.results.len() < RESULT_LIMIT {
                        self.results.push((trial.clone(), result));
                    }
                }
                Verdict::Unknown(reason) if reason.cause == Cause::Budget => {
                    self.tally.exhausted += 1
                }
                _ => {}
            },
        }
    }

    /// A generator that the function has returned runs after it, but is reached by its call.
    fn failure(&self, trial: &Trial, run: Run) -> Result<Failure, Box<Run>> {
        let mut failure = Failure::of(trial, run)?;
        let outermost = failure.path().next().and_then(|span| self.code.def_around(span));
        if let Some(generator) =
            outermost.filter(|it| it.contents().yields && !self.is_relevant(&failure))
        {
            let flow = self.code.flow(self.def);
            let makes_it = |&(_, callee, _): &(_, &Expr, _)| {
                self.code.local_callee(self.def, callee).is_some_and(|it| it.def == generator)
            };
            failure.stack.splice(..0, flow.calls().find(makes_it).map(|(call, ..)| call.span));
        }
        Ok(failure)
    }

    /// Whether the function was running. A constructor's failure is for its own search, and what
    /// is supposed of an object that was not built may be a state that cannot arise.
    fn is_relevant(&self, failure: &Failure) -> bool {
        failure.path().any(|span| self.def.definition.span.contains(span))
            && !(self.lacks_object && failure.has_choices())
    }

    fn admits(&self, trial: &Trial, budget: &Budget) -> bool {
        let mut own_calls =
            trial.calls().into_iter().filter(|it| it.signature == self.entry.signature);
        self.runner.admits(trial, budget)
            && self
                .assumption
                .is_none_or(|it| own_calls.all(|call| self.runner.satisfies(call, it, budget)))
    }

    /// Only a run that enters the function counts.
    fn note_coverage(&mut self, run: &Run) -> bool {
        let ended_at = match &run.verdict {
            Verdict::Raised(fault) => Some(fault.span),
            Verdict::Unknown(reason) => Some(reason.span),
            _ => None,
        };
        let passed = run.operations.iter().map(|it| it.span).filter(|span| Some(*span) != ended_at);
        self.survived.extend(passed);
        let (file, own) = (self.def.module.file(), self.def.definition.span);
        let branches = run.branches.iter().map(|it| (it.span, it.taken, it.count.min(COUNT_LIMIT)));
        let operations = run.operations.iter().map(|it| (it.span, Some(it.span) == ended_at, 0));
        let steps = branches.chain(operations).filter(|(span, ..)| span.file == file);
        if !steps.clone().any(|(span, ..)| own.contains(span))
            && !matches!(run.verdict, Verdict::Returned(_))
        {
            return false;
        }
        let known = self.covered.len();
        self.covered.extend(steps);
        let is_new = self.covered.len() > known;
        for branch in run.branches.iter().filter(|it| is_new && own.contains(it.span)) {
            self.arms.entry(branch.span).or_default()[usize::from(branch.taken)] = true;
        }
        is_new
    }

    fn keep(&mut self, trial: &Trial, run: &Run) {
        let file = self.def.module.file();
        let comparisons = run.comparisons.iter().rev().filter(|it| it.span.file == file);
        self.corpus.push((
            trial.clone(),
            comparisons.clone().filter_map(Hint::of).take(HINT_LIMIT).collect(),
        ));
        // A small number on the right is more likely a length than a constant.
        let is_telling = |it: &&Comparison| match &it.right {
            Datum::Int(number) => number.bits() > SMALL_BITS,
            _ => true,
        };
        for comparison in comparisons.filter(is_telling).take(HINT_LIMIT) {
            self.generator.alphabet.add_datum(&comparison.right);
        }
        if self.absorbed.is_empty() {
            return;
        }
        for branch in run.branches.iter().filter(|it| it.span.file == file) {
            self.code.def_around(branch.span).into_iter().for_each(|def| self.absorb(def));
        }
    }

    fn absorb(&mut self, def: Def<'p>) {
        if !def.definition.is_top_level() && self.absorbed.insert(def.name_span()) {
            self.generator.alphabet.absorb(self.code, &self.code.flow(def));
        }
    }

    /// The failure of another trial, if it is at the same place.
    fn failure_like(
        &self,
        known: &Failure,
        trial: &Trial,
        budget: &Budget,
    ) -> Result<Failure, Box<Run>> {
        match self.failure(trial, self.run(trial, budget))? {
            found
                if found.is_at(known) && self.is_relevant(&found) && self.admits(trial, budget) =>
            {
                Ok(found)
            }
            other => Err(Box::new(other.run)),
        }
    }
}
