//! The lattice reduction of Lenstra, Lenstra and Lovász, on integers alone.

use crate::arith::{Budget, Budgeted, Int};

pub type Vector = Vec<Int>;

struct Reduction<'a> {
    basis: &'a mut [Vector],
    /// The Gram determinant of the first so many vectors.
    determinants: Vec<Int>,
    /// `lambdas[k][j]` is the Gram-Schmidt coefficient of vector `k` on vector `j`, times
    /// `determinants[j + 1]`.
    lambdas: Vec<Vec<Int>>,
}

/// Makes independent vectors short and nearly orthogonal, with the longest last. Each place counts
/// by its weight, and those past the weights are only carried along.
pub fn reduce(basis: &mut [Vector], weights: &[Int], budget: &Budget) -> Budgeted<()> {
    let mut reduction = Reduction { basis, determinants: vec![Int::ONE], lambdas: Vec::new() };
    let mut at = 0;
    while at < reduction.basis.len() {
        let words = reduction.determinants.last().map_or(0, Int::words);
        budget.spend((2 + words) * (2 * reduction.basis.len() + weights.len() / 4))?;
        if at == reduction.lambdas.len() {
            reduction.orthogonalise(at, weights);
        }
        (0..at).rev().for_each(|earlier| reduction.size_reduce(at, earlier));
        at = if at > 0 && reduction.swap_if_shorter(at) { at - 1 } else { at + 1 };
    }
    Ok(())
}

impl Reduction<'_> {
    fn orthogonalise(&mut self, new: usize, weights: &[Int]) {
        let mut own: Vec<Int> = Vec::new();
        for other in 0..=new {
            let places = self.basis[new].iter().zip(&self.basis[other]).zip(weights);
            let mut lambda =
                places.fold(Int::ZERO, |sum, ((a, b), weight)| sum + a * b * weight * weight);
            let theirs = self.lambdas.get(other).unwrap_or(&own);
            for index in 0..other {
                lambda = (&self.determinants[index + 1] * lambda - &own[index] * &theirs[index])
                    .div_floor(&self.determinants[index]);
            }
            own.push(lambda);
        }
        self.determinants.extend(own.pop());
        self.lambdas.push(own);
    }

    fn size_reduce(&mut self, at: usize, by: usize) {
        let (lambda, determinant) = (&self.lambdas[at][by], &self.determinants[by + 1]);
        let rest = lambda.mod_nearest(determinant);
        if rest == *lambda {
            return;
        }
        let times = (lambda - &rest).div_floor(determinant);
        for lists in [&mut *self.basis, &mut self.lambdas] {
            let (earlier, later) = lists.split_at_mut(at);
            later[0]
                .iter_mut()
                .zip(&earlier[by])
                .for_each(|(own, other)| *own -= &(&times * other));
        }
        self.lambdas[at][by] = rest;
    }

    /// Lovász's condition, with the factor 9/10.
    fn swap_if_shorter(&mut self, at: usize) -> bool {
        let (lambda, determinants) = (self.lambdas[at][at - 1].clone(), &self.determinants);
        let swapped = (&determinants[at - 1] * &determinants[at + 1] + &lambda * &lambda)
            .div_floor(&determinants[at]);
        if &swapped * Int::new(10) >= &determinants[at] * Int::new(9) {
            return false;
        }
        for later in &mut self.lambdas[at + 1..] {
            let old = later[at].clone();
            later[at] = (&determinants[at + 1] * &later[at - 1] - &lambda * &old)
                .div_floor(&determinants[at]);
            later[at - 1] =
                (&swapped * old + &lambda * &later[at]).div_floor(&determinants[at + 1]);
        }
        self.basis.swap(at - 1, at);
        self.lambdas.swap(at - 1, at);
        self.lambdas[at - 1].pop();
        self.lambdas[at].push(lambda);
        self.determinants[at] = swapped;
        true
    }
}
