//! The tuned table and its hash.

#[macro_use]
#[path = "../../fuzz/bodies/adapter.rs"]
mod adapter;
mod hash;
mod map;
mod suite;
mod types;
