//! The tuned table and its hash.

mod hash;
