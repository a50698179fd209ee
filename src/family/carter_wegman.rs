//! Carter–Wegman: `((a·x + b) mod p) mod m`, universal for any `m`.

use super::arith::{Divisor, Prime};
use super::error::in_range;
use super::{Buckets, Claim, Coins, Domain, Family, FamilyError, Resize, Sizes, WordFamily};

/// Carter–Wegman: `((a·x + b) mod p) mod m`, for a prime `p`, random `1 ≤ a < p` and `0 ≤ b < p`, and keys below `p`.
///
/// Two distinct keys collide with probability at most `1/m`, for any `m ≤ p`. The outputs are only nearly pairwise
/// independent, because `a` is never 0.
///
/// ```
/// use hashaudit_core::family::{Buckets, CarterWegman, Family};
///
/// let family = CarterWegman::with_prime(17, Buckets::new(6)?)?;
/// assert_eq!(family.hash(&family.params(3, 4)?, &8), 5);
/// # Ok::<(), hashaudit_core::family::FamilyError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CarterWegman {
    pub(super) p: Prime,
    m: Divisor,
}

/// One function of [`CarterWegman`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CarterWegmanParams {
    pub(super) a: u128,
    pub(super) b: u128,
}

impl CarterWegman {
    /// The family for every 64-bit key, with `p = 2^89 − 1`.
    pub const fn new(buckets: Buckets) -> Self {
        Self { p: Prime::MERSENNE_89, m: Divisor::new(buckets) }
    }

    /// The family for the keys below `p`, a prime from `buckets` to `2^127 − 1`.
    pub fn with_prime(p: u128, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::over(Prime::new(p)?, buckets)
    }

    pub(super) fn over(p: Prime, buckets: Buckets) -> Result<Self, FamilyError> {
        Ok(Self { p, m: Divisor::new(buckets.at_most(p.get())?) })
    }

    /// The prime.
    pub const fn p(&self) -> u128 {
        self.p.get()
    }

    /// The function with these parameters.
    pub fn params(&self, a: u128, b: u128) -> Result<CarterWegmanParams, FamilyError> {
        in_range("a", a, 1, self.p() - 1)?;
        in_range("b", b, 0, self.p() - 1)?;
        Ok(CarterWegmanParams { a, b })
    }

    /// The bucket of a residue, which may be wider than a key.
    #[inline(always)]
    pub(super) fn bucket(&self, params: &CarterWegmanParams, x: u128) -> u64 {
        self.m.remainder(self.p.mul_add(params.a, x, params.b))
    }
}

impl Family for CarterWegman {
    type Key = u64;
    type Params = CarterWegmanParams;

    fn buckets(&self) -> Buckets {
        self.m.buckets()
    }

    #[inline]
    fn draw(&self, coins: &mut impl Coins) -> Self::Params {
        CarterWegmanParams { a: self.p.draw_nonzero(coins), b: coins.below(self.p()) }
    }

    #[inline]
    fn hash(&self, params: &Self::Params, key: &u64) -> u64 {
        self.bucket(params, (*key).into())
    }

    fn domain(&self) -> Domain {
        self.p.keys()
    }

    fn claims(&self) -> Vec<Claim> {
        vec![Claim::UNIVERSAL]
    }
}

impl Resize for CarterWegman {
    fn sizes(&self) -> Sizes {
        Sizes::Any
    }

    fn with_buckets(&self, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::over(self.p, buckets)
    }
}

// Two keys get a uniform pair of distinct residues, and at most 2^(89−j) residues agree on j given bits.
impl WordFamily for CarterWegman {
    fn for_words() -> Self {
        Self::new(Buckets::MAX)
    }
}
