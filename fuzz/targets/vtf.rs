#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| simq_fuzz::reader(simq::Format::Vtf, bytes));
