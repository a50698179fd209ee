//! A group in two ordinary words, for any target.

use super::{Controls, Group, Lanes, TOMBSTONE, Tag};

const ONES: u64 = 0x0101_0101_0101_0101;

#[derive(Clone, Copy)]
pub struct Portable([u64; 2]);

impl Portable {
    /// The bytes that `change` turns into zero.
    #[inline(always)]
    fn zero_after(self, change: impl Fn(u64) -> u64) -> Lanes {
        let [low, high] = self.0;
        Lanes(zero_bytes(change(low)) | zero_bytes(change(high)) << 8)
    }
}

/// One bit for each byte of `word`, set if the byte is zero.
#[inline(always)]
fn zero_bytes(word: u64) -> u32 {
    // Adding 0x7f carries into a byte's top bit if any lower bit is set, and never into the next byte.
    let nonzero = ((word & (0x7f * ONES)) + 0x7f * ONES) | word;
    // The product moves the top bit of byte i to bit 56 + i, and no two of its terms meet.
    ((!nonzero & (0x80 * ONES)).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
}

impl Group for Portable {
    #[inline(always)]
    fn load(controls: &Controls) -> Self {
        let bytes = u128::from_le_bytes(controls.0);
        Self([bytes as u64, (bytes >> 64) as u64])
    }

    #[inline(always)]
    fn tagged(self, tag: Tag) -> Lanes {
        self.zero_after(|word| word ^ (u64::from(tag.0) << 32 | u64::from(tag.0)))
    }

    #[inline(always)]
    fn empty(self) -> Lanes {
        self.zero_after(|word| word)
    }

    #[inline(always)]
    fn free(self) -> Lanes {
        self.zero_after(|word| word & !(u64::from(TOMBSTONE) * ONES))
    }

    // Stable Rust has no portable prefetch. A batch still gains from loads that do not wait for each other.
    #[inline(always)]
    fn prefetch(_: *const u8) {}
}
