//! Subjects in other languages.
