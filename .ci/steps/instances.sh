# Public instances against their known optima, where a folder of them lies beside the checkout.
# expected.tsv there has the columns file, sense (min or max) and optimum (or "infeasible").
folder="${LAPCHECK_INSTANCES:-../shared/instances}"
if [ ! -f "$folder/expected.tsv" ]; then
    echo "skipped: there is no $folder/expected.tsv"
    exit 0
fi

while IFS=$'\t' read -r file sense optimum _; do
    flags=(--json)
    [ "$sense" = min ] || flags+=(--maximize)
    found=$("$LAPCHECK" verify "$folder/$file" "${flags[@]}" |
        python3 -c 'import json, sys; report = json.load(sys.stdin); print(report.get("cost", report["status"]))')
    echo "$file ($sense): $found"
    [ "$found" = "$optimum" ] || { echo "expected $optimum" >&2; exit 1; }
done < <(tail -n +2 "$folder/expected.tsv")
