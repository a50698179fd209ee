//! Cases from a fuzzer's bytes.
//!
//! Corpora and saved crashes are stored in this format, so it is frozen: every input that decodes today decodes to
//! the same case in every later release. New operations will come in a format that starts with [`RESERVED`].
//!
//! Three bytes give the hasher, its parameter and the elements. Each further four are one step: its kind and three
//! arguments. Steps of one width keep their meaning when the fuzzer splices them.

use arbitrary::{Arbitrary, Error, Result, Unstructured};

use super::{Awkward, Case, Difference, Elements, EntryPath, Op, Site};

const RESERVED: u8 = 0xff;

/// Takes all the remaining bytes. An incomplete last step is ignored.
impl<'a> Arbitrary<'a> for Case {
    fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
        match *input.bytes(input.len())? {
            [RESERVED, ..] => Err(Error::IncorrectFormat),
            [hasher, parameter, elements, ref steps @ ..] => {
                let ops: Vec<Op> = steps.as_chunks().0.iter().map(|&bytes| op(bytes)).collect();
                Ok(Self::new(Awkward::numbered(hasher, parameter), pick(&Elements::NUMBERED, elements), ops))
            }
            _ => Err(Error::NotEnoughData),
        }
    }

    fn size_hint(_: usize) -> (usize, Option<usize>) {
        (3, None)
    }
}

fn pick<T: Copy>(list: &[T], byte: u8) -> T {
    list[usize::from(byte) % list.len()]
}

/// Three bytes in four give a number below 32, so that steps meet at the same keys; the rest reach 284.
fn small(byte: u8) -> u32 {
    u32::from(byte).checked_sub(192).map_or(u32::from(byte % 32), |high| 32 + 4 * high)
}

fn op([kind, a, b, c]: [u8; 4]) -> Op {
    let (key, end) = (small(a), small(a) + small(b));
    match kind % 32 {
        0..=3 => Op::Insert(key),
        4..=7 => Op::Remove(key),
        8 => Op::Get(key),
        9 => Op::GetMut(key),
        10 => Op::Clear(1),
        11..=13 => Op::InsertRange(key, end),
        14 | 15 => Op::RemoveRange(key, end),
        16 => Op::Thin(key, end, 2 + u32::from(c % 8)),
        17 | 18 => Op::Churn(key, end, small(c)),
        19 | 20 => Op::Entry(key, pick(&EntryPath::NUMBERED, c)),
        21 => Op::EntryRange(key, end, pick(&EntryPath::NUMBERED, c)),
        22 => Op::Retain(u32::from_le_bytes([a, b, c, a])),
        23 if c < 224 => Op::Drain(key),
        23 => Op::ForgetDrain(key),
        24 => Op::Reserve(key),
        25 | 26 => Op::ShrinkToFit,
        27 => Op::Clone,
        28 => Op::CloneFrom(Awkward::numbered(b, c), key),
        29 => Op::Eq(pick(&Difference::NUMBERED, c), a.into()),
        _ => Op::Panic(pick(&Site::NUMBERED, c), key),
    }
}
