"""What the mathematics asks of a cache of tables."""

from collections.abc import Callable
from typing import Protocol

from core.numerics.arrays import Floats


class TableCache(Protocol):
    """Keeps tables that depend on the geometry alone."""

    def table(self, name: str, key: bytes, seconds: float, build: Callable[[], Floats]) -> Floats:
        """Return what `build` gives in about `seconds`, which `name` and `key` determine. Do not write to it."""
