#!/usr/bin/env python3
"""Installs the peers from PyPI under target/, builds lapcheck, and prints the side-by-side table.

Every argument goes to peers/main.py; try --help. Needs Python 3.11 or later on Linux or macOS.
"""

import json
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / "target" / "peers"
PEERS = ROOT / "benches" / "peers"


def install() -> Path:
    """Returns the Python of the virtual environment."""
    python = HOME / "venv" / "bin" / "python"
    if not python.exists():
        venv.create(HOME / "venv", with_pip=True)
    pip: list[str | Path] = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "-r", PEERS / "requirements.txt"], check=True)
    # lapx also installs as `lap`, so it gets a folder of its own.
    if not (HOME / "lapx").exists():
        subprocess.run([*pip, "--no-deps", "--target", HOME / "lapx", "lapx==0.11.1"], check=True)
    if "python" in sys.argv[1:]:
        subprocess.run([*pip, "--force-reinstall", "--no-deps", ROOT], check=True)
    return python


def build() -> dict[str, str]:
    """Returns the path of each release executable by its name."""
    command = [
        "cargo",
        "build",
        "--release",
        "--bins",
        "--bench",
        "solvers",
        "--message-format=json-render-diagnostics",
    ]
    lines = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    return {built["target"]["name"]: built["executable"] for built in map(json.loads, lines) if built.get("executable")}


def main() -> int:
    python, built = install(), {"lapcheck": "", "solvers": ""} if "python" in sys.argv[1:] else build()
    places = {"LAPCHECK": built["lapcheck"], "STOPWATCH": built["solvers"], "LAPX": str(HOME / "lapx")}
    return subprocess.run([python, PEERS / "main.py", *sys.argv[1:]], env=os.environ | places, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
