//! Java's string hash.

use crate::family::Buckets;
use crate::family::arith::Divisor;

/// Java's `String.hashCode`: the characters as digits in base 31, the first highest, modulo 2^32.
///
/// Each byte is one character, as in Latin-1, and the value is unsigned. `"Aa"` and `"BB"` collide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JavaString {
    m: Divisor,
}

impl JavaString {
    /// The function for this number of buckets. 2^32 of them give the whole hash code.
    pub const fn new(buckets: Buckets) -> Self {
        Self { m: Divisor::new(buckets) }
    }

    #[inline]
    fn bucket(&self, key: &[u8]) -> u64 {
        let code = key.iter().fold(0u32, |code, &byte| code.wrapping_mul(31).wrapping_add(byte.into()));
        self.m.remainder(code.into())
    }
}

family_of_one!(JavaString, [u8]);
