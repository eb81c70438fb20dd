"""Surveys the solvers of solvers.toml at their pinned versions, and writes the tables of docs/published.md.

    python3 adapters/published/survey.py LAPCHECK WORK [PATTERN]

Everything is installed and kept under WORK, and a solver that has a result there is not run again.
PATTERN, a regular expression, chooses which solvers to run. Debian's packages must be installed.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

import tomllib
from confirm import is_confirmed, matrix

HERE = Path(__file__).resolve().parent
PAGE = HERE.parents[1] / "docs" / "published.md"
MARK = "<!-- adapters/published/survey.py writes all that follows. -->"
NUMPY = "numpy==2.4.6"

# The rungs of each column of the table, in order.
COLUMNS = {
    "Small": "plain ties zeros negatives",
    "Shapes": "wide tall empty",
    "Gaps": "missing-edges infeasible",
    "Time": "time",
    "Integers": "thousands 31-bit-integers 40-bit-integers 62-bit-integers",
    "Floats": "fractions distances overlaps tiny-floats huge-floats spread-floats",
    "Stand-ins": "stand-ins",
    "Arrays": "float32 uint8 int16 int32 int64 fortran slice",
    "Sides": "sides-to-64 sides-past-64 sides-past-256 sides-of-1000",
    "Mixes": "mixed-shapes mixed-integers mixed-fractions mixed-sides",
}

Solver = dict[str, Any]


def run(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def label(solver: Solver) -> str:
    return "{registry}-{package}-{version}-{call}".format(**solver)


def install(solver: Solver, work: Path, environment: dict[str, str]) -> list[str]:
    """The flags that choose the solver."""
    package, version = solver["package"], solver["version"]
    home = work / "{registry}-{package}-{version}".format(**solver)
    if solver["registry"] == "PyPI":
        if not (home / "installed").exists():
            run(sys.executable, "-m", "venv", "--without-pip", home)
            pins = [NUMPY, f"{package}=={version}", *solver.get("needs", "").split()]
            run(sys.executable, "-m", "pip", "--python", home / "bin/python", "install", "-q", "--no-compile", *pins)
            (home / "installed").touch()
        return [*solver["flags"].split(), "--interpreter", str(home / "bin/python")]
    if solver["registry"] == "npm":
        run("npm", "install", "--silent", "--ignore-scripts", "--prefix", home, f"{package}@{version}")
        environment["NODE_PATH"] = str(home / "node_modules")
        command = ["node", HERE / "serve.js", package]
    elif solver["registry"] == "crates.io":
        manifest, target = HERE / "crates/Cargo.toml", work / "target"
        assert tomllib.loads(manifest.read_text())["dependencies"][package] == f"={version}"
        run("cargo", "build", "-q", "--release", "--manifest-path", manifest, "--target-dir", target)
        command = [target / "release/serve", package]
    else:
        found = run("dpkg-query", "--show", "--showformat=${Version}", solver["needs"])
        assert found == version, f"{solver['needs']} is {found}, and not {version}"
        run("g++", "-std=c++17", "-O1", "-w", f"-D{package}_", "-o", home, HERE / "serve.cpp")
        command = [home]
    return ["--solver", shlex.join(map(str, command)), "--protocol", "text"]


def survey(solver: Solver, lapcheck: str, work: Path) -> None:
    environment = {**os.environ, "PYTHONPATH": f"{HERE}:{HERE.parent}", "PYTHONPYCACHEPREFIX": str(work / "cache")}
    flags, out = install(solver, work, environment), work / label(solver)
    command = [lapcheck, "survey", *flags, "--out", str(out), "--json"]
    ran = subprocess.run(command, stdout=subprocess.PIPE, env=environment, check=False)
    report = json.loads(ran.stdout or "{}", parse_float=Decimal)
    if not report.get("finished"):
        raise subprocess.CalledProcessError(ran.returncode, command)
    confirmed = [one["name"] for one in report["findings"] if one["fault"] and is_confirmed(one, environment)]
    (out / "confirmed.json").write_text(json.dumps(confirmed))
    print(f"{label(solver)}: {report['verdict']} in {report['seconds']:.0f} s", flush=True)


def example(finding: dict[str, Any]) -> str:
    costs = matrix(finding["instance"])
    shape = f"{len(costs)}x{len(costs[0]) if costs else finding['instance'].get('cols', 0)}"

    def cell(weight: Any) -> str:
        return "_" if weight is None else min(str(weight), f"{Decimal(weight):e}".replace("+", ""), key=len)

    rows = "; ".join(" ".join(re.sub(r"\.?0+e", "e", cell(weight)) for weight in row) for row in costs)
    return f"{shape} `{rows}`" if 0 < len(rows.strip("; ")) <= 150 else shape


def tables(solvers: list[Solver], work: Path) -> str:
    grid = [f"| Solver | {' | '.join(COLUMNS)} |", "|---" * (len(COLUMNS) + 1) + "|"]
    faults = ["| Solver | Fault | Smallest counterexample found |", "|---|---|---|"]
    limits, absent = ["| Solver | What it documents |", "|---|---|"], []
    for solver in solvers:
        name, out = "{package} {version} ({registry}), `{call}`".format(**solver), work / label(solver)
        if not (out / "confirmed.json").exists():
            absent.append(name)
            continue
        report = json.loads((out / "survey.json").read_text(), parse_float=Decimal)
        confirmed = json.loads((out / "confirmed.json").read_text())
        documented = " ".join(solver.get("limits", {})).split()
        marks, shown = {}, {}
        for rung in report["rungs"]:
            seen = {one["name"]: one for one in rung["findings"] if one["name"] in confirmed}
            marks[rung["name"]] = {"holds": "+", "refuses": "r"}.get(rung["verdict"], "?")
            if seen and rung["verdict"] == "fails":
                marks[rung["name"]] = "L" if rung["name"] in documented else "F"
                shown.update({} if rung["name"] in documented else seen)
        cells = ["".join(marks.get(rung, ".") for rung in rungs.split()) for rungs in COLUMNS.values()]
        grid.append(f"| {name} | " + " | ".join(f"`{cell}`" for cell in cells) + " |")
        for one in shown.values():
            cause = f" ({one['cause']})" if one["cause"] else ""
            faults.append(f"| {name} | {one['kind'].replace('_', ' ')}{cause}, {one['pattern']} | {example(one)} |")
        limits += [f"| {name} | {limit} |" for limit in solver.get("limits", {}).values()]
    parts = ["\n".join(grid), *([f"Not surveyed: {'; '.join(absent)}."] if absent else [])]
    parts += ["## Faults", "Rows end at `;`, and `_` is a missing edge.", "\n".join(faults)]
    return "\n\n".join([*parts, "## Documented limits", "\n".join(limits)]) + "\n"


def main() -> None:
    lapcheck, work, pattern = sys.argv[1], Path(sys.argv[2]).resolve(), "".join(sys.argv[3:])
    solvers, broken = tomllib.loads((HERE / "solvers.toml").read_text())["solver"], []
    for solver in solvers:
        if re.search(pattern, label(solver)) and not (work / label(solver) / "confirmed.json").exists():
            try:
                survey(solver, lapcheck, work)
            except subprocess.CalledProcessError as error:
                broken.append(f"{label(solver)}: {error}")
    PAGE.write_text(f"{PAGE.read_text().partition(MARK)[0]}{MARK}\n\n{tables(solvers, work)}")
    sys.exit("\n".join(broken) or None)


if __name__ == "__main__":
    main()
