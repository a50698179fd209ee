//! The textbook functions that have no randomness, each as a family of one function.
//!
//! They claim nothing, and no audit should pass them: among `u` keys some bucket gets `u/m`, always the same ones.
//! All of them end by reducing modulo the number of buckets, except [`Multiplication`], which scales.
//!
//! ```
//! use hashaudit_core::family::{Buckets, Family, fixed::Division};
//!
//! assert_eq!(Division::new(Buckets::new(97)?).hash(&(), &16838), 57);
//! # Ok::<(), hashaudit_core::family::FamilyError>(())
//! ```

/// Implements `Family` and `Resize` for a `Copy` type with a field `m: Divisor` and a method `bucket`.
macro_rules! family_of_one {
    ($name:ty, $key:ty) => {
        impl $crate::family::Family for $name {
            type Key = $key;
            type Params = ();

            fn buckets(&self) -> $crate::family::Buckets {
                self.m.buckets()
            }

            fn draw(&self, _: &mut impl $crate::family::Coins) {}

            #[inline]
            fn hash(&self, _: &(), key: &$key) -> u64 {
                self.bucket(key)
            }
        }

        impl $crate::family::Resize for $name {
            fn sizes(&self) -> $crate::family::Sizes {
                $crate::family::Sizes::Any
            }

            fn with_buckets(&self, buckets: $crate::family::Buckets) -> Result<Self, $crate::family::FamilyError> {
                let mut resized = *self;
                resized.m = $crate::family::arith::Divisor::new(buckets);
                Ok(resized)
            }
        }
    };
}

mod division;
mod folding;
mod java_string;
mod mid_square;
mod multiplication;
mod truncation;

pub use division::Division;
pub use folding::Folding;
pub use java_string::JavaString;
pub use mid_square::MidSquare;
pub use multiplication::Multiplication;
pub use truncation::Truncation;

/// The most decimal digits that always fit a word.
const MAX_DIGITS: u128 = 19;

/// How many decimal digits `value` has; 1 for 0.
fn digit_count(value: u128) -> u32 {
    value.checked_ilog10().unwrap_or(0) + 1
}
