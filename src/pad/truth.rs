//! Decides a sentence by looking for its witness, or says why it is outside what can be decided.

use super::Verdict;
use super::parse::ParsedSentence;
use crate::arith::divisibility::bil::{self, Breach, Restriction};
use crate::arith::divisibility::{Fresh, PadFormula, solve_small};
use crate::arith::{Budget, Spent, Var};
use crate::text::span::Mistake;
use crate::text::wording::cite;

pub fn verdict(sentence: &ParsedSentence, budget: &Budget) -> Result<Verdict, Mistake> {
    let variables: Vec<Var> = (0..).map(Var).take(sentence.names.len()).collect();
    let is_universal = sentence.universals > 0;
    let (outer, inner) =
        variables.split_at(if is_universal { sentence.universals } else { variables.len() });
    let naturals =
        PadFormula::And(outer.iter().map(|&var| PadFormula::at_least_zero(var.into())).collect());
    let wanted = if is_universal {
        let fresh = &mut Fresh::starting_at(Var(variables.len() as u32));
        let inner = inner.iter().copied().collect();
        match bil::refutation(&sentence.body, &inner, &naturals, fresh, budget) {
            Ok(refutation) => refutation.map_err(|breach| refusal(sentence, &breach))?,
            Err(Spent) => return Ok(Verdict::default()),
        }
    } else {
        PadFormula::And(vec![naturals, sentence.body.clone()])
    };
    let Ok(found) = solve_small(&wanted, outer, budget) else { return Ok(Verdict::default()) };
    let truth = Some(found.is_some() != is_universal);
    let witness = found.filter(|_| !outer.is_empty()).map(|point| {
        outer.iter().map(|&var| (sentence.names[var.index()].clone(), point.get(var))).collect()
    });
    Ok(Verdict { truth, witness })
}

fn refusal(sentence: &ParsedSentence, breach: &Breach) -> Mistake {
    let name = cite(&sentence.names[breach.var.index()]);
    let place = sentence.atoms.iter().find(|(atom, _)| *atom == breach.atom);
    let only_divided = "a variable of the `exists` may stand only on the right of `|`";
    let (fault, rule) = match breach.rule {
        Restriction::NotCompared => (format!("{name} is compared"), only_divided),
        Restriction::NotDividing => (format!("{name} is in a divisor"), only_divided),
        Restriction::NotNegated => (
            format!("a divisibility with {name} is negated"),
            "a variable of the `exists` may not stand under `not`",
        ),
        Restriction::PositiveDivisor => (
            format!("this divisor of {name} need not be positive"),
            "a divisor must be positive by its form, as `x + 1` is, or by a condition that `and` joins to it, such as `x > 0`",
        ),
    };
    let span = place.map(|(_, span)| *span).unwrap_or_default();
    Mistake::new(span, format!("outside the BIL fragment: {fault}")).with_help(rule)
}
