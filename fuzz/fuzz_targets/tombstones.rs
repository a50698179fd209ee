#![no_main]

libfuzzer_sys::fuzz_target!(|input: tables::Deletions| input.0.run());
