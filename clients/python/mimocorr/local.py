"""This module runs a private service on this machine, for as long as a program needs it."""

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
from typing import IO

from mimocorr.transport import Unreachable

_HOST = "127.0.0.1"
_START_SECONDS = 120
"""The first start compiles many modules, and so may be slow."""

_STOP_SECONDS = 3
"""When the service is stopped, none of its work is worth a long wait."""

_POLL_SECONDS = 0.05

_WATCHDOG = Path(__file__).with_name("watchdog.py")

_LOG_TAIL = 2000
"""This many bytes of the log are shown if the service does not start."""


def _command() -> str:
    """Return the path of the command. This Python's folder is searched first, since its environment may be inactive."""
    if path := shutil.which("mimocorr", path=Path(sys.executable).parent) or shutil.which("mimocorr"):
        return path
    raise Unreachable("the command mimocorr is not installed; run `pipx install .` in a checkout, or give Client a URL")


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0


def _start_apart(
    arguments: list[str], stdin: int, log: IO[bytes], environment: dict[str, str]
) -> subprocess.Popen[bytes]:
    """Start a process in a group of its own. Ctrl-C and a notebook's stop button interrupt a whole group."""
    return subprocess.Popen(
        arguments,
        stdin=stdin,
        stdout=log,
        stderr=log,
        env=environment,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same on Windows
    )


@contextmanager
def private_service() -> Iterator[tuple[str, str]]:
    """Start a private service, and yield its URL and its key. It takes its settings from the environment."""
    command = _command()
    key = secrets.token_hex()
    with socket.create_server((_HOST, 0)) as probe:
        port = probe.getsockname()[1]
    arguments = [command, "serve", "--host", _HOST, "--port", str(port), "--workers", "1"]
    watching = [sys.executable, "-P", str(_WATCHDOG), str(os.getpid())]
    environment = {**os.environ, "MIMOCORR_API_KEYS": key}
    with (
        tempfile.TemporaryFile() as log,
        _start_apart(arguments, subprocess.DEVNULL, log, environment) as service,
        _start_apart([*watching, str(service.pid)], subprocess.PIPE, log, environment) as watchdog,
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
