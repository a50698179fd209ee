//! Where a table gets its hash functions.

mod drawn;
mod perfect;

pub use drawn::Drawn;
pub use perfect::PerfectHash;

use crate::family::{Coins, FamilyError, Sizes};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use std::hash::{BuildHasher, Hash, Hasher};

/// A supply of hash functions. A table draws anew whenever it rehashes.
///
/// Every `BuildHasher` is one: a function is then the hasher followed by a random member of a pairwise independent
/// family. Those members are seeded from the hasher, so a table repeats itself exactly if its hasher does.
/// [`Drawn`] uses a [family](crate::family) directly, and [`Unmixed`] a hasher with nothing after it.
///
/// ```
/// use hashaudit_core::family::FamilyError;
/// use hashaudit_core::table::{Draw, Hashing, LinearMap};
/// use std::hash::Hash;
///
/// struct LastSlot;
///
/// impl Hashing for LastSlot {
///     type Digest = ();
///     type Function = usize;
///     fn digest<Q: Hash + ?Sized>(&self, _: &Q) {}
///     fn draw(&self, draw: Draw) -> Result<usize, FamilyError> { Ok(draw.buckets - 1) }
///     fn bucket(&self, last: &usize, _: &()) -> usize { *last }
/// }
///
/// let mut map = LinearMap::with_hasher(LastSlot);
/// map.extend([("a", 1), ("b", 2), ("c", 3)]);
/// assert_eq!(map.probes("c"), 3);
/// ```
pub trait Hashing {
    /// All that the functions see of a key. No function can tell keys with equal digests apart.
    type Digest: Ord;

    /// One function.
    type Function: Clone;

    /// Reads a key.
    fn digest<Q: Hash + ?Sized>(&self, key: &Q) -> Self::Digest;

    /// Draws a function. Draws with different numbers should be independent.
    fn draw(&self, draw: Draw) -> Result<Self::Function, FamilyError>;

    /// The key's bucket, below the number that `function` was drawn for. A table panics on any other value.
    fn bucket(&self, function: &Self::Function, digest: &Self::Digest) -> usize;

    /// The numbers of buckets that a table should ask for.
    fn sizes(&self) -> Sizes {
        Sizes::Any
    }

    /// A few bits of the digest, with which a table may turn a missing key away early. Any value is correct.
    fn fingerprint(&self, _digest: &Self::Digest) -> u8 {
        0
    }
}

/// A table's request for a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Draw {
    /// The size of the function's range: at least 1, and below 2^32.
    pub buckets: usize,
    /// How many functions the table has drawn before.
    pub number: u64,
    /// Whether this is the second function of a pair: the step of double hashing, the other place of cuckoo hashing,
    /// or a function of the second level of perfect hashing.
    pub second: bool,
}

impl Draw {
    /// The coins of this draw under `seed`.
    pub(super) fn coins(self, seed: u64) -> impl Coins {
        let stream = Xoshiro256PlusPlus::seed_from_u64(self.number).bits(64) as u64;
        Xoshiro256PlusPlus::seed_from_u64(seed ^ stream)
    }
}

/// The least size of the kind `sizes` that is at least `wanted`, if that is below 2^32.
pub(super) fn size_at_least(sizes: Sizes, wanted: usize) -> Option<usize> {
    Some(u32::try_from(sizes.at_least(wanted as u128)?.get()).ok()? as usize)
}

/// `hashing.bucket(function, digest)`, checked against the range that was asked for.
#[inline]
pub(super) fn checked_bucket<S: Hashing>(
    hashing: &S,
    function: &S::Function,
    digest: &S::Digest,
    buckets: usize,
) -> usize {
    let bucket = hashing.bucket(function, digest);
    assert!(bucket < buckets, "a hash function for {buckets} buckets returned {bucket}");
    bucket
}

/// Multiply-add-shift from 64 bits to 64, then a fixed bijection, then scaling to the range.
///
/// The bijection keeps pairwise independence, and breaks up the arithmetic progressions that ruin linear probing.
#[derive(Clone)]
pub struct Mixer {
    multiplier: u128,
    addend: u128,
    buckets: u64,
}

impl<S: BuildHasher> Hashing for S {
    type Digest = u64;
    type Function = Mixer;

    #[inline]
    fn digest<Q: Hash + ?Sized>(&self, key: &Q) -> u64 {
        self.hash_one(key)
    }

    fn draw(&self, draw: Draw) -> Result<Mixer, FamilyError> {
        let mut coins = draw.coins(self.build_hasher().finish());
        Ok(Mixer { multiplier: coins.bits(128), addend: coins.bits(128), buckets: draw.buckets as u64 })
    }

    #[inline]
    fn bucket(&self, mixer: &Mixer, &digest: &u64) -> usize {
        let value = (mixer.multiplier.wrapping_mul(digest.into()).wrapping_add(mixer.addend) >> 64) as u64;
        let mixed = (value ^ (value >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((u128::from(mixed) * u128::from(mixer.buckets)) >> 64) as usize
    }

    #[inline]
    fn fingerprint(&self, &digest: &u64) -> u8 {
        digest as u8
    }
}

/// A `BuildHasher` with no random function after it: the slot is `hash mod m`, in every draw.
///
/// This lets a test choose slots, and shows what a hasher does unaided. The second function of a pair takes the hash
/// with its halves swapped.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unmixed<S>(pub S);

impl<S: BuildHasher> Hashing for Unmixed<S> {
    type Digest = u64;
    type Function = Draw;

    #[inline]
    fn digest<Q: Hash + ?Sized>(&self, key: &Q) -> u64 {
        self.0.hash_one(key)
    }

    fn draw(&self, draw: Draw) -> Result<Draw, FamilyError> {
        Ok(draw)
    }

    #[inline]
    fn bucket(&self, draw: &Draw, &digest: &u64) -> usize {
        let hash = if draw.second { digest.rotate_left(32) } else { digest };
        (hash % draw.buckets as u64) as usize
    }
}
