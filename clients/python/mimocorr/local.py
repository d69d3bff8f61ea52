"""A private service on this machine, for as long as a program needs it."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mimocorr.transport import Unreachable

_HOST = "127.0.0.1"
_START_SECONDS, _STOP_SECONDS, _POLL_SECONDS = 120, 3, 0.05
"""The first start compiles many modules, and so may be slow. At the end, no work is worth a long wait."""

_WATCHDOG = "import os, signal, sys; sys.stdin.read(); os.kill(int(sys.argv[1]), signal.SIGTERM)"
"""Its input closes when our program ends, even if that is killed. It then stops the service."""

_LOG_TAIL = 2000
"""Bytes of the log that are shown if the service does not start."""


def _command() -> str:
    """Beside this Python first, since its environment need not be active."""
    if found := shutil.which("mimocorr", path=Path(sys.executable).parent) or shutil.which("mimocorr"):
        return found
    raise Unreachable("the command mimocorr is not installed; run `pipx install .` in a checkout, or give Client a URL")


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0


@contextmanager
def private_service() -> Iterator[tuple[str, str]]:
    """Its URL and its key. It takes the settings of the environment, such as limits."""
    command, key = _command(), secrets.token_hex()
    with socket.create_server((_HOST, 0)) as probe:
        port = probe.getsockname()[1]
    arguments = [command, "serve", "--host", _HOST, "--port", str(port), "--workers", "1"]
    environment = {**os.environ, "MIMOCORR_API_KEYS": key}
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(arguments, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment) as service,
        subprocess.Popen(
            [sys.executable, "-c", _WATCHDOG, str(service.pid)], stdin=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as watchdog,
    ):
        try:
            deadline = time.monotonic() + _START_SECONDS
            while not _listens(port):
                if service.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise Unreachable(
                        f"mimocorr serve did not start: {log.read()[-_LOG_TAIL:].decode(errors='replace')}"
                    )
                time.sleep(_POLL_SECONDS)
            yield f"http://{_HOST}:{port}", key
        finally:
            watchdog.kill()
            service.terminate()
            try:
                service.wait(_STOP_SECONDS)
            except subprocess.TimeoutExpired:
                service.kill()
