//! The mid-square method.

use super::{MAX_DIGITS, digit_count};
use crate::family::arith::Divisor;
use crate::family::error::in_range;
use crate::family::{Buckets, FamilyError};

/// Mid-square: the middle decimal digits of `k²`. Where they cannot be centred, one more is dropped on the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MidSquare {
    digits: u32,
    m: Divisor,
}

impl MidSquare {
    /// The function that keeps 1 to 19 `digits`.
    pub fn new(digits: u32, buckets: Buckets) -> Result<Self, FamilyError> {
        in_range("digits", digits, 1, MAX_DIGITS)?;
        Ok(Self { digits, m: Divisor::new(buckets) })
    }

    fn bucket(&self, key: &u64) -> u64 {
        let square = u128::from(*key).pow(2);
        let dropped = digit_count(square).saturating_sub(self.digits) / 2;
        self.m.remainder(square / 10u128.pow(dropped) % 10u128.pow(self.digits))
    }
}

family_of_one!(MidSquare, u64);
