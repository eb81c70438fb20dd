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
    for file in $(grep '\.v$' _CoqProject | grep -vx Theorems.v); do coq "$file"; done
    "$here/check.sh" .
fi

coq Extract.v
ocamlopt -w -a extracted.mli extracted.ml driver.ml -o model
