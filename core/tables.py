"""This module defines what the mathematics needs from a cache of tables."""

import hashlib
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Protocol

import numpy as np

from core.numerics.arrays import Floats
from core.work import Work


class TableCache(Protocol):
    """A store for tables that depend on the antenna alone."""

    def table(self, name: str, key: bytes, work: Work, build: Callable[[], Floats]) -> Floats:
        """Return a table with one or two dimensions, which the caller must not write to.

        Args:
            name: The kind of table.
            key: What determines the table, together with its name.
            work: The work of building it.
            build: The function that builds it, if it is not in the cache.
        """

    def count_fallbacks(self, method: str, rows: int) -> None:
        """Record that this many `rows` did not meet their tolerance, and fell back to the slower `method`."""


def fingerprint(value: object) -> bytes:
    """Return a key for a `value` made of dataclasses, tuples, arrays and numbers. Equal keys mean equal values."""
    if is_dataclass(value):
        keys = [fingerprint(getattr(value, field.name)) for field in fields(value)]
    elif isinstance(value, tuple):
        keys = [fingerprint(item) for item in value]
    elif isinstance(value, np.ndarray):
        keys = [repr(value.shape).encode(), hashlib.sha256(np.ascontiguousarray(value).data).digest()]
    else:
        return repr(value).encode()
    return b"%s(%s)" % (type(value).__name__.encode(), b",".join(keys))
