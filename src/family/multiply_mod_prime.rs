//! Multiply-mod-prime: `(a·x mod p) mod m`, which collides at `2/m` or less.

use super::{Buckets, CarterWegman, CarterWegmanParams, Claim, Coins, Domain, Family, FamilyError, Ratio};
use super::{Resize, Sizes};

/// Multiply-mod-prime: `(a·x mod p) mod m`, for a prime `p`, a random `1 ≤ a < p`, and keys below `p`.
///
/// This is [`CarterWegman`] without `b`, which costs a factor of two: distinct keys collide with probability at most
/// `2/m`, and 1 and `m + 1` come close to that. The key 0 always lands in bucket 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MultiplyModPrime(CarterWegman);

/// One function of [`MultiplyModPrime`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MultiplyModPrimeParams(CarterWegmanParams);

impl MultiplyModPrime {
    /// The family for every 64-bit key, with `p = 2^89 − 1`.
    pub const fn new(buckets: Buckets) -> Self {
        Self(CarterWegman::new(buckets))
    }

    /// The family for the keys below `p`, a prime from `buckets` to `2^127 − 1`.
    pub fn with_prime(p: u128, buckets: Buckets) -> Result<Self, FamilyError> {
        CarterWegman::with_prime(p, buckets).map(Self)
    }

    /// The prime.
    pub const fn p(&self) -> u128 {
        self.0.p()
    }

    /// The function with this multiplier.
    pub fn params(&self, a: u128) -> Result<MultiplyModPrimeParams, FamilyError> {
        self.0.params(a, 0).map(MultiplyModPrimeParams)
    }
}

impl Family for MultiplyModPrime {
    type Key = u64;
    type Params = MultiplyModPrimeParams;

    fn buckets(&self) -> Buckets {
        self.0.buckets()
    }

    #[inline]
    fn draw(&self, coins: &mut impl Coins) -> Self::Params {
        MultiplyModPrimeParams(CarterWegmanParams { a: self.0.p.draw_nonzero(coins), b: 0 })
    }

    #[inline]
    fn hash(&self, params: &Self::Params, key: &u64) -> u64 {
        self.0.hash(&params.0, key)
    }

    fn domain(&self) -> Domain {
        self.0.domain()
    }

    fn claims(&self) -> Vec<Claim> {
        vec![Claim::Universal { factor: Ratio::whole(2) }]
    }
}

impl Resize for MultiplyModPrime {
    fn sizes(&self) -> Sizes {
        Sizes::Any
    }

    fn with_buckets(&self, buckets: Buckets) -> Result<Self, FamilyError> {
        self.0.with_buckets(buckets).map(Self)
    }
}
