//! Families as `BuildHasher`s.

use super::arith::Prime;
use super::{Coins, Family, MultiplyAddShift};
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// A family with an instance from 64 bits to 64 bits whose guarantee covers every choice of output bits.
///
/// `HashMap` takes the slot from the low bits of a hash and a tag from the top ones, so a bound on the whole output,
/// or on its top alone, is not enough. That rules out [`MultiplyShift`], [`MultiplyModPrime`], [`InnerProduct`] and
/// [`Feistel`].
///
/// [`MultiplyShift`]: super::MultiplyShift
/// [`MultiplyModPrime`]: super::MultiplyModPrime
/// [`InnerProduct`]: super::InnerProduct
/// [`Feistel`]: super::Feistel
pub trait WordFamily: Family<Key = u64> {
    /// The instance for every 64-bit key and 2^64 buckets. Two distinct keys must agree on any `j` given bits of the
    /// output with probability at most `2^-j + 2^-89`.
    fn for_words() -> Self;
}

/// One function of the family `F`, as a `BuildHasher` for any `Hash` key.
///
/// What the key writes is cut into pieces of up to seven bytes, each marked with its length and with whether it ends
/// its write. The pieces are the coefficients of a polynomial, whose value modulo `2^61 − 1` at a random point goes
/// through `F`.
///
/// Take two keys whose sequences of writes differ, in the bytes or in where the writes end, and that make at most `n`
/// pieces each. **Their hashes agree on any `j` given bits with probability at most `2^-j + n·2^-60`.** That holds
/// for keys chosen without seeing hashes, iteration order or timing; it is no defence against an attacker who does.
///
/// ```
/// use hashaudit_core::family::{FamilyState, Tabulation};
/// use std::collections::HashMap;
///
/// let mut ages = HashMap::with_hasher(FamilyState::<Tabulation>::new());
/// ages.insert(("Lovelace", "Ada"), 36);
/// assert_eq!(ages[&("Lovelace", "Ada")], 36);
/// ```
pub struct FamilyState<F: Family = MultiplyAddShift>(Arc<Function<F>>);

struct Function<F: Family> {
    family: F,
    params: F::Params,
    point: u64,
}

impl<F: WordFamily> FamilyState<F> {
    /// Draws a function from the thread's random generator.
    pub fn new() -> Self {
        Self::draw(&mut rand::rng())
    }

    /// Draws a function from `coins`.
    pub fn draw(coins: &mut impl Coins) -> Self {
        let family = F::for_words();
        let point = coins.below(Prime::MERSENNE_61.get()) as u64;
        Self(Arc::new(Function { params: family.draw(coins), family, point }))
    }
}

impl<F: WordFamily> Default for FamilyState<F> {
    fn default() -> Self {
        Self::new()
    }
}

impl<F: Family> Clone for FamilyState<F> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

/// Leaves the function out, since the guarantee needs it to be unknown.
impl<F: Family> fmt::Debug for FamilyState<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FamilyState").finish_non_exhaustive()
    }
}

impl<F: WordFamily> BuildHasher for FamilyState<F> {
    type Hasher = FamilyHasher<F>;

    fn build_hasher(&self) -> FamilyHasher<F> {
        FamilyHasher { state: self.clone(), value: LEADING_COEFFICIENT }
    }

    // The same value as through `build_hasher`, without touching the reference count.
    #[inline]
    fn hash_one<T: Hash>(&self, key: T) -> u64 {
        let mut hasher = Borrowed { function: &self.0, value: LEADING_COEFFICIENT };
        key.hash(&mut hasher);
        hasher.finish()
    }
}

/// The `Hasher` of a [`FamilyState`].
pub struct FamilyHasher<F: Family> {
    state: FamilyState<F>,
    value: u64,
}

impl<F: Family> fmt::Debug for FamilyHasher<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FamilyHasher").finish_non_exhaustive()
    }
}

impl<F: WordFamily> Hasher for FamilyHasher<F> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.value = absorb(self.value, self.state.0.point, bytes);
    }

    #[inline]
    fn finish(&self) -> u64 {
        Borrowed { function: &self.state.0, value: self.value }.finish()
    }
}

struct Borrowed<'a, F: Family> {
    function: &'a Function<F>,
    value: u64,
}

impl<F: WordFamily> Hasher for Borrowed<'_, F> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.value = absorb(self.value, self.function.point, bytes);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.function.family.hash(&self.function.params, &self.value)
    }
}

/// Not zero, so that different numbers of pieces give polynomials of different degrees.
const LEADING_COEFFICIENT: u64 = 1;

/// The mark of a piece that does not end its write. One that does is marked with its length, 0 to 7.
const CONTINUED: u8 = 8;

/// Takes one write into the polynomial, by Horner's rule.
#[inline]
fn absorb(mut value: u64, point: u64, mut bytes: &[u8]) -> u64 {
    let mut step = |piece: &[u8], mark: u8| {
        let coefficient = piece.iter().rfold(0, |word, &byte| (word << 8) + u64::from(byte)) + (u64::from(mark) << 56);
        value = Prime::MERSENNE_61.mul_add(value.into(), point.into(), coefficient.into()) as u64;
    };
    while let Some((piece, rest @ [_, ..])) = bytes.split_first_chunk::<7>() {
        step(piece, CONTINUED);
        bytes = rest;
    }
    step(bytes, bytes.len() as u8);
    value
}
