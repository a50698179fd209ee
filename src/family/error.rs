//! Why a family refuses a parameter or a key.

use super::{Buckets, Domain};
use std::fmt;

/// A parameter or key that lies outside what a family's proof covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FamilyError {
    /// The number of buckets is 0 or above 2^64.
    BucketsOutOfRange,
    /// The family takes bits as its output, so the number of buckets must be a power of two.
    BucketsNotPowerOfTwo {
        /// The number given.
        buckets: Buckets,
    },
    /// The family computes modulo the number of buckets, which must be prime.
    BucketsNotPrime {
        /// The number given.
        buckets: Buckets,
    },
    /// The family's constants cannot fill so many buckets.
    TooManyBuckets {
        /// The number given.
        buckets: Buckets,
        /// The largest number that would do.
        most: Buckets,
    },
    /// The modulus is composite.
    NotPrime {
        /// The number given.
        p: u128,
    },
    /// A constant or parameter is too small or too large.
    OutOfRange {
        /// Its name in the family's formula.
        name: &'static str,
        /// The number given.
        value: u128,
        /// The smallest that would do.
        min: u128,
        /// The largest that would do.
        max: u128,
    },
    /// The multiplier must be odd.
    EvenMultiplier,
    /// A list of coefficients, table entries or round functions has the wrong length.
    WrongCount {
        /// How many the family takes.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// The round family of a Feistel network does not take every key that is as wide as its output.
    RoundDomainTooSmall {
        /// The width of its output.
        bits: u32,
    },
    /// The key is not in the family's domain.
    KeyOutsideDomain {
        /// The keys that the family serves.
        domain: Domain,
    },
}

impl fmt::Display for FamilyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BucketsOutOfRange => f.write_str("the number of buckets must be from 1 to 2^64"),
            Self::BucketsNotPowerOfTwo { buckets } => {
                write!(f, "the number of buckets must be a power of two, not {buckets}")
            }
            Self::BucketsNotPrime { buckets } => write!(f, "the number of buckets must be prime, not {buckets}"),
            Self::TooManyBuckets { buckets, most } => {
                write!(f, "these constants serve {most} buckets at most, not {buckets}")
            }
            Self::NotPrime { p } => write!(f, "p must be prime, not {p}"),
            Self::OutOfRange { name, value, min, max } => write!(f, "{name} must be from {min} to {max}, not {value}"),
            Self::EvenMultiplier => f.write_str("the multiplier must be odd"),
            Self::WrongCount { expected, found } => write!(f, "the family takes {expected} parameters, not {found}"),
            Self::RoundDomainTooSmall { bits } => write!(f, "the round family must take every {bits}-bit key"),
            Self::KeyOutsideDomain { domain } => write!(f, "the key is outside the domain, which is {domain}"),
        }
    }
}

impl std::error::Error for FamilyError {}

/// Refuses a `value` outside `min..=max`.
pub(super) fn in_range(name: &'static str, value: impl Into<u128>, min: u128, max: u128) -> Result<(), FamilyError> {
    let value = value.into();
    if (min..=max).contains(&value) { Ok(()) } else { Err(FamilyError::OutOfRange { name, value, min, max }) }
}

/// Refuses a list of the wrong length.
pub(super) fn has_count<T>(list: &[T], expected: usize) -> Result<(), FamilyError> {
    if list.len() == expected { Ok(()) } else { Err(FamilyError::WrongCount { expected, found: list.len() }) }
}
