"""The spatial correlation function of one end, at any distances along an axis."""

from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.geometry import AXES
from core.correlation.batch import TABLE_TOLERANCE, checked_sums
from core.correlation.effort import engine_work
from core.correlation.engine import LagSums
from core.correlation.layouts.line import Line
from core.correlation.layouts.theorem1 import LegendreSeries
from core.lazy import lazy
from core.numerics.arrays import Floats
from core.power.spectra import Spectrum
from core.tables import TableCache
from core.work import Work


@dataclass(frozen=True, eq=False)
class CorrelationCurve:
    """ρ(d) = E[g exp(i 2π d axis·v)] for signed distances d in wavelengths. `antenna` gives the pattern g."""

    antenna: AntennaArray
    spectrum: Spectrum
    axis: str
    distances: Floats
    series_terms: int | None

    @lazy
    def line(self) -> Line:
        distinct = np.unique(np.append(np.abs(self.distances), 0))
        if self.series_terms is None:
            return Line(AXES[self.axis], distinct)
        return LegendreSeries(distinct, self.series_terms)

    def work(self) -> Work:
        return engine_work(self.antenna, self.line, [self.spectrum], TABLE_TOLERANCE)

    def sums(self, tables: TableCache) -> LagSums:
        """Its lags are ρ at each distance, in the order given."""
        (sums,) = checked_sums(self.antenna, self.line, [self.spectrum], tables, self.series_terms, TABLE_TOLERANCE)
        values = sums.lags[0, np.searchsorted(self.line.distances, np.abs(self.distances))]
        values.imag *= np.sign(self.distances)
        return sums._replace(lags=values)
