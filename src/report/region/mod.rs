//! Writes a set of parameter values as the short Python expression that a person would write.

mod atom;
mod cover;
mod expression;
mod formula;
mod scope;
mod spell;

use self::atom::Atom;
use self::formula::Formula;
use self::scope::Scope;
use crate::arith::{Budget, Linear, Set};
use crate::cfg::Parameter;

/// Parameter `i` is `Var(i)`, and no other variable may occur in what is printed.
pub struct Printer {
    scope: Scope,
}

impl Printer {
    pub fn new(parameters: &[Parameter]) -> Printer {
        Printer { scope: Scope::new(parameters) }
    }

    /// An expression that is true just on the set, within the domain of the parameters, and that
    /// raises nowhere. `complement` is the rest of that domain, if it is known.
    pub fn print(&self, set: &Set, complement: Option<&Set>, budget: &Budget) -> String {
        self.scope.spell(&self.formula(set, complement, budget))
    }

    /// Both regions of an answer. They are complements if together they fill the whole domain of
    /// the parameters, which an exact answer under an assumption does not.
    pub fn print_both(
        &self,
        holds: &Set,
        fails: &Set,
        are_complements: bool,
        budget: &Budget,
    ) -> (String, String) {
        if !are_complements {
            let holds = budget.share(2, |part| self.print(holds, None, part));
            return (holds, self.print(fails, None, budget));
        }
        let formula = self.formula(holds, Some(fails), budget);
        (self.scope.spell(&formula), self.scope.spell(&formula.negated(&Atom::negated)))
    }

    pub fn sum(&self, sum: &Linear) -> String {
        self.scope.written(|speller| speller.sum(sum).to_string())
    }

    fn formula(&self, set: &Set, _complement: Option<&Set>, budget: &Budget) -> Formula<Atom> {
        cover::transcribe(&self.scope.guarded(&set.clone().tidied(budget)), &self.scope)
    }
}
