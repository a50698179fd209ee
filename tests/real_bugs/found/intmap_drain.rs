//! intmap 3.1.3: dropping a half-used `Drain` drops the rest of the current bucket, but leaves it in `len`.

fn main() {
    let mut map = subject::IntMap::<u64, ()>::new();
    map.insert(0, ());
    map.insert(1 << 32, ());
    map.drain().next();
    assert_eq!(map.len(), map.iter().count());
}
