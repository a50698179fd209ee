//! The keys that a family's claims speak of.

use std::fmt;

/// A set of keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// The integers `0..=max`.
    Ints {
        /// The largest key.
        max: u64,
    },
    /// Byte strings.
    Strings {
        /// The largest byte that may occur.
        max_symbol: u8,
        /// The greatest length; `usize::MAX` for no limit.
        max_len: usize,
    },
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Ints { max } => write!(f, "the integers 0..={max}"),
            Self::Strings { max_symbol, max_len: usize::MAX } => write!(f, "strings of the bytes 0..={max_symbol}"),
            Self::Strings { max_symbol, max_len } => {
                write!(f, "strings of up to {max_len} of the bytes 0..={max_symbol}")
            }
        }
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for u64 {}
    impl Sealed for [u8] {}
}

/// A type that families hash: `u64` or `[u8]`.
pub trait Key: sealed::Sealed {
    /// Every value of the type.
    const ALL: Domain;

    /// Whether `domain` holds this key.
    fn is_in(&self, domain: &Domain) -> bool;
}

impl Key for u64 {
    const ALL: Domain = Domain::Ints { max: u64::MAX };

    fn is_in(&self, domain: &Domain) -> bool {
        matches!(domain, Domain::Ints { max } if self <= max)
    }
}

impl Key for [u8] {
    const ALL: Domain = Domain::Strings { max_symbol: u8::MAX, max_len: usize::MAX };

    fn is_in(&self, domain: &Domain) -> bool {
        matches!(domain, Domain::Strings { max_symbol, max_len }
            if self.len() <= *max_len && self.iter().all(|symbol| symbol <= max_symbol))
    }
}
