# What lapcheck brings into the build of a crate that depends on it.
MOST_CRATES=60

# crates FEATURES: each crate of such a build, and its features.
crates() {
    mkdir -p "$SCRATCH/user/src"
    touch "$SCRATCH/user/src/lib.rs"
    cp Cargo.lock "$SCRATCH/user"
    printf '%s\n' '[package]' 'name = "user"' 'edition = "2024"' '[dependencies]' \
        "lapcheck = { path = '$PWD', default-features = false, features = [$1] }" >"$SCRATCH/user/Cargo.toml"
    cargo tree --quiet --manifest-path "$SCRATCH/user/Cargo.toml" --edges normal,build --prefix none --format '{p} ,{f},' |
        sed 's/ (\*)$//' | sort -u
}

count=$(crates '' | grep -v '^user ' | cut -d' ' -f1,2 | uniq | wc -l)
echo "$count crates with the default features off, lapcheck among them"
[ "$count" -le "$MOST_CRATES" ]

# Cargo unites the features of a build, so each of these would change what the user's own calls do.
crates '"cli", "proptest", "quickcheck"' >"$SCRATCH/all"
grep -q '^serde_json .*,raw_value,' "$SCRATCH/all"
if grep -E -e '^serde_json .*,(preserve_order|arbitrary_precision|float_roundtrip),' -e '^ctrlc .*,termination,' \
    -e '^log .*max_level' "$SCRATCH/all"; then
    echo "a feature above changes the behaviour of a crate that users share with lapcheck" >&2
    exit 1
fi
