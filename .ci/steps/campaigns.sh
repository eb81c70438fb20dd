# Longer runs than the tests afford, with the release binary.
cd "$SCRATCH"
"$LAPCHECK" verify
"$LAPCHECK" prove
"$LAPCHECK" fuzz --seed 2 --cases 10000
# These sizes reach each fast path of the tuned solver.
"$LAPCHECK" fuzz --min-size 65 --max-size 200 --min-weight -1000000 --max-weight 1000000 --cases 200

# A finding that release 0.2.0 made on uint8 arrays fails its solver again, and passes it on another dtype.
cp -r "$OLDPWD"/fixtures/0.2.0/{uint8,wraps.py} .
"$LAPCHECK" fuzz uint8/suboptimal-* --python wraps.py:solve && exit 1 || [ $? = 1 ]
"$LAPCHECK" fuzz uint8/suboptimal-* --python wraps.py:solve --dtype int64
