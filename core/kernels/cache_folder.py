"""This module finds the folder in which Numba keeps the kernels' machine code.

Numba reads a cache only where it can also write. It does not notice a change in a subroutine from another file, either.
So the folder is named after a digest of all the kernels' source, and an install that cannot be written to gets a copy.
"""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_SOURCE = Path(__file__).parent


def _source_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(_SOURCE.glob("*.py")))).hexdigest()[:12]


def _candidates(installed: Path) -> Iterator[Path]:
    """Yield the places for the cache, the best first. Each has the name of the `installed` folder beside the source."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / installed.name
    yield installed
    with suppress(RuntimeError):  # the user has no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / installed.name
    with suppress(OSError):  # there is no temporary folder
        yield Path(tempfile.gettempdir()) / f"{installed.name}-{_user_id()}"


def _user_id() -> int:
    return os.getuid() if hasattr(os, "getuid") else 0  # Windows gives every file the owner 0


def _is_usable(folder: Path) -> bool:
    """Make the `folder`, and return whether it is this user's own and can be written to. Its files are run as code."""
    try:
        folder.mkdir(mode=0o755, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return folder.lstat().st_uid == _user_id()
    except OSError:
        return False


@cache
def cache_folder() -> Path | None:
    """Return the folder of the cache, or None if nothing can be written. Each process must then compile for itself."""
    installed = _SOURCE / "__pycache__" / f"mimocorr-kernels-{_source_digest()}"
    folder = next(filter(_is_usable, _candidates(installed)), None)
    if folder is not None and folder != installed:
        with suppress(OSError):  # the install has no machine code, or it has been copied before
            for subfolder in installed.iterdir():
                shutil.copytree(subfolder, folder / subfolder.name, copy_function=shutil.copyfile)
                (folder / subfolder.name).chmod(0o755)
    return folder
