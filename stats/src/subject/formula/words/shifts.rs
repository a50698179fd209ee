//! Shifts of numbers, by constant and by varying counts.

use super::code::{Code, Word};
use super::number::{Number, len};
use super::op::Op;
use crate::subject::formula::interval::Interval;
use num_traits::ToPrimitive;

impl Code {
    pub(super) fn shift_left(&mut self, number: &Number, count: &Number, bounds: Interval) -> Option<Number> {
        let count = self.require_unsigned(count)?;
        if let Some(count) = count.bounds.as_constant() {
            let count = count.to_i32()?;
            return Some(Number::new(bounds, |index| self.bits_from(number, 64 * index as i64 - i64::from(count))));
        }
        let (low_count, zero) = (self.word(&count, 0), self.constant(0));
        let raise = |index: usize| {
            let (below, word) = (self.word_or_zero(number, index as i64 - 1), self.word(number, index));
            self.ternary(Op::Raise, below, word, low_count)
        };
        let words = (0..len(&bounds)).map(raise).collect();
        let words = self.move_words(words, &count, zero, usize::checked_sub)?;
        Some(Number { bounds, words })
    }

    pub(super) fn shift_right(&mut self, number: &Number, count: &Number) -> Option<Number> {
        let count = self.require_unsigned(count)?;
        // Whatever the count is, the result fits in the words of the number.
        let bounds = number.bounds.clone();
        if let Some(count) = count.bounds.as_constant() {
            let count = count.to_i32().unwrap_or(i32::MAX);
            return Some(Number::new(bounds, |index| self.bits_from(number, 64 * index as i64 + i64::from(count))));
        }
        let (low_count, sign) = (self.word(&count, 0), self.sign(number));
        let lower = |index| {
            let (word, above) = (self.word(number, index), self.word(number, index + 1));
            self.ternary(Op::ExtractAt, word, above, low_count)
        };
        let words = (0..number.words.len()).map(lower).collect();
        let words = self.move_words(words, &count, sign, usize::checked_add)?;
        Some(Number { bounds, words })
    }

    /// The 64 bits of `number` from `position` on. There are zeros below position 0.
    fn bits_from(&mut self, number: &Number, position: i64) -> Word {
        let index = position.div_euclid(64);
        let (low, high) = (self.word_or_zero(number, index), self.word_or_zero(number, index + 1));
        match position.rem_euclid(64) {
            0 => low,
            offset => self.binary(Op::Extract(offset as u32), low, high),
        }
    }

    fn word_or_zero(&mut self, number: &Number, index: i64) -> Word {
        match usize::try_from(index) {
            Ok(index) => self.word(number, index),
            Err(_) => self.constant(0),
        }
    }

    /// Moves `words` by `count / 64` places, one bit of that at a time. `source` finds the word that a place gets.
    fn move_words(
        &mut self,
        mut words: Vec<Word>,
        count: &Number,
        fill: Word,
        source: fn(usize, usize) -> Option<usize>,
    ) -> Option<Vec<Word>> {
        for bit in 6..count.bounds.bits() as usize {
            let holder = self.word(count, bit / 64);
            let is_set = self.binary(Op::Spread(bit as u32 % 64), holder, holder);
            let places = 1 << (bit - 6).min(16);
            let select = |index: usize| {
                let moved = source(index, places).and_then(|from| words.get(from)).map_or(fill, |&word| word);
                self.ternary(Op::Select, is_set, moved, words[index])
            };
            words = (0..words.len()).map(select).collect();
            if self.is_full() {
                return None;
            }
        }
        Some(words)
    }
}
