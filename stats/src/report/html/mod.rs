//! The report as one self-contained page.

mod frame;

pub(crate) use frame::{escape, page};
