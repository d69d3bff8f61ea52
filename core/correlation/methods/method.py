"""What a method is given, and the three questions that it answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.layouts.layout import Layout
from core.numerics.arrays import Complexes, Floats, Integers, diagonal_means
from core.power.columns import Part
from core.tables import TableCache
from core.work import Work

P = TypeVar("P", bound=Part, covariant=True)


class Sums(NamedTuple):
    """Of some rows of a part: E[g exp(i 2π lag·v)] times the row's share, without the pattern's constant gain."""

    rows: Integers
    lags: Complexes
    """(rows, blocks, *layout.shape), with a block for each pair of slants."""
    errors: Floats
    """(rows,): a bound on the error of any entry. The plan adds the rounding of the phases and of the pattern."""


def mean_powers(array: AntennaArray, layout: Layout, lags: Complexes) -> Floats:
    """The mean diagonal of each R, from `lags` of shape (rows, blocks, *layout.shape)."""
    if array.has_own_fields:
        return diagonal_means(lags[:, 0])
    blocks = lags.reshape(*lags.shape[:2], -1)[..., layout.origin].real
    return np.asarray((blocks[:, 0] + blocks[:, -1]) / 2)


@dataclass(frozen=True, eq=False)
class Task(Generic[P]):
    """One part of the spectra under one array. A row may be off by `tolerance` times its power plus its background."""

    array: AntennaArray
    layout: Layout
    part: P
    cross_polar: float
    tolerance: float
    background: Floats
    """(rows,), in the units of the relative gain."""

    @property
    def channels(self) -> int:
        """Of the array's response."""
        return self.array.channel_count(self.cross_polar)

    def sums(self, rows: Integers, channels: Complexes, errors: Floats, shared: bool = False) -> Sums:
        """From sums of the response, of shape (rows, channels, *layout.shape). If `shared`, they hold the shares."""
        if not shared:
            shares = self.part.shares[rows]
            channels, errors = (channels.T * shares).T, errors * shares
        if self.array.polarized and not self.array.weights_vary(self.cross_polar):
            mixing = self.array.mixing(self.cross_polar)
            channels, errors = (
                channels * mixing.reshape(-1, *[1] * len(self.layout.shape)),
                errors * np.abs(mixing).max(),
            )
        return Sums(rows, channels, errors)


@dataclass(frozen=True, eq=False)
class Method(ABC, Generic[P]):
    """One object serves all the rows of its task, so it may keep what they share."""

    task: Task[P]

    name = ""
    """In the metric of falls."""
    may_miss = False
    """Whether `sums` may leave rows out, which then fall to the next method that applies."""

    @abstractmethod
    def applies(self) -> bool:
        """Whether it can sum this kind of part, and is worth its tables. This must not depend on the cache."""

    @abstractmethod
    def work(self) -> Work:
        """Of all the rows, with cold tables."""

    @abstractmethod
    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        """Of these rising rows, in any grouping. Rows with one owner may be added into the first of them."""
