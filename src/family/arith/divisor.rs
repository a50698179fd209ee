//! Division by a number that is fixed in advance, through its reciprocal (Barrett's method).

use super::wide_mul;
use crate::family::Buckets;
use std::hint::select_unpredictable;

/// A divisor from 1 to 2^64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Divisor {
    value: Buckets,
    /// At most 1 below `2^128 / value`, so a quotient estimated with it is at most 1 too small.
    reciprocal: u128,
}

impl Divisor {
    pub(crate) const fn new(value: Buckets) -> Self {
        Self { value, reciprocal: u128::MAX / value.get() }
    }

    #[inline]
    pub(crate) const fn buckets(&self) -> Buckets {
        self.value
    }

    /// `x` modulo the divisor.
    #[inline(always)]
    pub(crate) fn remainder(&self, x: u128) -> u64 {
        let last = self.value.last();
        if last & last.wrapping_add(1) == 0 {
            return x as u64 & last;
        }
        let divisor = self.value.get();
        let rest = x - wide_mul(x, self.reciprocal).0 * divisor;
        rest.checked_sub(divisor).unwrap_or(rest) as u64
    }

    /// The quotient and remainder of a word. The divisor must be below 2^64.
    #[inline(always)]
    pub(crate) fn divide(&self, x: u64) -> (u64, u64) {
        let divisor = self.value.get() as u64;
        let quotient = ((u128::from(x) * (self.reciprocal >> 64)) >> 64) as u64;
        let rest = x - quotient * divisor;
        let short = rest >= divisor;
        (quotient + u64::from(short), select_unpredictable(short, rest.wrapping_sub(divisor), rest))
    }
}
