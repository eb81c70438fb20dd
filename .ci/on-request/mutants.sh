# cargo-mutants on the fuzzer's judge and bookkeeping, and on `merge`. It exits with 2 if any mutant survives, and two
# harmless ones in judge.rs do: the threads of the reference solver, and auditing the trace of an answer that is wrong.
# Arguments go to cargo-mutants, such as `--shard 0/8`.
cargo mutants --version >/dev/null 2>&1 || cargo install --quiet --locked --debug cargo-mutants@27.1.0
# It builds in a copy of the tree, which must not share a target folder with this one.
unset CARGO_TARGET_DIR
cargo mutants --config .cargo/mutants-fuzz.toml --output "$SCRATCH" "$@"
