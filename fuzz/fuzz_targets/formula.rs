#![no_main]

#[path = "../bodies/parsers.rs"]
pub mod parsers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| parsers::formula(bytes));
