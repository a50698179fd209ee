//! The random choices that make up the draw of a function.

/// A source of uniform choices. Every `rand` generator is one.
///
/// A draw states the range of each choice, so an auditor can count the functions of a family and visit them all.
pub trait Coins {
    /// A uniform value in `0..=max`.
    fn up_to(&mut self, max: u128) -> u128;

    /// A uniform value in `0..bound`; 0 if that range is empty.
    #[inline]
    fn below(&mut self, bound: u128) -> u128 {
        self.up_to(bound.saturating_sub(1))
    }

    /// A uniform value of `count` bits, 128 at most.
    #[inline]
    fn bits(&mut self, count: u32) -> u128 {
        self.up_to(u128::MAX.checked_shr(128u32.saturating_sub(count)).unwrap_or(0))
    }
}

// Masking and rejecting is exactly uniform, and gives the same values in every version of `rand`.
impl<R: rand::Rng + ?Sized> Coins for R {
    #[inline]
    fn up_to(&mut self, max: u128) -> u128 {
        let Some(mask) = u128::MAX.checked_shr(max.leading_zeros()) else { return 0 };
        loop {
            let mut value = u128::from(self.next_u64());
            if mask >> 64 != 0 {
                value |= u128::from(self.next_u64()) << 64;
            }
            if value & mask <= max {
                return value & mask;
            }
        }
    }
}
