//! The tables as the map checker calls them.

use hashaudit_core::map_methods;
use hashaudit_core::model::{Adapter, Awkward, Capability, Element};
use hashaudit_core::table::{
    ChainedMap, CuckooMap, DoubleHashMap, Entry, LinearMap, QuadraticMap, RobinHoodMap, SortedMap, Unmixed,
};

macro_rules! adapter {
    ($name:ident, $map:ty, $new:expr) => {
        pub struct $name;

        impl<K: Element, V: Element> Adapter<K, V> for $name {
            type Map = $map;
            const CAPABILITIES: &[Capability] = Capability::ALL;

            fn new(hasher: Awkward) -> Self::Map {
                $new(hasher)
            }

            map_methods!(insert, get, get_mut, remove, len, iter, clear);
            map_methods!(entry(Entry), retain, drain, reserve, shrink_to_fit, clone, eq);

            fn check(map: &Self::Map) -> Result<(), String> {
                map.check_invariants().map_err(|broken| broken.to_string())
            }

            fn events(map: &Self::Map) -> Vec<(&'static str, u64)> {
                let events = map.events();
                vec![
                    ("growth", events.growths),
                    ("wrap-around", events.wraparounds),
                    ("tombstone reuse", events.tombstone_reuses),
                    ("purge", events.purges),
                    ("redraw", events.redraws),
                ]
            }
        }
    };
}

// In these the awkward hasher chooses the slots.
adapter!(Chained, ChainedMap<K, V, Unmixed<Awkward>>, |hasher| ChainedMap::with_hasher(Unmixed(hasher)));
adapter!(Linear, LinearMap<K, V, Unmixed<Awkward>>, |hasher| LinearMap::with_hasher(Unmixed(hasher)));
adapter!(Quadratic, QuadraticMap<K, V, Unmixed<Awkward>>, |hasher| QuadraticMap::with_hasher(Unmixed(hasher)));
adapter!(Double, DoubleHashMap<K, V, Unmixed<Awkward>>, |hasher| DoubleHashMap::with_hasher(Unmixed(hasher)));
adapter!(RobinHood, RobinHoodMap<K, V, Unmixed<Awkward>>, |hasher| RobinHoodMap::with_hasher(Unmixed(hasher)));
adapter!(Cuckoo, CuckooMap<K, V, Unmixed<Awkward>>, |hasher| CuckooMap::with_hasher(Unmixed(hasher)));

// Here it is followed by functions that are drawn anew at each rehash, so that a redraw can succeed.
adapter!(MixedCuckoo, CuckooMap<K, V, Awkward>, CuckooMap::with_hasher);

adapter!(Sorted, SortedMap<K, V>, |_| SortedMap::new());
