//! Why a perfect table cannot be built.

use crate::family::FamilyError;
use std::fmt;

/// Why a perfect table cannot be built from these keys with this hashing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuildError {
    /// Two unequal keys have the same hash, so no function after it can part them.
    SameHash,
    /// Every function that was drawn put too many keys together.
    #[non_exhaustive]
    NoFunction {
        /// How many were tried.
        draws: u32,
    },
    /// The table would be too large.
    #[non_exhaustive]
    TooManyKeys {
        /// The most that this kind of table takes.
        limit: usize,
    },
    /// The hash family does not serve a size that the table needs.
    Family(FamilyError),
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SameHash => f.write_str(
                "two unequal keys have the same hash: the hasher is constant or too narrow, \
                 or the keys' `Hash` leaves out something that their `Eq` compares",
            ),
            Self::NoFunction { draws } => {
                write!(f, "keys collide under each of {draws} functions drawn: the family is not universal on them")
            }
            Self::TooManyKeys { limit } => write!(f, "this kind of table takes {limit} keys at most"),
            Self::Family(error) => write!(f, "the hash family cannot serve a size that the table needs: {error}"),
        }
    }
}

impl std::error::Error for BuildError {}

impl From<FamilyError> for BuildError {
    fn from(error: FamilyError) -> Self {
        Self::Family(error)
    }
}
