//! The parameters of a formula, and their draw.

use super::interval::Interval;
use crate::subject::Draws;
use hashaudit_core::family::Coins;
use num_bigint::BigInt;

/// A parameter. What is drawn is its offset from the start of its range, as 64-bit words with the lowest first.
#[derive(Clone, Debug)]
pub(super) struct Param {
    pub(super) name: String,
    pub(super) range: Interval,
    /// The largest offset, in one word or more.
    last: Vec<u64>,
}

impl Param {
    pub(super) fn new(name: &str, range: Interval) -> Self {
        let mut last = (&range.max - &range.min).to_u64_digits().1;
        last.resize(last.len().max(1), 0);
        Self { name: name.to_owned(), range, last }
    }

    pub(super) fn words(&self) -> usize {
        self.last.len()
    }

    #[inline]
    fn draw(&self, draws: &mut Draws, offset: &mut [u64]) {
        match self.last[..] {
            [last] => offset[0] = draws.up_to(last.into()) as u64,
            [low, high] => {
                let value = draws.up_to(u128::from(high) << 64 | u128::from(low));
                offset.copy_from_slice(&[value as u64, (value >> 64) as u64]);
            }
            _ => loop {
                let top = offset.len() - 1;
                offset[..top].fill_with(|| draws.word());
                offset[top] = draws.up_to(self.last[top].into()) as u64;
                if offset.iter().rev().le(self.last.iter().rev()) {
                    break;
                }
            },
        }
    }
}

/// How the parameters are drawn, in words.
pub(super) fn describe(params: &[Param]) -> Option<String> {
    let each =
        params.iter().map(|Param { name, range, .. }| format!("{name} uniform in {}..={}", range.min, range.max));
    each.reduce(|all, next| format!("{all}, {next}"))
}

/// The offsets of all parameters, for one function after another.
#[derive(Default)]
pub(super) struct Offsets {
    words: Vec<u64>,
    stride: usize,
}

impl Offsets {
    pub(super) fn draw(&mut self, params: &[Param], draws: &mut Draws, functions: usize) {
        self.stride = params.iter().map(Param::words).sum();
        self.words.resize(functions * self.stride, 0);
        for mut row in self.words.chunks_exact_mut(self.stride.max(1)) {
            for param in params {
                let offset;
                (offset, row) = row.split_at_mut(param.words());
                param.draw(draws, offset);
            }
        }
    }

    /// One of the words of each function, from `first` on.
    #[inline]
    pub(super) fn column(&self, word: usize, first: usize) -> impl Iterator<Item = u64> {
        self.words[first * self.stride..].chunks_exact(self.stride).map(move |row| row[word])
    }

    /// The values of one function's parameters.
    pub(super) fn values(&self, params: &[Param], function: usize) -> Vec<BigInt> {
        let mut words = self.words[function * self.stride..].iter();
        let mut offset =
            |len| (0..len).zip(&mut words).map(|(at, &word)| BigInt::from(word) << (64 * at)).sum::<BigInt>();
        params.iter().map(|param| &param.range.min + offset(param.words())).collect()
    }
}
