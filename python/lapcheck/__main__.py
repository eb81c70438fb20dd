"""The command, run inside the interpreter."""

import signal
import sys

from . import _native


def main() -> None:
    # Python's own handler would wait for the command to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    again = f"import sys; sys.path[:] = {sys.path!r}; from lapcheck.__main__ import main; main()"
    sys.exit(_native.main(["lapcheck", *sys.argv[1:]], [sys.executable, "-c", again]))


if __name__ == "__main__":
    main()
