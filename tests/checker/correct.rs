//! Published maps pass all that they promise.

use hashaudit_core::map_suite;

map_suite!(
    hashbrown,
    hashbrown::HashMap,
    [entry(hashbrown::hash_map::Entry), retain, drain, reserve, shrink_to_fit, clone, eq, panics]
);

// Without `panics`: the standard map of Rust 1.95 miscounts after a panic in a rehash in place.
map_suite!(std_map, std::collections::HashMap, [entry, retain, drain, reserve, shrink_to_fit, clone, eq]);

// Without `panics`: a panic in `retain` or `clone_from` leaves its indices and its entries out of step.
map_suite!(
    indexmap,
    indexmap::IndexMap,
    [entry(indexmap::map::Entry), retain, drain, reserve, shrink_to_fit, clone, eq]
);
