//! Puts regions into words and examples.

use crate::analysis::outcome::{Answer, Valuation, Value};
use crate::arith::{self, Budget, Set, Var, schedule};
use crate::cfg::{Parameter, ParameterKind};
use crate::region::RegionPrinter;
use crate::synthesis::{DescribedRegions, Regions};

/// A longer region of an inexact answer is cut down to its plainest part.
pub const MAX_INEXACT_CHARS: usize = 200;

/// What is known of an answer besides its regions.
#[derive(Clone, Copy, Default)]
pub struct Standing {
    /// An assumption narrows the valuations, so even exact regions are not complements.
    pub is_assumed: bool,
    /// Although the answer is inexact, `holds` is the largest true region. It is printed whole.
    pub is_complete: bool,
}

/// Fills in all that depends on the regions alone, except the reason.
pub fn answer(
    parameters: &[Parameter],
    regions: &Regions,
    standing: Standing,
    budget: &Budget,
) -> Answer {
    let exact = regions.gap.is_none();
    let answer = budget.reserved(schedule::WORDING, |part| match exact && !standing.is_assumed {
        true => complementary(parameters, regions, part),
        false => separate(parameters, regions, standing, part),
    });
    let parameters = parameters.iter().map(Parameter::name).collect();
    Answer { parameters, exact, complete: exact || standing.is_complete, ..answer }
}

fn complementary(parameters: &[Parameter], regions: &Regions, budget: &Budget) -> Answer {
    let (example, counterexample) = examples(parameters, regions, budget);
    let (holds, fails) =
        RegionPrinter::new(parameters).print_complements(&regions.holds, &regions.fails, budget);
    Answer { holds, fails, example, counterexample, ..Answer::default() }
}

fn separate(
    parameters: &[Parameter],
    regions: &Regions,
    standing: Standing,
    budget: &Budget,
) -> Answer {
    let (example, counterexample) = examples(parameters, regions, budget);
    let print = |set: &Set, is_whole: bool, example, part: &Budget| {
        let most_chars = if is_whole { usize::MAX } else { MAX_INEXACT_CHARS };
        let printed = RegionPrinter::new(parameters).print_within(set, most_chars, part);
        let example = match &printed.subset {
            Some(subset) => {
                budget.reserved(schedule::WORDING, |it| example_in(subset, parameters, it))
            }
            None => example,
        };
        (printed, example)
    };
    let exact = regions.gap.is_none();
    let (holds, example) = budget.part(schedule::ONE_SIDE, |part| {
        print(&regions.holds, exact || standing.is_complete, example, part)
    });
    let (fails, counterexample) = print(&regions.fails, exact, counterexample, budget);
    Answer {
        holds: holds.text,
        fails: fails.text,
        not_holds: holds.negation,
        not_fails: fails.negation,
        example,
        counterexample,
        ..Answer::default()
    }
}

fn examples(
    parameters: &[Parameter],
    regions: &Regions,
    budget: &Budget,
) -> (Option<Valuation>, Option<Valuation>) {
    (
        budget.part(schedule::EXAMPLE, |part| example_in(&regions.holds, parameters, part)),
        budget.part(schedule::COUNTEREXAMPLE, |part| example_in(&regions.fails, parameters, part)),
    )
}

/// The example that an answer shows of a region, or else any member. A region whose text was cut
/// down to `False` still has members.
pub fn member(
    shown: &Option<Valuation>,
    region: &Set,
    parameters: &[Parameter],
    budget: &Budget,
) -> Option<Valuation> {
    let find = |part: &Budget| example_in(region, parameters, part);
    shown.clone().or_else(|| budget.reserved(schedule::WORDING, find))
}

pub fn described_answer(
    parameters: &[Parameter],
    described: &DescribedRegions,
    budget: &Budget,
) -> Answer {
    let DescribedRegions { fails, domain, example, counterexample } = described;
    let (holds, fails) = budget.reserved(schedule::WORDING, |part| {
        RegionPrinter::new(parameters).print_described(fails, domain, part)
    });
    let example = example.as_ref().map(|it| named(it, parameters));
    let counterexample = Some(named(counterexample, parameters));
    let parameters = parameters.iter().map(Parameter::name).collect();
    Answer {
        parameters,
        holds,
        fails,
        exact: true,
        complete: true,
        example,
        counterexample,
        ..Answer::default()
    }
}

/// A small member of the region, with a value for every parameter.
pub fn example_in(region: &Set, parameters: &[Parameter], budget: &Budget) -> Option<Valuation> {
    let vars: Vec<Var> = (0..parameters.len() as u32).map(Var).collect();
    region.small_point(&vars, budget).map(|point| named(&point, parameters))
}

fn named(point: &arith::Valuation, parameters: &[Parameter]) -> Valuation {
    let entry = |(parameter, var): (&Parameter, Var)| {
        let value = match parameter.kind {
            ParameterKind::Truth | ParameterKind::IsNone => Value::Boolean(point.get(var).is_one()),
            _ => Value::Integer(point.get(var)),
        };
        (parameter.name(), value)
    };
    parameters.iter().zip((0..).map(Var)).map(entry).collect()
}
