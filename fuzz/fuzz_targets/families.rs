#![no_main]

#[path = "../bodies/families.rs"]
mod families;
#[path = "../bodies/tape.rs"]
pub mod tape;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| families::run(bytes));
