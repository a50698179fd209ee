//! Hash tables.

pub mod tuned;
