"""Prints measurements as Markdown tables. Start it through benches/compare.py."""

import argparse
import sys
import tempfile
from pathlib import Path

import floats
import habits
import package
import scale
import table
from clock import Rule


def main() -> int:
    parser = argparse.ArgumentParser(prog="benches/compare.py", description=__doc__)
    parser.add_argument(
        "part",
        nargs="?",
        default="peers",
        choices=["peers", "floats", "scale", "habits", "python"],
        help="other solvers (the default); whole commands and wide exponents; "
        "the memory floor, growth and peak memory; numpy.loadtxt and Hypothesis; or the Python package",
    )
    parser.add_argument("--only", default="", metavar="TEXT", help="the classes whose name holds this text")
    parser.add_argument("--budget", type=float, default=0.6, metavar="SECONDS", help="repeat for so long [0.6]")
    parser.add_argument("--cap", type=float, default=4, metavar="SECONDS", help="end a peer after so long [4]")
    arguments = parser.parse_args()
    if arguments.cap < 2 * arguments.budget:
        parser.error("--cap must be at least twice --budget")
    if not any(arguments.only in name for name, *_ in table.CLASSES):
        parser.error(f"no class has {arguments.only!r} in its name")
    with tempfile.TemporaryDirectory() as folder:
        if arguments.part == "peers":
            return 0 if table.compare_all(Path(folder), Rule(arguments.budget, arguments.cap), arguments.only) else 1
        parts = {"floats": floats, "scale": scale, "habits": habits, "python": package}
        parts[arguments.part].measure(Path(folder), arguments.budget)
    return 0


if __name__ == "__main__":
    sys.exit(main())
