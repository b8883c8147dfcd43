//! Writes SMT-LIB: terms, declarations and assertions.

use crate::arith::divisibility::PadFormula;
use crate::arith::{Budget, Budgeted, Int, Linear, Relation, Var};
use crate::cfg::Parameter;

/// Names that a solver keeps for itself, even between bars.
const RESERVED: &str = "_ ! abs and as distinct div divisible exists exp false forall is_int ite let \
    match mod not or par pi rem to_int to_real true xor";

/// A script under construction. Its own constants start with `$`, as no parameter's name does.
pub struct Script<'a> {
    pub text: String,
    names: Vec<String>,
    constants: usize,
    budget: &'a Budget,
}

impl<'a> Script<'a> {
    pub fn new(parameters: &[Parameter], budget: &'a Budget) -> Script<'a> {
        let names = parameters.iter().map(|parameter| symbol(&parameter.name())).collect();
        Script { text: String::new(), names, constants: 0, budget }
    }

    pub fn line(&mut self, line: &str) -> Budgeted<()> {
        self.budget.spend(1 + line.len() / 2)?;
        self.text.extend([line, "\n"]);
        Ok(())
    }

    pub fn assert(&mut self, formula: &str) -> Budgeted<()> {
        self.line(&format!("(assert {formula})"))
    }

    pub fn declare(&mut self, name: &str, sort: &str) -> Budgeted<()> {
        self.line(&format!("(declare-const {name} {sort})"))
    }

    /// Declares a new constant, whose name says what it is for.
    pub fn constant(&mut self, role: &str, sort: &str) -> Budgeted<String> {
        let name = self.new_name(role);
        self.declare(&name, sort)?;
        Ok(name)
    }

    /// Declares a new function from vertices to integers.
    pub fn function(&mut self, role: &str) -> Budgeted<String> {
        let name = self.new_name(role);
        self.line(&format!("(declare-fun {name} (Int) Int)"))?;
        Ok(name)
    }

    fn new_name(&mut self, role: &str) -> String {
        self.constants += 1;
        format!("${role}{}", self.constants)
    }

    pub fn variable(&self, var: Var) -> String {
        self.names.get(var.index()).cloned().unwrap_or_else(|| format!("$term{}", var.0))
    }

    pub fn sum(&self, sum: &Linear) -> String {
        let terms = sum.terms().iter().filter_map(|(term, factor)| {
            let name = self.variable(term.as_var()?);
            Some(if factor.is_one() { name } else { format!("(* {} {name})", number(factor)) })
        });
        total(terms.chain((!sum.constant().is_zero()).then(|| number(sum.constant()))))
    }

    pub fn formula(&self, formula: &PadFormula) -> String {
        match formula {
            PadFormula::Compare(test) => match (self.sum(&test.sum), test.relation) {
                (sum, Relation::AtLeastZero) => format!("(>= {sum} 0)"),
                (sum, Relation::Zero) => format!("(= {sum} 0)"),
                (sum, Relation::NonZero) => format!("(distinct {sum} 0)"),
            },
            PadFormula::Divides(divisor, dividend) => {
                let (f, g) = (self.sum(divisor), self.sum(dividend));
                format!("(= (ite (= {f} 0) {g} (mod {g} {f})) 0)")
            }
            PadFormula::Not(inner) => format!("(not {})", self.formula(inner)),
            PadFormula::And(parts) => all(parts.iter().map(|part| self.formula(part))),
            PadFormula::Or(parts) => any(parts.iter().map(|part| self.formula(part))),
        }
    }
}

pub fn all(parts: impl IntoIterator<Item = String>) -> String {
    apply("and", "true", parts)
}

pub fn any(parts: impl IntoIterator<Item = String>) -> String {
    apply("or", "false", parts)
}

pub fn total(parts: impl IntoIterator<Item = String>) -> String {
    apply("+", "0", parts)
}

fn apply(operator: &str, neutral: &str, parts: impl IntoIterator<Item = String>) -> String {
    let mut parts: Vec<String> = parts.into_iter().filter(|part| part != neutral).collect();
    match parts.len() {
        0 => neutral.to_owned(),
        1 => parts.remove(0),
        _ => format!("({operator} {})", parts.join(" ")),
    }
}

fn number(value: &Int) -> String {
    if value.is_negative() { format!("(- {})", value.abs()) } else { value.to_string() }
}

/// A name as a quoted symbol. Different names give different symbols.
fn symbol(name: &str) -> String {
    let is_safe = |(index, c): (usize, char)| {
        c.is_alphanumeric() || c == '_' || (index > 0 && " .()[]".contains(c))
    };
    let spell = |each: (usize, char)| {
        if is_safe(each) { each.1.to_string() } else { format!("#{:x};", u32::from(each.1)) }
    };
    let prime = if RESERVED.split_whitespace().any(|word| word == name) { "'" } else { "" };
    format!("|{}{prime}|", name.chars().enumerate().map(spell).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::symbol;

    #[test]
    fn a_name_stays_one_symbol() {
        let names = ["x", "len(self.xs)", "größe", "mod", "$at1", "a|\\\n"];
        let symbols = ["|x|", "|len(self.xs)|", "|größe|", "|mod'|", "|#24;at1|", "|a#7c;#5c;#a;|"];
        assert_eq!(names.map(symbol), symbols);
    }
}
