//! The `lapcheck` command.

/// It measures each solve of `experiment`, and is idle otherwise.
#[global_allocator]
static ALLOCATOR: lapcheck::cli::Meter = lapcheck::cli::Meter;

fn main() -> std::process::ExitCode {
    lapcheck::cli::main()
}
