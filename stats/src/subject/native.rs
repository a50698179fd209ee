//! Subjects written in Rust.

use super::{Draws, Evaluate, Outputs};
use crate::Error;
use crate::key::Keys;

/// A hash of byte strings: `draw` sets a function up, once per row, and `hash` applies it.
pub(crate) struct OnBytes<D, H> {
    pub(crate) draw: D,
    pub(crate) hash: H,
}

impl<F, D, H> Evaluate for OnBytes<D, H>
where
    D: Fn(&mut Draws) -> F + Send + Sync,
    H: Fn(&F, &[u8]) -> u64 + Send + Sync,
{
    fn evaluate(&self, draws: &mut Draws, keys: &Keys, out: &mut Outputs) -> Result<(), Error> {
        for row in out.rows_mut() {
            let function = (self.draw)(draws);
            for (value, key) in row.iter_mut().zip(keys.strings()) {
                *value = (self.hash)(&function, key);
            }
        }
        Ok(())
    }
}

/// Like [`OnBytes`], for integer keys.
pub(crate) struct OnInts<D, H> {
    pub(crate) draw: D,
    pub(crate) hash: H,
}

impl<F, D, H> Evaluate for OnInts<D, H>
where
    D: Fn(&mut Draws) -> F + Send + Sync,
    H: Fn(&F, u64) -> u64 + Send + Sync,
{
    fn evaluate(&self, draws: &mut Draws, keys: &Keys, out: &mut Outputs) -> Result<(), Error> {
        for row in out.rows_mut() {
            let function = (self.draw)(draws);
            for (value, &key) in row.iter_mut().zip(keys.ints()) {
                *value = (self.hash)(&function, key as u64);
            }
        }
        Ok(())
    }
}
