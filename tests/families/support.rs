//! Coins that can be watched and dictated, and inputs that sit on the edges.

use hashaudit_core::family::{Buckets, Coins, Family};
use num_bigint::BigUint;
use proptest::prelude::*;
use rand::SeedableRng;
use rand::rngs::StdRng;

pub const P61: u128 = (1 << 61) - 1;
pub const P89: u128 = (1 << 89) - 1;
pub const P127: u128 = (1 << 127) - 1;

/// Primes for every method of reduction, and on both sides of each change of method.
pub const PRIMES: [u128; 14] = [
    2,
    3,
    17,
    257,
    (1 << 31) - 1,
    P61,
    (1 << 63) - 25,
    (1 << 63) + 29,
    (1 << 64) - 59,
    (1 << 64) + 13,
    (1 << 80) - 65,
    P89,
    (1 << 127) - 25,
    P127,
];

pub fn buckets(count: u128) -> Buckets {
    Buckets::new(count).unwrap()
}

pub fn big(value: impl Into<u128>) -> BigUint {
    value.into().into()
}

/// Any word, with many of few bits and many near the top.
pub fn word() -> impl Strategy<Value = u64> {
    (any::<u64>(), 0..=64u32, any::<bool>()).prop_map(|(word, shift, complement)| {
        if complement { !word.unbounded_shr(shift) } else { word.unbounded_shr(shift) }
    })
}

/// A number of buckets: a power of two, or any other.
pub fn size() -> impl Strategy<Value = u128> {
    prop_oneof![(0..=64u32).prop_map(|bits| 1 << bits), word().prop_map(|last| u128::from(last) + 1)]
}

/// Random coins that favour the ends of their range, and keep what they gave.
pub struct Watched {
    rng: StdRng,
    pub given: Vec<u128>,
}

impl Watched {
    pub fn new(seed: u64) -> Self {
        Self { rng: StdRng::seed_from_u64(seed), given: Vec::new() }
    }
}

impl Coins for Watched {
    fn up_to(&mut self, max: u128) -> u128 {
        let value = match self.rng.below(8) {
            0 => 0,
            1 => max,
            _ => self.rng.up_to(max),
        };
        self.given.push(value);
        value
    }
}

/// Coins that give set outcomes (0 once those run out), and keep the range of each choice.
#[derive(Default)]
pub struct Dictated {
    pub outcomes: Vec<u128>,
    pub asked: Vec<u128>,
}

impl Coins for Dictated {
    fn up_to(&mut self, max: u128) -> u128 {
        self.asked.push(max);
        self.outcomes.get(self.asked.len() - 1).copied().unwrap_or(0)
    }
}

/// The largest outcome of each choice in a draw.
pub fn choices<F: Family>(family: &F) -> Vec<u128> {
    let mut coins = Dictated::default();
    family.draw(&mut coins);
    coins.asked
}

/// Every function of a small family.
pub fn all_functions<F: Family>(family: &F) -> Vec<F::Params> {
    let choices = choices(family);
    let draw = |mut index: u128| {
        let digit = |max: &u128| {
            let outcome = index % (max + 1);
            index /= max + 1;
            outcome
        };
        let mut coins = Dictated { outcomes: choices.iter().map(digit).collect(), asked: Vec::new() };
        let function = family.draw(&mut coins);
        assert_eq!(coins.asked, choices, "every draw makes the same choices");
        function
    };
    (0..choices.iter().map(|max| max + 1).product()).map(draw).collect()
}
