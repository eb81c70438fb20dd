"""Serves a function that no other interpreter could import, from forks of this one.

One fork, made before the campaign starts any thread, waits on a private socket. For each solver process that lapcheck
wants, it starts `_relay.py`, which hands its standard streams over that socket. A keeper is then forked, which forks the
worker and ends it once the relay is gone. So lapcheck can time out, kill and restart the function like any program.
"""

from __future__ import annotations

import contextlib
import faulthandler
import functools
import os
import select
import signal
import socket
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy  # noqa: F401  (once, for every worker)

from . import _shim

Function = Callable[..., Any]


@contextlib.contextmanager
def serving(function: Function) -> Iterator[tuple[list[str], bool]]:
    """The interpreter's arguments that start a relay, and whether this process has threads that a fork lacks."""
    if not hasattr(os, "fork"):
        raise OSError("testing a function needs a Unix system; on Windows, use WSL")
    # The path of a socket has room for about 100 bytes.
    parent = None if len(os.fsencode(tempfile.gettempdir())) < 70 else "/tmp"
    with tempfile.TemporaryDirectory(dir=parent) as folder, socket.socket(socket.AF_UNIX) as listener:
        path, caller = os.path.join(folder, "socket"), os.getpid()
        listener.bind(path)
        listener.listen()
        nursery = fork(lambda: wait_for_relays(listener, caller, function))
        try:
            # Counted after the fork, since a library that is safe across one has by now stopped its own threads.
            has_threads = not os.path.isdir("/proc/self/task") or len(os.listdir("/proc/self/task")) > 1
            yield ["-I", "-S", os.path.join(os.path.dirname(__file__), "_relay.py"), path], has_threads
        finally:
            with contextlib.suppress(ProcessLookupError, ChildProcessError):
                os.kill(nursery, signal.SIGKILL)
                os.waitpid(nursery, 0)


def fork(work: Callable[[], None]) -> int:
    """The child never returns, so it runs none of the caller's cleanup and flushes none of its buffers."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
    if child:
        return child
    status = 1
    try:
        work()
        status = 0
    except SystemExit as stop:
        status = stop.code & 255 if isinstance(stop.code, int) else int(stop.code is not None)
    except BaseException:  # noqa: BLE001
        os.write(2, traceback.format_exc().encode(errors="replace"))
    finally:
        os._exit(status)


def is_ready(channel: socket.socket, seconds: float) -> bool:
    poll = select.poll()
    poll.register(channel, select.POLLIN)
    return bool(poll.poll(seconds * 1000))


def wait_for_relays(listener: socket.socket, caller: int, function: Function) -> None:
    # Out of the terminal's group, so that Ctrl-C reaches the caller alone.
    os.setpgid(0, 0)
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    faulthandler.disable()
    while os.getppid() == caller:
        if is_ready(listener, 0.5):
            with listener.accept()[0] as relay:
                fork(functools.partial(keep, listener, relay, function))


def keep(listener: socket.socket, relay: socket.socket, function: Function) -> None:
    listener.close()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    relay.setblocking(True)
    _, streams, _, _ = socket.recv_fds(relay, 1, 3)
    if len(streams) < 3:
        return
    worker = fork(lambda: work(streams, function))
    with contextlib.suppress(OSError):
        os.setpgid(worker, worker)
    ended, status = 0, 0
    while not ended and not is_ready(relay, 0.01):
        ended, status = os.waitpid(worker, os.WNOHANG)
    with contextlib.suppress(OSError):
        os.killpg(worker, signal.SIGKILL)
    with contextlib.suppress(OSError):
        if ended:
            code = os.waitstatus_to_exitcode(status)
            relay.send(bytes([code if code >= 0 else 128 - code]))
        else:
            os.kill(worker, signal.SIGKILL)
            os.waitpid(worker, 0)


def work(streams: list[int], function: Function) -> None:
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
    protocol = _shim.private_streams()
    # The caller's own objects may be a test runner's files, which the forks must not fill.
    held = sys.stdin, sys.stdout, sys.stderr
    with open(0, closefd=False) as sys.stdin, open(2, "w", buffering=1, closefd=False) as sys.stderr:
        sys.stdout = sys.stderr
        _shim.serve_all(protocol, functools.partial(function), None, False)
    del held
