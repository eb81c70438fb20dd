# Faults planted in a copy of the real sources. Each is built, and must stop `prove`. The tests
# plant theirs in ports of the algorithms, since a build for each takes too long for them.
need coqc coq
proofs/build.sh "$SCRATCH/coq" --model-only
tree="$SCRATCH/tree"
mkdir "$tree"
git ls-files -z | xargs -0 cp --parents -t "$tree"
# PLANTED_TARGET_DIR may name a folder in which the dependencies are built already.
export CARGO_TARGET_DIR="${PLANTED_TARGET_DIR:-$SCRATCH/target}" CARGO_PROFILE_DEV_OPT_LEVEL=0
faulty="$CARGO_TARGET_DIR/debug/lapcheck"

# plant FILE EDIT WORDS: with that edit under src/paper, `prove` must exit 1 and say the words.
plant() {
    cp -r src/paper "$tree/src"
    sed -i "$2" "$tree/src/paper/$1"
    if cmp -s {.,"$tree"}/"src/paper/$1"; then echo "the edit $2 no longer applies" >&2; exit 1; fi
    (cd "$tree" && cargo build --quiet --locked)
    local code=0
    "$faulty" prove --size 0 --degree 1 >"$SCRATCH/said" || code=$?
    head -n 1 "$SCRATCH/said"
    [ "$code" = 1 ] && grep -q "$3" "$SCRATCH/said"
}

# twice CONDITION: the auction's wiring lends a step 2 epsilon where the condition holds.
twice() {
    echo "s/steps::bid(&fold(\[None, None\], edges, steps::consider), epsilon,/\
let places = fold([None, None], edges, steps::consider); #[allow(unused)] let v = places[0].as_ref().unwrap().name; \
let epsilon = if $1 { epsilon.plus(epsilon) } else { epsilon.clone() }; steps::bid(\&places, \&epsilon,/"
}

plant auction/mod.rs "$(twice 'owner[v].is_some_and(|loser| graph.edges(loser).len() >= 4)')" "of 4 persons"
plant auction/mod.rs "$(twice 'v >= 65_536')" "70,000 persons in blocks"
plant auction/mod.rs "$(twice 'graph.is_complete() \&\& graph.rows() > 100')" "complete graph of 300 persons"
plant goldberg_kennedy/mod.rs 's/fold(\[None, None\], self.arcs(u, ties)/&.take(6)/' "of 8 persons"
# It shows from the third edge on, so with --degree 1 only the induction meets it.
plant auction/steps.rs 's/if beats(second) {/if second.is_none() || beats(best) {/' "the search in bid comes to"

if python3 proofs/run/against_rust.py "$faulty" "$SCRATCH/coq/model" 2>"$SCRATCH/said"; then exit 1; fi
grep "the traces differ" "$SCRATCH/said"
