# Each way to install gives a command that works from an empty folder.
# What is tested is the packaging, so Cargo's builds are unoptimised and share their dependencies.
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

install path --path .
install git --git "file://$PWD" --rev "$(git rev-parse HEAD)" lapcheck

cargo package --quiet --locked --no-verify --allow-dirty
mkdir "$SCRATCH/crate"
tar --extract --strip-components 1 --touch --directory "$SCRATCH/crate" --file "$CARGO_TARGET_DIR"/package/lapcheck-*.crate
install package --path "$SCRATCH/crate"

maturin sdist --out "$SCRATCH/sdist"
for source in . "$SCRATCH"/sdist/lapcheck-*.tar.gz; do
    python3 -m venv --clear "$SCRATCH/fresh"
    MATURIN_PEP517_ARGS="--profile dev" "$SCRATCH/fresh/bin/pip" install --quiet "$source"
    "$SCRATCH/fresh/bin/python" -I -c 'import lapcheck; assert lapcheck.solve([[3, 4], [1, 9]]).cost == 5'
    try "$SCRATCH/fresh/bin/lapcheck"
done
