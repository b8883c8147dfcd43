//! The parameters as Python sees them: their names, their ranges, and where reading one raises.

use super::atom::Test;
use crate::arith::{Cell, Constraint, Int, Linear, Operator, Set, Term, Var};
use crate::cfg::{self, Parameter, ParameterKind};

/// Past so many cells, a truth value stays in its sum rather than doubling them.
const MOST_CASES: usize = 64;

pub struct Scope {
    parameters: Vec<Parameter>,
    pub domain: Cell,
    /// Each first parameter has no value where the second, an `is None`, is true.
    optional: Vec<(Var, Var)>,
}

impl Scope {
    pub fn new(parameters: &[Parameter]) -> Scope {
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
        Scope { parameters: parameters.to_vec(), domain: cfg::domain(parameters), optional }
    }

    /// With more natural numbers, for the `for`s of a generator, and the first of those.
    pub fn with_counters(&self, count: usize) -> (Scope, Var) {
        let name = |index: usize| match ["i", "j", "k"].get(index).filter(|_| count <= 3) {
            Some(letter) => self.unused(letter),
            None => self.unused(&format!("k{}", index + 1)),
        };
        let counter = |index| Parameter { subject: name(index), kind: ParameterKind::Natural };
        let all: Vec<_> = self.parameters.iter().cloned().chain((0..count).map(counter)).collect();
        (Scope::new(&all), Var(self.parameters.len() as u32))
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
    pub fn hazards(&self, test: &Test) -> Vec<Constraint> {
        let is_read = |(var, _): &&(Var, Var)| test.sums().any(|sum| sum.mentions(*var));
        let flags = self.optional.iter().filter(is_read);
        let mut hazards: Vec<_> =
            flags.map(|&(_, flag)| Constraint::positive(&flag.into())).collect();
        for sum in test.sums().filter(|sum| !sum.is_plain()) {
            let divisors = sum.requirements();
            hazards.extend(divisors.into_iter().map(|divisor| Constraint::at_least_zero(-divisor)));
        }
        if let Test::Multiple(_, divisor) = test {
            hazards.push(Constraint::zero(divisor.clone()));
        }
        hazards
    }

    fn is_flag(&self, var: Var) -> bool {
        matches!(self.parameter(var).kind, ParameterKind::Truth | ParameterKind::IsNone)
    }

    /// The set within the domain, in cases that keep truth values out of sums, and where a cell
    /// that reads an optional value says that it is there.
    /// What is read from `None` has no value to depend on, and counts as zero.
    pub fn guarded(&self, set: &Set) -> Vec<Cell> {
        let is = |flag: Var, value: i64| Constraint::zero(Linear::from(flag).plus(-value));
        let mut cells: Vec<Cell> = set.cells().iter().map(|cell| cell.and(&self.domain)).collect();
        for flag in (0..self.parameters.len() as u32).map(Var).filter(|&var| self.is_flag(var)) {
            let computes =
                |c: &Constraint| c.mentions(flag) && (c.sum.terms().len() > 1 || c.nests(flag));
            for index in 0..cells.len() {
                if cells.len() < MOST_CASES && cells[index].constraints().iter().any(computes) {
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
    pub fn stage(&self, test: &Test) -> (bool, usize) {
        let flag = test.sums().next().and_then(Linear::as_term).and_then(Term::as_var);
        match (test, flag.map(|var| self.parameter(var))) {
            (Test::Multiple(sum, divisor), _) => (true, sum.depth().max(1 + divisor.depth())),
            (Test::AtLeast(..) | Test::Among(..), Some(flag))
                if flag.kind == ParameterKind::IsNone =>
            {
                (false, flag.subject.matches('.').count())
            }
            _ => (true, test.sums().map(Linear::depth).max().unwrap_or(0)),
        }
    }
}
