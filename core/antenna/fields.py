"""The complex far field of each port, as the trigonometric interpolant of its samples.

A field goes on over the poles by F(-θ, φ) = -F(θ, φ + π). That makes it periodic in both angles, so it has a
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

_LARGEST_GRID = 8e7
"""Doubles. Fields that would need more for a non-uniform FFT are summed directly."""


def _centred(spectrum: Complexes) -> Complexes:
    """From a DFT along the last axis, the orders -n to n. The highest of an even count is split between its signs."""
    shifted = np.fft.fftshift(spectrum, axes=-1)
    if spectrum.shape[-1] % 2:
        return shifted
    return np.concatenate([shifted[..., :1] / 2, shifted[..., 1:], shifted[..., :1] / 2], axis=-1)


def _waves(angles: Floats, order: int) -> Complexes:
    """exp(i k angle) for k from -`order` to `order`, a row for each angle."""
    upper = harmonics(angles, order + 1)
    return np.concatenate([upper[:, :0:-1].conj(), upper], axis=1)


def _middle(waves: Complexes, count: int) -> Complexes:
    return waves[:, (waves.shape[1] - count) // 2 :][:, :count]


def series_of(samples: Complexes, first_azimuth: float) -> tuple[Complexes, float]:
    """From F^θ and F^φ of shape (2, zeniths from 0 to π, azimuths round the circle), in equal steps.

    Returns the coefficients, of shape (2, orders in zenith, orders in azimuth), and the share of the power that the
    two highest orders hold, in the angle where that is more.
    """
    rings = _centred(np.fft.fft(samples, norm="forward"))
    orders = np.arange(rings.shape[2]) - rings.shape[2] // 2
    rings *= np.exp(-1j * first_azimuth * orders)
    torus = np.concatenate([rings, rings[:, -2:0:-1] * np.where(orders % 2, 1, -1)], axis=1)
    series = _centred(np.fft.fft(torus.transpose(0, 2, 1), norm="forward")).transpose(0, 2, 1).copy()
    power = (np.abs(series) ** 2).sum(axis=0)
    power[[0, -1]] *= 2  # the two halves of a split order add in amplitude
    power[:, [0, -1]] *= 2 - samples.shape[2] % 2
    highest = max(each.sum() - each[2:-2].sum() for each in (power.sum(axis=0), power.sum(axis=1)))
    return series, float(highest / (power.sum() or 1))


@dataclass(frozen=True, eq=False)
class PortFields:
    """The coefficients of one field for each port, or of one for all, in the array's own frame."""

    series: tuple[Complexes, ...]

    def __len__(self) -> int:
        return len(self.series)

    @lazy
    def key(self) -> bytes:
        return fingerprint(self.series)

    @lazy
    def orders(self) -> tuple[int, int]:
        """The highest in zenith, and in azimuth."""
        return max(each.shape[1] for each in self.series) // 2, max(each.shape[2] for each in self.series) // 2

    def crossed(self) -> "PortFields":
        return replace(self, series=tuple(np.array([each[1], -each[0]]) for each in self.series))

    @lazy
    def _coefficients(self) -> int:
        """Of one component, once every field has the highest orders."""
        return (2 * self.orders[0] + 1) * (2 * self.orders[1] + 1)

    @lazy
    def _grid(self) -> SeriesGrid:
        padded = np.zeros((2 * self.orders[0] + 1, 2 * self.orders[1] + 1, 2, len(self)), complex)
        for index, series in enumerate(self.series):
            top, left = ((whole - own) // 2 for whole, own in zip(padded.shape, series.shape[1:], strict=False))
            padded[top : top + series.shape[1], left : left + series.shape[2], :, index] = series.transpose(1, 2, 0)
        return SeriesGrid(padded.reshape(*padded.shape[:2], -1))

    def _direct_work(self, directions: float) -> Work:
        coefficients = sum(each.size for each in self.series)
        each = Work(entries=12 * sum(self.orders) + 12 * len(self) * self.orders[1], flops=8 * coefficients)
        return each.repeated(directions) + Work(steps=5 * len(self), peak_memory=2 * coefficients)

    def _by_grid(self, directions: float) -> bool:
        """Whether a non-uniform FFT is quicker than the sum itself, whose work goes as 1 / step² a direction."""
        by_grid = series_grid_work(self._coefficients, 2 * len(self), directions)
        return by_grid.peak_memory < _LARGEST_GRID and by_grid.operations < self._direct_work(directions).operations

    def work_at(self, directions: float) -> Work:
        if self._by_grid(directions):
            return series_grid_work(self._coefficients, 2 * len(self), directions)
        return self._direct_work(directions)

    def error_at(self, directions: float) -> float:
        """A bound on the error of a value of `at`, when it is one among so many."""
        rounding = 8 * EPSILON * (sum(self.orders) + 1)  # a phase is rounded by about an ulp for each order
        size = max(float(np.abs(each).sum()) for each in self.series)
        return size * (rounding + SERIES_PRECISION * self._by_grid(directions))

    def at(self, zenith: Floats, azimuth: Floats, among: float = 0) -> Complexes:
        """Towards each of some directions, of shape (2, fields, directions). They may be part `among` more."""
        if self._by_grid(max(among, len(zenith))):
            return self._grid.at(zenith, azimuth).T.reshape(2, len(self), -1)
        values = np.empty((2, len(self), len(zenith)), complex)
        for part in chunks(len(zenith), _ENTRIES_AT_ONCE / (4 * sum(self.orders) + 4)):
            down, around = _waves(zenith[part], self.orders[0]), _waves(azimuth[part], self.orders[1])
            for index, series in enumerate(self.series):
                rings = _middle(down, series.shape[1]) @ series
                values[:, index, part] = np.einsum("cdm,dm->cd", rings, _middle(around, series.shape[2]))
        return values

    def on_grid(self, zeniths: Floats, azimuths: Floats) -> Complexes:
        """The same for every pair of a zenith and an azimuth, which is much quicker."""
        down, around = _waves(zeniths, self.orders[0]), _waves(azimuths, self.orders[1])
        values = [_middle(down, each.shape[1]) @ each @ _middle(around, each.shape[2]).T for each in self.series]
        return np.stack(values, axis=1).reshape(2, len(self), -1)
