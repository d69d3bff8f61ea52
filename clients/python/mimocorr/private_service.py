"""This module runs a private service on this machine, for as long as a program needs it."""

import os
import re
import secrets
import shutil
import subprocess
import sys
import sysconfig
import weakref
from collections import deque
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO

from mimocorr.connection import in_background
from mimocorr.replies import Unreachable

_HOST = "127.0.0.1"

_ADDRESS = re.compile(rf"http://{re.escape(_HOST)}:\d+")
"""The service picks a free port itself, since many may start at once. It logs this address when it listens."""

_START_SECONDS = 120
"""The first start compiles many modules, and so may be slow."""

_WATCHDOG = Path(__file__).with_name("watchdog.py")

_LOG_LINES = 20
"""This many lines of the log are shown if the service does not start."""


def _command() -> str:
    """Return the path of the command. This Python's folders are searched too, since they may not be on the PATH."""
    for_user = sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user"))
    for folders in (Path(sys.executable).parent, sysconfig.get_path("scripts"), None, for_user):  # None is the PATH
        if path := shutil.which("mimocorr", path=folders):
            return path
    raise Unreachable("the command mimocorr is not installed; run `pip install .` in a checkout, or give Client a URL")


def _start_apart(arguments: list[str], stdin: int, log: int, environment: dict[str, str]) -> subprocess.Popen[bytes]:
    """Start a process in a group of its own. Ctrl-C and a notebook's stop button interrupt a whole group."""
    return subprocess.Popen(
        arguments,
        stdin=stdin,
        stdout=log,
        stderr=subprocess.STDOUT,
        env=environment,
        bufsize=0,  # a buffer has a lock, which a forked child would find held for ever
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same on Windows
    )


def _read_log(log: IO[bytes], url: Future[str]) -> None:
    """Find the service's `url` in its `log`. The rest is read and dropped, or a full pipe would block the service."""
    last_lines: deque[str] = deque(maxlen=_LOG_LINES)
    with log:
        for line in log:
            last_lines.append(line.decode(errors="replace"))
            if address := _ADDRESS.search(last_lines[-1]):
                url.set_result(address[0])
                while log.read(2**16):
                    pass
                return
    url.set_exception(Unreachable(f"mimocorr serve did not start: {''.join(last_lines)}"))


def _stop(owner: int, watchdog: subprocess.Popen[bytes], service: subprocess.Popen[bytes]) -> None:
    """Kill the two processes, which hold nothing worth a wait. A child that the `owner` has forked leaves them."""
    if os.getpid() == owner:
        with watchdog:
            watchdog.kill()
        service.kill()
        service.wait()


class PrivateService:
    """A service on loopback that only the holder of its `key` can use. It takes its settings from the environment.

    It ends at `stop()`, when this object is deleted, or with the program, even if that is killed.
    """

    def __init__(self, settings: dict[str, str]) -> None:
        """Begin to start the service. `settings` are environment variables, which replace those of this program."""
        self.key = secrets.token_hex()
        environment = {**os.environ, **settings, "MIMOCORR_API_KEYS": self.key, "MIMOCORR_LOG_LEVEL": "info"}
        serving = [_command(), "serve", "--host", _HOST, "--port", "0", "--workers", "1"]
        self._process = _start_apart(serving, subprocess.DEVNULL, subprocess.PIPE, environment)
        watching = [sys.executable, "-P", str(_WATCHDOG), str(os.getpid()), str(self._process.pid)]
        watchdog = _start_apart(watching, subprocess.PIPE, subprocess.DEVNULL, environment)
        self.stop = weakref.finalize(self, _stop, os.getpid(), watchdog, self._process)
        self._url = Future[str]()
        assert self._process.stdout is not None
        in_background(partial(_read_log, self._process.stdout, self._url))

    def url(self) -> str:
        """Wait until the service listens, and return its address. If the wait fails, the service is stopped."""
        try:
            with suppress(TimeoutError):
                return self._url.result(_START_SECONDS)
            raise Unreachable(f"mimocorr serve did not start in {_START_SECONDS} s; run it yourself to see why")
        except BaseException:
            self.stop()
            raise

    def is_running(self) -> bool:
        return self._process.poll() is None
