# Each way to install gives a binary that works from an empty folder.
# What is tested is the packaging, so the builds are unoptimised and share their dependencies.
export CARGO_TARGET_DIR="$CARGO_TARGET_DIR/install" CARGO_INCREMENTAL=0

try() {
    mkdir "$SCRATCH/empty"
    (
        cd "$SCRATCH/empty"
        "$1" verify --cases 100
        "$1" fuzz --python scipy.optimize:linear_sum_assignment --cases 100
    )
    rm -r "$SCRATCH/empty"
}
install() {
    cargo install --quiet --debug --locked --root "$SCRATCH/$1" "${@:2}"
    try "$SCRATCH/$1/bin/lapcheck"
}

# The package holds no file that a checkout lacks, so these two add little. `.ci/run install-all` asks for them.
if [ -n "${EVERY_INSTALL:-}" ]; then
    install path --path .
    install git --git "file://$PWD" --rev "$(git rev-parse HEAD)" lapcheck
fi

cargo package --quiet --locked --no-verify --allow-dirty
mkdir "$SCRATCH/crate"
tar --extract --strip-components 1 --touch --directory "$SCRATCH/crate" --file "$CARGO_TARGET_DIR"/package/lapcheck-*.crate
install package --path "$SCRATCH/crate"

maturin build --quiet --profile dev --out "$SCRATCH/wheels"
python3 -m venv "$SCRATCH/fresh"
"$SCRATCH/fresh/bin/pip" install --quiet --no-index "$SCRATCH"/wheels/lapcheck-*.whl
try "$SCRATCH/fresh/bin/lapcheck"
