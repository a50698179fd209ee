//! The drop ledger: which elements of the running case are alive.
//!
//! Elements own no memory, so a double drop is an entry here and not a crash.

use std::cell::{Cell, RefCell};

use super::Fault;

struct Ledger {
    alive: Vec<bool>,
    /// Includes the zero-sized elements, which have no serial number.
    live: u64,
}

thread_local! {
    /// Differs from case to case, so that an element left in freed memory by an earlier case is not believed.
    static EPOCH: Cell<u32> = const { Cell::new(0) };
    static MISUSE: Cell<Option<Fault>> = const { Cell::new(None) };
    static LEDGER: RefCell<Ledger> =
        const { RefCell::new(Ledger { alive: Vec::new(), live: 0 }) };
}

pub(super) fn begin_case() {
    EPOCH.set(EPOCH.get().wrapping_add(1));
    MISUSE.set(None);
    LEDGER.with_borrow_mut(|ledger| {
        ledger.alive.clear();
        ledger.live = 0;
    });
}

#[inline]
pub(super) fn epoch() -> u32 {
    EPOCH.get()
}

pub(super) fn live() -> u64 {
    LEDGER.with_borrow(|ledger| ledger.live)
}

/// Keeps the first misuse for the interpreter, which looks after every call.
#[cold]
pub(super) fn report(fault: Fault) {
    MISUSE.set(MISUSE.get().or(Some(fault)));
}

pub(super) fn take_misuse() -> Option<Fault> {
    MISUSE.take()
}

/// Enters a new element and returns its serial number.
pub(super) fn create() -> u32 {
    LEDGER.with_borrow_mut(|ledger| {
        ledger.live += 1;
        ledger.alive.push(true);
        ledger.alive.len() as u32 - 1
    })
}

pub(super) fn touch(serial: u32) {
    match LEDGER.with_borrow(|ledger| ledger.alive.get(serial as usize).copied()) {
        Some(true) => {}
        Some(false) => report(Fault::UseAfterDrop),
        None => report(Fault::Garbage),
    }
}

/// Strikes out an element; a zero-sized one has no `serial`.
pub(super) fn destroy(serial: Option<u32>) {
    let was_alive = LEDGER.with_borrow_mut(|ledger| {
        let was_alive = match serial {
            Some(serial) => ledger.alive.get_mut(serial as usize).is_some_and(std::mem::take),
            None => ledger.live > 0,
        };
        ledger.live = ledger.live.saturating_sub(was_alive.into());
        was_alive
    });
    if !was_alive {
        report(Fault::DoubleDrop);
    }
}
