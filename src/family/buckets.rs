//! The size of a hash function's range.

use super::FamilyError;
use super::arith::is_prime;
use std::fmt;

/// A number of buckets, from 1 to 2^64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Buckets {
    last: u64,
}

impl Buckets {
    /// 2^64 buckets: every `u64` is one.
    pub const MAX: Self = Self { last: u64::MAX };

    /// `count` buckets.
    pub const fn new(count: u128) -> Result<Self, FamilyError> {
        if count == 0 || count > 1 << 64 {
            return Err(FamilyError::BucketsOutOfRange);
        }
        Ok(Self { last: (count - 1) as u64 })
    }

    /// 2^`bits` buckets.
    pub const fn from_bits(bits: u32) -> Result<Self, FamilyError> {
        if bits > 64 { Err(FamilyError::BucketsOutOfRange) } else { Self::new(1 << bits) }
    }

    /// The number of buckets.
    #[inline]
    pub const fn get(self) -> u128 {
        self.last as u128 + 1
    }

    /// log₂ of the number of buckets, if that is a power of two.
    #[inline]
    pub const fn bits(self) -> Option<u32> {
        if self.get().is_power_of_two() { Some(self.get().trailing_zeros()) } else { None }
    }

    /// The highest bucket.
    #[inline]
    pub(super) const fn last(self) -> u64 {
        self.last
    }

    /// Like [`bits`](Self::bits), for a family that needs a power of two.
    pub(super) fn whole_bits(self) -> Result<u32, FamilyError> {
        self.bits().ok_or(FamilyError::BucketsNotPowerOfTwo { buckets: self })
    }

    /// Refuses more buckets than a family has `outputs`.
    pub(super) fn at_most(self, outputs: u128) -> Result<Self, FamilyError> {
        if self.get() <= outputs {
            Ok(self)
        } else {
            Err(FamilyError::TooManyBuckets { buckets: self, most: Self::new(outputs)? })
        }
    }
}

impl fmt::Display for Buckets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}

/// The numbers of buckets that a construction can serve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sizes {
    /// Any number.
    Any,
    /// Powers of two.
    PowersOfTwo,
    /// Primes.
    Primes,
}

impl Sizes {
    /// The smallest size of this kind that is `count` or more, or `None` if that is above 2^64.
    pub fn at_least(self, count: u128) -> Option<Buckets> {
        let size = match self {
            Self::Any => count.max(1),
            Self::PowersOfTwo => count.checked_next_power_of_two()?,
            Self::Primes => (count..=Buckets::MAX.get()).find(|&n| is_prime(n))?,
        };
        Buckets::new(size).ok()
    }
}
