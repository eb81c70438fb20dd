#!/bin/bash
# The Python shim, the adapters and the examples, against the versions that docs/peers.md names.
set -euo pipefail

pip install --quiet --disable-pip-version-check numpy==2.4.6 scipy==1.17.1 lap==0.5.13 lapjv==1.3.29 \
    fastlap==0.4.0 lapcpp==1.0.0 laprust==1.0.0 munkres==3.0.0 ortools==9.15.6755
repository=$PWD
export PYTHONPATH=$repository/tests/fuzz PYTHONDONTWRITEBYTECODE=1
cd "$SCRATCH"

# expect CODE TEXT ARGUMENT...: fuzz exits with CODE and prints TEXT.
expect() {
    local code=0
    "$LAPCHECK" fuzz "${@:3}" > printed 2>&1 || code=$?
    if [ "$code" != "$1" ] || ! grep -qF -- "$2" printed; then
        cat printed
        echo "fuzz ${*:3}: expected exit $1 and \"$2\", got exit $code" >&2
        exit 1
    fi
}
small=(--cases 300 --max-size 4 --threads 1)

expect 0 '5000 passed' --python scipy.optimize:linear_sum_assignment
for form in pairs pairs_in_a_tuple pairs_in_an_array rows_and_cols_in_a_list unzipped mask columns mapping noisy \
    cost_x_y cost_rows_cols x_y_duals; do
    expect 0 '300 passed' --python "functions:$form" --min-size 0 "${small[@]}"
done
expect 0 '300 passed' --python "$repository/tests/fuzz/functions.py:integers" --dtype int64 "${small[@]}"
expect 0 '300 passed' --python functions:lists --dtype list "${small[@]}"
expect 0 '300 passed' --python functions:greatest --maximize "${small[@]}"
expect 0 'at a precision limit' --python functions:single --precision f32 "${small[@]}"
expect 0 'holds' --peer scipy --fractional --max-weight 1e30 --cases 1000
expect 1 'suboptimal:' --python functions:single "${small[@]}"
expect 1 'row-of-column' --python functions:transposed --square --complete "${small[@]}"
expect 1 'crash (SIGSEGV)' --python functions:segfault --complete --cases 20 --max-size 2 --threads 1
expect 1 'it returned `done`' --python functions:text --complete --case 0 --max-size 1
expect 2 'a_package_that_is_absent' --python functions:lazy "${small[@]}"
expect 1 'suboptimal:' --python scipy.optimize:linear_sum_assignment --dtype int64 --max-weight 2^60
expect 0 'holds' --peer scipy --fractional --min-weight 0 --max-weight 1e-320 --cases 1000
for form in cost_x_y x_y_duals; do
    expect 1 'x and y disagree' --python "functions:$form" --kwarg shift=1 "${small[@]}"
done
# Two lists can be read in two ways. The other reading is named, and passes only when it is asked for.
squares=(--square --complete --min-weight 0 --max-weight 99 "${small[@]}")
for form in cost_rows_cols_by_column cost_rows_cols_backwards; do
    expect 3 '--returns rows-cols' --python "functions:$form" "${small[@]}"
    expect 0 '300 passed' --python "functions:$form" --returns rows-cols --min-size 0 "${small[@]}"
    expect 1 'fails' --python "functions:$form" --returns x-y "${squares[@]}"
done
expect 1 'suboptimal:' --python functions:cost_rows_cols_by_column --kwarg maximize=true --returns rows-cols "${small[@]}"
expect 2 '--returns x-y' --python lap:lapjv --kwarg return_cost=False "${squares[@]}"
expect 0 '300 passed' --python lap:lapjv --kwarg return_cost=False --returns x-y "${squares[@]}"
expect 0 '300 passed' --python functions:x_y --returns x-y --min-size 0 "${small[@]}"
expect 1 'x and y disagree' --python functions:x_y --kwarg shift=1 --returns x-y "${small[@]}"
expect 1 'suboptimal:' --python functions:cost_x_y --returns rows-cols "${squares[@]}"
expect 1 'not the two lists' --python functions:columns --returns x-y "${squares[@]}"
expect 2 'bad --kwarg' --python functions:cost_x_y --kwarg shfit=1 "${small[@]}"
expect 0 '300 passed' --python scipy.optimize:linear_sum_assignment --kwarg maximize=true --maximize "${small[@]}"
expect 0 '300 passed' --python fastlap:solve_lap --kwarg algorithm=hungarian --complete --min-weight 0 --max-weight 99 "${small[@]}"
expect 2 'absent' --python functions:absent

python3 -m venv --without-pip bare
expect 2 'pip install ortools' --peer ortools --interpreter bare/bin/python
expect 2 '--dtype list' --python builtins:sorted --interpreter bare/bin/python

for peer in lapcpp laprust munkres; do
    expect 0 '300 passed' --peer "$peer" "${small[@]}"
done
for peer in scipy-sparse lapjv lapmod; do
    expect 0 '300 passed' --peer "$peer" --complete --min-weight 1 --max-weight 1000 "${small[@]}"
done

# A finding's script shows the fault with no lapcheck, and a right solver passes its instance.
expect 1 'suboptimal:' --python lap:lapjv --kwarg extend_cost=True --out lap
expect 0 '1 passed' --peer scipy lap/suboptimal-*
python3 - lap/suboptimal-*/reproduce.py <<'PYTHON'
import runpy, sys
from scipy.optimize import linear_sum_assignment
script = runpy.run_path(sys.argv[1])
costs = script["costs"]
assert script["lapjv"](costs, extend_cost=True)[0] > costs[linear_sum_assignment(costs)].sum()
PYTHON
expect 0 '300 passed' --python lap:lapjv --kwarg extend_cost=True --cost-limit 0.8 "${small[@]}"
expect 1 'suboptimal:' --python fastlap:solve_lap --cost-limit 0.8 --complete "${small[@]}"
expect 1 'wrongly infeasible:' --peer ortools --feasible --max-size 3 --cases 2000 --out ortools
[ "$(python3 ortools/wrongly-infeasible-*/reproduce.py)" = None ]

auction="python3 '$repository/examples/auction.py'"
expect 0 '300 with a legal trace' --solver "$auction" --square --feasible "${small[@]}"
expect 1 'illegal trace (price-update)' --solver "$auction --forget-gamma" --square --feasible "${small[@]}"
expect 0 '300 with a legal trace' --solver "$auction --forget-gamma" --relaxed --square --feasible "${small[@]}"
