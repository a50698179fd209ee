//! The division method.

use crate::family::Buckets;
use crate::family::arith::Divisor;

/// The division method: `k mod m`. Keys that differ by `m` always collide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Division {
    m: Divisor,
}

impl Division {
    /// The function for this number of buckets.
    pub const fn new(buckets: Buckets) -> Self {
        Self { m: Divisor::new(buckets) }
    }

    #[inline]
    fn bucket(&self, key: &u64) -> u64 {
        self.m.remainder((*key).into())
    }
}

family_of_one!(Division, u64);
