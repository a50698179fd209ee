//! A growing list of words, each defined once, with the trivial ones simplified away.

use super::op::Op;
use std::collections::HashMap;

/// Past this many words, big integers are no slower.
const MAX_WORDS: usize = 1 << 15;

/// A word, by its position in the [`Code`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Word(pub(super) usize);

/// The two things that vary in a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Key,
    Function,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Definition {
    Constant(u64),
    /// A word of the key, or of the offsets of a function's parameters.
    Input(Side, usize),
    Op(Op, [Word; 3]),
}

#[derive(Default)]
pub(super) struct Code {
    pub(super) words: Vec<Definition>,
    /// The words that are not zero when the formula has no value or leaves the buckets.
    pub(super) alarms: Vec<Word>,
    known: HashMap<Definition, Word>,
}

impl Code {
    pub(super) fn is_full(&self) -> bool {
        self.words.len() > MAX_WORDS
    }

    pub(super) fn constant(&mut self, value: u64) -> Word {
        self.define(Definition::Constant(value))
    }

    pub(super) fn input(&mut self, side: Side, index: usize) -> Word {
        self.define(Definition::Input(side, index))
    }

    pub(super) fn binary(&mut self, op: Op, a: Word, b: Word) -> Word {
        self.ternary(op, a, b, a)
    }

    pub(super) fn ternary(&mut self, op: Op, a: Word, b: Word, c: Word) -> Word {
        let commutes = matches!(op, Op::Add | Op::Carry | Op::Mul | Op::MulHigh | Op::And | Op::Or | Op::Xor);
        match (op, [a, b, c].map(|word| self.value(word))) {
            (_, [Some(a), Some(b), Some(c)]) => {
                let mut result = [0];
                op.run(&mut result, [&[a], &[b], &[c]]);
                self.constant(result[0])
            }
            (_, [Some(_), None, _]) if commutes => self.binary(op, b, a),
            (Op::Add | Op::Sub | Op::Or | Op::Xor, [_, Some(0), _])
            | (Op::Mul, [_, Some(1), _])
            | (Op::And, [_, Some(u64::MAX), _]) => a,
            (Op::Carry | Op::Borrow | Op::Mul | Op::And, [_, Some(0), _]) | (Op::MulHigh, [_, Some(0 | 1), _]) => {
                self.constant(0)
            }
            _ => self.define(Definition::Op(op, [a, b, c])),
        }
    }

    fn value(&self, word: Word) -> Option<u64> {
        if let Definition::Constant(value) = self.words[word.0] { Some(value) } else { None }
    }

    fn define(&mut self, definition: Definition) -> Word {
        *self.known.entry(definition).or_insert_with(|| {
            self.words.push(definition);
            Word(self.words.len() - 1)
        })
    }
}
