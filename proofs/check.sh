#!/usr/bin/env bash
# check.sh DIR: checks Theorems.v in a folder that build.sh filled, and refuses any assumption.
set -euo pipefail
cd "$1"
coqc -q -Q . Lapcheck Theorems.v

# Coq itself lists what each theorem rests on: axioms, admitted lemmas and switched-off checks.
theorems=$(sed -n 's/^ *Theorem \([A-Za-z0-9_]*\).*/\1/p' Theorems.v)
{ echo 'From Lapcheck Require Import Theorems.'; printf 'Print Assumptions %s.\n' $theorems; } >Assumptions.v
coqc -q -Q . Lapcheck Assumptions.v >assumptions.txt
if ! printf 'Closed under the global context\n%.0s' $theorems | diff - assumptions.txt ||
    grep -nwE 'Admitted|admit|Axioms?|Parameters?|Conjecture' ./*.v; then
    echo "a proof rests on an assumption" >&2
    exit 1
fi
echo "$(wc -w <<<"$theorems") theorems, with no axiom and nothing admitted"
