//! The values of a batch of functions on a batch of keys.

/// One row per function, one column per key. Values of more than 64 bits keep their upper halves in a second plane.
#[derive(Debug, Default)]
pub(crate) struct Outputs {
    low: Vec<u64>,
    high: Vec<u64>,
    functions: usize,
    keys: usize,
}

impl Outputs {
    pub(super) fn reshape(&mut self, functions: usize, keys: usize, wide: bool) {
        self.low.resize(functions * keys, 0);
        self.high.resize(if wide { functions * keys } else { 0 }, 0);
        (self.functions, self.keys) = (functions, keys);
    }

    pub(crate) fn functions(&self) -> usize {
        self.functions
    }

    /// The low 64 bits of all values, row after row.
    pub(crate) fn low(&self) -> &[u64] {
        &self.low
    }

    pub(super) fn low_mut(&mut self) -> &mut [u64] {
        &mut self.low
    }

    /// The bits above those; empty unless the output is wide.
    pub(crate) fn high(&self) -> &[u64] {
        &self.high
    }

    /// The value of one function on one key.
    pub(crate) fn get(&self, function: usize, key: usize) -> u128 {
        let index = function * self.keys + key;
        u128::from(self.low[index]) | u128::from(self.high.get(index).copied().unwrap_or(0)) << 64
    }

    /// The rows of an output of up to 64 bits.
    pub(crate) fn rows_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [u64]> {
        self.low.chunks_exact_mut(self.keys)
    }

    /// The rows of a wide output, as low and high halves.
    pub(crate) fn wide_rows_mut(&mut self) -> impl ExactSizeIterator<Item = (&mut [u64], &mut [u64])> {
        self.low.chunks_exact_mut(self.keys).zip(self.high.chunks_exact_mut(self.keys))
    }
}
