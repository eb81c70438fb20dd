# Mutation testing of the files in .cargo/mutants.toml. To choose others, run .ci/mutants.py itself.
cargo mutants --version >/dev/null 2>&1 || cargo install --quiet --locked --debug cargo-mutants@27.1.0
python .ci/mutants.py
