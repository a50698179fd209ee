struct Subject;

impl<K: Element, V: Element> Adapter<K, V> for Subject {
    type Map = subject::Map<K, V, 16>;
    const CAPACITY: usize = 16;
    const KEEPS_KEY: bool = false;

    fn new(_: Awkward) -> Self::Map {
        Self::Map::new()
    }
    fn insert(map: &mut Self::Map, key: K, value: V) -> Option<V> {
        let old = map.get(&key).cloned();
        map.insert(key, value);
        old
    }
    fn remove(map: &mut Self::Map, key: &K) -> Option<V> {
        map.remove_entry(key).map(|(_, value)| value)
    }
    map_methods!(get, get_mut, len, iter, clear);
}

fn checker() -> Checker {
    Checker::new::<Subject>()
}
