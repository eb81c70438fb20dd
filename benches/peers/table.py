"""lapcheck beside every peer, on the classes in classes.tsv."""

import statistics
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from clock import Rule, Timing, time_peer, time_rust
from instances import Instance, generate, is_float
from solvers import PEERS, for_floats

CLASSES = [line.split("\t") for line in (Path(__file__).parent.parent / "classes.tsv").read_text().splitlines()]


def figure(value: float) -> str:
    """Three significant digits, and no exponent."""
    return f"{float(f'{value:.3g}'):g}"


def show(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()


def milliseconds(timing: Timing) -> str:
    return timing.excuse if timing.seconds is None else figure(timing.seconds * 1e3)


def race(files: list[Path], arguments: str, rule: Rule) -> tuple[Timing, Timing, dict[str, Timing]]:
    """lapcheck on one thread and on all, and the peers."""
    floats = is_float(arguments)
    instances = [Instance.load(file, f"float{arguments[1:3]}" if floats else "int64") for file in files]
    one, every = time_rust("1", files, rule.budget), time_rust("0", files, rule.budget)
    peers = {peer.name: time_peer(peer, instances, rule) for peer in (for_floats(arguments[:3]) if floats else PEERS)}
    if instances[0].complete and not floats:
        peers["pathfinding"] = time_rust("pathfinding", files, rule.budget, rule.cap)
    return one, every, peers


def compare(folder: Path, rule: Rule, classes: list[list[str]]) -> bool:
    """Prints both tables. Returns whether, in each class, some exact peer finished and all of those agree."""
    inexact = {peer.name for peer in PEERS if not peer.exact}
    summary, columns, ratios, agreed = [], {}, [], True
    for name, count, arguments in classes:
        print(f"timing {name}", file=sys.stderr)
        files = [generate(folder, arguments, seed) for seed in range(1, int(count) + 1)]
        one, every, peers = race(files, arguments, rule)
        finished = {peer: timing.seconds for peer, timing in peers.items() if timing.seconds is not None}
        differ = {peer for peer in finished if peers[peer].costs != one.costs}
        if differ - inexact or not finished.keys() - inexact or one.costs != every.costs:
            print(f"{name}: the cost is not confirmed; these differ: {sorted(differ)}", file=sys.stderr)
            agreed = False
        columns[name] = {peer: milliseconds(timing) + "*" * (peer in differ) for peer, timing in peers.items()}
        if finished and one.seconds and every.seconds:
            best = min(finished, key=finished.__getitem__)
            ratios.append((finished[best] / one.seconds, finished[best] / every.seconds))
            times = [columns[name][best], milliseconds(one), milliseconds(every)]
            summary.append([name, best, *times, *(f"{ratio:.1f}x" for ratio in ratios[-1])])
    means = [f"{statistics.geometric_mean(column):.1f}x" for column in zip(*ratios, strict=True)]
    header = ["Class", "Fastest peer", "Its ms", "1 thread, ms", "All threads, ms", "Lead, 1 thread", "Lead, all"]
    show(header, [*summary, ["Geometric mean", "", "", "", "", *means]])
    names = dict.fromkeys(peer for column in columns.values() for peer in column)
    show(["Peer, ms", *columns], ([peer, *(column.get(peer, "-") for column in columns.values())] for peer in names))
    print(f"cap: ended after {rule.cap:g} s. -: not run on this class. *: a cost that is not the optimum.\n")
    return agreed


def compare_all(folder: Path, rule: Rule, only: str) -> bool:
    """Integers and floats each get their own tables and their own mean."""
    groups = [[row for row in CLASSES if only in row[0] and is_float(row[2]) == floats] for floats in (False, True)]
    verdicts = [compare(folder, rule, group) for group in groups if group]
    return all(verdicts)
