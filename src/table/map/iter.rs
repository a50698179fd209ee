//! The iterators of a table: each wraps one of the engine's, counts what is left and picks its part of the entry.

use crate::table::engine::{Edit, Store};
use std::fmt;
use std::iter::FusedIterator;

macro_rules! iterator {
    ($(#[$doc:meta])* $name:ident<$($life:lifetime)?>: $engine:ident, $inner:ty, $item:ty, $pick:expr) => {
        $(#[$doc])*
        pub struct $name<$($life,)? K $(: $life)?, V $(: $life)?, E: $engine<Key = K, Value = V> $(+ $life)?> {
            inner: $inner,
            left: usize,
        }

        impl<$($life,)? K, V, E: $engine<Key = K, Value = V>> $name<$($life,)? K, V, E> {
            #[inline]
            pub(super) fn new(inner: $inner, left: usize) -> Self {
                Self { inner, left }
            }
        }

        impl<$($life,)? K, V, E: $engine<Key = K, Value = V>> Iterator for $name<$($life,)? K, V, E> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.left = self.left.checked_sub(1)?;
                self.inner.next().map($pick)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.left, Some(self.left))
            }
        }

        impl<$($life,)? K, V, E: $engine<Key = K, Value = V>> DoubleEndedIterator for $name<$($life,)? K, V, E>
        where
            $inner: DoubleEndedIterator,
        {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.left = self.left.checked_sub(1)?;
                self.inner.next_back().map($pick)
            }
        }

        impl<$($life,)? K, V, E: $engine<Key = K, Value = V>> ExactSizeIterator for $name<$($life,)? K, V, E> {}

        impl<$($life,)? K, V, E: $engine<Key = K, Value = V>> FusedIterator for $name<$($life,)? K, V, E> {}

        impl<$($life,)? K, V, E: $engine<Key = K, Value = V>> fmt::Debug for $name<$($life,)? K, V, E> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).field("left", &self.left).finish_non_exhaustive()
            }
        }
    };
}

iterator! {
    /// A table's entries.
    Iter<'a>: Store, E::Iter<'a>, (&'a K, &'a V), super::split
}
iterator! {
    /// A table's entries, with values to change.
    IterMut<'a>: Store, E::IterMut<'a>, (&'a K, &'a mut V), |(key, value)| (&*key, value)
}
iterator! {
    /// A table's keys.
    Keys<'a>: Store, E::Iter<'a>, &'a K, |(key, _)| key
}
iterator! {
    /// A table's values.
    Values<'a>: Store, E::Iter<'a>, &'a V, |(_, value)| value
}
iterator! {
    /// A table's values, to change.
    ValuesMut<'a>: Store, E::IterMut<'a>, &'a mut V, |(_, value)| value
}
iterator! {
    /// The entries of a table that has been given up.
    IntoIter<>: Store, E::IntoIter, (K, V), |entry| entry
}
iterator! {
    /// The keys of a table that has been given up.
    IntoKeys<>: Store, E::IntoIter, K, |(key, _)| key
}
iterator! {
    /// The values of a table that has been given up.
    IntoValues<>: Store, E::IntoIter, V, |(_, value)| value
}
iterator! {
    /// The entries that are being taken out of a table.
    Drain<'a>: Edit, E::Drain<'a>, (K, V), |entry| entry
}

macro_rules! clonable {
    ($($name:ident),*) => {$(
        impl<K, V, E: Store<Key = K, Value = V>> Clone for $name<'_, K, V, E> {
            fn clone(&self) -> Self {
                Self::new(self.inner.clone(), self.left)
            }
        }
    )*};
}

clonable!(Iter, Keys, Values);
