//! The evaluator: it runs one call of pure Python as CPython would, or gives no verdict.
//! It has no way to reach a file, a socket or a clock. `docs/evaluator.md` says what it runs.

mod choice;
mod compile;
mod datum;
mod hang;
mod machine;
mod memory;
mod native;
mod ops;
mod outcome;

pub use self::choice::{Answer, Chooser, Need, NoChoices, Question, Supposition};
pub use self::datum::Datum;
use self::machine::{Choices, Entry, Machine, Modules, World};
use self::memory::Heap;
pub use self::native::*;
pub use self::outcome::*;
use super::project::Project;
use super::syntax;
use crate::arith::Budget;
use crate::text::span::FileId;

/// Runs calls in the modules of one project. It keeps the modules that it has loaded and the code
/// that it has compiled, and undoes whatever a run changes in them.
pub struct Evaluator<'a> {
    project: &'a dyn Modules,
    heap: Heap,
    world: World,
}

impl<'a> Evaluator<'a> {
    pub fn new(project: &'a Project<'_>) -> Evaluator<'a> {
        let mut heap = Heap::default();
        let world = World::new(&mut heap);
        Evaluator { project, heap, world }
    }

    /// Runs Python source in the namespace of a module. Its value is that of its last expression.
    /// An argument that is spelled `...` is opaque.
    pub fn run(
        &mut self,
        file: FileId,
        source: &str,
        chooser: &mut dyn Chooser,
        budget: &Budget,
    ) -> Run {
        let parsed = syntax::parse(source, FileId::default());
        let entry =
            if parsed.mistakes.is_empty() { Entry::Script(&parsed.body) } else { Entry::Invalid };
        self.start(file, entry, chooser, budget)
    }

    /// As [`Evaluator::run`], for code that is a tree already.
    pub fn run_statements(
        &mut self,
        file: FileId,
        statements: &[syntax::Stmt],
        chooser: &mut dyn Chooser,
        budget: &Budget,
    ) -> Run {
        self.start(file, Entry::Script(statements), chooser, budget)
    }

    /// Runs a module's own code as `__main__`.
    pub fn run_top_level(
        &mut self,
        file: FileId,
        chooser: &mut dyn Chooser,
        budget: &Budget,
    ) -> Run {
        self.start(file, Entry::Main, chooser, budget)
    }

    /// A run that needs something which is not loaded yet is undone, and starts again once that is
    /// loaded. So what is loaded never sees what a run has changed. Only the last try is charged.
    fn start(
        &mut self,
        file: FileId,
        entry: Entry,
        chooser: &mut dyn Chooser,
        budget: &Budget,
    ) -> Run {
        let Evaluator { project, heap, world } = self;
        let (mut answers, steps) = (Vec::new(), budget.left());
        loop {
            let mark = heap.mark();
            let choices = Choices::new(chooser, &mut answers);
            let result =
                Machine::new(*project, heap, world, Some((mark, choices)), steps).run(file, entry);
            heap.roll_back(mark);
            match result {
                Ok((run, steps_left)) => {
                    // The verdict stands even if the budget was cancelled meanwhile.
                    let _ = budget.spend((steps - steps_left) as usize);
                    return run;
                }
                Err(want) => Machine::new(*project, heap, world, None, steps).provide(want),
            }
        }
    }
}

#[cfg(test)]
mod tests;
