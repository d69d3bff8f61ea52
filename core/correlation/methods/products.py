"""This method sums a pattern that is the product of two cuts, under independent angles.

That is the paper's case. The moments are separable, W(k, m) = Θ(k) Φ(m), and the result is exact to rounding.
"""

from collections.abc import Iterator

import numpy as np

from core.chunks import chunks
from core.correlation.lag_sets.terms import Mixtures
from core.correlation.methods.method import Method, Sums
from core.numerics.arrays import Integers
from core.parallel import in_parallel
from core.power.columns import SeparableSpectra
from core.tables import TableCache
from core.work import Work

_MAX_ROWS = 256
"""A chunk of this many rows repays the fast sum's shared kernel."""

_ENTRIES_AT_ONCE = 1_000_000
"""The most lags and moments in a chunk, so that it stays in the processor's cache."""


class SeparableSum(Method[SeparableSpectra]):
    """The method that multiplies the moments in zenith by those in azimuth."""

    name = "products"

    def applies(self) -> bool:
        return (
            isinstance(self.task.component, SeparableSpectra)
            and self.task.array.cuts(self.task.cross_polar) is not None
        )

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        lag_set = self.task.lag_set
        ranges = chunks(len(rows), min(_MAX_ROWS, _ENTRIES_AT_ONCE / (lag_set.size + 4 * lag_set.order)))
        return in_parallel(lambda chunk: self._sum_rows(rows[chunk], tables), ranges)

    def _sum_rows(self, rows: Integers, tables: TableCache) -> Sums:
        """Return the sums. The rows of one spectrum are added as moments, so that they share the costliest step."""
        component = self.task.component
        lag_set = self.task.lag_set
        bearing = self.task.array.orientation.bearing
        horizontal, vertical = self.task.array.pattern.cuts or (None, None)
        azimuth, azimuth_error = component.azimuth[rows].moments(lag_set.order, horizontal, bearing)
        zenith, zenith_error = component.zenith[rows].moments(lag_set.order, vertical)
        shares = component.shares[rows]
        spectrum_indices = component.spectrum_indices[rows]
        errors = shares * (azimuth_error * np.abs(zenith[:, 0].real) + zenith_error * np.abs(azimuth[:, 0].real))
        is_first = spectrum_indices.searchsorted(spectrum_indices) == np.arange(len(rows))
        mixtures = Mixtures(zenith * shares[:, None], azimuth, is_first.nonzero()[0].tolist())
        lags = lag_set.sum_mixtures(mixtures, tables)[:, None]
        return self.task.sums(rows[is_first], lags, mixtures.added(errors), includes_shares=True)

    # Counts of work

    def work(self) -> Work:
        component = self.task.component
        lag_set = self.task.lag_set
        horizontal, vertical = self.task.array.pattern.cuts or (None, None)
        spectra = 1 + int(np.count_nonzero(component.spectrum_indices[1:] != component.spectrum_indices[:-1]))
        azimuth_moments = component.azimuth.moments_work(lag_set.order, horizontal)
        zenith_moments = component.zenith.moments_work(lag_set.order, vertical)
        sums = lag_set.mixture_work(round(len(component) / spectra)).repeated(spectra)
        return azimuth_moments + zenith_moments + sums
