//! The map checker.
