//! Counts of the rare things that happen to a table.

/// What a table has been through since it was made. A clone starts with its original's counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Events {
    /// Rehashes into more slots, not counting the first allocation.
    pub growths: u64,
    /// Rehashes at the same size that only cleared tombstones.
    pub purges: u64,
    /// Functions given up because the keys did not fit them, as when cuckoo hashing runs out of evictions.
    pub redraws: u64,
    /// Insertions whose probe ran past the last slot and went on at the first.
    pub wraparounds: u64,
    /// Insertions into a tombstone.
    pub tombstone_reuses: u64,
}
