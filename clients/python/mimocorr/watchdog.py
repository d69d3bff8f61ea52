"""This program stops a private service once its owner has ended, even if the owner was killed.

Its arguments are the process ids of the owner, which is its parent, and of the service.
"""

import os
import signal
import sys
import threading

_POLL_SECONDS = 0.2


def _wait_for_end_of(owner: int) -> None:
    """Wait until the owner's pipe to our input closes, or until we have another parent.

    A child that the owner has forked keeps the pipe open. Windows does not fork, and never changes a parent.
    """
    reader = threading.Thread(target=os.read, args=(sys.stdin.fileno(), 1), daemon=True)
    reader.start()
    while reader.is_alive() and (sys.platform == "win32" or os.getppid() == owner):
        reader.join(_POLL_SECONDS)


if __name__ == "__main__":
    _wait_for_end_of(int(sys.argv[1]))
    os.kill(int(sys.argv[2]), signal.SIGTERM)
