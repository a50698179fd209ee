struct Subject;

// Integer keys, since this version hashes through a trait of its own.
impl<V: Element> Adapter<u64, V> for Subject {
    type Map = subject::FnvIndexMap<u64, V, 32>;
    const CAPABILITIES: &[Capability] = &[Capability::Entry, Capability::Clone];
    const CAPACITY: usize = 32;

    fn new(_: Awkward) -> Self::Map {
        Self::Map::new()
    }
    map_methods!(<u64, V> insert, get, get_mut, remove, len, iter, clear, entry(subject::Entry), clone);
}

fn checker() -> Checker {
    Checker::integer_keys::<Subject>()
}
