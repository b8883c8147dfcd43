//! The `ocfind` command.

fn main() -> std::process::ExitCode {
    ocfind::run()
}
