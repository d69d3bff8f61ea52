"""This module chooses a method for each component of the spectra. One plan gives both the forecast and the answer."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import checkpoint
from core.correlation.lag_sets.lag_set import LagSet
from core.correlation.methods.compiled_rays import CompiledRaySum
from core.correlation.methods.field_grid import FieldGrid
from core.correlation.methods.fields import FieldQuadrature, FieldRays
from core.correlation.methods.floor import over_floor
from core.correlation.methods.interpolation import Interpolation
from core.correlation.methods.method import Method, Sums, Task, mean_powers
from core.correlation.methods.near import NearField
from core.correlation.methods.products import SeparableSum
from core.correlation.methods.quadrature import Quadrature
from core.correlation.methods.rays import RaySum, ray_count
from core.correlation.methods.table import TableSum
from core.errors import InputError
from core.lazy import lazy
from core.numerics.arrays import EPSILON, Complexes, Floats, Integers
from core.power.columns import Component, RaySets, SeparableSpectra, Spectra
from core.tables import TableCache
from core.work import Work

METHODS: tuple[Callable[[Task[Any]], Method[Any]], ...] = (
    NearField,
    FieldRays,
    Interpolation,
    FieldGrid,
    FieldQuadrature,
    CompiledRaySum,
    RaySum,
    SeparableSum,
    partial(over_floor, TableSum),
    partial(over_floor, Quadrature),
)
"""The first method that applies gets a component. Rows that do not meet the tolerance go to the next that applies."""

NEGLIGIBLE_POWER = 1e-250
"""A power this far below the pattern's gain is reported as zero, since underflow has taken its digits."""

_MAX_FALLBACK_OPERATIONS = 6e10
"""The operation count that the fallbacks of one component may take: about that of a whole request."""

_CHUNK_DOUBLES = 6e6
"""The peak memory of the methods' chunks, in doubles."""

_TABLE_COPIES = 2.5
"""Building a lag set's table takes this many times the table's own memory."""

_DOUBLES_PER_LAG = 16
"""The memory of a row's sums and their copies, for each lag."""

_DOUBLES_PER_EDGE = 1000
"""The memory of the quadrature nodes at each kink of a pattern."""

_TOLERANCE_FRACTION = 0.9
"""A method may use this fraction of the tolerance. The rest is left for rounding."""


_SUM_ROUNDING = 4e-13
"""The relative rounding error of a sum of many terms."""

_PHASE_ROUNDINGS = 12
"""A phase of x radians is rounded by about x ulps in each of this many steps."""


class Accuracy(NamedTuple):
    """The error allowed in an entry of R, relative to the mean power."""

    tolerance: float = 1e-6
    where_cheap: float = 1e-10
    """The tighter tolerance for a separable pattern times spectrum, or for a point in either angle.

    A caller that publishes no matrix may set it equal to `tolerance`.
    """


class LagSums(NamedTuple):
    """The sums E[g exp(i 2π lag·v)] of some spectra."""

    lags: Complexes
    """The sums, of shape (spectra, blocks, *lag_set.shape)."""
    powers: Floats
    """The mean power of the ports, of shape (spectra,)."""
    errors: Floats
    """A bound on the absolute error of any entry, of shape (spectra,)."""


def is_separable(array: AntennaArray, component: Component) -> bool:
    """Return whether the pattern of `array` times `component` is a function of azimuth times one of zenith."""
    return isinstance(component, SeparableSpectra) and array.cuts(array.cross_polar(component.cross_polar)) is not None


class Step:
    """One component with its method: the first in `METHODS`, from the index `first` on, that applies to the task."""

    def __init__(self, task: Task[Component], first: int = 0) -> None:
        checkpoint()
        self.task = task
        self._fallback_operations = 0.0
        candidates = ((index, METHODS[index](task)) for index in range(first, len(METHODS)))
        self._index, self.method = next((index, method) for index, method in candidates if method.applies())

    @lazy
    def _fallback(self) -> tuple["Step", float]:
        """The step that takes the rows that do not meet the tolerance, and its operation count for one row."""
        step = Step(self.task, self._index + 1)
        return step, step.method.work().operations / len(self.task.component)

    def sums(self, rows: Integers, name: Callable[[int], str], tables: TableCache) -> Iterator[Sums]:
        """Yield the sums of all the `rows`, from this method or a fallback. `name` names a spectrum in an error."""
        if not self.method.may_fall_back:
            yield from self.method.sums(rows, tables)
            return
        remaining = np.ones(len(rows), bool)
        for sums in self.method.sums(rows, tables):
            remaining[rows.searchsorted(sums.rows)] = False
            yield sums
        if remaining.any():
            yield from self._fall_back(rows[remaining], name, tables)

    def _fall_back(self, rows: Integers, name: Callable[[int], str], tables: TableCache) -> Iterator[Sums]:
        """Yield the fallback's sums of `rows`, or refuse them if the fallbacks would take too long in all."""
        fallback, row_operations = self._fallback
        if self._fallback_operations + (len(rows) - 1) * row_operations > _MAX_FALLBACK_OPERATIONS:
            raise InputError(
                "this spectrum and many others lie where a table of the pattern cannot reach the tolerance, and "
                "each needs a slow quadrature; send a higher tolerance, or fewer spectra at a time",
                name(int(self.task.component.spectrum_indices[rows[0]])),
            )
        self._fallback_operations += len(rows) * row_operations
        tables.count_fallbacks(fallback.method.name, len(rows))
        yield from fallback.sums(rows, name, tables)


@dataclass(frozen=True, eq=False)
class Plan:
    """The steps that sum some spectra at the lags of an array that has no port map."""

    array: AntennaArray
    lag_set: LagSet
    spectra: Spectra
    accuracy: Accuracy
    request_rays: float = 0
    """The number of rays that the whole request sums, if these spectra are only a part of it."""

    @lazy
    def _rays(self) -> float:
        return max(self.request_rays, sum(len(each) * ray_count(each) for each in self.spectra.components))

    def _task(self, component: Component) -> Task[Component]:
        array = self.array
        spectra = self.spectra
        has_point_angle = isinstance(component, SeparableSpectra) and component.point_angles > 0
        is_cheap = is_separable(array, component) or (has_point_angle and array.fields is None)
        tolerance = self.accuracy.where_cheap if is_cheap else self.accuracy.tolerance
        is_los = isinstance(component, RaySets) and not component.depolarised
        cross_polar = 0.0 if is_los else array.cross_polar(component.cross_polar)
        background = np.zeros(len(component))
        if spectra.background is not None:
            background = spectra.background[component.spectrum_indices] / (
                array.pattern.gain * spectra.power[component.spectrum_indices]
            )
        tolerance *= _TOLERANCE_FRACTION
        return Task(array, self.lag_set, component, cross_polar, tolerance, background, self._rays)

    @lazy
    def steps(self) -> list[Step]:
        """One step for each component of the spectra."""
        return [Step(self._task(component)) for component in self.spectra.components]

    def work(self) -> Work:
        """Return the work with no table in the cache. Fallbacks may add `_MAX_FALLBACK_OPERATIONS` per component."""
        work = Work(functions=3 * self.lag_set.table_size)
        reused_memory = 0.0
        for step in self.steps:
            checkpoint()
            step_work = step.method.work()
            if isinstance(step.method, Interpolation):  # the other methods release their memory between chunks
                work += step_work
            else:
                work += step_work._replace(peak_memory=0.0)
                reused_memory = max(reused_memory, step_work.peak_memory)
        return work + Work(peak_memory=self._base_memory() + reused_memory)

    def _base_memory(self) -> float:
        """Return the peak memory that any method needs for this array, in doubles."""
        edges = sum(cut.edge_count for cut in self.array.pattern.all_cuts)
        lag_memory = _DOUBLES_PER_LAG * self.array.slant_count**2 * self.lag_set.size
        return _CHUNK_DOUBLES + _TABLE_COPIES * self.lag_set.table_size + _DOUBLES_PER_EDGE * edges + lag_memory

    def sums(self, which: slice, tables: TableCache) -> LagSums:
        """Return the sums of the spectra in the range `which`, using the cache `tables`."""
        count = which.stop - which.start
        lags = np.zeros((count, self.array.block_count, *self.lag_set.shape), complex)
        errors = np.zeros(count)
        for step in self.steps:
            spectrum_indices = step.task.component.spectrum_indices
            rows = np.arange(*spectrum_indices.searchsorted([which.start, which.stop]))
            for sums in step.sums(rows, self.spectra.name, tables) if len(rows) else ():
                indices = spectrum_indices[sums.rows] - which.start
                if len(indices) > 1 and (indices[1:] == indices[:-1]).any():
                    np.add.at(lags, indices, sums.lags)
                else:  # several times quicker
                    lags[indices] += sums.lags
                errors += np.bincount(indices, sums.errors, count)
        powers = mean_powers(self.array, self.lag_set, lags)
        return self._with_gains(LagSums(lags, powers, errors), self.spectra.power[which])

    def _with_gains(self, sums: LagSums, scales: Floats) -> LagSums:
        """Return the sums times the gains, with rounding added to the errors, and with zero for a negligible power."""
        lags, powers, errors = sums
        pattern = self.array.pattern
        magnitude = np.abs(powers)
        gains = pattern.gain * scales
        negligible = magnitude * np.minimum(1, scales) < NEGLIGIBLE_POWER
        phase_rounding = _PHASE_ROUNDINGS * EPSILON * math.tau * self.lag_set.aperture
        rounding = (_SUM_ROUNDING + phase_rounding) * self.array.slant_count
        rounding_errors = rounding * magnitude + pattern.rounding(magnitude + negligible)
        errors = gains * (errors + np.where(negligible, 2 * NEGLIGIBLE_POWER, rounding_errors))
        gains = np.where(negligible, 0, gains)
        np.multiply(lags.T, gains, out=lags.T)
        return LagSums(lags, gains * powers, errors)
