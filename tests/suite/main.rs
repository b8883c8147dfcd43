//! Tests that drive the `ocfind` binary.
