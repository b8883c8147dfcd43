//! The `ocfind` command.

/// It stands in for C's `malloc` too, which tree-sitter calls for every node.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ocfind::run()
}
