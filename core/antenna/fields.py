"""This module represents the complex far field of each port as the trigonometric interpolant of its samples.

A field is continued over the poles by F(-θ, φ) = -F(θ, φ + π). That makes it periodic in both angles, so it has a
two-dimensional Fourier series.
"""

from dataclasses import dataclass, replace

import numpy as np

from core.chunks import chunks
from core.lazy import lazy
from core.numerics.arrays import EPSILON, Complexes, Floats
from core.numerics.phasors import harmonics
from core.numerics.stencils import SERIES_PRECISION, SeriesGrid, series_grid_work
from core.tables import fingerprint
from core.work import Work

_ENTRIES_AT_ONCE = 200_000
"""The number of waves in one chunk, which bounds the memory."""

_MAX_GRID_DOUBLES = 8e7
"""Fields whose non-uniform FFT would need more memory than this are summed directly."""


def _centred(spectrum: Complexes) -> Complexes:
    """Return a DFT along the last axis as the orders -n to n. An even count splits its highest order between ±n."""
    shifted = np.fft.fftshift(spectrum, axes=-1)
    if spectrum.shape[-1] % 2:
        return shifted
    return np.concatenate([shifted[..., :1] / 2, shifted[..., 1:], shifted[..., :1] / 2], axis=-1)


def _waves(angles: Floats, order: int) -> Complexes:
    """Return exp(ik angle) for k from -`order` to `order`, with a row for each angle."""
    upper = harmonics(angles, order + 1)
    return np.concatenate([upper[:, :0:-1].conj(), upper], axis=1)


def _middle(waves: Complexes, count: int) -> Complexes:
    """Return the `count` columns of `waves` that are centred on the order 0."""
    return waves[:, (waves.shape[1] - count) // 2 :][:, :count]


def series_of(samples: Complexes, first_azimuth: float) -> tuple[Complexes, float]:
    """Return the Fourier series of a sampled field, and a measure of whether the samples are fine enough.

    The coefficients have the shape (2, orders in zenith, orders in azimuth). The measure is the fraction of the power
    in the two highest orders, in the angle where that is larger.

    Args:
        samples: F^θ and F^φ, of shape (2, zeniths, azimuths). The zeniths run from 0 to π and the azimuths around the
            circle, both in equal steps.
        first_azimuth: The azimuth of the first sample, in radians.
    """
    by_zenith = _centred(np.fft.fft(samples, norm="forward"))
    orders = np.arange(by_zenith.shape[2]) - by_zenith.shape[2] // 2
    by_zenith *= np.exp(-1j * first_azimuth * orders)
    torus = np.concatenate([by_zenith, by_zenith[:, -2:0:-1] * np.where(orders % 2, 1, -1)], axis=1)
    series = _centred(np.fft.fft(torus.transpose(0, 2, 1), norm="forward")).transpose(0, 2, 1).copy()
    power = (np.abs(series) ** 2).sum(axis=0)
    power[[0, -1]] *= 2  # the two halves of a split order add in amplitude
    power[:, [0, -1]] *= 2 - samples.shape[2] % 2
    highest = max(by_order.sum() - by_order[2:-2].sum() for by_order in (power.sum(axis=0), power.sum(axis=1)))
    return series, float(highest / (power.sum() or 1))


@dataclass(frozen=True, eq=False)
class PortFields:
    """The Fourier series of one field for each port, or of one field for all, in the array's own frame."""

    series: tuple[Complexes, ...]

    def __len__(self) -> int:
        return len(self.series)

    @lazy
    def key(self) -> bytes:
        """The fingerprint of the fields, for the cache."""
        return fingerprint(self.series)

    @lazy
    def orders(self) -> tuple[int, int]:
        """The highest order of any field in zenith, and in azimuth."""
        return max(field.shape[1] for field in self.series) // 2, max(field.shape[2] for field in self.series) // 2

    @lazy
    def peak(self) -> float:
        """A bound on the magnitude of any field."""
        return max(float(np.abs(field).sum()) for field in self.series)

    def crossed(self) -> "PortFields":
        """Return the fields rotated by 90° about the ray: (F^θ, F^φ) becomes (F^φ, -F^θ)."""
        return replace(self, series=tuple(np.array([field[1], -field[0]]) for field in self.series))

    @lazy
    def _coefficients(self) -> int:
        """The number of coefficients in one field component, once it is padded to the highest orders."""
        return (2 * self.orders[0] + 1) * (2 * self.orders[1] + 1)

    @lazy
    def _grid(self) -> SeriesGrid:
        padded = np.zeros((2 * self.orders[0] + 1, 2 * self.orders[1] + 1, 2, len(self)), complex)
        for index, series in enumerate(self.series):
            top, left = (
                (padded_size - size) // 2 for padded_size, size in zip(padded.shape, series.shape[1:], strict=False)
            )
            padded[top : top + series.shape[1], left : left + series.shape[2], :, index] = series.transpose(1, 2, 0)
        return SeriesGrid(padded.reshape(*padded.shape[:2], -1))

    def _direct_work(self, directions: float) -> Work:
        coefficients = sum(field.size for field in self.series)
        per_direction = Work(entries=12 * sum(self.orders) + 12 * len(self) * self.orders[1], flops=8 * coefficients)
        return per_direction.repeated(directions) + Work(steps=5 * len(self), peak_memory=2 * coefficients)

    def _uses_fft(self, directions: float) -> bool:
        """Return whether a non-uniform FFT is quicker than summing every coefficient for each direction."""
        fft_work = series_grid_work(self._coefficients, 2 * len(self), directions)
        return (
            fft_work.peak_memory < _MAX_GRID_DOUBLES and fft_work.operations < self._direct_work(directions).operations
        )

    def work_at(self, directions: float, total_directions: float = 0) -> Work:
        """Return the work of `at` for this many `directions`, which may be one chunk of the `total_directions`."""
        if self._uses_fft(max(directions, total_directions)):
            return series_grid_work(self._coefficients, 2 * len(self), directions, total_directions)
        return self._direct_work(directions)

    def error_at(self, directions: float) -> float:
        """Return a bound on the error of a value of `at`, when this many `directions` are evaluated."""
        rounding = 8 * EPSILON * (sum(self.orders) + 1)  # a phase is rounded by about an ulp for each order
        return self.peak * (rounding + SERIES_PRECISION * self._uses_fft(directions))

    def at(self, zenith: Floats, azimuth: Floats, total_directions: float = 0) -> Complexes:
        """Return F^θ and F^φ at pairs of a `zenith` and an `azimuth`, of shape (2, fields, directions).

        If these directions are one chunk of many, `total_directions` is the number of all, which sets the quickest
        method.
        """
        if self._uses_fft(max(total_directions, len(zenith))):
            return self._grid.at(zenith, azimuth, total_directions).T.reshape(2, len(self), -1)
        values = np.empty((2, len(self), len(zenith)), complex)
        for chunk in chunks(len(zenith), _ENTRIES_AT_ONCE / (4 * sum(self.orders) + 4)):
            zenith_waves = _waves(zenith[chunk], self.orders[0])
            azimuth_waves = _waves(azimuth[chunk], self.orders[1])
            for index, series in enumerate(self.series):
                by_order = _middle(zenith_waves, series.shape[1]) @ series
                values[:, index, chunk] = np.einsum("cdm,dm->cd", by_order, _middle(azimuth_waves, series.shape[2]))
        return values

    def on_grid(self, zeniths: Floats, azimuths: Floats) -> Complexes:
        """Return the fields at every pair of `zeniths` and `azimuths`, of shape (2, fields, zeniths · azimuths).

        This is much quicker than `at` for the same directions.
        """
        zenith_waves = _waves(zeniths, self.orders[0])
        azimuth_waves = _waves(azimuths, self.orders[1])
        values = [
            _middle(zenith_waves, field.shape[1]) @ field @ _middle(azimuth_waves, field.shape[2]).T
            for field in self.series
        ]
        return np.stack(values, axis=1).reshape(2, len(self), -1)
