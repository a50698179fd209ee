//! The tuned table and its hash.

mod hash;

pub use hash::{MapHash, MapHashFamily, MapHasher};
