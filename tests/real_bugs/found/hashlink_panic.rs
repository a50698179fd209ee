//! hashlink 0.12.3: `insert` links its node before the table grows. If `Hash` panics in that growth, the list keeps
//! a node that the table lacks.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local!(static POISONED: Cell<Option<u32>> = const { Cell::new(None) });

#[derive(PartialEq, Eq)]
struct Key(u32);

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        if POISONED.get() == Some(self.0) {
            panic!("poisoned");
        }
        self.0.hash(state);
    }
}

fn main() {
    let mut map: subject::LinkedHashMap<Key, ()> = subject::LinkedHashMap::new();
    for key in 0..3 {
        map.insert(Key(key), ());
    }
    POISONED.set(Some(0));
    catch_unwind(AssertUnwindSafe(|| map.insert(Key(3), ()))).unwrap_err();
    POISONED.set(None);
    map.insert(Key(4), ());
    assert!(map.keys().all(|key| map.contains_key(key)));
}
