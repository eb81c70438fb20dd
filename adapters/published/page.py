"""The part of docs/peers.md that holds results: the table by rung, the faults and the documented limits."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import Context, Decimal
from pathlib import Path
from typing import Any

from confirm import matrix

MARK = "<!-- adapters/published/survey.py writes all that follows. -->"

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
    "Limit": "cost-limit cost-limit-wide cost-limit-tall cost-limit-gaps",
    "Mixes": "mixed-shapes mixed-integers mixed-fractions mixed-sides",
}

Json = dict[str, Any]
# Rounds no weight.
WIDE = Context(prec=1000)


def example(finding: Json) -> str:
    costs = matrix(finding["instance"])

    def cell(weight: Any) -> str:
        if weight is None:
            return "_"
        return min(f"{Decimal(weight):f}", f"{Decimal(weight).normalize(WIDE):e}".replace("+", ""), key=len)

    rows = "; ".join(" ".join(map(cell, row)) for row in costs)
    shape = f"{len(costs)}x{len(costs[0]) if costs else finding['instance'].get('cols', 0)}"
    limit = f" with the limit {finding['cost_limit']}" if "cost_limit" in finding else ""
    return (f"`{rows}`" if 0 < len(rows.strip("; ")) <= 330 else shape) + limit


def fault(finding: Json) -> str:
    words = [finding["kind"].replace("_", " ")]
    if finding["cause"] and finding["kind"] != "error":
        words.append(f"({finding['cause']})")
    return f"{' '.join([*words, finding.get('pattern', 'in a further campaign')])}: {example(finding)}"


@dataclass
class Result:
    solver: Json
    # That of the survey comes first.
    reports: list[Json]
    confirmed: list[str]

    def unconfirmed(self) -> list[str]:
        faults = [one["name"] for report in self.reports for one in report["findings"] if one["fault"]]
        return [name for name in faults if name not in self.confirmed]

    def faults_on(self, rung: Json) -> list[Json]:
        """The confirmed findings that the package's documents do not foretell."""
        foretold = self.solver.get("foretold", {})
        seen = [one for one in rung["findings"] if one["name"] in self.confirmed]
        return [one for one in seen if rung["name"] not in foretold.get(one["kind"], "").split()]

    def mark(self, rung: Json) -> str:
        if rung["verdict"] == "fails" and any(one["name"] in self.confirmed for one in rung["findings"]):
            return "F" if self.faults_on(rung) else "L"
        if rung["verdict"] == "undecided" and re.match("too slow|not tried", rung["remark"]):
            return "s"
        if rung["verdict"] == "holds" and rung["refused"]:
            return "p"
        return {"holds": "+", "refuses": "r"}.get(rung["verdict"], "?")

    def cells(self) -> str:
        marks = {rung["name"]: self.mark(rung) for rung in self.reports[0]["rungs"]}
        unknown = marks.keys() - " ".join(COLUMNS.values()).split()
        assert not unknown, f"no column has the rungs {unknown}"
        return " | ".join(f"`{''.join(marks.get(rung, '.') for rung in rungs.split())}`" for rungs in COLUMNS.values())

    def faults(self) -> list[str]:
        found = [one for rung in self.reports[0]["rungs"] for one in self.faults_on(rung)]
        found += [one for report in self.reports[1:] for one in report["findings"] if one["name"] in self.confirmed]
        return list(dict.fromkeys(map(fault, found)))


def joined(lines: list[tuple[Result, str]]) -> list[tuple[str, str]]:
    """Each line with its solver's name. Calls to one release share a line that is the same for them."""
    calls: dict[tuple[str, str], list[str]] = {}
    for result, line in lines:
        release = "{package} {version} ({registry})".format(**result.solver).replace(" (PyPI)", "")
        calls.setdefault((release, line), []).append(f"`{result.solver['call']}`")
    return [(f"{release} {', '.join(own)}", line) for (release, line), own in calls.items()]


def write(path: Path, results: list[Result]) -> None:
    def bullets(lines: list[tuple[Result, str]]) -> str:
        return "\n".join(f"- **{name}.** {line[0].upper()}{line[1:]}." for name, line in joined(lines) if line)

    packages = {(one.solver["registry"], one.solver["package"]) for one in results}
    faulty = {(one.solver["registry"], one.solver["package"]) for one in results if one.faults()}
    table = [f"| Solver | {' | '.join(COLUMNS)} |", "|---" * (len(COLUMNS) + 1) + "|"]
    table += [f"| {name} | {cells} |" for name, cells in joined([(one, one.cells()) for one in results])]
    parts = [
        path.read_text().partition(MARK)[0] + MARK,
        f"Of these {len(packages)} packages, {len(faulty)} have a fault. They are from PyPI unless marked.",
        "\n".join(table),
        "## Faults",
        "Each has the smallest counterexample found, or its shape if it is long. Rows end at `;`, and `_` is a missing edge.",
        bullets([(one, ". ".join(line[0].upper() + line[1:] for line in one.faults())) for one in results]),
        "## Documented limits, which are no faults",
        bullets([(one, one.solver.get("documents", "")) for one in results]),
    ]
    path.write_text("\n\n".join(parts) + "\n")
