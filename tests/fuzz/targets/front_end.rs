#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tdes::fuzzing::front_end(bytes));
