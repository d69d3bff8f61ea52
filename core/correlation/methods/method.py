"""This module defines what a method of summing is given, and the three questions that it answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.lag_sets.lag_set import LagSet
from core.numerics.arrays import Complexes, Floats, Integers, diagonal_means
from core.power.columns import Component
from core.tables import TableCache
from core.work import NO_WORK, Work

P = TypeVar("P", bound=Component, covariant=True)


class Sums(NamedTuple):
    """The sums E[g exp(i 2π lag·v)] of some rows, times each row's share, without the pattern's constant gain."""

    rows: Integers
    """The indices of the rows within their component."""
    lags: Complexes
    """The sums, of shape (rows, blocks, *lag_set.shape), with a block for each pair of slants."""
    errors: Floats
    """A bound on the error of any entry, of shape (rows,). The plan adds the rounding of phases and pattern."""


def mean_powers(array: AntennaArray, lag_set: LagSet, lags: Complexes) -> Floats:
    """Return the mean diagonal of each R, from `lags` of shape (rows, blocks, *lag_set.shape)."""
    if array.has_own_fields and len(lag_set.shape) == 2:  # the lags are then the whole matrix
        return diagonal_means(lags[:, 0])
    blocks = lags.reshape(*lags.shape[:2], -1)[..., lag_set.origin].real
    return np.asarray((blocks[:, 0] + blocks[:, -1]) / 2)


@dataclass(frozen=True, eq=False)
class Task(Generic[P]):
    """One component of the spectra under one array."""

    array: AntennaArray
    lag_set: LagSet
    component: P
    cross_polar: float
    """The power along φ̂ divided by the power along θ̂."""
    tolerance: float
    """The allowed error of a row, relative to its power plus its background."""
    background: Floats
    """The power from elsewhere, of shape (rows,), in the units of the relative gain."""
    request_rays: float = 0
    """The number of rays that the whole request sums. Many rays repay a compiled kernel, or a table."""

    @property
    def channels(self) -> int:
        """The number of channels in the array's `response`."""
        return self.array.channel_count(self.cross_polar)

    def sums(self, rows: Integers, channels: Complexes, errors: Floats, includes_shares: bool = False) -> Sums:
        """Return a method's result, with each row's share and the constant polarisation weights multiplied in.

        Args:
            rows: The indices of the rows.
            channels: The sums of the array's response, of shape (rows, channels, *lag_set.shape).
            errors: Their error bounds, of shape (rows,).
            includes_shares: Whether the shares have been multiplied in already.
        """
        if not includes_shares:
            shares = self.component.shares[rows]
            channels = (channels.T * shares).T
            errors = errors * shares
        if self.array.polarized and not self.array.weights_vary(self.cross_polar):
            mixing = self.array.mixing(self.cross_polar)
            channels = channels * mixing.reshape(-1, *[1] * len(self.lag_set.shape))
            errors = errors * np.abs(mixing).max()
        return Sums(rows, channels, errors)


@dataclass(frozen=True, eq=False)
class Method(ABC, Generic[P]):
    """A way to sum a task. One object serves all the rows of its task, so it may keep what they share."""

    task: Task[P]

    name = ""
    """The label of the method in the metric that counts fallbacks."""
    may_fall_back = False
    """Whether `sums` may leave out rows that do not meet the tolerance. The next method then gets them."""

    @abstractmethod
    def applies(self) -> bool:
        """Return whether the method can sum the task, and is worth its tables. This must not depend on the cache."""

    @abstractmethod
    def work(self) -> Work:
        """Return the work of all the rows, with no table in the cache."""

    def building_work(self) -> Work:
        """Return the part of `work` that builds tables, which other tasks of the same antenna can share."""
        return NO_WORK

    @abstractmethod
    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        """Yield the sums of `rows`, which are in increasing order, in any grouping.

        Rows that belong to one spectrum may be added into the first of them.
        """
