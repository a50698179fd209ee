//! A hash family as a table's supply of functions.

use super::{Draw, Hashing};
use crate::family::{Buckets, Domain, FamilyError, Resize, Sizes};
use std::borrow::Borrow;
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::sync::Arc;

/// Draws a table's functions from the family `F`, resized to fit the table.
///
/// A family of integers gets a key that is one integer of up to 64 bits as it is, and any other key as its SipHash.
/// A family of strings gets the bytes that the key's `Hash` writes. A key outside the family's domain is folded into
/// it: the table stays correct, but the family's bound does not cover that key.
///
/// ```
/// use hashaudit_core::family::{Buckets, CarterWegman};
/// use hashaudit_core::table::{ChainedMap, Drawn};
///
/// let mut map = ChainedMap::with_hasher(Drawn::new(CarterWegman::new(Buckets::MAX)));
/// map.insert(1_482_567u64, "Maria");
/// assert_eq!(map[&1_482_567], "Maria");
/// ```
#[derive(Clone, Debug)]
pub struct Drawn<F> {
    family: F,
    seed: u64,
}

impl<F: Resize> Drawn<F> {
    /// Draws from `family` at random. The number of buckets that it has now does not matter.
    pub fn new(family: F) -> Self {
        Self::seeded(family, RandomState::new().hash_one(()))
    }

    /// Draws the same functions whenever `seed` is the same.
    pub fn seeded(family: F, seed: u64) -> Self {
        Self { family, seed }
    }
}

impl<F: Resize<Key: FromHash>> Hashing for Drawn<F> {
    type Digest = <F::Key as FromHash>::Owned;
    type Function = Arc<(F, F::Params)>;

    fn digest<Q: Hash + ?Sized>(&self, key: &Q) -> Self::Digest {
        F::Key::from_hash(key, self.family.domain(), self.seed)
    }

    fn draw(&self, draw: Draw) -> Result<Self::Function, FamilyError> {
        let family = self.family.with_buckets(Buckets::new(draw.buckets as u128)?)?;
        let params = family.draw(&mut draw.coins(self.seed));
        Ok(Arc::new((family, params)))
    }

    fn bucket(&self, function: &Self::Function, digest: &Self::Digest) -> usize {
        let (family, params) = &**function;
        family.hash(params, digest.borrow()) as usize
    }

    fn sizes(&self) -> Sizes {
        self.family.sizes()
    }
}

/// A family's key type, made from what any key's `Hash` writes.
pub trait FromHash {
    type Owned: Ord + Borrow<Self>;

    fn from_hash<Q: Hash + ?Sized>(key: &Q, domain: Domain, seed: u64) -> Self::Owned;
}

impl FromHash for u64 {
    type Owned = u64;

    fn from_hash<Q: Hash + ?Sized>(key: &Q, domain: Domain, seed: u64) -> u64 {
        let mut written = Written::Nothing;
        key.hash(&mut written);
        let value = match written {
            Written::Integer(value) => value,
            Written::Nothing | Written::More => {
                let mut hasher = DefaultHasher::new();
                (seed, key).hash(&mut hasher);
                hasher.finish()
            }
        };
        match domain {
            Domain::Ints { max } => max.checked_add(1).map_or(value, |count| value % count),
            Domain::Strings { .. } => value,
        }
    }
}

impl FromHash for [u8] {
    type Owned = Vec<u8>;

    fn from_hash<Q: Hash + ?Sized>(key: &Q, domain: Domain, _: u64) -> Vec<u8> {
        let mut bytes = Bytes(Vec::new());
        key.hash(&mut bytes);
        let Bytes(mut bytes) = bytes;
        if let Domain::Strings { max_symbol, max_len } = domain {
            bytes.truncate(max_len);
            if let Some(symbols) = max_symbol.checked_add(1) {
                bytes.iter_mut().for_each(|byte| *byte %= symbols);
            }
        }
        bytes
    }
}

/// Finds out whether a key is one integer.
enum Written {
    Nothing,
    Integer(u64),
    More,
}

macro_rules! write_as_u64 {
    ($($method:ident: $int:ty),*) => {$(
        fn $method(&mut self, value: $int) {
            self.write_u64(value as u64);
        }
    )*};
}

// The signed methods forward to the unsigned ones, and those for 128 bits to `write`.
impl Hasher for Written {
    write_as_u64!(write_u8: u8, write_u16: u16, write_u32: u32, write_usize: usize);

    fn write_u64(&mut self, value: u64) {
        *self = if matches!(self, Self::Nothing) { Self::Integer(value) } else { Self::More };
    }

    fn write(&mut self, _: &[u8]) {
        *self = Self::More;
    }

    fn finish(&self) -> u64 {
        0
    }
}

/// Keeps what a key writes.
struct Bytes(Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        0
    }
}
