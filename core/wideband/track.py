"""The correlation of a port with itself as it moves, E[g exp(i 2π d·v)], averaged over the ports of the MS.

The positions of the ports cancel, so the engine sums one line of lags d, as it does for a linear array.
Those of the elements behind a port map do not, and give the pattern an array factor (`port_track`).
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
from core.correlation.lag_sets.line import Line, UniformLine
from core.correlation.methods.rays import ray_count
from core.correlation.plan import Plan
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats
from core.power.columns import Spectra
from core.tables import TableCache
from core.wideband.link import EndWithSpectra
from core.wideband.port_track import PortTrack, mean_of_ports


class _LineForRays(UniformLine):
    """Plane waves are summed without Bessel functions, so the forecast must not count their table."""

    @property
    def table_size(self) -> int:
        return 0


def distinct_elements(array: AntennaArray) -> Iterator[AntennaArray]:
    """Return one element, or one for each port if their fields differ."""
    element = replace(array, geometry=linear(1, 1.0))
    if array.fields is None or not array.has_own_fields:
        return iter([element])
    return (replace(element, fields=PortFields((series,))) for series in array.fields.series)


@dataclass(frozen=True, eq=False)
class Track:
    """The MS is at d = n · `step` · `direction` for n below `count`, in wavelengths and in the global frame."""

    ms: EndWithSpectra
    direction: Floats
    step: float
    count: int

    @lazy
    def spectra(self) -> Spectra:
        """The spectra are taken as far. A near MS is refused at any lag, so it needs only the shifts at its centre."""
        spectra = [self.ms.spectrum] if isinstance(self.ms, ArrayEnd) else self.ms.spectra
        return Spectra.of([each.in_far_field() for each in spectra])

    @lazy
    def line(self) -> Line:
        """The lags d. Many symbols close together take fewer orders of a Bessel series than there are lags."""
        direction = self.direction @ Orientation(self.ms.array.orientation.bearing).rotation  # in the level frame
        if all(ray_count(part) for part in self.spectra.components):
            return _LineForRays(self.step * direction, self.count)
        line = UniformLine(self.step * direction, self.count)
        return Line(line.direction, line.distances) if line.order < self.count else line

    @lazy
    def components(self) -> list[AntennaArray]:
        """One array sees the field along θ̂ and one sees it along φ̂. One is enough if they fade alike."""
        array = self.ms.array
        if isinstance(self.ms, ArrayEnd):
            return [array]
        if not array.polarized or (self.ms.constant_slants and array.port_map is None):
            return [replace(array, polarization=None)]
        return [array.with_cross_polar(0), array.crossed().with_cross_polar(0)]

    @lazy
    def both_components(self) -> CorrelationBatch:
        return CorrelationBatch(
            self.ms.array.unmapped().collapsed().with_cross_polar(1), self.spectra, accuracy=self.ms.accuracy
        )

    def port_plan(self, array: AntennaArray, spectra: Spectra) -> Plan:
        """Return the plan for an `array` with a port map. Its lag set is a `PortTrack`."""
        return Plan(array.unmapped(), PortTrack(array, self.line), spectra, self.ms.accuracy)

    def _mapped_sums(self, array: AntennaArray, spectra: Spectra, tables: TableCache) -> tuple[Complexes, Floats]:
        """Return the mean diagonal of each M(d), of shape (spectra, count), and the errors."""
        assert array.port_map is not None
        plan = self.port_plan(array, spectra)
        sums = np.empty((len(spectra), self.count), complex)
        errors = np.empty(len(spectra))
        for some in chunks(len(spectra), plan.lag_set.rows_at_once):
            lags, powers, element_errors = plan.sums(some, tables)
            sums[some] = mean_of_ports(lags)
            errors[some] = array.port_map.errors(element_errors, powers)
        return sums, errors

    def _element_sums(self, array: AntennaArray, spectra: Spectra, tables: TableCache) -> tuple[Complexes, Floats]:
        """Return the same for an array without a port map, but for a constant factor."""
        sums = np.zeros((len(spectra), self.count), complex)
        errors = np.zeros(len(spectra))
        for element in distinct_elements(array):
            plan = Plan(element, self.line, spectra, self.ms.accuracy)
            for some in chunks(len(spectra), self.line.rows_at_once):
                element_sums = plan.sums(some, tables)
                sums[some] += (element_sums.lags[:, 0] + element_sums.lags[:, -1]) / 2  # each slant with itself
                errors[some] += element_sums.errors
        return sums, errors

    def _ratios(self, array: AntennaArray, spectra: Spectra, tables: TableCache) -> tuple[Complexes, Floats]:
        sums, errors = (self._mapped_sums if array.port_map else self._element_sums)(array, spectra, tables)
        measurable = sums[:, 0].real > errors
        powers = np.where(measurable, sums[:, 0].real, 1)
        ratios = np.where(measurable[:, None], sums / powers[:, None], 1)
        ratios[:, 0] = 1
        return ratios, np.where(measurable, 2 * errors / powers, 2)

    def correlations(self, tables: TableCache) -> tuple[Complexes, Floats]:
        """Return the correlations over their values at d = 0, of shape (clusters, 2, count), and their errors.

        The second axis holds the components along θ̂ and φ̂.
        A component whose power cannot be told from none gets the correlation 1, with the largest possible error.
        """
        spectra = self.spectra
        if len(self.components) > 1:  # a component may be negligible beside the other
            spectra = spectra.with_background(self.both_components.powers(tables)[0] / 2)
        ratios = [self._ratios(array, spectra, tables) for array in self.components]
        (theta, theta_errors), (phi, phi_errors) = ratios[0], ratios[-1]
        return np.stack([theta, phi], axis=1), np.stack([theta_errors, phi_errors], axis=1)
