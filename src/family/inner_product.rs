//! Inner product: `Σ aᵢ·xᵢ mod m` over the digits of the key, universal for a prime `m`.

use super::arith::{Divisor, is_prime};
use super::coefficients::Coefficients;
use super::error::{has_count, in_range};
use super::{Buckets, Claim, Coins, Domain, Family, FamilyError, Resize, Sizes};

/// Inner product: `Σ aᵢ·xᵢ mod m` over the `r` base-`m` digits of the key, for a prime `m` and random `aᵢ < m`.
///
/// Two distinct keys collide with probability exactly `1/m`. The outputs are not independent, or even uniform:
/// the key 0 always lands in bucket 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InnerProduct {
    r: u32,
    m: Divisor,
}

/// One function of [`InnerProduct`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InnerProductParams(Coefficients<u64>);

impl InnerProduct {
    /// The family for every 64-bit key, with as few digits as that takes. `buckets` must be prime.
    pub fn new(buckets: Buckets) -> Result<Self, FamilyError> {
        Self::covering(u64::MAX, buckets)
    }

    /// The family for the keys below `m^r`, with `r` from 1 to 64. `buckets` must be prime.
    pub fn with_digits(r: u32, buckets: Buckets) -> Result<Self, FamilyError> {
        in_range("r", r, 1, 64)?;
        if !is_prime(buckets.get()) {
            return Err(FamilyError::BucketsNotPrime { buckets });
        }
        Ok(Self { r, m: Divisor::new(buckets) })
    }

    fn covering(max_key: u64, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::with_digits(u128::from(max_key).checked_ilog(buckets.get()).unwrap_or(0) + 1, buckets)
    }

    /// The number of digits.
    pub const fn r(&self) -> u32 {
        self.r
    }

    /// The function with these `r` coefficients, that of the lowest digit first.
    pub fn params(&self, coefficients: &[u64]) -> Result<InnerProductParams, FamilyError> {
        has_count(coefficients, self.r as usize)?;
        coefficients.iter().try_for_each(|&a| in_range("a", a, 0, self.buckets().last().into()))?;
        Ok(InnerProductParams(Coefficients::from_fn(coefficients.len(), |i| coefficients[i])))
    }

    fn max_key(&self) -> u64 {
        u64::try_from(self.buckets().get().saturating_pow(self.r) - 1).unwrap_or(u64::MAX)
    }
}

impl Family for InnerProduct {
    type Key = u64;
    type Params = InnerProductParams;

    #[inline]
    fn buckets(&self) -> Buckets {
        self.m.buckets()
    }

    #[inline]
    fn draw(&self, coins: &mut impl Coins) -> Self::Params {
        InnerProductParams(Coefficients::from_fn(self.r as usize, |_| coins.below(self.buckets().get()) as u64))
    }

    #[inline]
    fn hash(&self, params: &Self::Params, key: &u64) -> u64 {
        // The digits add up to the key at most, so the sum stays below 2^128.
        let (mut rest, mut sum) = (*key, 0);
        for &a in params.0.iter() {
            let digit;
            (rest, digit) = self.m.divide(rest);
            sum += u128::from(a) * u128::from(digit);
        }
        self.m.remainder(sum)
    }

    fn domain(&self) -> Domain {
        Domain::Ints { max: self.max_key() }
    }

    fn claims(&self) -> Vec<Claim> {
        vec![Claim::UNIVERSAL]
    }
}

impl Resize for InnerProduct {
    fn sizes(&self) -> Sizes {
        Sizes::Primes
    }

    /// Takes as many digits as the present domain needs in the new base.
    fn with_buckets(&self, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::covering(self.max_key(), buckets)
    }
}
