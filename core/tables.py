"""What the mathematics asks of a cache of tables."""

import hashlib
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Protocol

import numpy as np

from core.numerics.arrays import Floats
from core.work import Work


class TableCache(Protocol):
    """Keeps tables that depend on the antenna alone."""

    def table(self, name: str, key: bytes, work: Work, build: Callable[[], Floats]) -> Floats:
        """Return what `build` gives with `work`. `name` and `key` determine it.

        A table has one or two dimensions. Do not write to it.
        """

    def count_falls(self, method: str, rows: int) -> None:
        """Note that a table missed its tolerance for so many parts of spectra, which went to the slower `method`."""


def fingerprint(value: object) -> bytes:
    """A key for nested dataclasses, tuples, arrays and numbers. Equal keys mean equal values."""
    if is_dataclass(value):
        parts = [fingerprint(getattr(value, each.name)) for each in fields(value)]
    elif isinstance(value, tuple):
        parts = [fingerprint(each) for each in value]
    elif isinstance(value, np.ndarray):
        parts = [repr(value.shape).encode(), hashlib.sha256(np.ascontiguousarray(value).data).digest()]
    else:
        return repr(value).encode()
    return b"%s(%s)" % (type(value).__name__.encode(), b",".join(parts))
