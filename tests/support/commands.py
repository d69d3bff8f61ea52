"""Other programs, run to their end."""

import subprocess

from harness.servers import clean_environment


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
