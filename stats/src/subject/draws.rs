//! The coins from which a subject draws its functions.

use hashaudit_core::family::Coins;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

/// A repeatable stream of coins. A clone gives the same functions again.
#[derive(Debug)]
pub(crate) struct Draws {
    rng: ChaCha8Rng,
    script: Option<Box<Script>>,
}

/// Dictates and records the choices of one draw, for enumeration.
#[derive(Clone, Debug, Default)]
struct Script {
    /// The outcomes to give. Choices past the end, or with too small a range, are random.
    outcomes: Vec<u128>,
    /// The largest outcome of each choice that the subject made.
    asked: Vec<u128>,
}

impl Draws {
    /// The ChaCha8 stream that `seed` and `path` name. Different paths give independent streams.
    pub(crate) fn new(seed: u64, path: [u64; 3]) -> Self {
        let mut key = [0; 32];
        for (bytes, word) in key.chunks_exact_mut(8).zip([seed, path[0], path[1], path[2]]) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        Self { rng: ChaCha8Rng::from_seed(key), script: None }
    }

    /// Makes the next choices come out as `outcomes`, and starts to record them.
    pub(crate) fn dictate(&mut self, outcomes: &[u128]) {
        let script = self.script.get_or_insert_default();
        outcomes.clone_into(&mut script.outcomes);
        script.asked.clear();
    }

    /// The largest outcome of each choice made since [`dictate`](Self::dictate).
    pub(crate) fn asked(&self) -> &[u128] {
        self.script.as_ref().map_or(&[], |script| &script.asked)
    }

    /// A uniform 64-bit word.
    #[inline]
    pub(crate) fn word(&mut self) -> u64 {
        self.up_to(u64::MAX.into()) as u64
    }

    #[cold]
    fn scripted(&mut self, max: u128) -> u128 {
        let dictated = self.script.as_mut().and_then(|script| {
            script.asked.push(max);
            script.outcomes.get(script.asked.len() - 1).copied()
        });
        dictated.filter(|&outcome| outcome <= max).unwrap_or_else(|| self.rng.up_to(max))
    }
}

impl Clone for Draws {
    fn clone(&self) -> Self {
        Self { rng: ChaCha8Rng::deserialize_state(&self.rng.serialize_state()), script: self.script.clone() }
    }
}

impl Coins for Draws {
    #[inline]
    fn up_to(&mut self, max: u128) -> u128 {
        if self.script.is_some() { self.scripted(max) } else { self.rng.up_to(max) }
    }
}
