"""One timing rule for everyone: the quickest pass over the instances, of all that start within a budget.

Each solver runs in a process of its own, which is ended if a pass outlasts the cap.
"""

from __future__ import annotations

import json
import multiprocessing
import os
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from instances import Instance
from solvers import Peer


@dataclass(frozen=True)
class Rule:
    budget: float
    cap: float


@dataclass(frozen=True)
class Timing:
    """The seconds for one instance and the cost of each, or why there are none."""

    seconds: float | None = None
    costs: list[Fraction | None] = field(default_factory=list)
    excuse: str = ""


def best_pass(budget: float, calls: Sequence[Callable[[], Any]]) -> tuple[float, list[Any]]:
    began, best = time.perf_counter(), float("inf")
    while True:
        start = time.perf_counter()
        results = [call() for call in calls]
        best = min(best, time.perf_counter() - start)
        if time.perf_counter() - began >= budget:
            return best / len(calls), results
        del results


def work(peer: Peer, instances: list[Instance], budget: float, pipe: Connection) -> None:
    prepared = [peer.prepare(instance) for instance in instances]
    pipe.send("ready")
    seconds, results = best_pass(budget, [call for call, _ in prepared])
    pipe.send("done")
    answers = zip(instances, prepared, results, strict=True)
    pipe.send(Timing(seconds, [instance.cost(*decode(result)) for instance, (_, decode), result in answers]))


def time_peer(peer: Peer, instances: list[Instance], rule: Rule) -> Timing:
    if not peer.accepts(instances[0]):
        return Timing(excuse="-")
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=work, args=(peer, instances, rule.budget, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        if not ours.poll(rule.cap):
            return Timing(excuse="cap")
        ours.recv()
        timing: Timing = ours.recv()
    except EOFError:
        return Timing(excuse="fails")
    finally:
        process.kill()
        process.join()
    return timing


def time_rust(job: str, inputs: Sequence[Path | str], budget: float, cap: float | None = None) -> Timing:
    """See benches/common/stopwatch.rs for the jobs."""
    command = [os.environ["STOPWATCH"], "stopwatch", job, str(budget), *map(str, inputs)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        process.stdout.readline()
        try:
            if process.wait(cap) != 0:
                raise SystemExit(f"the job {job} failed on {inputs[0]}")
        except subprocess.TimeoutExpired:
            process.kill()
            return Timing(excuse="cap")
        timed = json.loads(process.stdout.read())
        return Timing(timed["seconds"], [cost and Fraction(cost) for cost in timed["costs"]])
