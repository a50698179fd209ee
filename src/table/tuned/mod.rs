//! The tuned table.
