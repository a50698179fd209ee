//! `Map` under the whole map checker, injected panics included, with each way of scanning a group.

use hashaudit_core::model::{Adapter, Checker, Driver, Plain, Tracked};
use hashaudit_core::table::Unmixed;
use hashaudit_core::table::tuned::PortableMap;
use hashaudit_core::{Map, checker_suite, map_suite};

// As a user would check it: a fresh function follows the awkward hasher at each rehash.
map_suite!(
    mixed,
    hashaudit_core::Map,
    [entry(hashaudit_core::table::Entry), retain, drain, reserve, shrink_to_fit, clone, eq, panics]
);

/// In each part of the suites below. `HASHAUDIT_CASES` raises it.
const CASES: u64 = 48;

// In these two the awkward hasher chooses the slots.
adapter!(Native, Map<K, V, Unmixed<Awkward>>, |hasher| Map::with_hasher(Unmixed(hasher)));
adapter!(Portable, PortableMap<K, V, Unmixed<Awkward>>, |hasher| PortableMap::with_hasher(Unmixed(hasher)));
adapter!(OwnHash, Map<K, V>, |_| Map::new());

/// Elements with and without `Drop`.
fn both<A: Adapter<Tracked, Tracked> + Adapter<Plain, Plain>>() -> Checker {
    Checker::with_elements::<A, Tracked, Tracked>().and_elements::<A, Plain, Plain>().cases(CASES)
}

checker_suite!(native, both::<Native>(), [proptest, quickcheck]);
checker_suite!(portable, both::<Portable>(), [proptest, quickcheck]);
checker_suite!(own_hash, Checker::with_elements::<OwnHash, Tracked, Tracked>().cases(CASES), [proptest]);

#[test]
fn the_cases_reach_growth_wrap_around_and_tombstone_reuse() {
    let summary = both::<Native>().run(Driver::Proptest).unwrap();
    for event in ["growth", "wrap-around", "tombstone reuse"] {
        assert!(summary.events(event) * 10 >= summary.cases(), "{} of {event}", summary.events(event));
    }
}
