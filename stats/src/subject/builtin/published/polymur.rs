//! PolymurHash, the one published hash here with a proof.

use super::{Entry, Facts, RAW, entry};
use hashaudit_core::family::{Claim, Ratio};
use polymur_hash::PolymurHash;

const FACTS: Facts = Facts {
    version: "polymur-hash 0.2.3",
    bits: 64,
    seeding: "`PolymurHash::from_u64x2_seed` of two uniform words, and no tweak",
    encoding: RAW,
    authors_claim: "A proof that keys of up to n bytes, chosen independently of the seed, collide on the full \
        output with probability at most n * 2^-60.2. It is not cryptographic.",
    constants: &[(1 << 61) - 1, 0x0e98_46af_9b1a_615d, 0x6a09_e667_f3bc_c908, 0xbb67_ae85_84ca_a73b],
};

/// 2^-60.2 is 0.8706 · 2^-60, which this rounds up to 7/8 · 2^-60.
const BOUND: Claim = Claim::CollisionByLength { base: Ratio::whole(0), per_symbol: Ratio::new(7, 1 << 63).unwrap() };

pub(super) const POLYMUR: Entry = entry("polymur", "PolymurHash, a polynomial hash with a proven bound", |_| {
    let mut subject =
        FACTS.subject(|draws| PolymurHash::from_u64x2_seed(draws.word(), draws.word()), |hash, key| hash.hash(key));
    subject.about.claims.push(BOUND.into());
    // It searches for a generator of the field.
    subject.about.set_up_cost = 64;
    Ok(subject)
});
