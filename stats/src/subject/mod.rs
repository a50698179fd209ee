//! The things that can be audited. Nothing past this module knows which kind it has.

mod about;
pub mod builtin;
mod draws;
pub mod foreign;
pub mod formula;
mod loops;
mod native;
mod outputs;

#[cfg(feature = "published")]
pub(crate) use about::PublishedPair;
pub(crate) use about::{About, Output};
pub(crate) use draws::Draws;
pub use native::{Encoding, FamilyKey, Word};
pub(crate) use outputs::Outputs;

use crate::Error;
use crate::key::Keys;

/// Draws functions and hashes batches of keys.
pub(crate) trait Evaluate: Send + Sync {
    /// For each row of `out` in turn, draws one function from `draws` and fills the row with its values on `keys`.
    ///
    /// The function depends on nothing but the coins, so equal `draws` give equal functions whatever the keys are.
    /// There is at least one key, every key is in the domain, and every value must be in the range of the output.
    /// Several threads call this at once.
    fn evaluate(&self, draws: &mut Draws, keys: &Keys, out: &mut Outputs) -> Result<(), Error>;
}

/// A hash family or seeded hash, ready to be audited.
pub struct Subject {
    pub(crate) about: About,
    evaluator: Box<dyn Evaluate>,
}

impl Subject {
    pub(crate) fn new(about: About, evaluator: impl Evaluate + 'static) -> Self {
        Self { about, evaluator: Box::new(evaluator) }
    }

    /// Hashes `keys` under `functions` functions from `draws`, one row of `out` for each.
    pub(crate) fn evaluate(
        &self,
        draws: &mut Draws,
        functions: usize,
        keys: &Keys,
        out: &mut Outputs,
    ) -> Result<(), Error> {
        out.reshape(functions, keys.len(), self.about.output.is_wide());
        if keys.is_empty() || functions == 0 { Ok(()) } else { self.evaluator.evaluate(draws, keys, out) }
    }
}

impl std::fmt::Debug for Subject {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Subject").field("name", &self.about.name).finish_non_exhaustive()
    }
}
