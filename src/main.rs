//! The `lapcheck` command.

fn main() -> std::process::ExitCode {
    lapcheck::cli::main()
}
