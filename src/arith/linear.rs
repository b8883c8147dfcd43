//! Linear sums of terms: the expressions of graphs, automata and sets.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Neg, Sub};

use smallvec::SmallVec;

use super::{Int, Term, Var};

/// `c1 * t1 + c2 * t2 + ... + constant`, with the terms sorted and no zero coefficient.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Linear {
    terms: SmallVec<[(Term, Int); 2]>,
    constant: Int,
}

impl Linear {
    pub fn terms(&self) -> &[(Term, Int)] {
        &self.terms
    }

    pub fn constant(&self) -> &Int {
        &self.constant
    }

    /// The value, if there are no terms.
    pub fn as_constant(&self) -> Option<&Int> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// The term, if that is all there is.
    pub fn as_term(&self) -> Option<&Term> {
        match self.terms() {
            [(term, factor)] if factor.is_one() && self.constant.is_zero() => Some(term),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant.is_zero()
    }

    /// Whether every term is a plain variable.
    pub fn is_plain(&self) -> bool {
        self.terms.last().is_none_or(|(term, _)| matches!(term, Term::Var(_)))
    }

    pub fn factor_of(&self, term: &Term) -> Int {
        self.terms.iter().find(|(t, _)| t == term).map_or(Int::ZERO, |(_, factor)| factor.clone())
    }

    /// The coefficient of `var` itself, not counting where it is inside another term.
    pub fn coefficient(&self, var: Var) -> Int {
        self.factor_of(&Term::Var(var))
    }

    /// The gcd of the coefficients, without the constant.
    pub fn content(&self) -> Int {
        let mut gcd = Int::ZERO;
        for (_, factor) in &self.terms {
            if factor.is_unit() {
                return Int::ONE;
            }
            gcd = gcd.gcd(factor);
        }
        gcd
    }

    /// The gcd of the coefficients and the constant.
    pub fn whole_content(&self) -> Int {
        self.content().gcd(&self.constant)
    }

    pub fn with_constant(&self, constant: Int) -> Linear {
        Linear { terms: self.terms.clone(), constant }
    }

    pub fn plus(&self, constant: impl Into<Int>) -> Linear {
        self.with_constant(&self.constant + constant.into())
    }

    pub fn without(&self, term: &Term) -> Linear {
        let terms = self.terms.iter().filter(|(t, _)| t != term).cloned().collect();
        Linear { terms, constant: self.constant.clone() }
    }

    pub fn scaled(&self, factor: &Int) -> Linear {
        self.map_numbers(|number| number * factor)
    }

    /// Applies `change` to each coefficient and to the constant.
    pub fn map_numbers(&self, change: impl Fn(&Int) -> Int) -> Linear {
        let changed = self.terms.iter().map(|(term, factor)| (term.clone(), change(factor)));
        let terms = changed.filter(|(_, factor)| !factor.is_zero()).collect();
        Linear { terms, constant: change(&self.constant) }
    }

    /// `self + factor * other`.
    pub fn add_scaled(&self, factor: &Int, other: &Linear) -> Linear {
        let mut terms = SmallVec::new();
        let (mut left, mut right) = (self.terms(), other.terms());
        while let Some((term, weight)) = right.first() {
            let mut sum = factor * weight;
            match left.first().map(|own| (own, own.0.cmp(term))) {
                Some((own, Ordering::Less)) => {
                    terms.push(own.clone());
                    left = &left[1..];
                    continue;
                }
                Some((own, Ordering::Equal)) => {
                    sum += &own.1;
                    left = &left[1..];
                }
                _ => {}
            }
            if !sum.is_zero() {
                terms.push((term.clone(), sum));
            }
            right = &right[1..];
        }
        terms.extend(left.iter().cloned());
        Linear { terms, constant: &self.constant + factor * &other.constant }
    }

    /// Whether some variable, at any depth, passes `test`.
    pub fn any_var(&self, test: &impl Fn(Var) -> bool) -> bool {
        self.terms.iter().any(|(term, _)| term.any_var(test))
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.any_var(&|other| other == var)
    }

    /// Visits every term at any depth, operands before the term that holds them.
    pub fn each_term(&self, visit: &mut impl FnMut(&Term)) {
        for (term, _) in &self.terms {
            term.operands().iter().for_each(|operand| operand.each_term(visit));
            visit(term);
        }
    }

    /// How deep terms nest.
    pub fn depth(&self) -> usize {
        let operands = self.terms.iter().flat_map(|(term, _)| term.operands());
        operands.map(|operand| 1 + operand.depth()).max().unwrap_or(0)
    }

    /// The number of terms at any depth.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.each_term(&mut |_| size += 1);
        size
    }

    /// Visits every variable at any depth, perhaps more than once.
    pub fn each_var(&self, visit: &mut impl FnMut(Var)) {
        self.each_term(&mut |term| {
            if let Term::Var(var) = term {
                visit(*var);
            }
        });
    }

    /// Replaces, at any depth and all at once, each term for which `image` gives a value.
    pub fn replace(&self, image: &impl Fn(&Term) -> Option<Linear>) -> Linear {
        self.replaced(image).unwrap_or_else(|| self.clone())
    }

    /// As [`Linear::replace`], but `None` when there was nothing to replace.
    pub fn replaced(&self, image: &impl Fn(&Term) -> Option<Linear>) -> Option<Linear> {
        let mut result: Option<Linear> = None;
        for (index, (term, factor)) in self.terms.iter().enumerate() {
            let Some(value) = image(term).or_else(|| term.with_replaced_operands(image)) else {
                if let Some(sum) = &mut result {
                    *sum = sum.add_scaled(factor, &term.clone().into());
                }
                continue;
            };
            let before = result.unwrap_or_else(|| Linear {
                terms: self.terms[..index].iter().cloned().collect(),
                constant: self.constant.clone(),
            });
            result = Some(before.add_scaled(factor, &value));
        }
        result
    }

    /// Replaces, at any depth and all at once, each variable for which `image` gives a value.
    pub fn substitute(&self, image: &impl Fn(Var) -> Option<Linear>) -> Linear {
        self.replace(&|term| term.as_var().and_then(image))
    }

    pub fn evaluate(&self, value_of: &impl Fn(Var) -> Int) -> Int {
        let add = |sum: Int, (term, factor): &(Term, Int)| sum + factor * term.evaluate(value_of);
        self.terms.iter().fold(self.constant.clone(), add)
    }
}

impl From<Int> for Linear {
    fn from(constant: Int) -> Linear {
        Linear { terms: SmallVec::new(), constant }
    }
}

impl From<i64> for Linear {
    fn from(constant: i64) -> Linear {
        Int::new(constant).into()
    }
}

impl From<Term> for Linear {
    fn from(term: Term) -> Linear {
        Linear { terms: smallvec::smallvec![(term, Int::ONE)], constant: Int::ZERO }
    }
}

impl From<Var> for Linear {
    fn from(var: Var) -> Linear {
        Term::Var(var).into()
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $sign:literal: $($left:ty, $right:ty);*) => {$(
        impl $name<$right> for $left {
            type Output = Linear;

            fn $method(self, other: $right) -> Linear {
                self.add_scaled(&Int::new($sign), &other)
            }
        }
    )*};
}

operator!(Add, add, 1: Linear, Linear; Linear, &Linear; &Linear, Linear; &Linear, &Linear);
operator!(Sub, sub, -1: Linear, Linear; Linear, &Linear; &Linear, Linear; &Linear, &Linear);

impl Neg for &Linear {
    type Output = Linear;

    fn neg(self) -> Linear {
        self.map_numbers(|number| -number)
    }
}

impl Neg for Linear {
    type Output = Linear;

    fn neg(self) -> Linear {
        -&self
    }
}

impl fmt::Debug for Linear {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (term, factor) in &self.terms {
            match factor.to_i64() {
                Some(1) => write!(out, "{term:?} + ")?,
                Some(-1) => write!(out, "-{term:?} + ")?,
                _ => write!(out, "{factor}*{term:?} + ")?,
            }
        }
        write!(out, "{}", self.constant)
    }
}
