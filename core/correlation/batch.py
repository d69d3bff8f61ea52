"""The engine's entry: one array under some spectra."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.correlation.layouts.arrangements import Arrangement, arrangement_of
from core.correlation.plan import Accuracy, Plan
from core.correlation.review import reviewed_sums
from core.correlation.stack import Stack
from core.lazy import lazy
from core.numerics.arrays import Floats
from core.power.columns import Spectra
from core.power.spectra import Spectrum
from core.tables import TableCache
from core.work import Work

USUAL = Accuracy()


@dataclass(frozen=True, eq=False)
class CorrelationBatch:
    """R[s, t] = E[g exp(i 2π (p_s - p_t)·v)] under each spectrum: ports by ports, with positions p in wavelengths."""

    array: AntennaArray
    spectra: Spectra
    normalize: bool = False
    accuracy: Accuracy = USUAL
    series_terms: int | None = None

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
        """Normalising doubles an error."""
        accuracy = Accuracy(*(each / 2 for each in self.accuracy)) if self.normalize else self.accuracy
        return Plan(self.array.unmapped(), self.arrangement.layout, self.spectra, accuracy)

    def sums_work(self) -> Work:
        """For a caller that forms few of the matrices."""
        return self.plan.work()

    def work(self) -> Work:
        return self.sums_work() + self.array.mapping_work(len(self.spectra))

    def held_by(self, count: float) -> float:
        """Doubles in a stack of so many, and in the sums that it is made from."""
        return 4 * count * self.array.block_count * self.arrangement.size

    def stack(self, tables: TableCache, which: slice | None = None) -> Stack:
        """Of all the spectra, or of some neighbouring ones."""
        which = which or slice(0, len(self.spectra))
        (half, powers, errors), warnings = reviewed_sums(self.plan, which, self.accuracy, tables)
        cut, lags, name = self.series_terms is not None, self.arrangement.completed(half), self.spectra.name
        from_series = self.spectra.from_series[which] | cut
        found = Stack(
            self.arrangement, lags, powers, errors, from_series, warnings, lambda row: name(which.start + row)
        )
        if self._any_near:
            found = replace(found, near=self.spectra.near[which])
        if self.array.port_map is not None:  # beside a background, a faint row is as exact as it needs to be
            found = found.mapped(self.array.port_map, keep_faint=self.spectra.background is not None)
        return found.normalized(self.spectra.power[which] > 0, exact_power=cut) if self.normalize else found

    def _chunks(self) -> Iterator[slice]:
        return chunks(len(self.spectra), self.arrangement.layout.rows_at_once)

    def stacks(self, tables: TableCache) -> Iterator[Stack]:
        """Of all the spectra in order, and in bounded memory."""
        return (self.stack(tables, which) for which in self._chunks())

    def powers(self, tables: TableCache) -> tuple[Floats, Floats]:
        """Each mean power alone, and its error. It is quick for an array that has been `collapsed`."""
        if self.array.port_map is None:
            found = [self.plan.sums(which, tables)[1:] for which in self._chunks()]
        else:
            found = [(stack.powers, stack.errors) for stack in self.stacks(tables)]
        powers, errors = np.concatenate(found, axis=1)
        return powers, errors


@dataclass(frozen=True, eq=False)
class ArrayEnd:
    """One end of a link: a batch of one spectrum, which is kept so that paths can be drawn from it."""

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
        return self._batch.stack(tables)
