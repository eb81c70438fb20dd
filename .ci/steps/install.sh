# The crate's package holds every file that the build read. `.ci/run install-all` installs from it.
cargo package --list --locked --allow-dirty >"$SCRATCH/packaged"
cut -d: -f2- "$LAPCHECK.d" | xargs realpath --relative-to . >"$SCRATCH/read"
grep -q _shim.py "$SCRATCH/read"
if grep -vxFf "$SCRATCH/packaged" "$SCRATCH/read"; then exit 1; fi

# The wheel, in an environment that has nothing else of this checkout.
maturin build --quiet --release --out "$SCRATCH/wheels"
python3 -m venv --without-pip "$SCRATCH/fresh"
pip --python "$SCRATCH/fresh/bin/python" install --quiet --no-compile "$SCRATCH"/wheels/lapcheck-*-abi3-*.whl \
    --constraint .ci/requirements.txt pytest scipy pandas==3.1.2 lap==0.5.13
"$SCRATCH/fresh/bin/pytest" --quiet -p no:cacheprovider --basetemp "$SCRATCH/pytest" tests/package
