//! One key's place in a table, found once and then used.

use crate::table::engine::Insert;
use std::fmt::{self, Debug};
use std::marker::PhantomData;

/// A key's place in a table, from [`Table::entry`](super::Table::entry).
pub enum Entry<'a, K, V, E: Insert> {
    /// The key is in the table.
    Occupied(OccupiedEntry<'a, K, V, E>),
    /// It is not.
    Vacant(VacantEntry<'a, K, V, E>),
}

/// The place of a key that is in the table.
pub struct OccupiedEntry<'a, K, V, E> {
    engine: &'a mut E,
    slot: usize,
    entry: PhantomData<&'a mut (K, V)>,
}

/// The place of a key that is not in the table.
pub struct VacantEntry<'a, K, V, E: Insert> {
    engine: &'a mut E,
    vacancy: E::Vacancy,
    key: K,
    entry: PhantomData<&'a mut (K, V)>,
}

impl<'a, K, V, E: Insert<Key = K, Value = V>> Entry<'a, K, V, E> {
    #[inline]
    pub(super) fn new(engine: &'a mut E, key: K) -> Self {
        match engine.locate(&key) {
            Ok(slot) => Self::Occupied(OccupiedEntry { engine, slot, entry: PhantomData }),
            Err(vacancy) => Self::Vacant(VacantEntry { engine, vacancy, key, entry: PhantomData }),
        }
    }

    /// The stored key, or the one that would be stored.
    pub fn key(&self) -> &K {
        match self {
            Self::Occupied(entry) => entry.key(),
            Self::Vacant(entry) => entry.key(),
        }
    }

    /// The value, which is `default` if there was none.
    #[inline]
    pub fn or_insert(self, default: V) -> &'a mut V {
        self.or_insert_with_key(|_| default)
    }

    /// The value, which `default` makes if there was none.
    #[inline]
    pub fn or_insert_with(self, default: impl FnOnce() -> V) -> &'a mut V {
        self.or_insert_with_key(|_| default())
    }

    /// The value, which `default` makes from the key if there was none.
    #[inline]
    pub fn or_insert_with_key(self, default: impl FnOnce(&K) -> V) -> &'a mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => {
                let value = default(entry.key());
                entry.insert(value)
            }
        }
    }

    /// The value, which is `V::default()` if there was none.
    #[inline]
    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// Changes the value if there is one.
    #[inline]
    pub fn and_modify(mut self, change: impl FnOnce(&mut V)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            change(entry.get_mut());
        }
        self
    }

    /// Sets the value, whether or not there was one.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V, E> {
        match self {
            Self::Occupied(mut entry) => {
                entry.insert(value);
                entry
            }
            Self::Vacant(entry) => entry.insert_entry(value),
        }
    }
}

impl<'a, K, V, E: Insert<Key = K, Value = V>> OccupiedEntry<'a, K, V, E> {
    /// The stored key.
    #[inline]
    pub fn key(&self) -> &K {
        &self.engine.at(self.slot).0
    }

    /// The value.
    #[inline]
    pub fn get(&self) -> &V {
        &self.engine.at(self.slot).1
    }

    /// The value, to change.
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        &mut self.engine.at_mut(self.slot).1
    }

    /// The value, to change for as long as the table is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'a mut V {
        &mut self.engine.at_mut(self.slot).1
    }

    /// Sets the value and returns the old one.
    #[inline]
    pub fn insert(&mut self, value: V) -> V {
        std::mem::replace(self.get_mut(), value)
    }

    /// Removes the entry and returns its value.
    #[inline]
    pub fn remove(self) -> V {
        let (key, value) = self.remove_entry();
        drop(key);
        value
    }

    /// Removes the entry and returns it.
    #[inline]
    pub fn remove_entry(self) -> (K, V) {
        self.engine.remove_at(self.slot)
    }
}

impl<'a, K, V, E: Insert<Key = K, Value = V>> VacantEntry<'a, K, V, E> {
    /// The key that would be stored.
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Takes the key back and leaves the table as it is.
    pub fn into_key(self) -> K {
        self.key
    }

    /// Adds the entry and returns its value.
    #[inline]
    pub fn insert(self, value: V) -> &'a mut V {
        self.insert_entry(value).into_mut()
    }

    /// Adds the entry and returns its place.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V, E> {
        let slot = self.engine.occupy(self.vacancy, self.key, value);
        OccupiedEntry { engine: self.engine, slot, entry: PhantomData }
    }
}

impl<K: Debug, V: Debug, E: Insert<Key = K, Value = V>> Debug for Entry<'_, K, V, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => f.debug_tuple("Entry").field(entry).finish(),
            Self::Vacant(entry) => f.debug_tuple("Entry").field(entry).finish(),
        }
    }
}

impl<K: Debug, V: Debug, E: Insert<Key = K, Value = V>> Debug for OccupiedEntry<'_, K, V, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OccupiedEntry").field("key", self.key()).field("value", self.get()).finish()
    }
}

impl<K: Debug, V, E: Insert<Key = K, Value = V>> Debug for VacantEntry<'_, K, V, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(self.key()).finish()
    }
}
