//! Why a family refuses a parameter or a key.

use super::Domain;
use std::fmt;

/// A parameter or key that lies outside what a family's proof covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FamilyError {
    /// The number of buckets is 0 or above 2^64.
    BucketsOutOfRange,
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
            Self::KeyOutsideDomain { domain } => write!(f, "the key is outside the domain, which is {domain}"),
        }
    }
}

impl std::error::Error for FamilyError {}
