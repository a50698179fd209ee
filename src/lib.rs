//! Hash families with stated guarantees, hash tables, and a checker that tests any map against `BTreeMap`.
//!
//! ```
//! use hashaudit_core::{Map, PerfectMap};
//!
//! let mut stock = Map::new();
//! stock.insert("bolt", 40);
//! *stock.entry("nut").or_default() += 25;
//!
//! let fixed: PerfectMap<&str, u32> = stock.into_iter().collect();
//! assert_eq!((fixed.get("nut"), fixed.get("rivet")), (Some(&25), None));
//! ```
//!
//! | To | Use |
//! |---|---|
//! | replace `HashMap` with a fast map whose hash has a proven collision bound | [`Map`] |
//! | give that hash to `HashMap` or hashbrown | [`MapHash`] |
//! | look up keys that never change, in two probes at worst | [`PerfectMap`] |
//! | study chaining, open addressing, Robin Hood or cuckoo hashing | [`table`] |
//! | draw a function from Carter–Wegman, multiply-shift, tabulation and others | [`family`] |
//! | test a map of your own | `map_suite!` and the module `model` |
//!
//! None of the hashes is cryptographic: a bound holds for keys that were chosen without seeing the function at work.
//! To test a hash's claim, use the `hashaudit` crate or command.
//!
//! # Features
//!
//! `proptest`, `quickcheck` and `arbitrary` each add the map checker with that driver; `map_suite!` needs `proptest`.
//! None is on by default, and then the only dependency is `rand`.

pub mod family;
pub mod model;
pub mod table;

#[doc(inline)]
pub use table::PerfectMap;
#[doc(inline)]
pub use table::tuned::{Map, MapHash, MapHashFamily, MapHasher};
