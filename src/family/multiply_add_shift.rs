//! Multiply-add-shift: the top bits of `(a·x + b) mod 2^(2w)`, pairwise independent.

use super::arith::ones;
use super::error::in_range;
use super::{Buckets, Claim, Coins, Domain, Family, FamilyError, Resize, Sizes, WordFamily};

/// Multiply-add-shift: the top `log₂m` bits of `(a·x + b) mod 2^(2w)`, for random `a` and `b` and keys of `w` bits.
///
/// The outputs of any two distinct keys are independent and uniform, and so is any choice of their bits. That is
/// enough for chaining, but not for linear probing on regular keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MultiplyAddShift {
    w: u32,
    bits: u32,
    buckets: Buckets,
}

/// One function of [`MultiplyAddShift`].
// Both numbers are moved to the top of their 128 bits, so that overflow reduces modulo 2^(2w).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MultiplyAddShiftParams {
    a: u128,
    b: u128,
}

impl MultiplyAddShift {
    /// The family for every 64-bit key. `buckets` must be a power of two.
    pub fn new(buckets: Buckets) -> Result<Self, FamilyError> {
        Self::with_width(64, buckets)
    }

    /// The family for keys of `w` bits, from 1 to 64. `buckets` must be a power of two up to `2^(w+1)`.
    pub fn with_width(w: u32, buckets: Buckets) -> Result<Self, FamilyError> {
        in_range("w", w, 1, 64)?;
        Ok(Self { w, bits: buckets.at_most(2 << w)?.whole_bits()?, buckets })
    }

    /// The width of a key in bits.
    pub const fn w(&self) -> u32 {
        self.w
    }

    /// The function with these parameters, both below `2^(2w)`.
    pub fn params(&self, a: u128, b: u128) -> Result<MultiplyAddShiftParams, FamilyError> {
        in_range("a", a, 0, ones(2 * self.w))?;
        in_range("b", b, 0, ones(2 * self.w))?;
        Ok(self.aligned(a, b))
    }

    #[inline]
    fn aligned(&self, a: u128, b: u128) -> MultiplyAddShiftParams {
        let spare = 128 - 2 * self.w;
        MultiplyAddShiftParams { a: a << spare, b: b << spare }
    }
}

impl Family for MultiplyAddShift {
    type Key = u64;
    type Params = MultiplyAddShiftParams;

    fn buckets(&self) -> Buckets {
        self.buckets
    }

    #[inline]
    fn draw(&self, coins: &mut impl Coins) -> Self::Params {
        self.aligned(coins.bits(2 * self.w), coins.bits(2 * self.w))
    }

    #[inline]
    fn hash(&self, params: &Self::Params, key: &u64) -> u64 {
        let sum = params.a.wrapping_mul((*key).into()).wrapping_add(params.b);
        ((sum >> 64) as u64).unbounded_shr(64 - self.bits)
    }

    fn domain(&self) -> Domain {
        Domain::Ints { max: ones(self.w) as u64 }
    }

    fn claims(&self) -> Vec<Claim> {
        vec![Claim::PAIRWISE]
    }
}

impl Resize for MultiplyAddShift {
    fn sizes(&self) -> Sizes {
        Sizes::PowersOfTwo
    }

    fn with_buckets(&self, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::with_width(self.w, buckets)
    }
}

impl WordFamily for MultiplyAddShift {
    fn for_words() -> Self {
        Self { w: 64, bits: 64, buckets: Buckets::MAX }
    }
}
