//! The lattice reduction of Lenstra, Lenstra and Lovász, on integers alone.

use crate::arith::{Budget, Budgeted, Int};

pub type Vector = Vec<Int>;

struct Reduction<'a> {
    basis: &'a mut [Vector],
    /// The Gram determinant of the first so many vectors.
    volumes: Vec<Int>,
    /// `leans[k][j]` is Gram and Schmidt's coefficient of vector `k` on `j`, times `volumes[j + 1]`.
    leans: Vec<Vec<Int>>,
}

/// Makes independent vectors short and nearly orthogonal, with the longest last. Each place counts
/// by its weight, and those past the weights are only carried along.
pub fn reduce(basis: &mut [Vector], weights: &[Int], budget: &Budget) -> Budgeted<()> {
    let mut reduction = Reduction { basis, volumes: vec![Int::ONE], leans: Vec::new() };
    let mut at = 0;
    while at < reduction.basis.len() {
        let words = reduction.volumes.last().map_or(0, Int::bits) as usize / 64;
        budget.spend((2 + words) * (2 * reduction.basis.len() + weights.len() / 4))?;
        if at == reduction.leans.len() {
            reduction.orthogonalise(at, weights);
        }
        (0..at).rev().for_each(|earlier| reduction.shorten(at, earlier));
        at = if at > 0 && reduction.swap_if_shorter(at) { at - 1 } else { at + 1 };
    }
    Ok(())
}

impl Reduction<'_> {
    fn orthogonalise(&mut self, new: usize, weights: &[Int]) {
        let mut own: Vec<Int> = Vec::new();
        for other in 0..=new {
            let places = self.basis[new].iter().zip(&self.basis[other]).zip(weights);
            let mut lean =
                places.fold(Int::ZERO, |sum, ((a, b), weight)| sum + a * b * weight * weight);
            let theirs = self.leans.get(other).unwrap_or(&own);
            for index in 0..other {
                lean = (&self.volumes[index + 1] * lean - &own[index] * &theirs[index])
                    .div_floor(&self.volumes[index]);
            }
            own.push(lean);
        }
        self.volumes.extend(own.pop());
        self.leans.push(own);
    }

    fn shorten(&mut self, at: usize, by: usize) {
        let (lean, volume) = (&self.leans[at][by], &self.volumes[by + 1]);
        let rest = lean.mod_nearest(volume);
        if rest == *lean {
            return;
        }
        let times = (lean - &rest).div_floor(volume);
        for lists in [&mut *self.basis, &mut self.leans] {
            let (earlier, later) = lists.split_at_mut(at);
            later[0]
                .iter_mut()
                .zip(&earlier[by])
                .for_each(|(own, other)| *own -= &(&times * other));
        }
        self.leans[at][by] = rest;
    }

    /// Lovász's condition, with the factor 9/10.
    fn swap_if_shorter(&mut self, at: usize) -> bool {
        let (lean, volumes) = (self.leans[at][at - 1].clone(), &self.volumes);
        let swapped = (&volumes[at - 1] * &volumes[at + 1] + &lean * &lean).div_floor(&volumes[at]);
        if &swapped * Int::new(10) >= &volumes[at] * Int::new(9) {
            return false;
        }
        for later in &mut self.leans[at + 1..] {
            let old = later[at].clone();
            later[at] = (&volumes[at + 1] * &later[at - 1] - &lean * &old).div_floor(&volumes[at]);
            later[at - 1] = (&swapped * old + &lean * &later[at]).div_floor(&volumes[at + 1]);
        }
        self.basis.swap(at - 1, at);
        self.leans.swap(at - 1, at);
        self.leans[at - 1].pop();
        self.leans[at].push(lean);
        self.volumes[at] = swapped;
        true
    }
}
