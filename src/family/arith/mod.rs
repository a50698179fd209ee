//! Exact modular arithmetic, with no division instruction on the way from a key to its bucket.

mod divisor;
mod primality;
mod prime;

pub(crate) use divisor::Divisor;
pub(crate) use primality::is_prime;
pub(crate) use prime::Prime;

/// The 256-bit product, as its high and low halves.
#[inline(always)]
pub(crate) fn wide_mul(a: u128, b: u128) -> (u128, u128) {
    let halves = |value: u128| (value >> 64, u128::from(value as u64));
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    let (carry, low) = halves(a_low * b_low);
    let (first_carry, middle) = halves(a_high * b_low + carry);
    let (second_carry, middle) = halves(a_low * b_high + middle);
    (a_high * b_high + first_carry + second_carry, (middle << 64) + low)
}

/// The largest value of `bits` bits, for 0 to 128 bits.
#[inline]
pub(crate) fn ones(bits: u32) -> u128 {
    u128::MAX.unbounded_shr(128 - bits)
}
