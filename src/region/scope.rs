//! The parameters as Python sees them: their names, their ranges, and where reading one raises.

use super::atom::Predicate;
use crate::arith::{Cell, Constraint, Int, Linear, Operator, Set, Term, Var};
use crate::cfg::{self, Parameter, ParameterKind};

/// Splitting on a truth value doubles the cells. Past so many, it stays in its sum.
const MAX_CASES: usize = 64;

pub struct ParameterScope {
    parameters: Vec<Parameter>,
    pub domain: Cell,
    /// Pairs of a parameter and an `is None` flag. Where the flag is true, reading the parameter
    /// raises.
    optional: Vec<(Var, Var)>,
}

impl ParameterScope {
    pub fn new(parameters: &[Parameter]) -> ParameterScope {
        let all = || (0..).map(Var).zip(parameters);
        let mut optional = Vec::new();
        for (flag, none) in all().filter(|(_, p)| p.kind == ParameterKind::IsNone) {
            let raises =
                |(_, used): &(Var, &Parameter)| match used.subject.strip_prefix(&none.subject) {
                    Some("") => !matches!(used.kind, ParameterKind::IsNone | ParameterKind::Truth),
                    rest => rest.is_some_and(|rest| rest.starts_with('.')),
                };
            optional.extend(all().filter(raises).map(|(var, _)| (var, flag)));
        }
        ParameterScope {
            parameters: parameters.to_vec(),
            domain: cfg::domain(parameters),
            optional,
        }
    }

    /// The scope with `count` more natural parameters, for the `for`s of a generator, and the first
    /// of those.
    pub fn with_counters(&self, count: usize) -> (ParameterScope, Var) {
        let name = |index: usize| match ["i", "j", "k"].get(index).filter(|_| count <= 3) {
            Some(letter) => self.unused(letter),
            None => self.unused(&format!("k{}", index + 1)),
        };
        let counter = |index| Parameter { subject: name(index), kind: ParameterKind::Natural };
        let all: Vec<_> = self.parameters.iter().cloned().chain((0..count).map(counter)).collect();
        (ParameterScope::new(&all), Var(self.parameters.len() as u32))
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        (0..).map(Var).take(self.parameters.len())
    }

    pub fn parameter(&self, var: Var) -> &Parameter {
        &self.parameters[var.index()]
    }

    /// Whether a parameter hides this name.
    pub fn hides(&self, name: &str) -> bool {
        self.parameters.iter().any(|parameter| parameter.subject.split('.').next() == Some(name))
    }

    /// A name like `wanted` that no parameter has.
    pub fn unused(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.hides(&name) {
            name.push('_');
        }
        name
    }

    /// The least and the greatest value that a form can have by its shape, where it has one.
    pub fn range(&self, form: &Linear) -> (Option<Int>, Option<Int>) {
        let truth = (Some(Int::ZERO), Some(Int::ONE));
        match form.as_term() {
            Some(Term::Var(var)) => match self.parameter(*var).kind {
                ParameterKind::Integer => (None, None),
                ParameterKind::Natural | ParameterKind::Length => (Some(Int::ZERO), None),
                ParameterKind::Truth | ParameterKind::IsNone => truth,
            },
            Some(Term::Apply(Operator::Remainder, of)) => {
                (Some(Int::ZERO), of[1].as_constant().map(|modulus| modulus - Int::ONE))
            }
            Some(Term::Apply(Operator::Gcd, _)) => (Some(Int::ONE), None),
            Some(Term::Apply(Operator::Meets, _)) => truth,
            _ => (None, None),
        }
    }

    /// The constraints under any one of which the test raises, or has no meaning.
    pub fn hazards(&self, test: &Predicate) -> Vec<Constraint> {
        let is_read = |(var, _): &&(Var, Var)| test.sums().any(|sum| sum.mentions(*var));
        let flags = self.optional.iter().filter(is_read);
        let mut hazards: Vec<_> =
            flags.map(|&(_, flag)| Constraint::positive(&flag.into())).collect();
        for sum in test.sums().filter(|sum| !sum.is_plain()) {
            let divisors = sum.requirements();
            hazards.extend(divisors.into_iter().map(|divisor| Constraint::at_least_zero(-divisor)));
        }
        if let Predicate::Multiple(_, divisor) = test {
            hazards.push(Constraint::zero(divisor.clone()));
        }
        hazards
    }

    fn is_flag(&self, var: Var) -> bool {
        matches!(self.parameter(var).kind, ParameterKind::Truth | ParameterKind::IsNone)
    }

    /// The cells of the set within the domain, split so that no truth value stands in a sum, and so
    /// that each cell that reads an optional value also tests that it is not `None`. A quantity of
    /// `None` counts as zero.
    pub fn guarded(&self, set: &Set) -> Vec<Cell> {
        let is = |flag: Var, value: i64| Constraint::zero(Linear::from(flag).plus(-value));
        let mut cells: Vec<Cell> = set.cells().iter().map(|cell| cell.and(&self.domain)).collect();
        for flag in self.vars().filter(|&var| self.is_flag(var)) {
            let computes =
                |c: &Constraint| c.mentions(flag) && (c.sum.terms().len() > 1 || c.nests(flag));
            for index in 0..cells.len() {
                if cells.len() < MAX_CASES && cells[index].constraints().iter().any(computes) {
                    let case =
                        |value: i64| cells[index].assign(flag, &value.into()).with(is(flag, value));
                    let [when_false, when_true] = [0, 1].map(case);
                    cells[index] = when_false;
                    cells.push(when_true);
                }
            }
        }
        for &(var, flag) in &self.optional {
            let is_bound = |c: &Constraint| self.domain.constraints().contains(c);
            for index in 0..cells.len() {
                if cells[index].constraints().iter().any(|c| c.mentions(var) && !is_bound(c)) {
                    cells.push(
                        cells[index].assign(var, &0.into()).and(&self.domain).with(is(flag, 1)),
                    );
                    cells[index].add(is(flag, 0));
                }
            }
            cells.retain(|cell| !cell.is_void());
        }
        cells.retain(|cell| !cell.is_void());
        cells
    }

    /// Whether the constraint may be what keeps an optional value from being read.
    pub fn is_none_test(&self, constraint: &Constraint) -> bool {
        self.optional.iter().any(|&(_, flag)| constraint.mentions(flag))
    }

    /// Atoms that are evaluated in the order of this key come after their guards.
    pub fn stage(&self, test: &Predicate) -> (bool, usize) {
        let flag = test.sums().next().and_then(Linear::as_term).and_then(Term::as_var);
        match (test, flag.map(|var| self.parameter(var))) {
            (Predicate::Multiple(sum, divisor), _) => (true, sum.depth().max(1 + divisor.depth())),
            (Predicate::AtLeast(..) | Predicate::Among(..), Some(flag))
                if flag.kind == ParameterKind::IsNone =>
            {
                (false, flag.subject.matches('.').count())
            }
            _ => (true, test.sums().map(Linear::depth).max().unwrap_or(0)),
        }
    }
}
