#!/usr/bin/env bash
# build.sh DIR: checks every proof in a copy under DIR, refuses any assumption, and compiles the
# extracted model to DIR/model. With --model-only after DIR it skips the proofs.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
cp "$here"/*.v "$here"/_CoqProject "$here"/run/{Extract.v,driver.ml} "$1"
cd "$1"
coq() { coqc -q -Q . Lapcheck "$1"; }

if [ "${2:-}" = --model-only ]; then
    coq Model.v
else
    for file in $(grep '\.v$' _CoqProject); do coq "$file"; done
    # Coq itself lists what each theorem rests on: axioms, admitted lemmas and switched-off checks.
    theorems=$(sed -n 's/^ *Theorem \([A-Za-z0-9_]*\).*/\1/p' Theorems.v)
    { echo 'From Lapcheck Require Import Theorems.'; printf 'Print Assumptions %s.\n' $theorems; } >Assumptions.v
    coq Assumptions.v >assumptions.txt
    if ! printf 'Closed under the global context\n%.0s' $theorems | diff - assumptions.txt ||
        grep -nwE 'Admitted|admit|Axioms?|Parameters?|Conjecture' ./*.v; then
        echo "a proof rests on an assumption" >&2
        exit 1
    fi
    echo "$(wc -w <<<"$theorems") theorems, with no axiom and nothing admitted"
fi

coq Extract.v
ocamlopt -w -a extracted.mli extracted.ml driver.ml -o model
