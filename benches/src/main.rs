//! `Map` and `PerfectMap` beside their rivals, ending with a table of ratios against the targets.
//!
//! Run `cargo bench` in this folder. A regular expression selects cases: `cargo bench -- '^(hit|miss)/random/1e5'`.
//! On Linux, `SMALL_PAGES=1` shows what the tables do without huge pages.

mod cases;
mod contenders;
mod keys;
mod memory;
mod race;
mod report;

fn main() {
    if std::env::var_os("SMALL_PAGES").is_some() {
        memory::forbid_huge_pages();
    }
    let mut track = race::Track::new();
    for size in [1_000, 100_000, 10_000_000] {
        cases::everyday(&mut track, "random", size, keys::random);
        cases::everyday(&mut track, "sequential", size, keys::sequential);
        cases::everyday(&mut track, "ids", size, keys::ids);
        cases::everyday(&mut track, "words", size, keys::words);
        cases::construction(&mut track, size);
    }
    report::print(&track.outcomes);
}
