//! The adapter of any table of this crate, for the fuzz targets and the property tests.

/// Declares `$name`, the checker's adapter of `$map`, which `$new` makes from an awkward hasher. The map is generic
/// over `V`, and over `K` unless a key type is named.
macro_rules! adapter {
    ($name:ident, $map:ty, $new:expr) => {
        adapter!($name<K>, K, $map, $new);
    };
    ($name:ident $(<$generic:ident>)?, $key:ty, $map:ty, $new:expr) => {
        pub struct $name;

        const _: () = {
            use hashaudit_core::model::{Adapter, Awkward, Capability, Element};
            use hashaudit_core::{map_methods, table::Entry};

            impl<$($generic: Element,)? V: Element> Adapter<$key, V> for $name {
                type Map = $map;
                const CAPABILITIES: &[Capability] = Capability::ALL;

                fn new(hasher: Awkward) -> Self::Map {
                    $new(hasher)
                }

                map_methods!(<$key, V> insert, get, get_mut, remove, len, iter, clear, entry(Entry));
                map_methods!(<$key, V> retain, drain, reserve, shrink_to_fit, clone, eq);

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
    };
}
