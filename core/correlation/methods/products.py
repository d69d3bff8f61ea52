"""A pattern that is the product of two cuts, under independent angles: the paper's case, exact to rounding."""

from collections.abc import Iterator

import numpy as np

from core.chunks import chunks
from core.correlation.layouts.terms import Mixtures
from core.correlation.methods.method import Method, Sums
from core.numerics.arrays import Integers
from core.power.columns import Products
from core.tables import TableCache
from core.work import Work

_MOST_ROWS, _ENTRIES_AT_ONCE = 256, 1_000_000
"""A chunk of this size repays the fast sum's shared kernel, and still stays in the processor's cache."""


class ProductSum(Method[Products]):
    name = "products"

    def applies(self) -> bool:
        return isinstance(self.task.part, Products) and self.task.array.cuts(self.task.cross_polar) is not None

    def work(self) -> Work:
        part, layout = self.task.part, self.task.layout
        horizontal, vertical = self.task.array.pattern.cuts or (None, None)
        owners = 1 + int(np.count_nonzero(part.owners[1:] != part.owners[:-1]))
        moments = part.azimuth.moments_work(layout.order, horizontal) + part.zenith.moments_work(layout.order, vertical)
        return moments + layout.mixture_work(round(len(part) / owners)).repeated(owners)

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        """The products of one owner are added as moments, so that they share the last and costliest sum."""
        part, layout, array = self.task.part, self.task.layout, self.task.array
        horizontal, vertical = array.pattern.cuts or (None, None)
        for chunk in chunks(len(rows), min(_MOST_ROWS, _ENTRIES_AT_ONCE / (layout.size + 4 * layout.order))):
            some = rows[chunk]
            azimuth, azimuth_error = part.azimuth[some].moments(layout.order, horizontal, array.orientation.bearing)
            zenith, zenith_error = part.zenith[some].moments(layout.order, vertical)
            shares, owners = part.shares[some], part.owners[some]
            errors = shares * (azimuth_error * np.abs(zenith[:, 0].real) + zenith_error * np.abs(azimuth[:, 0].real))
            starts = owners.searchsorted(owners) == np.arange(len(some))
            mixtures = Mixtures(zenith * shares[:, None], azimuth, starts.nonzero()[0].tolist())
            lags = layout.sum_mixtures(mixtures, tables)[:, None]
            yield self.task.sums(some[starts], lags, mixtures.added(errors), shared=True)
