"""This module is the entry to the correlation engine: it computes R for one array under many spectra."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.correlation.lag_sets.arrangements import Arrangement, arrangement_of
from core.correlation.plan import Accuracy, Plan
from core.correlation.review import reviewed_sums
from core.correlation.stack import Stack
from core.lazy import lazy
from core.numerics.arrays import Floats
from core.power.columns import Spectra
from core.power.spectra import Spectrum
from core.tables import TableCache
from core.work import NO_WORK, Work

DEFAULT_ACCURACY = Accuracy()
"""The accuracy that applies if the caller states no tolerance."""

_POWERS_AT_ONCE = 20_000
"""The powers alone take little memory, so their chunks have this many sums."""


@dataclass(frozen=True, eq=False)
class CorrelationBatch:
    """The matrices R[s, t] = E[g exp(i 2π (p_s - p_t)·v)] of one array, one for each spectrum.

    Here g is the pattern, v the unit vector of a direction, and p the position of a port in wavelengths.
    """

    array: AntennaArray
    spectra: Spectra
    normalize: bool = False
    """Whether each R is scaled to a mean diagonal of 1."""
    accuracy: Accuracy = DEFAULT_ACCURACY
    series_terms: int | None = None
    """The paper's N₀, if Theorem 1 is to be truncated there. None gives the exact answer."""
    request_rays: float = 0
    """The number of rays that the whole request sums, if this batch is only a part of it."""

    @property
    def ports(self) -> int:
        return self.array.ports

    @lazy
    def _any_near(self) -> bool:
        return bool(self.spectra.near.any())

    @lazy
    def arrangement(self) -> Arrangement:
        return arrangement_of(self.array, self.series_terms, self._any_near)

    @lazy
    def plan(self) -> Plan:
        """The methods that sum the spectra. Normalising doubles an error, so it halves their tolerances."""
        accuracy = Accuracy(*(tolerance / 2 for tolerance in self.accuracy)) if self.normalize else self.accuracy
        return Plan(self.array.unmapped(), self.arrangement.lag_set, self.spectra, accuracy, self.request_rays)

    def sums_work(self) -> Work:
        """Return the work of the lags alone, for a caller that forms few of the matrices."""
        return self.plan.work()

    def building_work(self) -> Work:
        """Return the part of `sums_work` that builds tables. It has no memory of its own."""
        return sum((step.method.building_work() for step in self.plan.steps), NO_WORK)._replace(peak_memory=0)

    def work(self) -> Work:
        """Return the work of the lags, and of applying any port map to every matrix."""
        return self.sums_work() + self.array.mapping_work(len(self.spectra))

    def peak_memory_of(self, count: float) -> float:
        """Return the peak memory, in doubles, of a stack of `count` matrices and of the sums behind it."""
        return 4 * count * self.array.block_count * self.arrangement.size

    def stack(self, tables: TableCache, which: slice | None = None) -> Stack:
        """Return the matrices of the spectra in the range `which`, or of all, using the cache `tables`."""
        which = which or slice(0, len(self.spectra))
        sums, warnings = reviewed_sums(self.plan, which, self.accuracy, tables)
        is_truncated = self.series_terms is not None
        name = self.spectra.name
        stack = Stack(
            self.arrangement,
            self.arrangement.completed(sums.lags),
            sums.powers,
            sums.errors,
            self.spectra.from_series[which] | is_truncated,
            warnings,
            lambda row: name(which.start + row),
        )
        if self._any_near:
            stack = replace(stack, near=self.spectra.near[which])
        if self.array.port_map is not None:  # next to a background power, a negligible row is accurate enough
            stack = stack.mapped(self.array.port_map, keep_negligible=self.spectra.background is not None)
        return stack.normalized(self.spectra.power[which] > 0, exact_power=is_truncated) if self.normalize else stack

    def _chunks(self) -> Iterator[slice]:
        return chunks(len(self.spectra), self.arrangement.lag_set.rows_at_once)

    def stacks(self, tables: TableCache) -> Iterator[Stack]:
        """Return the matrices of all the spectra in order, a chunk at a time to bound the memory."""
        return (self.stack(tables, which) for which in self._chunks())

    def powers(self, tables: TableCache) -> tuple[Floats, Floats]:
        """Return each spectrum's mean power and its error bound, both of shape (spectra,).

        This is quick for an array that has been `collapsed`.
        """
        if self.array.port_map is None:
            lag_set = self.arrangement.lag_set
            ranges = chunks(len(self.spectra), max(lag_set.rows_at_once, _POWERS_AT_ONCE / lag_set.size))
            by_chunk = [self.plan.sums(which, tables)[1:] for which in ranges]
        else:
            by_chunk = [(stack.powers, stack.errors) for stack in self.stacks(tables)]
        powers, errors = np.concatenate(by_chunk, axis=1)
        return powers, errors


@dataclass(frozen=True, eq=False)
class ArrayEnd:
    """One end of a link: an array under one spectrum, from which paths can also be drawn.

    The other fields are those of `CorrelationBatch`.
    """

    array: AntennaArray
    spectrum: Spectrum
    normalize: bool
    accuracy: Accuracy
    series_terms: int | None

    @property
    def ports(self) -> int:
        return self.array.ports

    @lazy
    def _batch(self) -> CorrelationBatch:
        return CorrelationBatch(
            self.array, Spectra.of([self.spectrum]), self.normalize, self.accuracy, self.series_terms
        )

    def work(self) -> Work:
        return self._batch.work()

    def stack(self, tables: TableCache) -> Stack:
        """Return a stack that holds this end's one matrix."""
        return self._batch.stack(tables)
