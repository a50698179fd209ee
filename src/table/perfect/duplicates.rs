//! Finds and merges equal keys, which no function could part.

use super::BuildError;

/// Pairs of positions: an entry, and a later one with an equal key.
#[derive(Default)]
pub(super) struct Duplicates(Vec<(u32, u32)>);

impl Duplicates {
    /// Looks among the entries at `ids`, which it sorts. Sorting by digest keeps a bad hash from costing n² comparisons.
    #[inline]
    pub(super) fn find<K: Eq, V, D: Ord>(
        &mut self,
        ids: &mut [u32],
        digests: &[D],
        entries: &[(K, V)],
    ) -> Result<(), BuildError> {
        ids.sort_unstable_by_key(|&id| (&digests[id as usize], id));
        for run in ids.chunk_by(|&a, &b| digests[a as usize] == digests[b as usize]) {
            for &later in &run[1..] {
                if entries[run[0] as usize].0 != entries[later as usize].0 {
                    return Err(BuildError::SameHash);
                }
                self.0.push((run[0], later));
            }
        }
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Keeps the first key and the last value of each set of equal keys.
    pub(super) fn merge<K, V>(self, entries: &mut Vec<(K, V)>) {
        let mut stays = vec![true; entries.len()];
        for (first, later) in self.0 {
            let (before, from) = entries.split_at_mut(later as usize);
            std::mem::swap(&mut before[first as usize].1, &mut from[0].1);
            stays[later as usize] = false;
        }
        let mut stays = stays.into_iter();
        entries.retain(|_| stays.next() == Some(true));
    }
}
