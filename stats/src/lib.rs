//! Audit a hash family's claim of universality or independence.

mod claim;
mod error;
mod expr;
mod key;
pub mod keyfile;
pub mod report;
pub mod subject;
pub mod tables;

pub use claim::Claim;
pub use error::{Error, ErrorKind};
pub use hashaudit_core::family;
pub use key::Key;
pub use report::{Report, Verdict};
pub use subject::Subject;
