"""What the mathematics asks of a cache of tables."""

from collections.abc import Callable
from typing import Protocol

from core.numerics.arrays import Floats
from core.work import Work


class TableCache(Protocol):
    """Keeps tables that depend on the antenna alone."""

    def table(self, name: str, key: bytes, work: Work, build: Callable[[], Floats]) -> Floats:
        """Return what `build` gives with `work`. `name` and `key` determine it. Do not write to it."""
