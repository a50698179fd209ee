#![no_main]

libfuzzer_sys::fuzz_target!(|input: tables::Input| input.run());
