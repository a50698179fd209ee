//! Hash families: sets of functions from which one is drawn at random, each with the claims that its proof gives.

mod buckets;
mod claim;
mod coins;
mod domain;
mod error;

pub use buckets::{Buckets, Sizes};
pub use claim::{Claim, Ratio};
pub use coins::Coins;
pub use domain::{Domain, Key};
pub use error::FamilyError;

/// A set of hash functions, and the way to draw one of them.
///
/// ```
/// use hashaudit_core::family::{Buckets, Coins, Family};
///
/// struct TopByte;
///
/// impl Family for TopByte {
///     type Key = u64;
///     type Params = u64;
///     fn buckets(&self) -> Buckets { Buckets::from_bits(8).unwrap() }
///     fn draw(&self, coins: &mut impl Coins) -> u64 { coins.bits(64) as u64 | 1 }
///     fn hash(&self, a: &u64, key: &u64) -> u64 { a.wrapping_mul(*key) >> 56 }
/// }
///
/// let a = TopByte.draw(&mut rand::rng());
/// assert!(TopByte.hash(&a, &42) < 256);
/// ```
pub trait Family {
    /// What is hashed: `u64` or `[u8]`.
    type Key: Key + ?Sized;

    /// The parameters that single out one function of the family.
    type Params;

    /// The number of buckets, `m`.
    fn buckets(&self) -> Buckets;

    /// Draws one function. Any `rand` generator serves as `coins`.
    ///
    /// Take all randomness from `coins`: the auditor repeats a draw by repeating the coins, and enumerates a small
    /// family by going through all their outcomes.
    fn draw(&self, coins: &mut impl Coins) -> Self::Params;

    /// The bucket of `key`, in `0..m`. The claims hold for keys of the [`domain`](Self::domain) only.
    fn hash(&self, params: &Self::Params, key: &Self::Key) -> u64;

    /// The keys that the claims speak of. By default, all of them.
    fn domain(&self) -> Domain {
        Self::Key::ALL
    }

    /// What the family guarantees. By default, nothing.
    fn claims(&self) -> Vec<Claim> {
        Vec::new()
    }

    /// Like [`hash`](Self::hash), but refuses a key outside the domain.
    fn try_hash(&self, params: &Self::Params, key: &Self::Key) -> Result<u64, FamilyError> {
        let domain = self.domain();
        if key.is_in(&domain) { Ok(self.hash(params, key)) } else { Err(FamilyError::KeyOutsideDomain { domain }) }
    }
}

/// A family that exists at many table sizes, so that a growing table can use it.
pub trait Resize: Family + Sized {
    /// The kind of size that the family's proof covers.
    fn sizes(&self) -> Sizes;

    /// The same construction with another number of buckets.
    fn with_buckets(&self, buckets: Buckets) -> Result<Self, FamilyError>;
}
