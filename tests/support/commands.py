"""Other programs, run to their end."""

import subprocess
import sys

from harness.servers import ROOT, clean_environment


def run(*command, cwd=None, **environment):
    """The standard output of a command that must succeed."""
    ended = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=clean_environment(**environment),
        capture_output=True,
        text=True,
        timeout=1500,
        check=False,
    )
    assert ended.returncode == 0, (ended.stdout + ended.stderr)[-6000:]
    return ended.stdout


def strict_mypy(folder):
    """What mypy says of the programs in a folder, which use the Python client."""
    (folder / "mimocorr").symlink_to(ROOT / "clients/python/mimocorr")
    command = [sys.executable, "-m", "mypy", "--strict", "--config-file=", "."]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout
