# Runs of released auction codes, and examples/ortools.rs against the wheel that it describes.
pip install --quiet --disable-pip-version-check ortools==9.15.6755
cargo build --quiet --example ortools
variant=${CARGO_TARGET_DIR:-target}/debug/examples/ortools
python3 tests/auctions/against_ortools.py "$variant"

# Recorded runs, where a folder of them lies beside the checkout. expected.tsv there has the columns name, flags and exit.
traces="${LAPCHECK_TRACES:-../shared/traces}"
if [ ! -f "$traces/expected.tsv" ]; then
    echo "skipped: there is no $traces/expected.tsv"
    exit 0
fi
rows=0
# A tab is white space to `read`, which would drop an empty column.
while IFS='|' read -r name flags expected _; do
    code=0
    # shellcheck disable=SC2086
    "$LAPCHECK" audit "$traces/$name.csv" "$traces/$name.jsonl" --relaxed --tolerance 1e-7 $flags >"$SCRATCH/out" 2>&1 || code=$?
    if [ "$code" != "$expected" ]; then
        cat "$SCRATCH/out"
        echo "$name: expected exit $expected, got $code" >&2
        exit 1
    fi
    rows=$((rows + 1))
done < <(tail -n +2 "$traces/expected.tsv" | tr '\t' '|')
[ "$rows" -gt 0 ]
echo "$rows recorded runs get their verdicts"

"$variant" "$traces/ortools-9.15.csv" | cmp - "$traces/ortools-9.15.jsonl"
"$variant" "$traces/ortools-wrongly-infeasible.csv" | "$LAPCHECK" diff - "$traces/ortools-wrongly-infeasible.jsonl"
