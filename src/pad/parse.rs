//! Reads a sentence from its syntax tree: binds its variables and works out its sums.

use super::syntax::{self, Rule, SyntaxNode};
use crate::arith::divisibility::PadFormula;
use crate::arith::{Int, Linear, Var};
use crate::text::grammar::{check_numbers, compare, span_of};
use crate::text::span::{Mistake, Span};
use crate::text::wording::{cite, unknown_name};

const MAX_VARIABLES: usize = 100;
const MAX_NUMBER_BITS: u64 = 4096;

pub struct ParsedSentence {
    /// `Var(n)` has the `n`th name. The universal variables come first.
    pub names: Vec<String>,
    pub universals: usize,
    pub body: PadFormula,
    /// Each atom of the body with its place.
    pub atoms: Vec<(PadFormula, Span)>,
}

pub fn sentence(text: &str) -> Result<ParsedSentence, Mistake> {
    let (names, atoms) = (Vec::new(), Vec::new());
    let mut sentence = ParsedSentence { names, universals: 0, body: PadFormula::TRUE, atoms };
    for node in syntax::tree(text)?.into_inner() {
        match node.as_rule() {
            Rule::block => sentence.bind(node)?,
            Rule::disjunction => sentence.body = sentence.formula(node)?,
            _ => {}
        }
    }
    Ok(sentence)
}

/// Skips the levels of precedence, and the brackets, that hold only one operand.
fn innermost(mut node: SyntaxNode) -> SyntaxNode {
    loop {
        let mut parts = node.clone().into_inner();
        match parts.next() {
            Some(only) if parts.is_empty() || node.as_rule() == Rule::bracket => node = only,
            _ => return node,
        }
    }
}

fn trimmed(node: &SyntaxNode) -> Span {
    let start = span_of(node).start;
    Span::new(start, start + node.as_str().trim_end().len())
}

impl ParsedSentence {
    fn bind(&mut self, block: SyntaxNode) -> Result<(), Mistake> {
        let mut parts = block.into_inner();
        let forall = parts.next().filter(|quantifier| quantifier.as_rule() == Rule::forall);
        if let Some(forall) = forall.as_ref().filter(|_| self.universals < self.names.len()) {
            let help = "a sentence starts with `exists`, `forall` or `forall ... exists`";
            return Err(
                Mistake::new(span_of(forall), "`forall` cannot follow `exists`").with_help(help)
            );
        }
        for node in parts.filter(|node| node.as_rule() == Rule::name) {
            let name = node.as_str();
            if self.names.iter().any(|known| known == name) {
                return Err(Mistake::new(span_of(&node), format!("{} is bound twice", cite(name))));
            } else if self.names.len() == MAX_VARIABLES {
                let message = format!("a sentence may have at most {MAX_VARIABLES} variables");
                return Err(Mistake::new(span_of(&node), message));
            }
            self.names.push(name.to_owned());
            self.universals += usize::from(forall.is_some());
        }
        Ok(())
    }

    fn formula(&mut self, node: SyntaxNode) -> Result<PadFormula, Mistake> {
        let node = innermost(node);
        let mut parts = node.clone().into_inner();
        match node.as_rule() {
            Rule::disjunction | Rule::conjunction => {
                let operands = parts.step_by(2).map(|part| self.formula(part));
                let join = if node.as_rule() == Rule::disjunction {
                    PadFormula::Or
                } else {
                    PadFormula::And
                };
                operands.collect::<Result<_, _>>().map(join)
            }
            Rule::negation => {
                let operand = self.formula(parts.next_back().expect("`not` has an operand"))?;
                Ok(if parts.count() % 2 == 1 { operand.negated() } else { operand })
            }
            Rule::chain => {
                let parts: Vec<SyntaxNode> = parts.collect();
                let links =
                    parts.windows(3).step_by(2).map(|link| self.atom(&link[0], &link[1], &link[2]));
                links.collect::<Result<_, _>>().map(PadFormula::And)
            }
            _ => Err(Mistake::new(trimmed(&node), "expected a condition, found a sum")
                .with_help("compare it, as in `x + 1 > y`, or divide by it, as in `x + 1 | y`")),
        }
    }

    fn atom(
        &mut self,
        left: &SyntaxNode,
        relation: &SyntaxNode,
        right: &SyntaxNode,
    ) -> Result<PadFormula, Mistake> {
        let (a, b) = (self.sum(left.clone())?, self.sum(right.clone())?);
        let atom = match relation.as_rule() {
            Rule::divides => PadFormula::Divides(a, b),
            _ => PadFormula::Compare(compare(&a, relation.as_str(), &b)),
        };
        self.atoms.push((atom.clone(), Span::new(span_of(left).start, trimmed(right).end)));
        Ok(atom)
    }

    fn sum(&self, node: SyntaxNode) -> Result<Linear, Mistake> {
        let node = innermost(node);
        let span = trimmed(&node);
        match node.as_rule() {
            Rule::number => {
                let number: Int = node.as_str().parse().expect("the grammar allows only digits");
                check_numbers(number.into(), MAX_NUMBER_BITS, span)
            }
            Rule::name => self.variable(&node),
            Rule::sum | Rule::factor => {
                let (mut total, mut sign) = (Linear::default(), Int::ONE);
                for part in node.into_inner().filter(|part| part.as_rule() != Rule::plus) {
                    if part.as_rule() == Rule::minus {
                        sign = -sign;
                    } else {
                        (total, sign) = (total.add_scaled(&sign, &self.sum(part)?), Int::ONE);
                    }
                }
                Ok(total)
            }
            Rule::product | Rule::multiple => {
                let mut factors = node.into_inner().filter(|part| part.as_rule() != Rule::times);
                factors.try_fold(Linear::from(1), |product, factor| {
                    match product.times(&self.sum(factor)?) {
                        product if product.is_plain() => {
                            check_numbers(product, MAX_NUMBER_BITS, span)
                        }
                        _ => Err(Mistake::new(span, "variables cannot be multiplied together")
                            .with_help("a sum is linear: one side of `*` must be a number")),
                    }
                })
            }
            _ => Err(Mistake::new(span, "expected a sum, found a condition")),
        }
    }

    fn variable(&self, node: &SyntaxNode) -> Result<Linear, Mistake> {
        let name = node.as_str();
        match self.names.iter().position(|known| known == name) {
            Some(index) => Ok(Var(index as u32).into()),
            None => {
                let known: Vec<&str> = self.names.iter().map(String::as_str).collect();
                Err(unknown_name(span_of(node), "variable", name, &known))
            }
        }
    }
}
