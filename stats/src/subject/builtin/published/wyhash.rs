//! wyhash, and its successor rapidhash.

use super::{Entry, Facts, RAW, entry};
use rapidhash::v3::{DEFAULT_RAPID_SECRETS, RapidSecrets, rapidhash_v3_seeded};

/// The constants of the first version. The first four are the default secret of "final 3".
const SECRET: [u64; 6] = [
    0xa076_1d64_78bd_642f,
    0xe703_7ed1_a0b4_28db,
    0x8ebc_6af0_9c88_c6e3,
    0x5899_65cc_7537_4cc3,
    0x1d8e_4e27_c47d_124f,
    0xeb44_acca_b455_d165,
];
const FINAL_3_SECRET: [u64; 4] = [SECRET[0], SECRET[1], SECRET[2], SECRET[3]];

const FACTS: Facts = Facts {
    version: "wyhash 0.6.0",
    bits: 64,
    seeding: "a uniform 64-bit seed, with the public default secret",
    encoding: RAW,
    authors_claim: "No bound. It is a fast non-cryptographic hash that passes SMHasher. This version has no way to \
        change its public constants.",
    constants: &SECRET,
};

pub(super) const WYHASH: Entry = entry("wyhash", "wyhash version 1, the default of its crate", |_| {
    Ok(FACTS.seeded(|seed, key| wyhash::wyhash(key, seed)))
});

pub(super) const FINAL_3: Entry = entry("wyhash-final3", "wyhash \"final 3\", with its default secret", |_| {
    let facts = Facts {
        authors_claim: "No bound. It is a fast non-cryptographic hash that passes SMHasher. A witness may depend on \
            the default secret, which `make_secret` replaces.",
        constants: &FINAL_3_SECRET,
        ..FACTS
    };
    Ok(facts.seeded(|seed, key| wyhash::final3::wyhash(key, seed, FINAL_3_SECRET)))
});

pub(super) const RAPIDHASH: Entry = entry("rapidhash", "rapidhash v3, with its default secret", |_| {
    let facts = Facts {
        version: "rapidhash 4.5.1",
        seeding: "`RapidSecrets::seed_cpp` of a uniform word: the public default secret, as in the C++ original",
        authors_claim: "No bound. The crate claims minimal resistance to flooding only with random secrets, and \
            warns that the default secret, used here, allows collisions under every seed.",
        constants: &DEFAULT_RAPID_SECRETS.secrets,
        ..FACTS
    };
    Ok(facts.subject(|draws| RapidSecrets::seed_cpp(draws.word()), |secrets, key| rapidhash_v3_seeded(key, secrets)))
});
