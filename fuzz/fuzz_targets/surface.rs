#![no_main]

#[path = "../bodies/surface.rs"]
mod surface;
#[path = "../bodies/tape.rs"]
pub mod tape;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| surface::run(bytes));
