//! Maps of every classic kind, behind one set of methods: those of [`Table`].

mod dense;
mod direct;
mod engine;
mod error;
mod events;
mod hashing;
mod map;
mod sorted;
pub mod tuned;

pub use dense::{ChainedMap, CuckooMap, DoubleHashMap, LinearMap, QuadraticMap, RobinHoodMap};
pub use direct::{Address, DirectMap};
pub use error::{BrokenInvariant, TryReserveError};
pub use events::Events;
pub use hashing::{Draw, Drawn, Hashing, Unmixed};
pub use map::{
    Drain, Entry, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, OccupiedEntry, Table, VacantEntry, Values,
    ValuesMut,
};
pub use sorted::SortedMap;
