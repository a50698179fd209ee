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
        let (high_max, low_max) = ((max >> 64) as u64, max as u64);
        let mask_for = |max: u64| u64::MAX >> max.leading_zeros();
        loop {
            let value = match (high_max, low_max) {
                (0, 0) => 0,
                (0, _) => (self.next_u64() & mask_for(low_max)).into(),
                _ => u128::from(self.next_u64()) + (u128::from(self.next_u64() & mask_for(high_max)) << 64),
            };
            if value <= max {
                return value;
            }
        }
    }
}
