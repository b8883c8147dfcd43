//! Holds printed regions against the sets that they stand for, and against a person's wording.

mod python;
mod random;
mod wording;

use self::python::{Evaluator, PythonNode};
use super::RegionPrinter;
use crate::arith::{Budget, Cell, Constraint, Int, Set, Valuation, Var};
use crate::cfg::{self, Parameter, ParameterKind};

fn ample() -> Budget {
    Budget::new(10_000_000)
}

/// Reads a list such as `n, len(xs), bool(strict), n is None, nat(x)`.
fn parameters(list: &str) -> Vec<Parameter> {
    let shapes = [
        ("len(", ")", ParameterKind::Length),
        ("bool(", ")", ParameterKind::Truth),
        ("nat(", ")", ParameterKind::Natural),
        ("", " is None", ParameterKind::IsNone),
        ("", "", ParameterKind::Integer),
    ];
    let parameter = |text: &str| {
        shapes.iter().find_map(|&(before, after, kind)| {
            Some(Parameter {
                subject: text.strip_prefix(before)?.strip_suffix(after)?.into(),
                kind,
            })
        })
    };
    list.split(", ").filter_map(parameter).collect()
}

/// The set of a condition without `not`, with a cell for each alternative as it is written.
fn set(text: &str, parameters: &[Parameter]) -> Set {
    set_of(&python::parse(text), parameters)
}

fn set_of(node: &PythonNode, parameters: &[Parameter]) -> Set {
    let PythonNode::Apply(name, operands) = node else { panic!("{node:?} is no condition") };
    let side = |index: usize| set_of(&operands[index], parameters);
    let excess = || python::sum(&operands[0], parameters) - python::sum(&operands[1], parameters);
    let cases = match name.as_str() {
        "or" => return side(0).union(&side(1)),
        "and" => return side(0).intersection(&side(1), &ample()).unwrap(),
        "==" => vec![Constraint::zero(excess())],
        "!=" => vec![Constraint::negative(&excess()), Constraint::positive(&excess())],
        ">=" => vec![Constraint::at_least_zero(excess())],
        "<=" => vec![Constraint::at_least_zero(-excess())],
        ">" => vec![Constraint::positive(&excess())],
        "<" => vec![Constraint::negative(&excess())],
        _ => panic!("{name} is no comparison"),
    };
    cases.into_iter().map(|case| Cell::of([case])).collect()
}

/// The small points of the domain: the fewer the parameters, the further out.
fn grid(parameters: &[Parameter]) -> Vec<Valuation> {
    let reach = [0, 70, 9, 4].get(parameters.len()).copied().unwrap_or(2);
    let mut points = vec![Valuation::default()];
    for var in (0..parameters.len() as u32).map(Var) {
        let extended = |point: &Valuation, value| {
            point.iter().cloned().chain([(var, Int::new(value))]).collect::<Valuation>()
        };
        points = points.iter().flat_map(|p| (-reach..=reach + 1).map(|v| extended(p, v))).collect();
    }
    let domain = cfg::domain(parameters);
    points.retain(|point| domain.contains(point));
    points
}

/// Checks that the text is `expected` on the set and the opposite off it, and never raises.
fn assert_denotes(text: &str, expected: bool, set: &Set, parameters: &[Parameter]) {
    let node = python::parse(text);
    for point in grid(parameters) {
        // What is read from `None` counts as zero.
        let mut seen = point.clone();
        for (flag, none) in (0..).zip(parameters).filter(|(_, p)| p.kind == ParameterKind::IsNone) {
            let read = parameters.iter().position(|p| p.subject == none.subject && p != none);
            if let Some(index) = read.filter(|_| point.get(Var(flag)).is_one()) {
                seen.set(Var(index as u32), Int::ZERO);
            }
        }
        let value = Evaluator { parameters, point: &point, bound: None }.value(&node);
        let truth = value.map(|value| !value.is_zero());
        assert_eq!(truth, Some(set.contains(&seen) == expected), "`{text}` at {point:?}: {set:?}");
    }
}

/// Prints the set and its complement, and checks both.
fn print_both(set: &Set, parameters: &[Parameter], budget: &Budget) -> Option<(String, String)> {
    let rest = Set::from(cfg::domain(parameters)).minus(set, &Budget::new(300_000)).ok()?;
    let (holds, fails) = RegionPrinter::new(parameters).print_complements(set, &rest, budget);
    assert_denotes(&holds, true, set, parameters);
    assert_denotes(&fails, false, set, parameters);
    Some((holds, fails))
}
