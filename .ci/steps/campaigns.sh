# Longer runs than the tests afford, with the release binary.
cd "$SCRATCH"
"$LAPCHECK" verify
"$LAPCHECK" prove
"$LAPCHECK" fuzz --seed 2 --cases 10000
# These sizes reach each fast path of the tuned solver.
"$LAPCHECK" fuzz --min-size 65 --max-size 200 --min-weight -1000000 --max-weight 1000000 --cases 200
