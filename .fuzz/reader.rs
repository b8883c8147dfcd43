//! No function has this name, so the text is only decoded and parsed.

#![no_main]

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    ocfind::analyse("a.py", source, &["--safety", "assert", "--function", "0"]).unwrap();
});
