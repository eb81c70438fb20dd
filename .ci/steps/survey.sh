# Surveys of Python functions: SciPy holds on every rung, and each form of array shows its own bug.
export PYTHONPATH=$PWD/tests/fuzz PYTHONDONTWRITEBYTECODE=1
cd "$SCRATCH"

"$LAPCHECK" survey --python scipy.optimize:linear_sum_assignment --json --junit scipy.xml >scipy.json
for name in careless negating; do
    "$LAPCHECK" survey --python "functions:$name" --cases 30 --max-size 8 --json >"$name.json" || [ $? = 1 ]
done

python3 - <<'PYTHON'
import json, os, runpy, subprocess
from xml.etree import ElementTree
from scipy.optimize import linear_sum_assignment

def load(name):
    report = json.load(open(f"{name}.json"))
    return report, [rung["name"] for rung in report["rungs"] if rung["verdict"] != "holds"]

def fuzz(*arguments):
    return subprocess.run([os.environ["LAPCHECK"], "fuzz", *arguments], capture_output=True).returncode

scipy, others = load("scipy")
print(f"SciPy: {len(scipy['rungs'])} rungs in {scipy['seconds']:.1f} s")
assert others == [] and not scipy["overwrites_input"] and "--fractional" in scipy["arguments"]
assert fuzz(*scipy["arguments"]) == 0
assert len(ElementTree.parse("scipy.xml").findall(".//testcase")) == len(scipy["rungs"])

for name, rung, pattern in [("careless", "fortran", "fortran arrays"), ("negating", "uint8", "integer arrays")]:
    report, others = load(name)
    finding = next(one for one in report["rungs"] if one["name"] == rung)["findings"][0]
    assert pattern in finding["pattern"] and report["overwrites_input"] == (name == "careless"), finding
    assert fuzz(f"findings/{finding['name']}", *finding["flags"]) == 1

    # The script shows the fault with no lapcheck.
    script = runpy.run_path(f"findings/{finding['name']}/reproduce.py")
    costs = script["costs"]
    costs[:] = finding["instance"]["costs"]
    plain = costs.astype(float)
    assert plain[script[name](costs)].sum() > plain[linear_sum_assignment(plain)].sum()
PYTHON
