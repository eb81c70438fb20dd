# cargo-mutants on the fuzzer's judge and bookkeeping, and on `merge`. Any mutant that survives fails the step.
# Arguments go to cargo-mutants, such as `--shard 0/8`.
cargo mutants --version >/dev/null 2>&1 || cargo install --quiet --locked --debug cargo-mutants@27.1.0
# It builds in a copy of the tree, which must not share a target folder with this one.
unset CARGO_TARGET_DIR
cargo mutants --config .cargo/mutants-fuzz.toml --output "$SCRATCH" "$@"
