//! The interpreter. Its parts are methods of one `Machine`, which lasts for one run.

mod allocate;
mod attribute;
mod call;
mod class;
mod exception;
mod execute;
mod generator;
mod import;
mod instance;
mod instruction;
mod load;
mod models;
mod opaque;
mod plan;
mod trace;
mod unfollowed;
mod world;

use std::rc::Rc;

pub use self::call::Keywords;
pub use self::execute::Exit;
pub use self::import::{Modules, Place, Want};
pub use self::opaque::Choices;
use self::trace::Trace;
pub use self::world::World;
use super::compile::{Author, Code, Compiler, Site};
use super::hang::Prover;
use super::memory::{Heap, Id, Mark, Symbol, Value};
use super::{Cause, Reason, Run, Verdict};
use crate::python::syntax::Stmt;
use crate::text::span::{FileId, Span};

/// How deep calls, and operations on nested containers, may go. It bounds the Rust stack.
const MAX_DEPTH: usize = 200;

/// Why evaluation does not go on to the next step.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    Raise(Id),
    Unknown(Cause),
    /// A hang was proved, and the prover has it.
    Hang,
    /// Something has to be loaded first, and `Machine::wanted` says what.
    Load,
    /// A round of a proof is complete.
    Arrived,
}

pub type Eval<T> = Result<T, Stop>;

pub fn unsupported<T>(what: &'static str) -> Eval<T> {
    Err(Stop::Unknown(Cause::Unsupported(what)))
}

pub const VAGUE: Stop = Stop::Unknown(Cause::Vague);

#[derive(Clone, Copy)]
pub enum Entry<'a> {
    Script(&'a [Stmt]),
    Main,
    Invalid,
}

/// A call that is under way.
pub struct Activation {
    pub code: Rc<Code>,
    /// The instruction that it is at.
    pub at: usize,
    /// How many functions it has called.
    pub callees: u32,
}

impl Activation {
    pub fn site(&self) -> Site {
        self.code.sites[self.at]
    }
}

pub struct Machine<'a> {
    project: &'a dyn Modules,
    pub heap: &'a mut Heap,
    pub world: &'a mut World,
    /// The heap before the run. `None` while modules are loaded, whose objects stay.
    start: Option<Mark>,
    choices: Option<Choices<'a>>,
    pub steps: u64,
    /// The slots and operands of all frames.
    pub stack: Vec<Value>,
    pub calls: Vec<Activation>,
    depth: usize,
    pub trace: Trace,
    pub prover: Prover,
    wanted: Option<Want>,
    /// Where the run gave up, and on what.
    pub stopped_at: Option<Span>,
    pub stopped_on: Option<Rc<str>>,
}

impl<'a> Machine<'a> {
    /// Without a `run`, the machine is one that loads modules.
    pub fn new(
        project: &'a dyn Modules,
        heap: &'a mut Heap,
        world: &'a mut World,
        run: Option<(Mark, Choices<'a>)>,
        steps: u64,
    ) -> Machine<'a> {
        let (start, choices) = run.unzip();
        Machine {
            project,
            heap,
            world,
            start,
            choices,
            steps,
            stack: Vec::with_capacity(64),
            calls: Vec::new(),
            depth: 0,
            trace: Trace::default(),
            prover: Prover::default(),
            wanted: None,
            stopped_at: None,
            stopped_on: None,
        }
    }

    /// The run with the steps that it left, or what has to be loaded for it.
    pub fn run(mut self, file: FileId, entry: Entry) -> Result<(Run, u64), Want> {
        let verdict = match self.enter(file, entry) {
            Ok(value) => Verdict::Returned(self.datum(value)),
            Err(Stop::Raise(exception)) => match self.fault_of(exception) {
                Some(fault) => Verdict::Raised(fault),
                None => self.no_verdict(Cause::Opaque),
            },
            Err(Stop::Unknown(cause)) => self.no_verdict(cause),
            Err(Stop::Hang) => Verdict::Hangs(self.prover.hang.take().expect("it was proved")),
            Err(Stop::Load) => return Err(self.wanted.take().expect("something is wanted")),
            Err(Stop::Arrived) => unreachable!("the proof that began a round ends it"),
        };
        Ok((self.report(verdict), self.steps))
    }

    fn enter(&mut self, file: FileId, entry: Entry) -> Eval<Value> {
        self.module_at(&Place::builtins())?;
        let code = match entry {
            Entry::Script(body) => {
                let module = self.module_at(&Place::File(file))?;
                Compiler::new(&mut self.world.symbols, Author::Witness, module).script(body)
            }
            Entry::Main => {
                let module = self.new_module(Place::File(file), "__main__");
                let body = self.project.module(file).body();
                Compiler::new(&mut self.world.symbols, Author::Project, module).top_level(body)
            }
            Entry::Invalid => return unsupported("a reading of this code"),
        };
        self.run_code(&code)
    }

    fn no_verdict(&mut self, cause: Cause) -> Verdict {
        let subject = self.stopped_on.as_deref().map(str::to_owned);
        Verdict::Unknown(Reason { cause, span: self.stopped_at.unwrap_or_default(), subject })
    }

    /// Gives up, and names what is not known.
    pub fn give_up<T>(&mut self, cause: Cause, subject: &str) -> Eval<T> {
        self.stopped_on = Some(subject.into());
        Err(Stop::Unknown(cause))
    }

    pub fn is_loading(&self) -> bool {
        self.start.is_none()
    }

    #[inline]
    pub fn charge(&mut self, steps: usize) -> Eval<()> {
        let left = self.steps.checked_sub(steps as u64);
        self.steps = left.unwrap_or(0);
        left.map(drop).ok_or(Stop::Unknown(Cause::Budget))
    }

    /// Does work that may come back here, one level deeper.
    #[inline]
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        if self.depth == MAX_DEPTH {
            return Err(Stop::Unknown(Cause::Depth));
        }
        self.charge(1)?;
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    pub fn symbol(&mut self, name: &str) -> Symbol {
        self.world.symbols.intern(name)
    }

    pub fn name(&self, symbol: Symbol) -> Rc<str> {
        self.world.symbols.name(symbol).clone()
    }

    /// Whose code is running.
    pub fn author(&self) -> Author {
        self.calls.last().map_or(Author::Model, |call| call.code.author)
    }

    /// The place that each call in the project's code is at, outermost first.
    pub fn project_spans(&self) -> impl DoubleEndedIterator<Item = Span> {
        let own = self.calls.iter().filter(|call| call.code.author == Author::Project);
        own.map(|call| call.site().span)
    }

    /// The innermost place in the project's code.
    pub fn span(&self) -> Span {
        self.project_spans().next_back().unwrap_or_default()
    }
}
