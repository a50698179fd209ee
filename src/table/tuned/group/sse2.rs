//! A group in one SSE2 register.

use super::{Controls, Group, Lanes, TOMBSTONE, Tag};
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
pub struct Sse2(__m128i);

impl Sse2 {
    #[inline(always)]
    fn equal_to(self, word: u32) -> Lanes {
        // SAFETY: this module is compiled only for targets with SSE2.
        Lanes(unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(self.0, _mm_set1_epi32(word as i32))) } as u32)
    }
}

impl Group for Sse2 {
    #[inline(always)]
    fn load(controls: &Controls) -> Self {
        // SAFETY: `Controls` has the size and the alignment of a register.
        Self(unsafe { _mm_load_si128(std::ptr::from_ref(controls).cast()) })
    }

    #[inline(always)]
    fn tagged(self, tag: Tag) -> Lanes {
        self.equal_to(tag.0)
    }

    #[inline(always)]
    fn empty(self) -> Lanes {
        self.equal_to(0)
    }

    #[inline(always)]
    fn free(self) -> Lanes {
        // SAFETY: this module is compiled only for targets with SSE2.
        Self(unsafe { _mm_subs_epu8(self.0, _mm_set1_epi8(TOMBSTONE as i8)) }).empty()
    }

    #[inline(always)]
    fn prefetch(address: *const u8) {
        // SAFETY: the target has SSE, and a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
    }
}
