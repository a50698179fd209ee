//! The statements that an audit tests.

use num_rational::BigRational;

/// A statement about all distinct keys, over the draw of the function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim(pub(crate) Statement);

/// The forms of a [`Claim`]. `m` is the number of buckets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Statement {
    /// A pair collides at `factor / m` or less.
    Universal { factor: BigRational },
    /// A pair collides at `base + n · per_byte` or less, where the longer key has `n` bytes.
    Collision { base: BigRational, per_byte: BigRational },
    /// Any `k` outputs are independent and uniform or, with a factor, take given values at `factor / m^k` or less.
    Independent { k: u32, factor: Option<BigRational> },
}

impl From<hashaudit_core::family::Claim> for Claim {
    fn from(claim: hashaudit_core::family::Claim) -> Self {
        use hashaudit_core::family::{Claim as Stated, Ratio};
        let exact = |ratio: Ratio| BigRational::new(ratio.numerator().into(), ratio.denominator().into());
        Self(match claim {
            Stated::Universal { factor } => Statement::Universal { factor: exact(factor) },
            Stated::Collision { bound } => {
                Statement::Collision { base: exact(bound), per_byte: BigRational::default() }
            }
            Stated::CollisionByLength { base, per_symbol } => {
                Statement::Collision { base: exact(base), per_byte: exact(per_symbol) }
            }
            Stated::Independent { k } => Statement::Independent { k, factor: None },
            Stated::NearlyIndependent { k, factor } => Statement::Independent { k, factor: Some(exact(factor)) },
            _ => unreachable!("the two crates are released together"),
        })
    }
}
