//! The `tlacheck` command.

fn main() -> std::process::ExitCode {
    tlacheck::run_command()
}
