//! Built-in subjects.
