//! Numbers from a fuzzer's bytes. Corpora depend on this reading, so it is written out here and never changes.

use hashaudit_core::family::Coins;

/// The unread bytes, followed by zeros without end.
pub struct Tape<'a>(pub &'a [u8]);

impl<'a> Tape<'a> {
    pub fn bytes(&mut self, most: usize) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(most.min(self.0.len()));
        self.0 = rest;
        taken
    }

    pub fn byte(&mut self) -> u8 {
        self.bytes(1).first().copied().unwrap_or(0)
    }

    pub fn pick<T: Copy>(&mut self, list: &[T]) -> T {
        list[usize::from(self.byte()) % list.len()]
    }

    /// A value in `0..=max`, counted from either end, so that both ends take few bytes.
    pub fn number(&mut self, max: u128) -> u128 {
        let form = self.byte();
        let digits = self.bytes(usize::from(form % 128 % 17));
        let value = digits.iter().rfold(0, |value, &digit| value << 8 | u128::from(digit));
        let value = max.checked_add(1).map_or(value, |count| value % count);
        if form < 128 { value } else { max - value }
    }

    pub fn word(&mut self) -> u64 {
        self.number(u64::MAX.into()) as u64
    }
}

impl Coins for Tape<'_> {
    fn up_to(&mut self, max: u128) -> u128 {
        self.number(max)
    }
}
