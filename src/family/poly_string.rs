//! String polynomial: `Σ cᵢ·zⁱ mod p`, then Carter–Wegman. Its bound grows with the length.

use super::arith::Prime;
use super::error::in_range;
use super::{Buckets, CarterWegman, CarterWegmanParams, Claim, Coins, Domain, Family, FamilyError, Ratio};
use super::{Resize, Sizes};

/// String polynomial: `Σ cᵢ·zⁱ mod p` at a random `z ≠ 0`, then [`CarterWegman`] with the same prime.
///
/// The code `cᵢ` of the byte at index `i` is its value plus one, so that appending a zero changes the polynomial.
/// Two distinct strings of at most `L + 1` bytes collide with probability at most `1/m + L/(p − 1)`.
///
/// ```
/// use hashaudit_core::family::{Buckets, Family, PolyString};
///
/// let family = PolyString::new(Buckets::new(1000)?)?;
/// let function = family.draw(&mut rand::rng());
/// assert!(family.hash(&function, b"Ada Lovelace") < 1000);
/// # Ok::<(), hashaudit_core::family::FamilyError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PolyString {
    finish: CarterWegman,
    /// The code of the byte 0.
    first_code: u32,
    max_symbol: u8,
    max_len: usize,
}

/// One function of [`PolyString`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PolyStringParams {
    z: u128,
    finish: CarterWegmanParams,
}

/// Long strings are summed this many bytes at a time, with one reduction for all.
const BLOCK: usize = 8;

impl PolyString {
    /// The family for all byte strings, with `p = 2^61 − 1`, which is also the most `buckets`.
    pub fn new(buckets: Buckets) -> Result<Self, FamilyError> {
        Self::over(Prime::MERSENNE_61, 256, 1, buckets)
    }

    /// The family for strings of the bytes `0..alphabet`. The prime `p` must exceed `alphabet`, the largest code.
    pub fn with_prime(p: u128, alphabet: u32, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::over(Prime::new(p)?, alphabet, 1, buckets)
    }

    /// The form that textbooks give, in which a byte is its own code.
    ///
    /// It claims nothing: the bound holds for strings of equal length, but `s` and `s + "\0"` always collide.
    pub fn textbook(p: u128, alphabet: u32, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::over(Prime::new(p)?, alphabet, 0, buckets)
    }

    fn over(p: Prime, alphabet: u32, first_code: u32, buckets: Buckets) -> Result<Self, FamilyError> {
        in_range("alphabet", alphabet, 1, (p.get() - u128::from(first_code)).min(256))?;
        let finish = CarterWegman::over(p, buckets)?;
        Ok(Self { finish, first_code, max_symbol: (alphabet - 1) as u8, max_len: usize::MAX })
    }

    /// The same functions, with a domain of strings of at most `max_len` bytes.
    #[must_use]
    pub const fn with_max_len(self, max_len: usize) -> Self {
        Self { max_len, ..self }
    }

    /// The prime.
    pub const fn p(&self) -> u128 {
        self.finish.p()
    }

    /// The function that evaluates at `z` and finishes with `a` and `b`.
    pub fn params(&self, z: u128, a: u128, b: u128) -> Result<PolyStringParams, FamilyError> {
        in_range("z", z, 1, self.p() - 1)?;
        Ok(PolyStringParams { z, finish: self.finish.params(a, b)? })
    }

    #[inline]
    fn code(&self, symbol: u8) -> u128 {
        (u32::from(symbol) + self.first_code).into()
    }

    /// Horner's rule over whole blocks, from `value` down. The prime must be below 2^63.
    fn add_blocks(&self, z: u128, value: u128, blocks: &[[u8; BLOCK]]) -> u128 {
        let p = &self.finish.p;
        let mut stride = 1;
        let powers = [(); BLOCK].map(|()| {
            let next = p.mul_add(stride, z, 0);
            std::mem::replace(&mut stride, next) as u64
        });
        blocks.iter().rfold(value, |value, block| {
            let sum = block.iter().zip(powers).map(|(&symbol, power)| self.code(symbol) * u128::from(power)).sum();
            p.mul_add(value, stride, sum)
        })
    }
}

impl Family for PolyString {
    type Key = [u8];
    type Params = PolyStringParams;

    fn buckets(&self) -> Buckets {
        self.finish.buckets()
    }

    #[inline]
    fn draw(&self, coins: &mut impl Coins) -> Self::Params {
        PolyStringParams { z: self.finish.p.draw_nonzero(coins), finish: self.finish.draw(coins) }
    }

    #[inline]
    fn hash(&self, params: &Self::Params, key: &[u8]) -> u64 {
        let (blocks, tail) = match key.as_chunks::<BLOCK>() {
            split @ ([_, _, ..], _) if i64::try_from(self.p()).is_ok() => split,
            _ => (&[][..], key),
        };
        let mut value = 0;
        for &symbol in tail.iter().rev() {
            value = self.finish.p.mul_add(value, params.z, self.code(symbol));
        }
        if !blocks.is_empty() {
            value = self.add_blocks(params.z, value, blocks);
        }
        self.finish.bucket(&params.finish, value)
    }

    fn domain(&self) -> Domain {
        Domain::Strings { max_symbol: self.max_symbol, max_len: self.max_len }
    }

    fn claims(&self) -> Vec<Claim> {
        if self.first_code == 0 {
            return Vec::new();
        }
        // `n` symbols have degree `n − 1`, which takes `1/(p − 1)` off the base. Past 32 bits of `p` that is not worth
        // its digits, and leaving it out rounds the bound up.
        let (m, points) = (self.buckets().get(), self.p() - 1);
        let base = match u32::try_from(points) {
            Ok(_) => Ratio::new(points.saturating_sub(m), m * points),
            Err(_) => Ratio::new(1, m),
        };
        let terms = base.zip(Ratio::new(1, points));
        terms.map(|(base, per_symbol)| Claim::CollisionByLength { base, per_symbol }).into_iter().collect()
    }
}

impl Resize for PolyString {
    fn sizes(&self) -> Sizes {
        Sizes::Any
    }

    fn with_buckets(&self, buckets: Buckets) -> Result<Self, FamilyError> {
        Ok(Self { finish: self.finish.with_buckets(buckets)?, ..*self })
    }
}
