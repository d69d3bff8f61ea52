"""The spatial correlation function of one end, at any distances along an axis."""

from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.geometry import AXES
from core.correlation.layouts.line import Line
from core.correlation.layouts.theorem1 import LegendreSeries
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

    @lazy
    def _plan(self) -> Plan:
        return Plan(self.antenna, self.line, Spectra.of([self.spectrum]), Accuracy())

    def work(self) -> Work:
        return self._plan.work()

    def values(self, tables: TableCache) -> tuple[Complexes, float, tuple[ResultWarning, ...]]:
        """ρ at each distance, in the order given, and its error."""
        sums, warnings = reviewed_sums(self._plan, slice(0, 1), Accuracy(), tables)
        values = sums.lags[0, 0, np.searchsorted(self.line.distances, np.abs(self.distances))]
        values.imag *= np.sign(self.distances)
        return values, float(sums.errors[0]), warnings.get(0, ())
