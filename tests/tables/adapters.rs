//! The tables as the map checker calls them.

use hashaudit_core::table::{
    ChainedMap, CuckooMap, DoubleHashMap, LinearMap, QuadraticMap, RobinHoodMap, SortedMap, Unmixed,
};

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
