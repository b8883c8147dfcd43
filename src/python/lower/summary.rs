//! What a function may do, for a caller that does not follow it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Lowering, Options, Purpose};
use crate::cfg::Hazards;
use crate::python::project::{Def, Referent};
use crate::text::span::Span;

/// A function that may run more functions than this is taken to risk anything.
const CALLEE_LIMIT: usize = 48;

pub struct Summary<'p> {
    /// Of its own code.
    hazards: Hazards,
    callees: Vec<Def<'p>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    UnderWay,
    Done,
}

impl<'p> Lowering<'p> {
    /// All that may go wrong in a function, in its decorators' wrappers, or in any that those may run.
    pub(super) fn hazards(&self, def: Def<'p>) -> Hazards {
        self.hazards.get(def.name_span(), || self.walk_calls(def, &mut FxHashMap::default()))
    }

    fn walk_calls(&self, def: Def<'p>, visits: &mut FxHashMap<Span, Visit>) -> Hazards {
        match visits.get(&def.name_span()) {
            Some(Visit::UnderWay) => return Hazards::HANG,
            Some(Visit::Done) => return Hazards::NONE,
            None if visits.len() >= CALLEE_LIMIT => return Hazards::ALL,
            None => {}
        }
        visits.insert(def.name_span(), Visit::UnderWay);
        let summary = self.summary(def);
        let mut found = summary.hazards;
        for &callee in &summary.callees {
            if found != Hazards::ALL {
                found |= self.walk_calls(callee, visits);
            }
        }
        visits.insert(def.name_span(), Visit::Done);
        found
    }

    fn summary(&self, def: Def<'p>) -> Rc<Summary<'p>> {
        let options =
            Options { purpose: Purpose::Summary, hazards: Hazards::ALL, assumption: None };
        self.summaries.get(def.name_span(), || {
            let lowered = self.with_callees(def, options).ok();
            Rc::new(match lowered.zip(self.code_of(&Referent::Function(def))) {
                Some(((function, mut callees), wrappers)) => {
                    callees.extend(wrappers.into_iter().filter(|it| *it != def));
                    Summary { hazards: function.hazards(), callees }
                }
                None => Summary { hazards: Hazards::ALL, callees: Vec::new() },
            })
        })
    }
}
