//! Hash families with stated guarantees, hash tables, and a checker that tests any map against `BTreeMap`.

pub mod family;
pub mod model;
pub mod table;

pub use table::PerfectMap;
pub use table::tuned::*;
