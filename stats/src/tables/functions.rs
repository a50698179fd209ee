//! Feeds a subject's functions to the real tables.
//!
//! A subject hashes batches, so each function is evaluated on all keys at once. A table's keys are their positions in
//! the batch, and its hash functions are lookups in those rows of values.

use crate::Error;
use crate::family::FamilyError;
use hashaudit_core::table::{Draw, Hashing};
use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// One function's slot for each key.
pub(super) type Row = Rc<[u32]>;

/// The functions of one draw, made as tables ask for them. Every table gets the same ones.
pub(super) struct Functions<'a> {
    slots: usize,
    state: RefCell<State<'a>>,
}

struct State<'a> {
    next: &'a mut dyn FnMut() -> Result<Row, Error>,
    rows: Vec<Row>,
    error: Option<Error>,
}

impl<'a> Functions<'a> {
    pub(super) fn new(slots: usize, next: &'a mut dyn FnMut() -> Result<Row, Error>) -> Self {
        Self { slots, state: RefCell::new(State { next, rows: Vec::new(), error: None }) }
    }

    /// The supply for a table that may draw `limit` functions.
    pub(super) fn supply(&self, limit: u64) -> Supply<'_, 'a> {
        Supply { functions: self, limit }
    }

    /// The subject's error, if it failed: a table cannot pass that on.
    pub(super) fn finish(self) -> Result<(), Error> {
        self.state.into_inner().error.map_or(Ok(()), Err)
    }

    fn row(&self, number: usize) -> Option<Row> {
        let state = &mut *self.state.borrow_mut();
        while state.rows.len() <= number && state.error.is_none() {
            match (state.next)() {
                Ok(row) => state.rows.push(row),
                Err(error) => state.error = Some(error),
            }
        }
        state.rows.get(number).cloned()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Supply<'f, 'a> {
    functions: &'f Functions<'a>,
    limit: u64,
}

impl Hashing for Supply<'_, '_> {
    type Digest = u32;
    type Function = (Row, usize);

    #[inline]
    fn digest<Q: Hash + ?Sized>(&self, key: &Q) -> u32 {
        let mut position = Position(0);
        key.hash(&mut position);
        position.0
    }

    fn draw(&self, draw: Draw) -> Result<Self::Function, FamilyError> {
        let row = (draw.number < self.limit).then(|| self.functions.row(draw.number as usize)).flatten();
        // Any refusal makes the table give up; nobody reads which.
        Ok((row.ok_or(FamilyError::BucketsOutOfRange)?, draw.buckets))
    }

    /// The second level of perfect hashing asks for few buckets, and gets the top part of the value.
    #[inline]
    fn bucket(&self, (row, buckets): &Self::Function, &position: &u32) -> usize {
        let (slot, slots) = (row[position as usize], self.functions.slots);
        if *buckets == slots { slot as usize } else { (u64::from(slot) * *buckets as u64 / slots as u64) as usize }
    }
}

/// Reads a `u32` key back.
struct Position(u32);

impl Hasher for Position {
    #[inline]
    fn write_u32(&mut self, position: u32) {
        self.0 = position;
    }

    fn write(&mut self, _: &[u8]) {
        unreachable!("the measured tables have `u32` keys");
    }

    fn finish(&self) -> u64 {
        self.0.into()
    }
}
