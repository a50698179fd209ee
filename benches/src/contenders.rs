//! The tables, behind the few operations that are timed.

use ptr_hash::hash::{KeyHasher, StrongerIntHash, Xxh3_128};
use ptr_hash::{FastPtrHash, PtrHashParams};
use std::hash::Hash;

pub type Map<K> = hashaudit_core::Map<K, u64>;
pub type Perfect<K> = hashaudit_core::PerfectMap<K, u64>;
pub type Hashbrown<K> = hashbrown::HashMap<K, u64, foldhash::fast::RandomState>;
pub type Std<K> = std::collections::HashMap<K, u64>;

pub trait Key: Copy + Default + Eq + Hash + Send + Sync + 'static {
    /// The hash that ptr_hash offers for such keys when they may be regular, without needing AES instructions.
    type ForPtrHash: KeyHasher<Self>;
}

impl Key for u64 {
    type ForPtrHash = StrongerIntHash;
}

impl Key for &'static str {
    type ForPtrHash = Xxh3_128;
}

pub trait Table<K>: 'static {
    const NAME: &'static str;

    /// A table that maps each key to 1. A dynamic one starts empty and grows.
    fn build(keys: &[K]) -> Self;

    fn get(&self, key: &K) -> Option<&u64>;
}

pub trait Dynamic<K>: Table<K> + Default {
    /// Inserts keys that are not in the table.
    fn add(&mut self, keys: &[K]);

    /// Removes one key and inserts another. Returns the removed value.
    fn replace(&mut self, old: &K, new: K) -> Option<u64>;
}

macro_rules! dynamic {
    ($($table:ident $name:literal),*) => {$(
        impl<K: Key> Table<K> for $table<K> {
            const NAME: &'static str = $name;

            fn build(keys: &[K]) -> Self {
                let mut table = Self::default();
                table.add(keys);
                table
            }

            #[inline(always)]
            fn get(&self, key: &K) -> Option<&u64> {
                self.get(key)
            }
        }

        impl<K: Key> Dynamic<K> for $table<K> {
            #[inline(never)]
            fn add(&mut self, keys: &[K]) {
                let before = self.len();
                for &key in keys {
                    self.insert(key, 1);
                }
                assert_eq!(self.len(), before + keys.len());
            }

            #[inline(always)]
            fn replace(&mut self, old: &K, new: K) -> Option<u64> {
                let removed = self.remove(old);
                self.insert(new, 1);
                removed
            }
        }
    )*};
}

dynamic!(Map "Map", Hashbrown "hashbrown", Std "std");

impl<K: Key> Table<K> for Perfect<K> {
    const NAME: &'static str = "PerfectMap";

    fn build(keys: &[K]) -> Self {
        keys.iter().map(|&key| (key, 1)).collect()
    }

    #[inline(always)]
    fn get(&self, key: &K) -> Option<&u64> {
        self.get(key)
    }
}

/// ptr_hash's fastest variant, made into a map by storing each key beside its value.
pub struct PtrHash<K: Key> {
    index: FastPtrHash<K::ForPtrHash, K>,
    entries: Vec<(K, u64)>,
}

impl<K: Key> Table<K> for PtrHash<K> {
    const NAME: &'static str = "ptr_hash";

    fn build(keys: &[K]) -> Self {
        let index = FastPtrHash::new(keys, PtrHashParams::default());
        // A spare slot holds a key that belongs elsewhere, so no lookup can match it.
        let mut entries = vec![(keys[0], 1); index.max_index()];
        for &key in keys {
            entries[index.index(&key)] = (key, 1);
        }
        Self { index, entries }
    }

    #[inline(always)]
    fn get(&self, key: &K) -> Option<&u64> {
        let (stored, value) = &self.entries[self.index.index(key)];
        (stored == key).then_some(value)
    }
}
