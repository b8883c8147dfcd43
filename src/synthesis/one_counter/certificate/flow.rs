//! The certificate of one segment: a flow made of simple paths and repeated cycles.

use crate::arith::divisibility::{Fresh, PadFormula};
use crate::arith::{Int, Linear, Term, Valuation, Var};

/// Says, of the parameters and some variables of its own, that a run of one shape exists.
#[derive(Clone, Default)]
pub struct SegmentFlow {
    /// Comparisons, in which the parameters and the gains may occur.
    pub conditions: Vec<PadFormula>,
    pub gains: Vec<Gain>,
    /// How far the counter is from the test at the end. It must be zero.
    pub miss: Linear,
}

/// What a repeated cycle or a plateau adds to the counter: a multiple of the gcd of the `moduli`.
#[derive(Clone)]
pub struct Gain {
    pub var: Var,
    moduli: Vec<Linear>,
    is_multiple: PadFormula,
}

impl Gain {
    pub fn new(moduli: &[Linear], fresh: &mut Fresh) -> Gain {
        let var = fresh.var();
        Gain {
            var,
            moduli: moduli.to_vec(),
            is_multiple: PadFormula::gcd_divides(moduli, &var.into(), fresh),
        }
    }

    /// How often the modulus is taken, if there is just one.
    fn turns(&self, point: &Valuation) -> Option<Int> {
        let [modulus] = &self.moduli[..] else { return None };
        Some(point.get(self.var).div_floor(&point.of(modulus)))
    }
}

impl SegmentFlow {
    pub fn formula(&self) -> PadFormula {
        let multiples = self.gains.iter().map(|gain| gain.is_multiple.clone());
        let parts = self.conditions.iter().cloned().chain(multiples);
        PadFormula::And(parts.chain([PadFormula::zero(self.miss.clone())]).collect())
    }

    /// The equality test at the end eliminates one gain. With two, one would be compared with the
    /// parameters, which BIL forbids.
    pub fn is_in_bil(&self) -> bool {
        self.gains.len() <= 1
    }

    /// A formula in the BIL fragment that implies this one, and holds at the parameters of `point`,
    /// which satisfies this one. The signs of the moduli are fixed as at `point`, and so are the
    /// turns of every cycle but the one that has the most.
    pub fn bil_part(&self, point: &Valuation, fresh: &mut Fresh) -> PadFormula {
        let mut parts = self.conditions.clone();
        let turn_count = |gain: &&Gain| {
            gain.turns(point).map_or((true, Int::ZERO), |turns| (false, turns.abs()))
        };
        let Some(free) = self.gains.iter().max_by_key(turn_count) else { return self.formula() };
        let fixed = |var: Var| {
            let gain = self.gains.iter().find(|gain| gain.var == var && var != free.var)?;
            Some(gain.moduli[0].scaled(&gain.turns(point)?))
        };
        let rest = -self.miss.substitute(&fixed).without(&Term::Var(free.var));
        let signed =
            free.moduli.iter().map(|modulus| modulus.scaled(&point.of(modulus).signum().into()));
        let moduli: Vec<Linear> = signed.filter(|modulus| !modulus.is_zero()).collect();
        parts.extend(moduli.iter().map(PadFormula::positive));
        let conditions = PadFormula::And(parts).substitute(&fixed);
        let conditions = conditions.substitute(&|var| (var == free.var).then(|| rest.clone()));
        PadFormula::And(vec![conditions, PadFormula::gcd_divides(&moduli, &rest, fresh)])
    }
}
