//! Instances for the benchmarks. Integers come from `lapcheck generate`, so anyone can make the same.

mod floats;

use std::process::Command;

use lapcheck::Instance;
use lapcheck::format::{self, ReadOptions};

/// What `lapcheck generate` prints for these arguments.
pub fn generated(arguments: &str) -> Vec<u8> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lapcheck"));
    let output = command.arg("generate").args(arguments.split(' ')).output().expect("lapcheck starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

pub fn parse(bytes: &[u8]) -> Instance {
    format::read("generated", bytes, &ReadOptions::default()).expect("lapcheck reads what it writes").instance
}

pub fn instance(arguments: &str) -> Instance {
    let format = if arguments.contains("--graph") { "mtx" } else { "npy" };
    floats::instance(arguments).unwrap_or_else(|| parse(&generated(&format!("{arguments} --format {format}"))))
}
