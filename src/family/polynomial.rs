//! Polynomial: `(Σ aᵢ·xⁱ mod p) mod m`, `k`-independent at `m = p` and nearly so below.

use super::arith::{Divisor, Prime};
use super::coefficients::Coefficients;
use super::error::{has_count, in_range};
use super::{Buckets, Claim, Coins, Domain, Family, FamilyError, Ratio, Resize, Sizes, WordFamily};

/// Polynomial: `(Σ aᵢ·xⁱ mod p) mod m` over `i < k`, for a prime `p`, random `aᵢ < p`, and keys below `p`.
///
/// At `m = p` the outputs of any `k` distinct keys are independent and uniform, and those of `k + 1` are not. At a
/// smaller `m` some buckets hold one residue more than others, so `k` keys take `k` given values with probability
/// at most `(⌈p/m⌉/p)^k`. The leading coefficient may be 0: forbidding that would cost one degree of independence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Polynomial {
    k: u32,
    p: Prime,
    m: Divisor,
}

/// One function of [`Polynomial`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PolynomialParams(Coefficients<u128>);

impl Polynomial {
    /// The family for every 64-bit key, with `p = 2^89 − 1` and `k` from 1 to 64.
    pub fn new(k: u32, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::over(k, Prime::MERSENNE_89, buckets)
    }

    /// The family for the keys below `p`, a prime up to `2^127 − 1` and no smaller than `k` or `buckets`.
    pub fn with_prime(k: u32, p: u128, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::over(k, Prime::new(p)?, buckets)
    }

    fn over(k: u32, p: Prime, buckets: Buckets) -> Result<Self, FamilyError> {
        in_range("k", k, 1, p.get().min(64))?;
        Ok(Self { k, p, m: Divisor::new(buckets.at_most(p.get())?) })
    }

    /// The number of coefficients.
    pub const fn k(&self) -> u32 {
        self.k
    }

    /// The prime.
    pub const fn p(&self) -> u128 {
        self.p.get()
    }

    /// The function with these `k` coefficients, the constant term first.
    pub fn params(&self, coefficients: &[u128]) -> Result<PolynomialParams, FamilyError> {
        has_count(coefficients, self.k as usize)?;
        coefficients.iter().try_for_each(|&a| in_range("a", a, 0, self.p() - 1))?;
        Ok(PolynomialParams(Coefficients::from_fn(coefficients.len(), |i| coefficients[i])))
    }

    /// `(1 + excess/p)^k`: exact if that fits, and otherwise rounded up to a multiple of 2^-63 at each step.
    fn factor(&self, excess: u128) -> Ratio {
        const ONE: u128 = 1 << 63;
        let p = self.p();
        let (numerator, denominator) = match (p + excess).checked_pow(self.k) {
            Some(numerator) => (numerator, p.pow(self.k)),
            None => {
                let step = (excess * ONE).div_ceil(p);
                ((0..self.k).fold(ONE, |power, _| power + power / ONE * step + (power % ONE * step).div_ceil(ONE)), ONE)
            }
        };
        Ratio::new(numerator, denominator).expect("a power of a prime is not zero")
    }
}

impl Family for Polynomial {
    type Key = u64;
    type Params = PolynomialParams;

    fn buckets(&self) -> Buckets {
        self.m.buckets()
    }

    #[inline]
    fn draw(&self, coins: &mut impl Coins) -> Self::Params {
        PolynomialParams(Coefficients::from_fn(self.k as usize, |_| coins.below(self.p())))
    }

    #[inline]
    fn hash(&self, params: &Self::Params, key: &u64) -> u64 {
        let mut coefficients = params.0.iter().copied();
        let mut value = coefficients.next_back().unwrap_or(0);
        for a in coefficients.rev() {
            value = self.p.mul_add(value, (*key).into(), a);
        }
        self.m.remainder(value)
    }

    fn domain(&self) -> Domain {
        self.p.keys()
    }

    fn claims(&self) -> Vec<Claim> {
        vec![match self.p().next_multiple_of(self.buckets().get()) - self.p() {
            0 => Claim::Independent { k: self.k },
            excess => Claim::NearlyIndependent { k: self.k, factor: self.factor(excess) },
        }]
    }
}

impl Resize for Polynomial {
    fn sizes(&self) -> Sizes {
        Sizes::Any
    }

    fn with_buckets(&self, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::over(self.k, self.p, buckets)
    }
}

/// With `k = 5`, the independence that linear probing needs.
impl WordFamily for Polynomial {
    fn for_words() -> Self {
        Self { k: 5, p: Prime::MERSENNE_89, m: Divisor::new(Buckets::MAX) }
    }
}
