//! The budget is small, so that little time goes to the engine.

#![no_main]

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    ocfind::analyse("a.py", source, &["--safety", "all", "--termination", "--budget", "2000"]).unwrap();
});
