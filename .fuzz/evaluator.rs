//! The lint runs the top-level code, and calls each function in which something could fail.

#![no_main]

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    ocfind::analyse("a.py", source, &["--budget", "1000000"]).unwrap();
});
