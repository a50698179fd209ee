//! Keys, alone and in batches, and the sets that they come from.

use crate::Error;
use crate::expr::{self, Names};
use crate::report::{KeyKind, words};
use std::fmt;

/// One key: an integer or a string of bytes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Key {
    /// An integer.
    Int(i128),
    /// A string of bytes.
    Bytes(Vec<u8>),
}

/// Two keys.
pub(crate) type Pair = [Key; 2];

impl Key {
    /// Reads a key as a JSON report writes it.
    pub(crate) fn parse(text: &str, kind: KeyKind) -> Result<Self, Error> {
        match kind {
            KeyKind::Int => {
                let value =
                    expr::integer(text, &Names::new()).map_err(|error| error.within(format_args!("key {text:?}")))?;
                let value =
                    i128::try_from(value).map_err(|_| Error::usage(format!("key {text:?} has over 127 bits")))?;
                Ok(Self::Int(value))
            }
            KeyKind::Bytes => {
                let digits: Option<Vec<u32>> =
                    text.strip_prefix("0x").unwrap_or(text).chars().map(|c| c.to_digit(16)).collect();
                let digits = digits.filter(|digits| digits.len() % 2 == 0).ok_or_else(|| {
                    Error::usage(format!("key {text:?} is not hex"))
                        .with_hint("this subject hashes bytes: write two hex digits for each, as 4161 for \"Aa\"")
                })?;
                Ok(Self::Bytes(digits.chunks(2).map(|byte| (byte[0] * 16 + byte[1]) as u8).collect()))
            }
        }
    }

    pub(crate) fn as_ref(&self) -> KeyRef<'_> {
        match self {
            Self::Int(value) => KeyRef::Int(*value),
            Self::Bytes(bytes) => KeyRef::Bytes(bytes),
        }
    }
}

impl From<u64> for Key {
    fn from(value: u64) -> Self {
        Self::Int(value.into())
    }
}

impl From<&[u8]> for Key {
    fn from(bytes: &[u8]) -> Self {
        Self::Bytes(bytes.to_vec())
    }
}

impl From<&str> for Key {
    fn from(text: &str) -> Self {
        text.as_bytes().into()
    }
}

/// As in a JSON report: an integer in decimal, bytes in hex.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_ref().fmt(f)
    }
}

/// A borrowed [`Key`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum KeyRef<'a> {
    Int(i128),
    Bytes(&'a [u8]),
}

impl KeyRef<'_> {
    pub(crate) fn to_key(self) -> Key {
        match self {
            Self::Int(value) => Key::Int(value),
            Self::Bytes(bytes) => bytes.into(),
        }
    }

    /// The length in bytes of a string; 0 for an integer.
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Int(_) => 0,
            Self::Bytes(bytes) => bytes.len(),
        }
    }
}

impl fmt::Display for KeyRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Bytes(bytes) => bytes.iter().try_for_each(|byte| write!(f, "{byte:02x}")),
        }
    }
}

/// Many keys of one kind, stored flat.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Keys {
    ints: Vec<i128>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Keys {
    pub(crate) fn len(&self) -> usize {
        self.ints.len() + self.ends.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes of all strings together.
    pub(crate) fn total_bytes(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, key: KeyRef<'_>) {
        match key {
            KeyRef::Int(value) => self.ints.push(value),
            KeyRef::Bytes(bytes) => {
                self.bytes.extend_from_slice(bytes);
                self.ends.push(self.bytes.len());
            }
        }
        debug_assert!(self.ints.is_empty() || self.ends.is_empty(), "a batch holds keys of one kind");
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> KeyRef<'_> {
        match self.ints.get(index) {
            Some(&value) => KeyRef::Int(value),
            None => KeyRef::Bytes(&self.bytes[index.checked_sub(1).map_or(0, |i| self.ends[i])..self.ends[index]]),
        }
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = KeyRef<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The keys of a batch of integers.
    #[inline]
    pub(crate) fn ints(&self) -> &[i128] {
        &self.ints
    }

    /// The keys of a batch of integers, to be changed in place.
    pub(crate) fn ints_mut(&mut self) -> &mut [i128] {
        &mut self.ints
    }

    /// The strings end to end, to be changed in place.
    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    /// The keys of a batch of strings.
    #[inline]
    pub(crate) fn strings(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.bytes[std::mem::replace(&mut start, end)..end])
    }
}

impl<'a> FromIterator<KeyRef<'a>> for Keys {
    fn from_iter<I: IntoIterator<Item = KeyRef<'a>>>(iter: I) -> Self {
        let mut keys = Self::default();
        iter.into_iter().for_each(|key| keys.push(key));
        keys
    }
}

/// The keys that a claim speaks of. Both ends of each range are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Ints { min: i128, max: i128 },
    Bytes { min_len: usize, max_len: usize, max_symbol: u8 },
}

impl Domain {
    pub(crate) const ALL_U64: Self = Self::Ints { min: 0, max: u64::MAX as i128 };
    pub(crate) const ALL_BYTES: Self = Self::Bytes { min_len: 0, max_len: usize::MAX, max_symbol: u8::MAX };

    #[cfg(feature = "cli")]
    pub(crate) fn kind(&self) -> KeyKind {
        match self {
            Self::Ints { .. } => KeyKind::Int,
            Self::Bytes { .. } => KeyKind::Bytes,
        }
    }

    /// The length of the longest key; 0 for integers.
    pub(crate) fn max_len(&self) -> usize {
        match *self {
            Self::Ints { .. } => 0,
            Self::Bytes { max_len, .. } => max_len,
        }
    }

    /// The number of keys, or `u64::MAX` if there are more.
    pub(crate) fn count(&self) -> u64 {
        match *self {
            Self::Ints { min, max } => u64::try_from(max.abs_diff(min)).map_or(u64::MAX, |last| last.saturating_add(1)),
            Self::Bytes { min_len, max_len, max_symbol: 0 } => ((max_len - min_len) as u64).saturating_add(1),
            Self::Bytes { max_len: 64.., .. } => u64::MAX,
            Self::Bytes { min_len, max_len, max_symbol } => (min_len..=max_len)
                .map(|len| (u64::from(max_symbol) + 1).saturating_pow(len as u32))
                .fold(0, u64::saturating_add),
        }
    }

    /// All keys in order, shorter strings first. The caller makes sure that they are few.
    pub(crate) fn keys(&self) -> Keys {
        match *self {
            Self::Ints { min, max } => (min..=max).map(KeyRef::Int).collect(),
            Self::Bytes { min_len, max_len, max_symbol } => {
                let mut keys = Keys::default();
                for len in min_len..=max_len {
                    let mut key = vec![0; len];
                    loop {
                        keys.push(KeyRef::Bytes(&key));
                        let Some(at) = key.iter().rposition(|&symbol| symbol < max_symbol) else { break };
                        key[at] += 1;
                        key[at + 1..].fill(0);
                    }
                }
                keys
            }
        }
    }

    #[inline]
    pub(crate) fn contains(&self, key: KeyRef<'_>) -> bool {
        match (*self, key) {
            (Self::Ints { min, max }, KeyRef::Int(value)) => (min..=max).contains(&value),
            (Self::Bytes { min_len, max_len, max_symbol }, KeyRef::Bytes(bytes)) => {
                (min_len..=max_len).contains(&bytes.len())
                    && (max_symbol == u8::MAX || bytes.iter().all(|&symbol| symbol <= max_symbol))
            }
            _ => false,
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Ints { min, max } => write!(f, "integers {min}..={}", words::setting(&max.to_string())),
            Self::Bytes { min_len, max_len, max_symbol } => {
                match max_len {
                    usize::MAX => f.write_str("byte strings of any length")?,
                    _ => write!(f, "byte strings of length {min_len}..={max_len}")?,
                }
                if max_symbol < u8::MAX { write!(f, " over the bytes 0..={max_symbol}") } else { Ok(()) }
            }
        }
    }
}
