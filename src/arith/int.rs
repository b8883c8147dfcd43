//! Unbounded integers that stay in a machine word while they fit.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

/// A Python integer.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// `Big` never holds a value that fits `Small`, so that equality is structural.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Arc<BigInt>),
}

impl Int {
    pub const ZERO: Int = Int::new(0);
    pub const ONE: Int = Int::new(1);

    pub const fn new(value: i64) -> Int {
        Int(Repr::Small(value))
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(value) => Some(value),
            Repr::Big(_) => None,
        }
    }

    pub fn to_big(&self) -> BigInt {
        match &self.0 {
            Repr::Small(value) => BigInt::from(*value),
            Repr::Big(value) => (**value).clone(),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1))
    }

    /// Whether this is 1 or -1.
    #[inline]
    pub fn is_unit(&self) -> bool {
        matches!(self.0, Repr::Small(1 | -1))
    }

    #[inline]
    pub fn signum(&self) -> i64 {
        match &self.0 {
            Repr::Small(value) => value.signum(),
            Repr::Big(value) if value.is_negative() => -1,
            Repr::Big(_) => 1,
        }
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        self.signum() > 0
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.signum() < 0
    }

    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The number of bits in the magnitude.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(value) => u64::from(64 - value.unsigned_abs().leading_zeros()),
            Repr::Big(value) => value.bits(),
        }
    }

    /// The number of whole 64-bit words in the magnitude, by which long numbers are priced.
    pub fn words(&self) -> usize {
        (self.bits() / 64) as usize
    }

    pub fn pow(&self, exponent: u32) -> Int {
        self.to_big().pow(exponent).into()
    }

    /// Python's `//`. The divisor must not be zero.
    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        let small = |a: i64, b: i64| (a != i64::MIN).then(|| Integer::div_floor(&a, &b));
        self.combine(divisor, small, |a, b| a.div_floor(&b))
    }

    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -(-self).div_floor(divisor)
    }

    /// Python's `%`. The divisor must not be zero.
    #[inline]
    pub fn mod_floor(&self, divisor: &Int) -> Int {
        let small = |a: i64, b: i64| (a != i64::MIN).then(|| a.mod_floor(&b));
        self.combine(divisor, small, |a, b| a.mod_floor(&b))
    }

    /// The member of this residue class that is nearest to zero, for a positive modulus.
    pub fn mod_nearest(&self, modulus: &Int) -> Int {
        let residue = self.mod_floor(modulus);
        if &residue + &residue > *modulus { residue - modulus } else { residue }
    }

    /// Whether `other` is a multiple of this. Zero divides only zero.
    pub fn divides(&self, other: &Int) -> bool {
        if self.is_zero() { other.is_zero() } else { other.mod_floor(self).is_zero() }
    }

    #[inline]
    pub fn gcd(&self, other: &Int) -> Int {
        let small = |a: i64, b: i64| i64::try_from(a.unsigned_abs().gcd(&b.unsigned_abs())).ok();
        self.combine(other, small, |a, b| a.gcd(&b))
    }

    pub fn lcm(&self, other: &Int) -> Int {
        if self.is_zero() { Int::ZERO } else { (self.div_floor(&self.gcd(other)) * other).abs() }
    }

    /// Bézout's identity: `(g, u, v)` with `u * self + v * other == g`, the non-negative gcd.
    pub fn bezout(&self, other: &Int) -> (Int, Int, Int) {
        let mut upper = (self.clone(), Int::ONE, Int::ZERO);
        let mut lower = (other.clone(), Int::ZERO, Int::ONE);
        while !lower.0.is_zero() {
            let q = upper.0.div_floor(&lower.0);
            let next = (upper.0 - &q * &lower.0, upper.1 - &q * &lower.1, upper.2 - &q * &lower.2);
            upper = std::mem::replace(&mut lower, next);
        }
        if upper.0.is_negative() { (-upper.0, -upper.1, -upper.2) } else { upper }
    }

    #[inline]
    fn combine(
        &self,
        other: &Int,
        small: impl FnOnce(i64, i64) -> Option<i64>,
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Int {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return Int::new(result);
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Int, big: fn(BigInt, BigInt) -> BigInt) -> Int {
        big(self.to_big(), other.to_big()).into()
    }
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl From<i64> for Int {
    fn from(value: i64) -> Int {
        Int::new(value)
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        value.to_i64().map_or_else(|| Int(Repr::Big(Arc::new(value))), Int::new)
    }
}

impl std::str::FromStr for Int {
    type Err = num_bigint::ParseBigIntError;

    fn from_str(digits: &str) -> Result<Int, Self::Err> {
        digits.parse::<BigInt>().map(Int::from)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
            (Repr::Big(_), Repr::Small(_)) => self.signum().cmp(&0),
            (Repr::Small(_), Repr::Big(_)) => 0.cmp(&other.signum()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(value) => value.fmt(out),
            Repr::Big(value) => value.fmt(out),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $checked:ident) => {
        operator!($name, $method, $checked, Int, Int);
        operator!($name, $method, $checked, Int, &Int);
        operator!($name, $method, $checked, &Int, Int);
        operator!($name, $method, $checked, &Int, &Int);
    };
    ($name:ident, $method:ident, $checked:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Int;

            #[inline]
            fn $method(self, other: $right) -> Int {
                self.combine(&other, i64::$checked, |a, b| a.$method(b))
            }
        }
    };
}

operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);

impl AddAssign<&Int> for Int {
    #[inline]
    fn add_assign(&mut self, other: &Int) {
        *self = &*self + other;
    }
}

impl SubAssign<&Int> for Int {
    #[inline]
    fn sub_assign(&mut self, other: &Int) {
        *self = &*self - other;
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_big_integers_around_the_word_size() {
        let edges = [i64::MIN, i64::MIN + 1, -7, -1, 0, 1, 6, i64::MAX].map(BigInt::from);
        let values: Vec<BigInt> = edges.iter().flat_map(|e| [e - 1, e.clone(), e + 1]).collect();
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (Int::from(a.clone()), Int::from(b.clone()));
            assert_eq!(&x + &y, (a + b).into());
            assert_eq!(&x - &y, (a - b).into());
            assert_eq!(&x * &y, (a * b).into());
            assert_eq!(x.cmp(&y), a.cmp(b));
            let (g, u, v) = x.bezout(&y);
            assert_eq!((&g, &g), (&x.gcd(&y), &(u * &x + v * &y)));
            if !y.is_zero() {
                assert_eq!(x.div_floor(&y), a.div_floor(b).into());
                assert_eq!(x.mod_floor(&y), a.mod_floor(b).into());
            }
        }
    }
}
