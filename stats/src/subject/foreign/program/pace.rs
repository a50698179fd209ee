//! Sizing requests, so that a slow program answers each well within the timeout and a fast one gets large batches.

use super::protocol::Request;
use std::time::Duration;

const MAX_WORK: usize = 1 << 18;

/// Limits on one request. Seeds have their own, since some hashes spend long on setting one up.
pub(super) struct Pace {
    target: Duration,
    seeds: usize,
    work: usize,
}

fn work(key: &[u8]) -> usize {
    1 + key.len() / 8
}

fn total_work(keys: &[&[u8]]) -> usize {
    keys.iter().map(|key| work(key)).sum()
}

impl Pace {
    pub(super) fn new(timeout: Duration) -> Self {
        Self { target: (timeout / 20).min(Duration::from_millis(500)), seeds: 1, work: 1 }
    }

    /// How many seeds to send with these keys.
    pub(super) fn seeds(&self, keys: &[&[u8]]) -> usize {
        (self.work / total_work(keys)).clamp(1, self.seeds)
    }

    /// How many of these keys to send with so many seeds.
    pub(super) fn keys(&self, seeds: usize, keys: &[&[u8]]) -> usize {
        let mut total = 0;
        let fitting = keys.iter().take_while(|key| {
            total += seeds * work(key);
            total <= self.work
        });
        fitting.count().max(1)
    }

    pub(super) fn learn(&mut self, request: Request<'_>, took: Duration) {
        let room = self.target.div_duration_f64(took.max(Duration::from_nanos(1)));
        let adjust = |limit: usize, used: usize| {
            let fitting = ((used as f64 * room.min(4.0)) as usize).clamp(1, MAX_WORK);
            if room < 1.0 { fitting } else { fitting.max(limit) }
        };
        self.seeds = adjust(self.seeds, request.seeds.len());
        self.work = adjust(self.work, request.seeds.len() * total_work(request.keys));
    }
}
