//! Each family against its formula in big integers, and Feistel networks against their inverses.

use std::hash::{BuildHasher, Hasher};
use std::sync::LazyLock;

use hashaudit_core::family::*;
use num_bigint::BigUint;

use crate::tape::Tape;

/// A prime for each method of reduction, and on both sides of each change of method.
const PRIMES: [u128; 12] = [
    2,
    257,
    (1 << 31) - 1,
    (1 << 32) + 15,
    (1 << 61) - 1,
    (1 << 63) - 25,
    (1 << 63) + 29,
    (1 << 64) - 59,
    (1 << 64) + 13,
    (1 << 89) - 1,
    (1 << 127) - 25,
    (1 << 127) - 1,
];

/// The families over each prime, built once since the proof that it is prime is slow.
struct Field {
    p: u128,
    line: CarterWegman,
    product: MultiplyModPrime,
    polynomial: Polynomial,
    string: PolyString,
}

static FIELDS: LazyLock<[Field; 12]> = LazyLock::new(|| {
    PRIMES.map(|p| Field {
        p,
        line: CarterWegman::with_prime(p, buckets(1)).unwrap(),
        product: MultiplyModPrime::with_prime(p, buckets(1)).unwrap(),
        polynomial: Polynomial::with_prime(p.min(2 + p % 7) as u32, p, buckets(1)).unwrap(),
        string: PolyString::with_prime(p, (p - 1).min(256) as u32, buckets(1)).unwrap(),
    })
});

fn buckets(count: u128) -> Buckets {
    Buckets::new(count).unwrap()
}

fn big(number: impl Into<u128>) -> BigUint {
    BigUint::from(number.into())
}

/// The sum of `coefficient · point^position`, with no reduction on the way.
fn evaluate(coefficients: impl DoubleEndedIterator<Item = u128>, point: u128) -> BigUint {
    coefficients.rev().fold(BigUint::ZERO, |sum, coefficient| sum * point + coefficient)
}

pub fn run(bytes: &[u8]) {
    let tape = &mut Tape(bytes);
    match tape.byte() % 16 {
        kind @ 0..=3 => modular(kind, tape),
        4 => shifts(tape),
        5 => inner_product(tape),
        6 => tabulation(tape),
        7 => feistel(tape),
        8 => primality(tape),
        9 => fixed_functions(tape),
        10 => build_hasher(tape),
        _ => {}
    }
}

fn modular(kind: u8, tape: &mut Tape) {
    let field = &FIELDS[usize::from(tape.byte()) % PRIMES.len()];
    let p = field.p;
    let m = 1 + tape.below(p.min(1 << 64));
    let (a, b, x) = (1 + tape.below(p - 1), tape.below(p), tape.word());
    let (actual, exact) = match kind {
        0 => {
            let family = field.line.with_buckets(buckets(m)).unwrap();
            (family.hash(&family.params(a, b).unwrap(), &x), big(a) * x + b)
        }
        1 => {
            let family = field.product.with_buckets(buckets(m)).unwrap();
            (family.hash(&family.params(a).unwrap(), &x), big(a) * x)
        }
        2 => {
            let family = field.polynomial.with_buckets(buckets(m)).unwrap();
            let coefficients: Vec<_> = (0..family.k()).map(|_| tape.below(p)).collect();
            (family.hash(&family.params(&coefficients).unwrap(), &x), evaluate(coefficients.into_iter(), x.into()))
        }
        _ => {
            let (family, z) = (field.string.with_buckets(buckets(m)).unwrap(), 1 + tape.below(p - 1));
            let key = tape.bytes(80);
            let sum = evaluate(key.iter().map(|&byte| u128::from(byte) + 1), z);
            (family.hash(&family.params(z, a, b).unwrap(), key), sum * a + b)
        }
    };
    assert_eq!(big(actual), exact % p % m);
}

fn shifts(tape: &mut Tape) {
    let w = 1 + tape.below(64) as u32;
    let (bits, x) = (tape.up_to(w.into()) as u32, tape.bits(w) as u64);
    let top = |value: BigUint, width: u32| (value % (big(1u8) << width)) >> (width - bits);

    let (family, a) = (MultiplyShift::with_width(w, buckets(1 << bits)).unwrap(), tape.bits(w) as u64 | 1);
    assert_eq!(big(family.hash(&family.params(a).unwrap(), &x)), top(big(a) * x, w));

    let family = MultiplyAddShift::with_width(w, buckets(1 << bits)).unwrap();
    let (a, b) = (tape.bits(2 * w), tape.bits(2 * w));
    assert_eq!(big(family.hash(&family.params(a, b).unwrap(), &x)), top(big(a) * x + b, 2 * w));
}

fn inner_product(tape: &mut Tape) {
    let m = tape.pick(&PRIMES[..8]);
    let (family, x) = (InnerProduct::new(buckets(m)).unwrap(), tape.word());
    let coefficients: Vec<u64> = (0..family.r()).map(|_| tape.below(m) as u64).collect();
    let digits = std::iter::successors(Some(u128::from(x)), |rest| Some(rest / m)).map(|rest| rest % m);
    let sum: BigUint = coefficients.iter().zip(digits).map(|(&a, digit)| big(a) * digit).sum();
    assert_eq!(big(family.hash(&family.params(&coefficients).unwrap(), &x)), sum % m);
}

fn tabulation(tape: &mut Tape) {
    let (chars, char_bits, bits) = (1 + tape.below(12) as u32, 1 + tape.below(4) as u32, tape.up_to(64) as u32);
    let family = Tabulation::with_chars(chars, char_bits, buckets(1 << bits)).unwrap();
    let x = tape.bits(chars * char_bits) as u64;
    let entries: Vec<u64> = (0..chars << char_bits).map(|_| tape.bits(bits) as u64).collect();
    let rows = entries.chunks(1 << char_bits).zip((0..).step_by(char_bits as usize));
    let exact = rows.fold(0, |sum, (row, shift): (_, u32)| sum ^ row[(x >> shift) as usize % row.len()]);
    assert_eq!(family.hash(&family.params(&entries).unwrap(), &x), exact);
}

fn feistel(tape: &mut Tape) {
    let (half, rounds) = (1 + tape.below(32) as u32, 1 + tape.below(8) as u32);
    let network = Feistel::new(CarterWegman::new(buckets(1 << half)), rounds).unwrap();
    let x = tape.bits(2 * half) as u64;
    let function = network.draw(tape);
    let image = network.hash(&function, &x);
    assert!(u128::from(image) < network.buckets().get());
    assert_eq!(network.invert(&function, image), x);
    assert_eq!(network.hash(&function, &network.invert(&function, x)), x);
}

/// Small numbers against trial division, and large products, which are never prime.
fn primality(tape: &mut Tape) {
    let is_accepted = |p| CarterWegman::with_prime(p, buckets(1)).is_ok();
    let n = tape.bits(20);
    assert_eq!(is_accepted(n), n > 1 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor)));
    assert!(!is_accepted((2 + tape.bits(63)) * (2 + tape.bits(63))));
}

fn fixed_functions(tape: &mut Tape) {
    let (m, x, count) = (1 + tape.bits(64), tape.word(), 1 + tape.below(19) as usize);
    let (size, digits, text) = (buckets(m), count as u32, x.to_string());
    let number = |digits: &[u8]| digits.iter().fold(0, |number, digit| 10 * number + u128::from(digit - b'0'));
    let check = |actual: u64, exact: u128| assert_eq!(u128::from(actual), exact % m);
    let text = text.as_bytes();
    check(fixed::Division::new(size).hash(&(), &x), x.into());
    check(fixed::Folding::new(digits, size).unwrap().hash(&(), &x), text.chunks(count).map(number).sum());
    check(fixed::Truncation::first(digits, size).unwrap().hash(&(), &x), number(&text[..count.min(text.len())]));
    let last = &text[text.len().saturating_sub(count)..];
    check(fixed::Truncation::last(digits, size).unwrap().hash(&(), &x), number(last));
    let square = u128::from(x).pow(2).to_string().into_bytes();
    let end = square.len() - square.len().saturating_sub(count) / 2;
    check(fixed::MidSquare::new(digits, size).unwrap().hash(&(), &x), number(&square[end.saturating_sub(count)..end]));
}

/// The short cut of `hash_one` gives what the hasher gives.
fn build_hasher(tape: &mut Tape) {
    let state = FamilyState::<MultiplyAddShift>::draw(tape);
    let mut hasher = state.build_hasher();
    hasher.write_usize(tape.0.len());
    hasher.write(tape.0);
    assert_eq!(hasher.finish(), state.hash_one(tape.0));
}
