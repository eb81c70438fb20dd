# The theorems in Coq, and the extracted model's traces against lapcheck's.
need coqc coq
proofs/build.sh "$SCRATCH/sound"
python3 proofs/run/against_rust.py "$LAPCHECK" "$SCRATCH/sound/model"

# planted FILE EDIT: a copy of proofs/ with one change.
planted() {
    rm -rf "$SCRATCH/planted"
    cp -r proofs "$SCRATCH/planted"
    sed -i "$2" "$SCRATCH/planted/$1"
    if cmp -s "proofs/$1" "$SCRATCH/planted/$1"; then echo "the edit $2 no longer applies" >&2; exit 1; fi
}

# refused WORDS COMMAND...: the command must fail, and say the words.
refused() {
    if "${@:2}" >"$SCRATCH/said" 2>&1; then echo "a planted fault passes ${*:2}" >&2; exit 1; fi
    grep -m1 "$1" "$SCRATCH/said" || { cat "$SCRATCH/said" >&2; exit 1; }
}

build=("$SCRATCH/planted/build.sh" "$SCRATCH/built")
planted Theorems.v 's/^Proof. exact keeping_suffices. Qed.$/Admitted./'
cp "$SCRATCH/planted/Theorems.v" "$SCRATCH/sound"
refused "rests on an assumption" proofs/check.sh "$SCRATCH/sound"

# Epsilon twice in the auction, which breaks the proof too.
planted Model.v 's/gamma - epsilon s/gamma - epsilon s - epsilon s/'
refused "Equivalence.v" "${build[@]}"
"${build[@]}" --model-only
refused "the traces differ" python3 proofs/run/against_rust.py "$LAPCHECK" "$SCRATCH/built/model"

# Ties to the highest index, in both algorithms alike.
planted Model.v 's/fold_left (insert cost) l/fold_left (insert cost) (rev l)/'
"${build[@]}" --model-only
refused "the traces differ" python3 proofs/run/against_rust.py "$LAPCHECK" "$SCRATCH/built/model"
