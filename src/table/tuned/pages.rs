//! Asking the operating system for huge pages.
//!
//! In a table of hundreds of megabytes, nearly every access misses the TLB. Prefetching cannot hide that, since a core
//! walks only one or two page tables at a time.

/// An empty vector with room for `capacity` items that will be read in random order.
pub(in crate::table) fn vec_for_lookups<T>(capacity: usize) -> Vec<T> {
    let vec = Vec::<T>::with_capacity(capacity);
    prefer_huge_pages(vec.as_ptr().cast(), capacity * size_of::<T>());
    vec
}

/// Asks for huge pages under the `bytes` from `start` on, if that is worth it. Best called before they are written.
///
/// This is only advice: it changes no contents, and does nothing where the system has no such setting.
#[inline]
pub(super) fn prefer_huge_pages(start: *const u8, bytes: usize) {
    /// From this size on, common allocators map a block on its own, so the advice reaches no one else's memory.
    const LARGE: usize = 32 << 20;
    if bytes >= LARGE {
        advise(start, bytes);
    }
}

#[cfg(all(target_os = "linux", not(miri)))]
fn advise(start: *const u8, bytes: usize) {
    use std::ffi::{c_int, c_void};

    const HUGE_PAGE: usize = 2 << 20;
    const MADV_HUGEPAGE: c_int = 14;
    unsafe extern "C" {
        fn madvise(start: *mut c_void, bytes: usize, advice: c_int) -> c_int;
    }

    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let whole_pages = (bytes - skipped) / HUGE_PAGE * HUGE_PAGE;
    // SAFETY: this advice reads and writes no memory, whatever the range. If it is refused, the pages stay small.
    unsafe { madvise(start.wrapping_add(skipped).cast_mut().cast(), whole_pages, MADV_HUGEPAGE) };
}

#[cfg(not(all(target_os = "linux", not(miri))))]
fn advise(_: *const u8, _: usize) {}
