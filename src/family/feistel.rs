//! Feistel network: a bijection on `2n` bits from any family of `n` bits.

use super::arith::ones;
use super::error::{has_count, in_range};
use super::{Buckets, Claim, Coins, Domain, Family, FamilyError, Key, Ratio};

/// Feistel network: rounds of `(L, R) → (R, L ⊕ F(R))`, each with its own draw `F` from a family of `n` bits.
///
/// Whatever the round functions are, the result is a bijection on `2n` bits, so no two keys collide, and
/// [`invert`](Self::invert) undoes it. `L` is the upper half of the key.
///
/// ```
/// use hashaudit_core::family::{Buckets, Family, Feistel, Tabulation};
///
/// let network = Feistel::new(Tabulation::new(Buckets::from_bits(32)?)?, 4)?;
/// let function = network.draw(&mut rand::rng());
/// assert_eq!(network.invert(&function, network.hash(&function, &1815)), 1815);
/// # Ok::<(), hashaudit_core::family::FamilyError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Feistel<F> {
    round: F,
    rounds: u32,
    half_bits: u32,
    buckets: Buckets,
}

/// One function of [`Feistel`], made of round functions of type `P`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FeistelParams<P>(Vec<P>);

impl<F: Family<Key = u64>> Feistel<F> {
    /// A network of 1 to 64 `rounds`. `round` must map every `n`-bit key to `2^n` buckets, for an `n` from 1 to 32.
    pub fn new(round: F, rounds: u32) -> Result<Self, FamilyError> {
        in_range("rounds", rounds, 1, 64)?;
        let half_bits = round.buckets().whole_bits()?;
        in_range("n", half_bits, 1, 32)?;
        if !round.buckets().last().is_in(&round.domain()) {
            return Err(FamilyError::RoundDomainTooSmall { bits: half_bits });
        }
        Ok(Self { round, rounds, half_bits, buckets: Buckets::from_bits(2 * half_bits)? })
    }

    /// The number of rounds.
    pub const fn rounds(&self) -> u32 {
        self.rounds
    }

    /// The network with these round functions, in the order of their use.
    pub fn params(&self, functions: Vec<F::Params>) -> Result<FeistelParams<F::Params>, FamilyError> {
        has_count(&functions, self.rounds as usize)?;
        Ok(FeistelParams(functions))
    }

    /// The key whose hash is `value`, which must have at most `2n` bits.
    pub fn invert(&self, params: &FeistelParams<F::Params>, value: u64) -> u64 {
        let (left, right) = self.split(value);
        let (right, left) = params.0.iter().rfold((right, left), |halves, function| self.step(halves, function));
        (left << self.half_bits) + right
    }

    #[inline]
    fn split(&self, value: u64) -> (u64, u64) {
        let half = ones(self.half_bits) as u64;
        ((value >> self.half_bits) & half, value & half)
    }

    #[inline]
    fn step(&self, (left, right): (u64, u64), function: &F::Params) -> (u64, u64) {
        (right, left ^ self.round.hash(function, &right))
    }
}

impl<F: Family<Key = u64>> Family for Feistel<F> {
    type Key = u64;
    type Params = FeistelParams<F::Params>;

    fn buckets(&self) -> Buckets {
        self.buckets
    }

    fn draw(&self, coins: &mut impl Coins) -> Self::Params {
        FeistelParams((0..self.rounds).map(|_| self.round.draw(coins)).collect())
    }

    #[inline]
    fn hash(&self, params: &Self::Params, key: &u64) -> u64 {
        let (left, right) = params.0.iter().fold(self.split(*key), |halves, function| self.step(halves, function));
        (left << self.half_bits) + right
    }

    fn domain(&self) -> Domain {
        Domain::Ints { max: self.buckets.last() }
    }

    fn claims(&self) -> Vec<Claim> {
        vec![Claim::Collision { bound: Ratio::whole(0) }]
    }
}
