//! The keys of each case.

use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// The fewest lookups before their order repeats, so that the branch predictor cannot learn it.
pub const LOOKUPS: usize = 1 << 18;

/// The keys for tables of one size.
pub struct Keys<K> {
    /// The keys in the table, in order of insertion, and then as many that are not in it.
    pub all: Vec<K>,
    /// Lookups that succeed, in random order.
    pub hits: Vec<K>,
    /// Lookups that fail.
    pub misses: Vec<K>,
}

impl<K> Keys<K> {
    /// `make` turns numbers into keys, different ones into different keys.
    pub fn new(size: usize, make: impl Fn(&[u64]) -> Vec<K>) -> Self {
        let all: Vec<u64> = (0..2 * size as u64).collect();
        let mut rng = StdRng::seed_from_u64(size as u64);
        let mut lookups = |from: &[u64]| {
            let count = size.next_multiple_of(LOOKUPS);
            let mut numbers: Vec<u64> = from.iter().copied().cycle().take(count).collect();
            make(numbers.partial_shuffle(&mut rng, count.min(16 * LOOKUPS)).0)
        };
        Self { hits: lookups(&all[..size]), misses: lookups(&all[size..]), all: make(&all) }
    }

    pub fn members(&self) -> &[K] {
        &self.all[..self.all.len() / 2]
    }
}

/// A bijection whose values look random.
fn scramble(number: u64) -> u64 {
    static ODD: std::sync::LazyLock<[u64; 3]> =
        std::sync::LazyLock::new(|| StdRng::seed_from_u64(0).random::<[u64; 3]>().map(|word| word | 1));
    ODD.iter().fold(number + 1, |x, odd| (x ^ x >> 29).wrapping_mul(*odd))
}

pub fn random(numbers: &[u64]) -> Vec<u64> {
    numbers.iter().copied().map(scramble).collect()
}

pub fn sequential(numbers: &[u64]) -> Vec<u64> {
    numbers.to_vec()
}

/// `user-0`, `user-1`, and so on: up to 13 bytes.
pub fn ids(numbers: &[u64]) -> Vec<&'static str> {
    use std::fmt::Write;
    strings(numbers, |number, text| write!(text, "user-{number}").unwrap())
}

/// Printable strings of 4 to 24 bytes, every length as likely.
pub fn words(numbers: &[u64]) -> Vec<&'static str> {
    strings(numbers, |number, text| {
        let digit = |value: u64| char::from(b'!' + (value % 94) as u8);
        let noise = scramble(number);
        text.extend((0..(noise >> 32) % 21).map(|i| digit(noise >> i)));
        text.extend([1, 94, 94 * 94, 94 * 94 * 94].map(|place| digit(number / place)));
    })
}

/// Strings that lie side by side, so that neither the allocator nor reading the key hides the table's cost.
fn strings(numbers: &[u64], append: impl Fn(u64, &mut String)) -> Vec<&'static str> {
    let mut text = String::new();
    let mut ends = vec![0];
    for &number in numbers {
        append(number, &mut text);
        ends.push(text.len());
    }
    let text: &'static str = text.leak();
    ends.windows(2).map(|range| &text[range[0]..range[1]]).collect()
}
