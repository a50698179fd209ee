//! The C signatures that a library's hash may have.

use crate::Error;
use std::fmt;
use std::str::FromStr;

/// The C signature of a hash in a shared library.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Abi {
    /// `uint64_t f(const uint8_t *key, size_t len, uint64_t seed)`
    #[default]
    U64,
    /// `void f(const void *key, int len, uint32_t seed, void *out)`
    Smhasher,
    /// `void f(const void *key, size_t len, uint64_t seed, void *out)`
    Smhasher3,
}

impl Abi {
    pub(super) fn seed_bits(self) -> u32 {
        if self == Self::Smhasher { 32 } else { 64 }
    }
}

/// As `--abi` spells it.
impl fmt::Display for Abi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::U64 => "u64",
            Self::Smhasher => "smhasher",
            Self::Smhasher3 => "smhasher3",
        })
    }
}

impl FromStr for Abi {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let known = [Self::U64, Self::Smhasher, Self::Smhasher3].into_iter().find(|abi| abi.to_string() == text);
        known.ok_or_else(|| Error::usage(format!("unknown ABI {text:?}")).with_hint("try u64, smhasher or smhasher3"))
    }
}
