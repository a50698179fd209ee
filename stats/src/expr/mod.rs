//! Integer expressions, in formulas and in numeric options.
