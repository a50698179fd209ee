//! Waiting for foreign code in short steps.

use std::ffi::c_short;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::time::{Duration, Instant};

const STEP: Duration = Duration::from_millis(25);

/// Waits one step at most for any of these events, and says which descriptors are ready or closed.
pub(super) fn ready<const N: usize>(wanted: [(Option<BorrowedFd<'_>>, c_short); N]) -> [bool; N] {
    let mut polled =
        wanted.map(|(fd, events)| libc::pollfd { fd: fd.map_or(-1, |fd| fd.as_raw_fd()), events, revents: 0 });
    // SAFETY: the array has `N` entries. After a failure, such as a signal, nothing is marked ready.
    unsafe { libc::poll(polled.as_mut_ptr(), N as libc::nfds_t, STEP.as_millis() as _) };
    polled.map(|polled| polled.revents != 0)
}

/// A clock that is read at every step, and leaves out long gaps: a suspended job has not hung.
pub(super) struct Stopwatch {
    last: Instant,
    elapsed: Duration,
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self { last: Instant::now(), elapsed: Duration::ZERO }
    }

    pub(super) fn elapsed(&mut self) -> Duration {
        let now = Instant::now();
        self.elapsed += (now - std::mem::replace(&mut self.last, now)).min(8 * STEP);
        self.elapsed
    }
}
