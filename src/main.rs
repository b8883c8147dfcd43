//! The `ocfind` command.

/// It stands in for C's `malloc` too, where tree-sitter spends a seventh of its time.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ocfind::run()
}
