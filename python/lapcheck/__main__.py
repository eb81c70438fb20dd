"""The command, run inside the interpreter."""

import signal
import sys

from . import _native
from ._campaigns import running


def main() -> None:
    # Python's own handler would wait for the command to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["lapcheck", *sys.argv[1:]], [sys.executable, *running("__main__")]))


if __name__ == "__main__":
    main()
