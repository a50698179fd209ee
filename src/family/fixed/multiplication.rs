//! The multiplication method.

use crate::family::arith::{Divisor, ones};
use crate::family::error::in_range;
use crate::family::{Buckets, FamilyError};

/// The multiplication method: `⌊m·frac(k·A)⌋`, for a fixed fraction `A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Multiplication {
    /// `A·2^64`.
    fraction: u64,
    m: Divisor,
}

impl Multiplication {
    /// The first 64 binary places of `(√5 − 1)/2`, the fraction that spreads consecutive keys most evenly.
    pub const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

    /// Fibonacci hashing, with [`GOLDEN`](Self::GOLDEN) as `A`.
    pub const fn new(buckets: Buckets) -> Self {
        Self { fraction: Self::GOLDEN, m: Divisor::new(buckets) }
    }

    /// The function with `A = a/2^w`, for `w` from 1 to 64 and `0 < A < 1`.
    pub fn with_fraction(a: u64, w: u32, buckets: Buckets) -> Result<Self, FamilyError> {
        in_range("w", w, 1, 64)?;
        in_range("a", a, 1, ones(w))?;
        Ok(Self { fraction: a << (64 - w), m: Divisor::new(buckets) })
    }

    #[inline]
    fn bucket(&self, key: &u64) -> u64 {
        ((u128::from(self.fraction.wrapping_mul(*key)) * self.m.buckets().get()) >> 64) as u64
    }
}

family_of_one!(Multiplication, u64);
