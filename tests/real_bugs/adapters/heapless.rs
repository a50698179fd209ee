struct Subject;

impl<K: Element, V: Element> Adapter<K, V> for Subject {
    type Map = subject::IndexMap<K, V, std::hash::BuildHasherDefault<AwkwardHasher>, 32>;
    const CAPABILITIES: &[Capability] =
        &[Capability::Entry, Capability::Retain, Capability::Clone, Capability::Eq, Capability::Panics];
    const CAPACITY: usize = 32;

    fn new(_: Awkward) -> Self::Map {
        Self::Map::default()
    }
    map_methods!(insert, get, get_mut, remove, len, iter, clear, entry(subject::index_map::Entry), retain, clone, eq);
}

fn checker() -> Checker {
    Checker::new::<Subject>()
}
