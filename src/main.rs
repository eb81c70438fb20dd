//! The `lapcheck` command.

fn main() {}
