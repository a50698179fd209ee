struct Subject;

impl<K: Element, V: Element> Adapter<K, V> for Subject {
    type Map = subject::SmallMap<16, K, V, Awkward>;
    const CAPABILITIES: &[Capability] = &[Capability::Clone];

    fn clear(map: &mut Self::Map) {
        *map = Self::Map::with_hasher(Awkward::Identity);
    }
    map_methods!(new, insert, get, get_mut, remove, len, iter, clone);
}

fn checker() -> Checker {
    Checker::new::<Subject>()
}
