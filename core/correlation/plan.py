"""Which method sums which part of the spectra. It is made once, and gives both the forecast and the answer."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import checkpoint
from core.correlation.layouts.layout import Layout
from core.correlation.methods.fields import FieldGrid, FieldQuadrature, FieldRays
from core.correlation.methods.floor import over_floor
from core.correlation.methods.interpolation import Interpolation
from core.correlation.methods.method import Method, Sums, Task, mean_powers
from core.correlation.methods.near import NearField
from core.correlation.methods.products import ProductSum
from core.correlation.methods.quadrature import Quadrature
from core.correlation.methods.rays import RaySum
from core.correlation.methods.table import TableSum
from core.errors import InputError
from core.lazy import lazy
from core.numerics.arrays import EPSILON, Complexes, Floats, Integers
from core.power.columns import Bundles, Part, Products, Spectra
from core.tables import TableCache
from core.work import Work

METHODS: tuple[Callable[[Task[Any]], Method[Any]], ...] = (
    NearField,
    FieldRays,
    FieldGrid,
    FieldQuadrature,
    RaySum,
    Interpolation,
    ProductSum,
    partial(over_floor, TableSum),
    partial(over_floor, Quadrature),
)
"""The first that applies gets the part. A row that it misses falls to the next that applies."""

FAINTEST = 1e-250
"""Power this far below the pattern's gain is reported as none: its digits are lost to underflow."""

_MOST_FALLEN = 6e10
"""Passes that the falls of one part may take in all: about as much as a whole request may."""

_CHUNK_DOUBLES = 6e6
"""What the methods' chunks hold at once."""

_TABLE_COPIES, _DOUBLES_A_LAG, _DOUBLES_AN_EDGE = 2.5, 16, 1000
"""Also held: a layout's table while it is built, a row's sums and their copies, and the nodes at a pattern's kink."""

_MARGIN = 0.9
"""The share of the tolerance that a method may use. The rest is for rounding."""


class Accuracy(NamedTuple):
    """The error allowed in an entry of R, over the mean power."""

    tolerance: float = 1e-6
    where_cheap: float = 1e-10
    """For a product of two cuts, or a point in either angle. Where no matrix is published, it may be `tolerance`."""


class LagSums(NamedTuple):
    """E[g exp(i 2π lag·v)] of some spectra."""

    lags: Complexes
    """(spectra, blocks, *layout.shape)."""
    powers: Floats
    """(spectra,): the mean over the ports of the lag of zero."""
    errors: Floats
    """(spectra,): a bound on the absolute error of any entry."""


def is_product(array: AntennaArray, part: Part) -> bool:
    """Whether pattern times part is a product of a function of azimuth and one of zenith."""
    return isinstance(part, Products) and array.cuts(array.cross_polar(part.cross_polar)) is not None


class Step:
    """One part, its method, and the step that takes the rows that this method misses."""

    def __init__(self, task: Task[Part], first: int = 0) -> None:
        checkpoint()
        self.task, self._fallen = task, 0.0
        candidates = ((index, METHODS[index](task)) for index in range(first, len(METHODS)))
        self._index, self.method = next(each for each in candidates if each[1].applies())

    @lazy
    def _fallback(self) -> tuple["Step", float]:
        """With the passes that it takes for a row."""
        step = Step(self.task, self._index + 1)
        return step, step.method.work().operations / len(self.task.part)

    def sums(self, rows: Integers, name: Callable[[int], str], tables: TableCache) -> Iterator[Sums]:
        if not self.method.may_miss:
            yield from self.method.sums(rows, tables)
            return
        missed = np.ones(len(rows), bool)
        for found in self.method.sums(rows, tables):
            missed[rows.searchsorted(found.rows)] = False
            yield found
        if count := int(missed.sum()):
            fallback, each = self._fallback
            if self._fallen + (count - 1) * each > _MOST_FALLEN:
                raise InputError(
                    "this spectrum and many others lie where a table of the pattern cannot reach the tolerance, and "
                    "each needs a slow quadrature; send a higher tolerance, or fewer spectra at a time",
                    name(int(self.task.part.owners[rows[missed][0]])),
                )
            self._fallen += count * each
            tables.count_falls(fallback.method.name, count)
            yield from fallback.sums(rows[missed], name, tables)


@dataclass(frozen=True, eq=False)
class Plan:
    array: AntennaArray
    layout: Layout
    spectra: Spectra
    accuracy: Accuracy

    def _task(self, part: Part) -> Task[Part]:
        array, spectra = self.array, self.spectra
        cheap = is_product(array, part) or (isinstance(part, Products) and part.points > 0 and array.fields is None)
        tolerance = self.accuracy.where_cheap if cheap else self.accuracy.tolerance
        cross_polar = 0.0 if isinstance(part, Bundles) and not part.depolarised else array.cross_polar(part.cross_polar)
        background = np.zeros(len(part))
        if spectra.background is not None:
            background = spectra.background[part.owners] / (array.pattern.gain * spectra.power[part.owners])
        return Task(array, self.layout, part, cross_polar, _MARGIN * tolerance, background)

    @lazy
    def steps(self) -> list[Step]:
        return [Step(self._task(part)) for part in self.spectra.parts]

    def work(self) -> Work:
        """With cold tables. Falls may add up to `_MOST_FALLEN` passes for a part, and are refused beyond."""
        layout, edges = self.layout, sum(cut.edge_count for cut in self.array.pattern.all_cuts)
        held = _CHUNK_DOUBLES + _TABLE_COPIES * layout.table_size + _DOUBLES_AN_EDGE * edges
        held += _DOUBLES_A_LAG * self.array.slant_count**2 * layout.size
        work, most_held = Work(functions=3 * layout.table_size), 0.0
        for step in self.steps:
            checkpoint()
            own = step.method.work()
            kept = isinstance(step.method, Interpolation)  # the other methods let go of their memory between chunks
            work, most_held = (
                work + own._replace(peak_memory=own.peak_memory * kept),
                max(most_held, own.peak_memory * (not kept)),
            )
        return work + Work(peak_memory=held + most_held)

    def sums(self, which: slice, tables: TableCache) -> LagSums:
        """Of some neighbouring spectra."""
        count = which.stop - which.start
        lags, errors = np.zeros((count, self.array.block_count, *self.layout.shape), complex), np.zeros(count)
        for step in self.steps:
            owners = step.task.part.owners
            rows = np.arange(*owners.searchsorted([which.start, which.stop]))
            for found in step.sums(rows, self.spectra.name, tables) if len(rows) else ():
                places = owners[found.rows] - which.start
                if len(places) > 1 and (places[1:] == places[:-1]).any():
                    np.add.at(lags, places, found.lags)
                else:  # several times quicker
                    lags[places] += found.lags
                errors += np.bincount(places, found.errors, count)
        return self._finished(
            LagSums(lags, mean_powers(self.array, self.layout, lags), errors), self.spectra.power[which]
        )

    def _finished(self, sums: LagSums, scales: Floats) -> LagSums:
        """With the rounding counted, the gains multiplied in, and zero for a power that is too faint to trust."""
        (lags, powers, errors), pattern = sums, self.array.pattern
        size, gains = np.abs(powers), pattern.gain * scales
        faint = size * np.minimum(1, scales) < FAINTEST
        # Sums of many terms are good to a few 1e-13, and a phase of x radians is rounded by about x ulps in each of
        # a dozen steps.
        rounding = (4e-13 + 12 * EPSILON * math.tau * self.layout.aperture) * self.array.slant_count
        errors = gains * (errors + np.where(faint, 2 * FAINTEST, rounding * size + pattern.rounding(size + faint)))
        gains = np.where(faint, 0, gains)
        np.multiply(lags.T, gains, out=lags.T)
        return LagSums(lags, gains * powers, errors)
