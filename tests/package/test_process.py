"""The lock, Ctrl-C, memory, and the command that the wheel installs."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import lapcheck

COMMAND = Path(sys.executable).with_name("lapcheck")


def run(script):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout


def test_other_threads_run_during_a_solve():
    costs, turns, is_over = np.random.default_rng(0).random((300, 300)), [0], threading.Event()

    def count():
        while not is_over.wait(0.0001):
            turns[0] += 1

    # With no forced switch, the other thread has a turn only while the lock is released.
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    thread = threading.Thread(target=count)
    thread.start()
    try:
        lapcheck.linear_sum_assignment(costs)
        before = turns[0]
        for _ in range(200):
            lapcheck.linear_sum_assignment(costs)
        assert turns[0] > before
    finally:
        is_over.set()
        sys.setswitchinterval(usual)
        thread.join()


@pytest.mark.parametrize(
    "call",
    [
        "lapcheck.verify(np.random.default_rng(0).random((600, 600)), alpha=1.01, max_steps=2**60)",
        "lapcheck.assert_correct(lambda costs: time.sleep(1000), timeout=1000)",
    ],
)
def test_ctrl_c_raises_and_ends_the_work(call):
    script = f"""
import os, signal, time, numpy as np, lapcheck
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(1)
try:
    {call}
except KeyboardInterrupt:
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(60)
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.01)
    print("stopped")
"""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    ran = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=False)
    assert ran.stdout == "stopped\n", ran.stderr


@pytest.mark.parametrize("order", "CF")
def test_a_contiguous_array_is_copied_once(order):
    grown = run(f"""
import resource, numpy as np, lapcheck
lapcheck.solve(np.eye(2))
costs = np.empty((500, 20_000), order="{order}")
np.random.default_rng(0).random(out=costs)
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
before = peak()
lapcheck.linear_sum_assignment(costs, maximize=True)
print((peak() - before) / costs.nbytes)
""")
    assert float(grown) < 1.5


def test_the_command_starts_without_numpy():
    assert run("import sys, lapcheck.__main__; print('numpy' in sys.modules)") == "False\n"


def test_every_command_works_from_this_install(tmp_path):
    lines = {
        "generate --rows 4 --out a.json": 0,
        "solve a.json": 0,
        "check a.json wrong.json": 1,
        "verify --cases 20": 0,
        "trace a.json --out a.jsonl": 0,
        "audit a.json a.jsonl": 0,
        "diff a.jsonl a.jsonl": 0,
        f"survey --python scipy.optimize:linear_sum_assignment --interpreter {sys.executable} --cases 5 --max-size 8": 0,
        "fuzz --cases 20 --shard 1/1 --out shard": 0,
        "merge shard --out merged": 0,
        "prove --size 1 --degree 1 --wiring 10": 0,
        "experiment --sizes 20 --sides n --graphs erdos-renyi --densities 1 --weights uniform --instances 2 --out ex": 0,
        "completions bash": 0,
        "solve absent.csv": 2,
    }
    (tmp_path / "wrong.json").write_text("[0, 0, 0, 0]")
    for line, code in lines.items():
        ran = subprocess.run([COMMAND, *line.split()], cwd=tmp_path, capture_output=True, text=True, check=False)
        assert ran.returncode == code, (line, ran.stderr)
    # Its workers are new processes of the interpreter, and measure memory in the extension.
    assert re.search(r'"peak_bytes": ?[1-9]', "".join(path.read_text() for path in (tmp_path / "ex").glob("*.json*")))
    usage = subprocess.run([COMMAND, "--help"], capture_output=True, text=True, check=True).stdout
    listed = [line.split()[0] for line in usage.split("Commands:\n")[1].split("\n\n")[0].splitlines() if line[2] != " "]
    assert set(listed) - {"help"} == {line.split()[0] for line in lines}


def test_ctrl_c_ends_the_command():
    with subprocess.Popen([COMMAND, "verify", "--cases", "1000000000"]) as process:
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
