//! A list of numbers that needs no allocation while it is short.

use std::ops::Deref;

const INLINE: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Coefficients<T> {
    Inline { values: [T; INLINE], len: usize },
    Heap(Box<[T]>),
}

impl<T: Copy + Default> Coefficients<T> {
    /// Calls `value` for each index below `len`, in order.
    #[inline]
    pub(super) fn from_fn(len: usize, mut value: impl FnMut(usize) -> T) -> Self {
        let mut values = [T::default(); INLINE];
        let Some(used) = values.get_mut(..len) else { return Self::Heap((0..len).map(value).collect()) };
        for (index, slot) in used.iter_mut().enumerate() {
            *slot = value(index);
        }
        Self::Inline { values, len }
    }
}

impl<T> Deref for Coefficients<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Inline { values, len } => &values[..*len],
            Self::Heap(values) => values,
        }
    }
}
