//! Formulas as subjects.
