//! The engine of the textbook hash tables: entries in a vector, and an [`Index`] of their positions.
//!
//! Hashing, growth and redrawing are here, once; the kinds of table differ in the index alone. An index never runs a
//! key's code, and a rehash builds the new one aside, so a panic cannot leave either half changed.

mod chaining;
mod cuckoo;
mod index;
mod open;
mod probe;
mod rehash;
mod robin_hood;

pub use chaining::ChainedMap;
pub use cuckoo::CuckooMap;
pub use open::{DoubleHashMap, LinearMap, QuadraticMap};
pub use robin_hood::RobinHoodMap;

use super::engine::{Edit, Find, Insert, Inspect, Remove, Standard, Store, WithHasher, store_in_vec};
use super::error::ensure;
use super::{BrokenInvariant, Events, Hashing, TryReserveError};
use index::{Id, Index, Places, Search};
use rehash::Functions;
use std::borrow::Borrow;
use std::hash::{Hash, RandomState};

#[derive(Clone)]
pub struct Dense<K, V, S: Hashing, I> {
    entries: Vec<(K, V)>,
    /// The places of each entry under `functions`.
    places: Vec<Places>,
    index: I,
    hashing: S,
    /// `None` while there are no slots.
    functions: Option<Functions<S::Function>>,
    /// The number of functions drawn so far.
    draws: u64,
    max_load: f64,
    /// The most entries and tombstones that the slots may hold.
    limit: usize,
    /// The most stashed entries that do not call for new functions.
    tolerated: usize,
    events: Events,
}

impl<K, V, S: Hashing, I: Index> Dense<K, V, S, I> {
    fn places_of<Q: Hash + ?Sized>(&self, key: &Q) -> Option<Places> {
        Some(self.functions.as_ref()?.places(&self.hashing, key))
    }

    fn search_at<Q: Eq + ?Sized>(&self, places: Option<Places>, key: &Q) -> Search
    where
        K: Borrow<Q>,
    {
        let is_match = |id: Id| self.entries[id as usize].0.borrow() == key;
        places.map(|places| self.index.search(places, &self.places, is_match)).unwrap_or_default()
    }

    fn slot_of<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        Some(self.search_at(self.places_of(key), key).found? as usize)
    }
}

impl<K, V, S: Hashing, I: Index> WithHasher for Dense<K, V, S, I> {
    type Hasher = S;

    fn with_hasher(hashing: S) -> Self {
        Self {
            entries: Vec::new(),
            places: Vec::new(),
            index: I::default(),
            hashing,
            functions: None,
            draws: 0,
            max_load: I::MAX_LOAD,
            limit: 0,
            tolerated: 0,
            events: Events::default(),
        }
    }

    fn hasher(&self) -> &S {
        &self.hashing
    }
}

impl<K, V, S: Hashing + Default, I: Index> Default for Dense<K, V, S, I> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

impl<K, V, I: Index> Standard for Dense<K, V, RandomState, I> {}

impl<K, V, S: Hashing, I> Store for Dense<K, V, S, I> {
    store_in_vec!();
}

impl<K: Borrow<Q>, V, S: Hashing, I: Index, Q: Hash + Eq + ?Sized> Find<Q> for Dense<K, V, S, I> {
    fn find(&self, key: &Q) -> Option<&(K, V)> {
        Some(self.at(self.slot_of(key)?))
    }

    fn find_mut(&mut self, key: &Q) -> Option<&mut (K, V)> {
        Some(self.at_mut(self.slot_of(key)?))
    }

    fn probes(&self, key: &Q) -> usize {
        self.search_at(self.places_of(key), key).probes
    }
}

impl<K: Borrow<Q>, V, S: Hashing, I: Index, Q: Hash + Eq + ?Sized> Remove<Q> for Dense<K, V, S, I> {
    fn remove(&mut self, key: &Q) -> Option<(K, V)> {
        Some(self.remove_at(self.slot_of(key)?))
    }
}

impl<K, V, S: Hashing, I: Index> Edit for Dense<K, V, S, I> {
    type Drain<'a>
        = std::vec::Drain<'a, (K, V)>
    where
        Self: 'a;

    fn capacity(&self) -> usize {
        self.limit - self.index.tombstones()
    }

    fn at(&self, slot: usize) -> &(K, V) {
        &self.entries[slot]
    }

    fn at_mut(&mut self, slot: usize) -> &mut (K, V) {
        &mut self.entries[slot]
    }

    fn remove_at(&mut self, slot: usize) -> (K, V) {
        self.index.swap_remove(slot as Id, &self.places);
        self.places.swap_remove(slot);
        self.entries.swap_remove(slot)
    }

    fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        // Backwards, so that the entry that a removal moves has been seen.
        for slot in (0..self.len()).rev() {
            let (key, value) = self.at_mut(slot);
            if !keep(key, value) {
                self.remove_at(slot);
            }
        }
    }

    fn drain(&mut self) -> Self::Drain<'_> {
        self.index.clear();
        self.places.clear();
        self.tolerated = 0;
        self.entries.drain(..)
    }
}

impl<K: Hash + Eq, V, S: Hashing, I: Index> Insert for Dense<K, V, S, I> {
    type Vacancy = Option<Places>;

    fn locate(&mut self, key: &K) -> Result<usize, Option<Places>> {
        let places = self.places_of(key);
        self.search_at(places, key).found.map(|id| id as usize).ok_or(places)
    }

    fn occupy(&mut self, mut places: Option<Places>, key: K, value: V) -> usize {
        let slot = self.len();
        if slot == self.capacity() {
            self.try_reserve(1).unwrap_or_else(|error| panic!("{error}"));
            places = self.places_of(&key);
        }
        self.places.push(places.expect("a table with room has functions"));
        self.entries.push((key, value));
        self.index.push(&self.places, &mut self.events);
        if self.index.stashed() > self.tolerated {
            self.redraw();
        }
        slot
    }

    fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        let needed = self.len().checked_add(additional).ok_or(TryReserveError::CapacityOverflow)?;
        if needed <= self.capacity() { Ok(()) } else { self.make_room(needed) }
    }

    fn shrink_to(&mut self, capacity: usize) {
        self.shrink(capacity);
    }
}

impl<K: Hash + Eq, V, S: Hashing, I: Index> Inspect for Dense<K, V, S, I> {
    fn slots(&self) -> usize {
        self.index.slots()
    }

    fn tombstones(&self) -> usize {
        self.index.tombstones()
    }

    fn events(&self) -> Events {
        self.events
    }

    fn check_invariants(&self) -> Result<(), BrokenInvariant> {
        let (len, tombstones) = (self.len(), self.index.tombstones());
        ensure!(self.places.len() == len, "{len} entries have {} places", self.places.len());
        ensure!(len + tombstones <= self.limit, "{len} entries and {tombstones} tombstones exceed the load limit");
        self.index.check(&self.places)?;
        for (id, ((key, _), &places)) in self.entries.iter().zip(&self.places).enumerate() {
            ensure!(self.places_of(key) == Some(places), "entry {id} no longer hashes to where it is stored");
            let found = self.search_at(Some(places), key).found;
            ensure!(found == Some(id as Id), "a lookup of entry {id} finds {found:?}");
        }
        Ok(())
    }
}
