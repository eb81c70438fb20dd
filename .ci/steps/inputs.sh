# Files as people bring them, against their right results, where a folder of them lies beside the checkout.
# expected.tsv there has the columns arguments, exit, cost, and whether it may stop with exit 2 instead.
folder="${LAPCHECK_INPUTS:-../shared/inputs}"
if [ ! -f "$folder/expected.tsv" ]; then
    echo "skipped: there is no $folder/expected.tsv"
    exit 0
fi

cd "$folder"
ulimit -v 1000000
right=0 stopped=0 wrong=0
while IFS='|' read -r arguments code cost may_stop _; do
    found=0
    # shellcheck disable=SC2086
    timeout 20 "$LAPCHECK" $arguments --json >"$SCRATCH/out" 2>"$SCRATCH/err" </dev/null || found=$?
    if [ "$found" = "$code" ] && { [ -z "$cost" ] || grep -qF "\"cost\":\"$cost\"" "$SCRATCH/out"; }; then
        right=$((right + 1))
    elif [ "$found" = 2 ] && [ "$may_stop" = yes ] && grep -q '^error: [^ ]*\.[a-z.]*:' "$SCRATCH/err"; then
        stopped=$((stopped + 1))
    else
        wrong=$((wrong + 1))
        echo "lapcheck $arguments: expected exit $code${cost:+ and cost $cost}, but found exit $found" >&2
        cat "$SCRATCH/out" "$SCRATCH/err" >&2
    fi
done < <(tail -n +2 expected.tsv | tr '\t' '|')
echo "$right right, $stopped stopped, $wrong wrong"
[ "$wrong" = 0 ] && [ "$right" -gt 0 ]
