//! The checker passes correct maps and catches broken ones.

mod correct;
