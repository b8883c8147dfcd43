//! Lowers one function, with the code of the project that it calls, to a control-flow graph.
//!
//! The [`rules`] interpret the code. They emit steps through the [`builder`], and keep what is
//! known of each variable and its aliases in the [`heap`]. What a loop's body does to the heap at
//! its head is known only afterwards, so the function is lowered again, with the [`Facts`] that
//! were learned, until a pass learns nothing. Two passes are usual.

mod access;
mod builder;
mod flow;
mod frame;
mod heap;
mod invariants;
mod reach;
mod rules;
mod stray;
mod summary;
mod value;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::access::Facets;
use self::builder::Builder;
use self::flow::Flow;
use self::frame::{Frame, FrameId};
use self::heap::{Heap, PlaceId, Slot};
use self::reach::{Code, Stores};
use self::rules::{Handling, Jump};
use self::summary::Summary;
use super::assume;
use super::infer::{Inference, Memo, Paths};
use super::project::{Class, Def, Member, Project};
use super::syntax::{NESTING_LIMIT, Name};
use crate::cfg::{Function, Hazards, Hidden, Supposition};
use crate::text::span::{FileId, Mistake, Span};

/// The most nodes of one graph. Only `finally` clauses and handlers, which are copied, come near.
const NODE_LIMIT: usize = 200_000;
/// The most slots that one pass may copy or compare, which bounds its time and memory.
const WORK_LIMIT: usize = 200_000_000;
const PASS_LIMIT: usize = 100;

/// Lowers the functions of a project, and keeps what they share.
pub struct Lowering<'p> {
    pub inference: Inference<'p>,
    /// By the name of the function.
    summaries: Memo<Span, Rc<Summary<'p>>>,
    hazards: Memo<Span, Hazards>,
    /// Those that each module knows, and their members by name.
    classes: Memo<FileId, Rc<[Class<'p>]>>,
    members: Memo<(FileId, Name), Rc<[Member<'p>]>>,
    overrides: Memo<(Span, Name), Rc<[Member<'p>]>>,
    address_taken: Memo<FileId, Code<'p>>,
    /// By the span of the scope.
    stores: Memo<Span, Rc<Stores<'p>>>,
    held: Memo<(Span, Name, usize), Code<'p>>,
}

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub purpose: Purpose,
    /// What an operation on an unknown value, or a call that is not followed, is taken to risk.
    /// For [`Purpose::Safety`] any other hazard may end the run, and else it is left out.
    pub hazards: Hazards,
    /// A use in this condition also makes an argument a parameter.
    /// [`condition`](super::condition) reports what is wrong with the text.
    pub assumption: Option<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Regions for some checks.
    Safety,
    /// A property of the function's own lines, which a recursive call must not run again.
    Temporal,
    /// Candidates that the evaluator will try. Fewer calls are followed, and the others return.
    Lint,
    /// What the function may do, for a caller that does not follow it.
    Summary,
}

impl Purpose {
    /// The most bytes of callees' source in one graph, and the deepest chain of calls.
    fn inlining_limits(self) -> (usize, usize) {
        match self {
            Purpose::Safety | Purpose::Temporal => (8_000, 4),
            Purpose::Lint => (2_000, 2),
            Purpose::Summary => (0, 0),
        }
    }

    /// Whether files that nothing imports are searched for overrides and assignments.
    fn surveys(self) -> bool {
        self != Purpose::Lint
    }
}

/// What passes have learned. It only grows.
#[derive(Default)]
struct Facts {
    /// The frame of each call, by its caller, its span and its callee.
    frames: FxHashMap<(FrameId, Span, Span), FrameId>,
    /// The place of each variable, by its frame, its scope and its name.
    places: FxHashMap<(FrameId, Span, Name), PlaceId>,
    /// The slots at each loop's head.
    heads: FxHashMap<(FrameId, Span), Vec<Slot>>,
    /// Sequences that a loop goes through while the name for them is assigned again.
    detached: FxHashSet<(FrameId, Span)>,
    /// Parameters that cannot share the place of their argument.
    by_value: FxHashSet<(FrameId, Name)>,
    recursive: FxHashSet<FrameId>,
    /// Recursive calls after which nothing can go wrong.
    tail_calls: FxHashSet<(FrameId, Span)>,
    /// What a loop seemed to wait for, but changes through a call.
    stepped: FxHashSet<PlaceId>,
    /// The number of each string constant.
    symbols: FxHashMap<Arc<str>, usize>,
    /// Some attribute or operator runs code.
    has_implicit_calls: bool,
    /// It makes an iterator with no end, which any unknown iterable may then be.
    has_endless_iterator: bool,
    has_grown: bool,
}

/// One pass over a function.
struct Lowerer<'a, 'p> {
    lowering: &'a Lowering<'p>,
    project: &'p Project<'p>,
    inference: &'a Inference<'p>,
    options: Options<'a>,
    graph: Builder,
    heap: &'a mut Heap<'p>,
    facets: Facets,
    facts: &'a mut Facts,
    /// The function, and the calls under way that are followed.
    frames: Vec<Frame<'p>>,
    /// Runs that have left their statement, and wait for a construct around it to take them.
    jumps: Vec<(Jump, Flow)>,
    context: Context,
    notes: Notes<'p>,
}

/// What surrounds the code that is being lowered.
#[derive(Default)]
struct Context {
    handling: Vec<Handling>,
    /// The number of `try` and `with` statements.
    guards: usize,
    /// This is a lambda or a generator expression that may run at any later time.
    is_deferred: bool,
    loops_outside_deferred: usize,
    /// The bytes of source that may still be inlined.
    allowance: usize,
    /// Running counts, which are compared before and after a piece of code.
    calls_made: usize,
    yields_made: usize,
}

/// What a pass finds besides the graph.
#[derive(Default)]
struct Notes<'p> {
    examined: Hazards,
    suppositions: Vec<Supposition>,
    hidden: Vec<Hidden>,
    tail_calls: Vec<(FrameId, Span)>,
    /// For a summary, the functions that may run.
    callees: Vec<Def<'p>>,
}

impl<'p> Lowering<'p> {
    pub fn new(project: &'p Project<'p>) -> Lowering<'p> {
        let (summaries, hazards, classes, members, overrides, address_taken, stores, held) =
            Default::default();
        Lowering {
            inference: Inference::new(project),
            summaries,
            hazards,
            classes,
            members,
            overrides,
            address_taken,
            stores,
            held,
        }
    }

    /// Fails only past a limit of nesting or size.
    pub fn lower(&self, def: Def<'p>, options: Options) -> Result<Function, Mistake> {
        self.with_callees(def, options).map(|(function, _)| function)
    }

    fn with_callees(
        &self,
        def: Def<'p>,
        options: Options,
    ) -> Result<(Function, Vec<Def<'p>>), Mistake> {
        if let Some(span) = def.contents().too_deep {
            let message = format!("this expression nests more than {NESTING_LIMIT} deep");
            return Err(Mistake::new(span, message));
        }
        let (allowance, depth) = options.purpose.inlining_limits();
        let paths = match options.assumption.and_then(|text| assume::expression(text).ok()) {
            Some(assumption) => self.inference.paths_assuming(def, depth, &assumption),
            None => self.inference.paths(def, depth),
        };
        let without_inlining =
            || (allowance > 0).then(|| self.passes(def, &paths, options, 0)).flatten();
        self.passes(def, &paths, options, allowance).or_else(without_inlining).ok_or_else(|| {
            let message = format!("`{}` is too large to analyse", def.definition.name);
            let help =
                format!("a function's graph may have {NODE_LIMIT} nodes; split the function");
            Mistake::new(def.name_span(), message).with_help(help)
        })
    }

    fn passes(
        &self,
        def: Def<'p>,
        paths: &Paths,
        options: Options,
        allowance: usize,
    ) -> Option<(Function, Vec<Def<'p>>)> {
        let (heap, facts) = (&mut Heap::default(), &mut Facts::default());
        for _ in 0..PASS_LIMIT {
            (heap.has_grown, heap.work, facts.has_grown) = (false, 0, false);
            let (facets, frames, jumps, notes) = Default::default();
            let mut lowerer = Lowerer {
                lowering: self,
                project: self.inference.project,
                inference: &self.inference,
                options,
                graph: Builder::new(),
                heap,
                facets,
                facts,
                frames,
                jumps,
                context: Context { allowance, ..Context::default() },
                notes,
            };
            let entry = lowerer.function(def, paths);
            if lowerer.is_too_large() {
                return None;
            }
            if lowerer.has_learned() {
                continue;
            }
            let callees = std::mem::take(&mut lowerer.notes.callees);
            let function = lowerer.finish(def, entry);
            debug_assert_eq!(invariants::check(&function), Ok(()), "in {}", function.name);
            return Some((function, callees));
        }
        None
    }
}

impl Lowerer<'_, '_> {
    fn is_too_large(&self) -> bool {
        self.graph.graph.node_count() > NODE_LIMIT || self.heap.work > WORK_LIMIT
    }

    /// Tail calls are learned last, since only a finished graph shows all that may follow a call.
    fn has_learned(&mut self) -> bool {
        if self.facts.has_grown || self.heap.has_grown {
            return true;
        }
        self.facts.tail_calls.extend(&self.notes.tail_calls);
        !self.notes.tail_calls.is_empty()
    }
}
