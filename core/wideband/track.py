"""The correlation of a port with itself as it moves, E[g exp(i 2π d·v)], averaged over the ports of the MS.

The positions of the ports cancel, so the engine sums one line of lags d, as it does for a linear array.
Those of the elements behind a port map do not, so it then sums the array with moved copies of it.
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
from core.correlation.lag_sets.line import UniformLine
from core.correlation.methods.rays import ray_count
from core.correlation.plan import Plan
from core.lazy import lazy
from core.numerics.arrays import Complexes, Floats, Integers
from core.power.columns import Spectra
from core.tables import TableCache
from core.wideband.copies import with_moved_copies
from core.wideband.link import EndWithSpectra

COPIES_AT_ONCE = 8
"""The work grows with their square. Eight hold all the lags of the Doppler moments, which then share their nodes."""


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
    def line(self) -> UniformLine:
        direction = self.direction @ Orientation(self.ms.array.orientation.bearing).rotation  # in the level frame
        only_rays = all(ray_count(part) for part in self.spectra.components)
        return (_LineForRays if only_rays else UniformLine)(self.step * direction, self.count)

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

    def copies(self, array: AntennaArray, spectra: Spectra, lags: slice) -> tuple[CorrelationBatch, Integers]:
        """Return the array with copies at some `lags`, which count from d = `step`, and the ports of each."""
        movements = np.outer(self.step * np.arange(lags.start + 1, lags.stop + 1), self.direction)
        together, ports = with_moved_copies(array, movements)
        return CorrelationBatch(together, spectra, accuracy=self.ms.accuracy), ports

    def _mapped_sums(self, array: AntennaArray, spectra: Spectra, tables: TableCache) -> tuple[Complexes, Floats]:
        """Return the mean diagonal of each M(d), of shape (spectra, count), and the errors."""
        sums = np.zeros((len(spectra), max(self.count, 2)), complex)
        errors = np.zeros(len(spectra))
        for lags in chunks(sums.shape[1] - 1, COPIES_AT_ONCE):
            batch, ports = self.copies(array, spectra, lags)
            rows = ((stack, row) for stack in batch.stacks(tables) for row in range(len(stack)))
            for index, (stack, row) in enumerate(rows):
                means = stack.matrix(row)[ports, ports[0]].mean(axis=1)
                sums[index, 0] = sums[index, 0] or means[0]
                sums[index, 1:][lags] = means[1:]
                errors[index] = max(errors[index], stack.errors[row])
        return sums[:, : self.count], errors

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
