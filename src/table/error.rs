//! What can go wrong with a table.

use crate::family::FamilyError;
use std::fmt;

/// Why a table cannot have the size that was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TryReserveError {
    /// The size is beyond what the table can address.
    CapacityOverflow,
    /// The allocator refused the memory.
    OutOfMemory,
    /// The hash family does not serve that many buckets.
    Family(FamilyError),
    /// The load limit leaves no room for an entry, or fills a table that needs an empty slot.
    UnusableLoad,
}

impl fmt::Display for TryReserveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CapacityOverflow => f.write_str("capacity overflow: the table cannot address that many entries"),
            Self::OutOfMemory => f.write_str("the allocator refused the memory for the table"),
            Self::Family(error) => write!(f, "the hash family cannot serve a table of that size: {error}"),
            Self::UnusableLoad => {
                f.write_str("the load limit must leave room for an entry and, except with chaining, be below 1")
            }
        }
    }
}

impl std::error::Error for TryReserveError {}

impl From<FamilyError> for TryReserveError {
    fn from(error: FamilyError) -> Self {
        Self::Family(error)
    }
}

/// Makes room in `vec` for `capacity` items in all.
pub(super) fn reserve_total<T>(vec: &mut Vec<T>, capacity: usize) -> Result<(), TryReserveError> {
    std::alloc::Layout::array::<T>(capacity).map_err(|_| TryReserveError::CapacityOverflow)?;
    vec.try_reserve_exact(capacity.saturating_sub(vec.len())).map_err(|_| TryReserveError::OutOfMemory)
}

/// `vec![value; len]`, but an error where that would abort.
pub(super) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>, TryReserveError> {
    let mut vec = Vec::new();
    reserve_total(&mut vec, len)?;
    vec.resize(len, value);
    Ok(vec)
}

/// A table disagrees with itself: it has a bug, or a key's `Hash`, `Eq` or `Ord` has changed or is inconsistent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BrokenInvariant(pub(crate) String);

impl fmt::Display for BrokenInvariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BrokenInvariant {}

/// Returns a [`BrokenInvariant`] with the formatted message unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $($message:tt)+) => {
        if !$holds {
            return Err($crate::table::BrokenInvariant(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;
