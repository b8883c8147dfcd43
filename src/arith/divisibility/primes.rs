//! Factors numbers within a budget. Every prime is proved, none is only probable.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_prime::factor::pollard_rho;
use num_prime::nt_funcs::factorize64;
use num_traits::{One, ToPrimitive};

use super::cost;
use crate::arith::{Budget, Budgeted, Int};

/// Factors below this are found by trial division.
const TRIAL_LIMIT: i64 = 256;
/// The first try of Pollard's rho method has so many rounds, and each further one twice as many.
const FIRST_RHO_ROUNDS: usize = 256;

/// The primes of a number that is not zero, each with its exponent.
pub fn factors(number: &Int, budget: &Budget) -> Budgeted<BTreeMap<Int, usize>> {
    let mut found = BTreeMap::new();
    let mut pending = vec![number.to_big().magnitude().clone()];
    while let Some(number) = pending.pop() {
        if let Some(word) = number.to_u64() {
            // Pollard's method takes about the fourth root of the number.
            budget.spend(8 << (number.bits() / 4))?;
            for (prime, exponent) in factorize64(word) {
                *found.entry(to_int(&prime.into())).or_default() += exponent;
            }
        } else if let Some(part) = split(&number, budget)? {
            pending.extend([&number / &part, part]);
        } else {
            *found.entry(to_int(&number)).or_default() += 1;
        }
    }
    Ok(found)
}

/// One prime of a number above 1, and a small one if there is any.
pub fn some_factor(number: &Int, budget: &Budget) -> Budgeted<Int> {
    match small_factor(number, budget)? {
        Some(prime) => Ok(prime),
        None => Ok(factors(number, budget)?.into_keys().next().expect("the number is above 1")),
    }
}

/// The positive divisors of a number that is not zero, in order.
pub fn divisors(number: &Int, budget: &Budget) -> Budgeted<Vec<Int>> {
    let mut divisors = vec![Int::ONE];
    for (prime, exponent) in factors(number, budget)? {
        let known = divisors.len();
        budget.spend((4 * known * exponent).saturating_mul(cost::of_number(number)))?;
        for index in 0..known * exponent {
            divisors.push(&divisors[index] * &prime);
        }
    }
    divisors.sort();
    Ok(divisors)
}

fn small_factor(number: &Int, budget: &Budget) -> Budgeted<Option<Int>> {
    for candidate in (2..TRIAL_LIMIT).map(Int::new) {
        budget.spend(1 + number.bits() as usize / 32)?;
        if candidate.divides(number) {
            return Ok(Some(candidate));
        }
    }
    Ok(None)
}

/// A proper factor of a number beyond a word, or `None` if it is prime.
fn split(number: &BigUint, budget: &Budget) -> Budgeted<Option<BigUint>> {
    if let Some(prime) = small_factor(&to_int(number), budget)? {
        return Ok(Some(prime.to_big().magnitude().clone()));
    }
    if is_prime(number, budget)? {
        return Ok(None);
    }
    let (mut offset, mut rounds) = (1u32, FIRST_RHO_ROUNDS);
    loop {
        budget.spend(rounds.saturating_mul(cost::of_number(&to_int(number))))?;
        if let (Some(part), _) = pollard_rho(number, 2u32.into(), offset.into(), rounds) {
            return Ok(Some(part));
        }
        (offset, rounds) = (offset + 1, rounds * 2);
    }
}

/// Lucas's test: an odd `n` is prime if the orders of some numbers modulo `n` make up `n - 1`.
fn is_prime(number: &BigUint, budget: &Budget) -> Budgeted<bool> {
    let order = number - 1u32;
    let power = |base: u64, exponent: &BigUint| {
        budget
            .spend((number.bits() as usize).saturating_mul(cost::of_number(&to_int(number))) / 4)?;
        Ok(BigUint::from(base).modpow(exponent, number))
    };
    // Miller and Rabin's test, which shows up a composite number for most bases.
    let shows_composite = |base: u64| {
        let twos = order.trailing_zeros().unwrap_or(0);
        let first = power(base, &(&order >> twos))?;
        let squares = std::iter::successors(Some(first.clone()), |x| Some(x * x % number));
        Ok(!first.is_one() && squares.take(twos as usize).all(|square| square != order))
    };
    if shows_composite(2)? {
        return Ok(false);
    }
    for prime in factors(&to_int(&order), budget)?.into_keys() {
        let cofactor = &order / prime.to_big().magnitude();
        for base in 2.. {
            if shows_composite(base)? {
                return Ok(false);
            } else if !power(base, &cofactor)?.is_one() {
                break;
            }
        }
    }
    Ok(true)
}

fn to_int(number: &BigUint) -> Int {
    num_bigint::BigInt::from(number.clone()).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Spent;

    fn mersenne(exponent: u32) -> Int {
        Int::new(2).pow(exponent) - Int::ONE
    }

    #[test]
    fn factors_beyond_a_word() {
        let number = mersenne(89) * Int::new(1_000_003) * Int::new(12);
        let found = factors(&number, &Budget::new(5_000_000)).unwrap();
        let expected = [(2.into(), 2), (3.into(), 1), (1_000_003.into(), 1), (mersenne(89), 1)];
        assert_eq!(found, expected.into());
    }

    #[test]
    fn is_not_fooled_by_a_strong_pseudoprime() {
        let found = factors(&mersenne(67), &Budget::new(20_000_000)).unwrap();
        assert_eq!(found, [(193_707_721.into(), 1), (761_838_257_287.into(), 1)].into());
    }

    #[test]
    fn gives_up_on_a_hard_product() {
        assert_eq!(factors(&(mersenne(89) * mersenne(107)), &Budget::new(100_000)), Err(Spent));
    }

    #[test]
    fn lists_divisors_in_order() {
        let found = divisors(&Int::new(-36), &Budget::new(1000)).unwrap();
        assert_eq!(found, [1, 2, 3, 4, 6, 9, 12, 18, 36].map(Int::new));
    }
}
