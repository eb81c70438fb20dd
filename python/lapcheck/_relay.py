"""Stands in for a solver's process: hands its streams to a fork of the caller, and ends as that fork does."""

import socket
import sys

if __name__ == "__main__":
    with socket.socket(socket.AF_UNIX) as keeper:
        keeper.connect(sys.argv[1])
        socket.send_fds(keeper, [b"."], [0, 1, 2])
        status = keeper.recv(1)
    sys.exit(status[0] if status else 1)
