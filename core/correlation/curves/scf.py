"""This module gives the spatial correlation function of one end, at any distances along an axis."""

from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.geometry import AXES
from core.correlation.lag_sets.line import Line
from core.correlation.lag_sets.theorem1 import LegendreSeries
from core.correlation.plan import Accuracy, Plan
from core.correlation.review import reviewed_sums
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats
from core.power.columns import Spectra
from core.power.spectra import Spectrum
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work


@dataclass(frozen=True, eq=False)
class CorrelationCurve:
    """The function ρ(d) = E[g exp(i 2π d axis·v)]."""

    antenna: AntennaArray
    """The array whose pattern is g. Its positions are not used."""
    spectrum: Spectrum
    axis: str
    """The axis along which the distances run: "x", "y" or "z"."""
    distances: Floats
    """The signed distances d, in wavelengths."""
    series_terms: int | None
    """The paper's N₀, if Theorem 1 is to be truncated there."""

    @lazy
    def line(self) -> Line:
        distinct = np.unique(np.append(np.abs(self.distances), 0))
        if self.series_terms is None:
            return Line(AXES[self.axis], distinct)
        return LegendreSeries(distinct, self.series_terms)

    @lazy
    def _plan(self) -> Plan:
        return Plan(self.antenna, self.line, Spectra.of([self.spectrum]), Accuracy())

    def work(self) -> Work:
        return self._plan.work()

    def values(self, tables: TableCache) -> tuple[Complexes, float, tuple[ResultWarning, ...]]:
        """Return ρ at each distance in the order given, its error bound, and any warnings."""
        sums, warnings = reviewed_sums(self._plan, slice(0, 1), Accuracy(), tables)
        values = sums.lags[0, 0, np.searchsorted(self.line.distances, np.abs(self.distances))]
        values.imag *= np.sign(self.distances)
        return values, float(sums.errors[0]), warnings.get(0, ())
