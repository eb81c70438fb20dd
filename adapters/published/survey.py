"""Surveys the solvers of solvers.toml at their pinned versions, and writes the results into docs/peers.md.

    python3 adapters/published/survey.py LAPCHECK WORK [PATTERN]

Everything is installed and kept under WORK, and a solver that has a result there is not run again: delete its
folder to run it alone. PATTERN, a regular expression, chooses which solvers to run. Debian's packages must be installed.
The page is written only once every solver has a result.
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

import page
import tomllib
from confirm import is_confirmed

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
NUMPY = "numpy==2.4.6"

Solver = dict[str, Any]


def label(solver: Solver) -> str:
    return "{registry}-{package}-{version}-{call}".format(**solver)


def run(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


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


def read(path: Path) -> Any:
    return json.loads(path.read_text(), parse_float=Decimal)


def reports(solver: Solver, work: Path) -> list[Path]:
    """That of the survey, and that of each further campaign."""
    further = [f"further-{number}/summary.json" for number in range(len(solver.get("further", [])))]
    return [work / label(solver) / name for name in ["survey.json", *further]]


def survey(solver: Solver, lapcheck: str, work: Path) -> None:
    environment = {**os.environ, "PYTHONPATH": f"{HERE}:{ROOT}/python/lapcheck", "OMP_NUM_THREADS": "1"}
    # A solver is restarted often, and compiling its imports each time would take most of the run.
    environment |= {"PYTHONPYCACHEPREFIX": str(work / "cache"), "PYTHONDONTWRITEBYTECODE": ""}
    flags, confirmed = install(solver, work, environment), []
    commands = [f"survey {solver.get('survey', '')}", *(f"fuzz --threads 1 {one}" for one in solver.get("further", []))]
    for words, path in zip(commands, reports(solver, work)):
        command = [lapcheck, *words.split(), *flags, "--out", str(path.parent)]
        if not path.exists() or not read(path)["finished"]:
            ran = subprocess.run(command, stdout=subprocess.DEVNULL, env=environment, check=False)
            if not path.exists() or not read(path)["finished"]:
                raise subprocess.CalledProcessError(ran.returncode, command)
        faults = [one for one in read(path)["findings"] if one["fault"]]
        confirmed += [one["name"] for one in faults if is_confirmed(one, environment)]
        print(f"{label(solver)}, {words}: {read(path)['verdict']}", flush=True)
    (work / label(solver) / "confirmed.json").write_text(json.dumps(confirmed))


def main() -> None:
    lapcheck, work, pattern = sys.argv[1], Path(sys.argv[2]).resolve(), "".join(sys.argv[3:])
    solvers, broken, results = tomllib.loads((HERE / "solvers.toml").read_text())["solver"], [], []
    for solver in solvers:
        confirmed = work / label(solver) / "confirmed.json"
        if re.search(pattern, label(solver)) and not confirmed.exists():
            try:
                survey(solver, lapcheck, work)
            except subprocess.CalledProcessError as error:
                broken.append(f"{label(solver)}: {error}")
        if confirmed.exists():
            result = page.Result(solver, [read(path) for path in reports(solver, work)], read(confirmed))
            broken += [f"{label(solver)}: no direct call confirms {name}" for name in result.unconfirmed()]
            results.append(result)
    if len(results) == len(solvers):
        page.write(ROOT / "docs" / "peers.md", results)
    sys.exit("\n".join(broken) or None)


if __name__ == "__main__":
    main()
