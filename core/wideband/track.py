"""The correlation of a port with itself as it moves, E[g exp(i 2π d·v)], averaged over the ports of the MS.

The positions of the ports cancel, so the engine sums one line of lags d, as it does for a linear array.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.fields import PortFields
from core.antenna.geometry import linear
from core.antenna.orientation import Orientation
from core.chunks import chunks
from core.correlation.batch import ArrayEnd, CorrelationBatch
from core.correlation.layouts.line import UniformLine
from core.correlation.methods.rays import ray_count
from core.correlation.plan import Plan
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats
from core.power.columns import Spectra
from core.tables import TableCache
from core.wideband.link import EndWithSpectra
from core.work import Work, one_at_a_time


class _LineForRays(UniformLine):
    """Plane waves are summed without Bessel functions, so the forecast must not count their table."""

    @property
    def table_size(self) -> int:
        return 0


def _distinct_elements(array: AntennaArray) -> Iterator[AntennaArray]:
    """One element, or one for each port if their fields differ."""
    element = replace(array, geometry=linear(1, 1.0))
    if array.fields is None or not array.has_own_fields:
        return iter([element])
    return (replace(element, fields=PortFields((series,))) for series in array.fields.series)


@dataclass(frozen=True, eq=False)
class Track:
    """At d = n · `step` · `direction` for n below `count`, in wavelengths and in the global frame."""

    ms: EndWithSpectra
    direction: Floats
    step: float
    count: int

    @lazy
    def _spectra(self) -> Spectra:
        return Spectra.of([self.ms.spectrum]) if isinstance(self.ms, ArrayEnd) else self.ms.columns

    @lazy
    def _line(self) -> UniformLine:
        direction = self.direction @ Orientation(self.ms.array.orientation.bearing).rotation  # in the level frame
        only_rays = all(ray_count(part) for part in self._spectra.parts)
        return (_LineForRays if only_rays else UniformLine)(self.step * direction, self.count)

    @lazy
    def _components(self) -> list[AntennaArray]:
        """An array that sees the field along θ̂ and one that sees it along φ̂; or one, if they fade alike."""
        array = self.ms.array
        if isinstance(self.ms, ArrayEnd):
            return [array]
        if self.ms.constant_slants:
            return [replace(array, polarization=None)]
        return [array.seeing(0), array.crossed().seeing(0)]

    @lazy
    def _both_components(self) -> CorrelationBatch:
        return CorrelationBatch(self.ms.array.collapsed().seeing(1), self._spectra, accuracy=self.ms.accuracy)

    def work(self) -> Work:
        """The elements and the components take about the same, so one is counted."""
        elements = list(_distinct_elements(self._components[0]))
        each = Plan(elements[0], self._line, self._spectra, self.ms.accuracy).work()
        parts = [each.repeated(len(elements) * len(self._components))]
        if len(self._components) > 1:
            parts.append(self._both_components.work())
        return one_at_a_time(parts) + Work(held=16 * len(self._spectra) * self.count)

    def _ratios(self, array: AntennaArray, spectra: Spectra, tables: TableCache) -> tuple[Complexes, Floats]:
        sums, errors = np.zeros((len(spectra), self.count), complex), np.zeros(len(spectra))
        for element in _distinct_elements(array):
            plan = Plan(element, self._line, spectra, self.ms.accuracy)
            for some in chunks(len(spectra), self._line.rows_at_once):
                found = plan.sums(some, tables)
                sums[some] += (found.lags[:, 0] + found.lags[:, -1]) / 2  # each slant with itself
                errors[some] += found.errors
        measurable = sums[:, 0].real > errors
        powers = np.where(measurable, sums[:, 0].real, 1)
        ratios = np.where(measurable[:, None], sums / powers[:, None], 1)
        ratios[:, 0] = 1
        return ratios, np.where(measurable, 2 * errors / powers, 2)

    def correlations(self, tables: TableCache) -> tuple[Complexes, Floats]:
        """Over their values at d = 0, of shape (clusters, 2 components, count); and their errors, (clusters, 2).

        A component whose power cannot be told from none gets the correlation 1, with the largest possible error.
        """
        spectra = self._spectra
        if len(self._components) > 1:  # a component may be faint beside the other
            spectra = spectra.beside(self._both_components.powers(tables)[0] / 2)
        found = [self._ratios(array, spectra, tables) for array in self._components]
        (theta, theta_errors), (phi, phi_errors) = found[0], found[-1]
        return np.stack([theta, phi], axis=1), np.stack([theta_errors, phi_errors], axis=1)
