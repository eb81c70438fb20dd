# Files as people bring them, against their right results, where folders of them lie beside the checkout.
# expected.tsv in each has the columns arguments, exit, cost, and whether it may stop with exit 2 instead.
ulimit -v 1000000
right=0 stopped=0 wrong=0 folders=0

# run_rows FOLDER PATTERN: runs the rows whose arguments match.
run_rows() {
    if [ ! -f "$1/expected.tsv" ]; then
        echo "skipped: there is no $1/expected.tsv"
        return
    fi
    folders=$((folders + 1))
    while IFS='|' read -r arguments code cost may_stop _; do
        found=0
        # shellcheck disable=SC2086
        (cd "$1" && timeout 20 "$LAPCHECK" $arguments --json) >"$SCRATCH/out" 2>"$SCRATCH/err" </dev/null || found=$?
        if [ "$found" = "$code" ] && { [ -z "$cost" ] || grep -qF "\"cost\":\"$cost\"" "$SCRATCH/out"; }; then
            right=$((right + 1))
        elif [ "$found" = 2 ] && [ "$may_stop" = yes ] && grep -q '^error: \(matrix [^:]*: \)\?[^ ]*\.[a-z.]*:' "$SCRATCH/err"; then
            stopped=$((stopped + 1))
        else
            wrong=$((wrong + 1))
            echo "lapcheck $arguments: expected exit $code${cost:+ and cost $cost}, but found exit $found" >&2
            cat "$SCRATCH/out" "$SCRATCH/err" >&2
        fi
    done < <(tail -n +2 "$1/expected.tsv" | grep -P "$2" | tr '\t' '|')
}

run_rows "${LAPCHECK_INPUTS:-../shared/inputs}" .
run_rows "${LAPCHECK_CASES:-../shared/cases}" '^check (?!square\.txt)'
echo "$right right, $stopped stopped, $wrong wrong"
[ "$wrong" = 0 ] && { [ "$right" -gt 0 ] || [ "$folders" = 0 ]; }
