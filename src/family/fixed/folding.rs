//! Folding of decimal digits.

use super::{MAX_DIGITS, digit_count};
use crate::family::arith::Divisor;
use crate::family::error::in_range;
use crate::family::{Buckets, FamilyError};

/// Folding: the sum of the key's decimal digits in groups, cut from the left. Swapping two groups changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Folding {
    digits: u32,
    m: Divisor,
}

impl Folding {
    /// The function with groups of 1 to 19 `digits`. The last group may be shorter.
    pub fn new(digits: u32, buckets: Buckets) -> Result<Self, FamilyError> {
        in_range("digits", digits, 1, MAX_DIGITS)?;
        Ok(Self { digits, m: Divisor::new(buckets) })
    }

    fn bucket(&self, &key: &u64) -> u64 {
        let (group, short_group) = (10u64.pow(self.digits), 10u64.pow(digit_count(key.into()) % self.digits));
        let (mut rest, mut sum) = (key / short_group, key % short_group);
        while rest != 0 {
            (rest, sum) = (rest / group, sum + rest % group);
        }
        self.m.remainder(sum.into())
    }
}

family_of_one!(Folding, u64);
