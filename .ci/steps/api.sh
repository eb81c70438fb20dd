# A program written against a release still compiles, under each choice of features.
RELEASES="0.1.0:fb1db4e 0.2.0:dfd8db1"

# JSON is an unstable output. Only rustdoc is told to allow that, so the dependencies need no second build.
printf '#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@" -Z unstable-options --output-format json --cap-lints allow\n' >"$SCRATCH/rustdoc"
chmod +x "$SCRATCH/rustdoc"

# describe FOLDER NAME FLAG: writes the API of the crate in the folder as NAME.json.
describe() {
    rm -rf "$CARGO_TARGET_DIR"/doc/lapcheck{,.json}
    RUSTDOC="$SCRATCH/rustdoc" cargo doc --quiet --locked --no-deps --lib --manifest-path "$1/Cargo.toml" "$3"
    mv "$CARGO_TARGET_DIR/doc/lapcheck.json" "$SCRATCH/$2.json"
}
unpack() { mkdir "$SCRATCH/$1" && git archive "$2" | tar --extract --directory "$SCRATCH/$1"; }

for release in $RELEASES; do unpack "${release%:*}" "${release#*:}"; done
for features in --features=default --no-default-features --all-features; do
    describe . today "$features"
    for release in $RELEASES; do
        version=${release%:*}
        describe "$SCRATCH/$version" "$version $features" "$features"
        python .ci/api.py "$SCRATCH/$version $features.json" "$SCRATCH/today.json"
    done
done

# The check must see each of these breaks, which are planted in a copy of a release.
cd "$SCRATCH/0.2.0"
sed -i '/^pub use verify::audit::audit;/d' src/lib.rs
sed -i 's/pub threads: usize/pub threads: u8/; s/^#\[derive(Clone, Debug, PartialEq, Eq)\]/#[derive(Clone, Debug, PartialEq)]/' src/solver/options.rs
sed -i 's/pub fn sizes(self, sizes: RangeInclusive<usize>/pub fn sizes(self, sizes: RangeInclusive<u8>/' src/generate/domain.rs
sed -i 's/^pub enum Side {/& Both,/' src/instance/*.rs
sed -i 's/^pub struct Recorder {/& shared: std::rc::Rc<()>,/' src/trace/recorder.rs
describe . planted --no-default-features
cd "$OLDPWD"
if python .ci/api.py "$SCRATCH/0.2.0 --no-default-features.json" "$SCRATCH/planted.json" >"$SCRATCH/seen"; then exit 1; fi
for break in 'audit is a function' 'Options::threads: usize' 'Eq for lapcheck::Options' 'Domain::sizes(' 'Side has exactly' \
    'Send for lapcheck::Recorder'; do
    grep -qF "$break" "$SCRATCH/seen" || { echo "a planted break was missed: $break" >&2; exit 1; }
done
echo "Each planted break is seen."
