//! Arithmetic modulo a prime below 2^127.

use super::{Divisor, is_prime, ones, wide_mul};
use crate::family::error::in_range;
use crate::family::{Buckets, Coins, Domain, FamilyError};

/// A prime, with the fastest way to reduce by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Prime {
    value: u128,
    method: Method,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Mersenne61,
    Mersenne89,
    Mersenne127,
    /// Any other modulus below 2^64.
    Word(Divisor),
    /// Any other odd modulus, with `R = 2^128`.
    Montgomery {
        negated_inverse: u128,
        r_squared: u128,
    },
}

impl Prime {
    pub(crate) const MERSENNE_61: Self = Self { value: (1 << 61) - 1, method: Method::Mersenne61 };
    pub(crate) const MERSENNE_89: Self = Self { value: (1 << 89) - 1, method: Method::Mersenne89 };
    const MERSENNE_127: Self = Self { value: (1 << 127) - 1, method: Method::Mersenne127 };

    pub(crate) fn new(p: u128) -> Result<Self, FamilyError> {
        in_range("p", p, 2, Self::MERSENNE_127.value)?;
        match [Self::MERSENNE_61, Self::MERSENNE_89, Self::MERSENNE_127].into_iter().find(|known| known.value == p) {
            Some(known) => Ok(known),
            None if is_prime(p) => Ok(Self::candidate(p)),
            None => Err(FamilyError::NotPrime { p }),
        }
    }

    /// Arithmetic modulo `n` whether it is prime or not. Above 2^64 it must be odd.
    pub(super) fn candidate(n: u128) -> Self {
        let method = match Buckets::new(n) {
            Ok(word) => Method::Word(Divisor::new(word)),
            Err(_) => {
                // Newton's step doubles the number of correct bits, and an odd number is its own inverse modulo 8.
                let inverse = (0..6).fold(n, |x, _| x.wrapping_mul(2u128.wrapping_sub(n.wrapping_mul(x))));
                let r_squared = (0..256).fold(1, |power, _| reduce_once(power * 2, n));
                Method::Montgomery { negated_inverse: inverse.wrapping_neg(), r_squared }
            }
        };
        Self { value: n, method }
    }

    #[inline]
    pub(crate) const fn get(&self) -> u128 {
        self.value
    }

    /// The 64-bit keys below the prime.
    pub(crate) fn keys(&self) -> Domain {
        Domain::Ints { max: u64::try_from(self.value - 1).unwrap_or(u64::MAX) }
    }

    /// A uniform value in `1..p`.
    #[inline]
    pub(crate) fn draw_nonzero(&self, coins: &mut impl Coins) -> u128 {
        1 + coins.below(self.value - 1)
    }

    /// `(a·x + b) mod p`. `a` must be below `p`. Where `p` fits a word, so must `x`, and the sum must fit 128 bits;
    /// otherwise `x` and `b` must be below `p`.
    #[inline(always)]
    pub(crate) fn mul_add(&self, a: u128, x: u128, b: u128) -> u128 {
        match self.method {
            Method::Mersenne61 => {
                const P: u64 = Prime::MERSENNE_61.value as u64;
                let sum = word_product(a, x) + b;
                let folded = u128::from(sum as u64 & P) + (sum >> 61);
                let folded = (folded as u64 & P) + (folded >> 61) as u64;
                folded.checked_sub(P).unwrap_or(folded).into()
            }
            Method::Mersenne89 => mersenne_mul_add(89, a, x, b),
            _ => self.other_mul_add(a, x, b),
        }
    }

    /// Out of line, so that the loops of the default primes stay small.
    #[inline(never)]
    fn other_mul_add(&self, a: u128, x: u128, b: u128) -> u128 {
        let p = self.value;
        match self.method {
            Method::Word(divisor) => divisor.remainder(word_product(a, x) + b).into(),
            Method::Montgomery { negated_inverse, r_squared } => {
                let product_over_r = |a, x| {
                    let (high, low) = wide_mul(a, x);
                    reduce_once(high + wide_mul(low.wrapping_mul(negated_inverse), p).0 + u128::from(low != 0), p)
                };
                reduce_once(product_over_r(product_over_r(a, x), r_squared) + b, p)
            }
            _ => mersenne_mul_add(127, a, x, b),
        }
    }
}

#[inline(always)]
fn word_product(a: u128, x: u128) -> u128 {
    u128::from(a as u64) * u128::from(x as u64)
}

/// `x mod p` for `x < 2p`.
#[inline(always)]
fn reduce_once(x: u128, p: u128) -> u128 {
    x.checked_sub(p).unwrap_or(x)
}

/// Modulo `2^bits − 1`, the part of a number above `bits` bits counts as if it stood at the bottom.
#[inline(always)]
fn mersenne_mul_add(bits: u32, a: u128, x: u128, b: u128) -> u128 {
    let p = ones(bits);
    let (high, low) = wide_mul(a, x);
    let fold = |x: u128| (x & p) + (x >> bits);
    let product = fold(low) + (high << (128 - bits));
    // Only at 127 bits is there no room for `b` yet.
    reduce_once(fold(if bits == 127 { fold(product) } else { product } + b), p)
}
