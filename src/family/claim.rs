//! What a family guarantees, as data.

/// An exact non-negative fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ratio {
    numerator: u128,
    denominator: u128,
}

impl Ratio {
    /// The fraction in lowest terms, or `None` if `denominator` is zero.
    pub const fn new(numerator: u128, denominator: u128) -> Option<Self> {
        if denominator == 0 {
            return None;
        }
        let (mut gcd, mut rest) = (denominator, numerator);
        while rest != 0 {
            (gcd, rest) = (rest, gcd % rest);
        }
        Some(Self { numerator: numerator / gcd, denominator: denominator / gcd })
    }

    /// A whole number.
    pub const fn whole(value: u128) -> Self {
        Self { numerator: value, denominator: 1 }
    }

    /// The numerator, in lowest terms.
    pub const fn numerator(self) -> u128 {
        self.numerator
    }

    /// The denominator, in lowest terms; never zero.
    pub const fn denominator(self) -> u128 {
        self.denominator
    }
}

/// A statement about all distinct keys of the domain, over the draw of the function. `m` is the number of buckets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// Two keys collide with probability at most `factor / m`.
    Universal {
        /// 1 for plain universality.
        factor: Ratio,
    },
    /// Two keys collide with probability at most `bound`.
    Collision {
        /// 0 for a family of injections.
        bound: Ratio,
    },
    /// Two strings collide with probability at most `base + n · per_symbol`, where the longer has `n` symbols.
    CollisionByLength {
        /// The part that does not depend on the keys.
        base: Ratio,
        /// What each symbol adds.
        per_symbol: Ratio,
    },
    /// The outputs of any `k` keys are independent and uniform.
    Independent {
        /// 1 says that each output is uniform, 2 is pairwise independence.
        k: u32,
    },
    /// Any `k` keys take any `k` given values with probability at most `factor / m^k`.
    NearlyIndependent {
        /// The number of keys.
        k: u32,
        /// At least 1.
        factor: Ratio,
    },
}

impl Claim {
    /// Two keys collide with probability at most `1/m`.
    pub const UNIVERSAL: Self = Self::Universal { factor: Ratio::whole(1) };

    /// The outputs of any two keys are independent and uniform.
    pub const PAIRWISE: Self = Self::Independent { k: 2 };
}
