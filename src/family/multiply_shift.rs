//! Multiply-shift: the top bits of `a·x mod 2^w`, which collide at `2/m` or less.

use super::arith::ones;
use super::error::in_range;
use super::{Buckets, Claim, Coins, Domain, Family, FamilyError, Ratio, Resize, Sizes};

/// Multiply-shift: the top `log₂m` bits of `a·x mod 2^w`, for a random odd `a` and keys of `w` bits.
///
/// Two distinct keys collide with probability at most `2/m`, and some pairs reach that bound.
/// The guarantee covers the top bits only, so never mask the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MultiplyShift {
    w: u32,
    bits: u32,
    buckets: Buckets,
}

/// One function of [`MultiplyShift`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MultiplyShiftParams {
    /// `a`, moved to the top of the word so that overflow reduces modulo `2^w`.
    a: u64,
}

impl MultiplyShift {
    /// The family for every 64-bit key. `buckets` must be a power of two.
    pub fn new(buckets: Buckets) -> Result<Self, FamilyError> {
        Self::with_width(64, buckets)
    }

    /// The family for keys of `w` bits, from 1 to 64. `buckets` must be a power of two up to `2^w`.
    pub fn with_width(w: u32, buckets: Buckets) -> Result<Self, FamilyError> {
        in_range("w", w, 1, 64)?;
        Ok(Self { w, bits: buckets.at_most(1 << w)?.whole_bits()?, buckets })
    }

    /// The width of a key in bits.
    pub const fn w(&self) -> u32 {
        self.w
    }

    /// The function with this multiplier, which must be odd and below `2^w`.
    pub fn params(&self, a: u64) -> Result<MultiplyShiftParams, FamilyError> {
        if a.is_multiple_of(2) {
            return Err(FamilyError::EvenMultiplier);
        }
        in_range("a", a, 1, ones(self.w))?;
        Ok(self.aligned(a))
    }

    #[inline]
    fn aligned(&self, a: u64) -> MultiplyShiftParams {
        MultiplyShiftParams { a: a << (64 - self.w) }
    }
}

impl Family for MultiplyShift {
    type Key = u64;
    type Params = MultiplyShiftParams;

    fn buckets(&self) -> Buckets {
        self.buckets
    }

    #[inline]
    fn draw(&self, coins: &mut impl Coins) -> Self::Params {
        self.aligned(2 * coins.bits(self.w - 1) as u64 + 1)
    }

    #[inline]
    fn hash(&self, params: &Self::Params, key: &u64) -> u64 {
        params.a.wrapping_mul(*key).unbounded_shr(64 - self.bits)
    }

    fn domain(&self) -> Domain {
        Domain::Ints { max: ones(self.w) as u64 }
    }

    fn claims(&self) -> Vec<Claim> {
        vec![Claim::Universal { factor: Ratio::whole(2) }]
    }
}

impl Resize for MultiplyShift {
    fn sizes(&self) -> Sizes {
        Sizes::PowersOfTwo
    }

    fn with_buckets(&self, buckets: Buckets) -> Result<Self, FamilyError> {
        Self::with_width(self.w, buckets)
    }
}
