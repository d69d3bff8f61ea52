"""This module tabulates an array's response on an equispaced grid of the level frame, with maps of its roughness.

The kinks of a pattern do not move from user to user, and a bearing only rotates the spectrum. So one table serves
every user and every bearing.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.ndimage import correlate1d
from scipy.special import erfc

from core.antenna.array import AntennaArray
from core.antenna.cuts import Cut, Parabola
from core.antenna.sampling import Samples, resolves_crossings, sampled_response
from core.chunks import chunks
from core.numerics.arrays import TINY, Floats
from core.numerics.midpoints import grid_moments, grid_weights, midpoints
from core.parallel import in_parallel
from core.tables import TableCache, fingerprint
from core.work import Work

CELL = 4
"""Roughness is averaged over square cells with this many samples along each side."""

_MAX_CACHED_ENTRIES = 9_000_000
"""The size of the largest cached table: a quarter of the default cache. A larger one is remade for each spectrum."""

_MIN_GRID_SIZE = 256
"""The fewest samples per turn, for any pattern."""

_MAX_SIZE_FOR_KNOTS = 4096
"""The most samples per turn that the knots of a measured pattern can ask for."""

MIN_SAMPLES_PER_KNOT = 2.8
"""The kinks of a measured pattern can be corrected only if they lie more than two samples apart."""

EIGHTH_DIFFERENCE = np.array([1, -8, 28, -56, 70, -56, 28, -8, 1]) / 256
"""This filter ignores what the grid resolves. At a slope jump J, with a step h, its output sums to J h / 4."""

_PEAK_OVER_MEAN = 4
"""The roughest sample of a cell may be this many times the mean, as one of its four lines holds the kink."""

_LEFT_TO_ZENITH = 0.25
"""Once crossings of kinks are resolved in zenith, finer azimuths remove all but about this share of their error."""

_HALO = len(EIGHTH_DIFFERENCE) // 2 + 1
"""The number of extra zeniths beyond each end of a band, which its differences and slopes need."""

_SAMPLES_AT_ONCE = 60_000
"""The number of samples in one band. With more, the C library returns their memory to the system after each step."""

_TAPER_WIDTHS = 3.7
"""The distance from the taper's middle to its end, in widths. The taper has dropped to 1e-7 there."""


def _taper_width(size: int) -> float:
    """Return the taper's width in orders. It is wide enough that a point's weights die out within a few cells."""
    return min(size / 30, 100)


@lru_cache(maxsize=32)
def taper(size: int) -> Floats:
    """Return a factor for each order that `size` samples can hold.

    It drops smoothly from 1 to 0 at the highest order.
    """
    return np.asarray(erfc((np.arange(size // 2) - size / 2) / _taper_width(size) + _TAPER_WIDTHS) / 2)


def grid_size_for(wavenumber: float, cuts: Sequence[Cut | None], samples_per_knot: float) -> int:
    """Return the fewest samples per turn, 2ⁿ or 3 · 2ⁿ, that follow the cuts and leave the waves untapered.

    Args:
        wavenumber: The rate of the fastest wave, in radians of phase per radian.
        cuts: The pattern's cuts along this angle.
        samples_per_knot: The samples wanted for each step of a measured cut.
    """
    order = wavenumber + 3 * math.cbrt(wavenumber)  # where J_n(wavenumber) has dropped a hundredfold
    wanted = max([0.0] + [max(cut.knots_per_turn * samples_per_knot, 8 * cut.bandwidth) for cut in filter(None, cuts)])
    size = _MIN_GRID_SIZE
    while size < min(wanted, _MAX_SIZE_FOR_KNOTS) or size / 2 - (2 * _TAPER_WIDTHS + 0.5) * _taper_width(size) < order:
        size = size * 3 // 2 if size & (size - 1) == 0 else size * 4 // 3
    return size


class SampleGrid(NamedTuple):
    """The number of samples per full turn in each angle. The samples lie at the midpoints of the steps."""

    zenith_size: int
    azimuth_size: int

    @property
    def zenith_count(self) -> int:
        """The number of zenith samples from 0 to π, which is half a turn."""
        return self.zenith_size // 2


class RoughnessMaps(NamedTuple):
    """The maps from which a table's error is estimated, each of shape (zenith cells, azimuth cells)."""

    in_zenith: Floats
    """The mean magnitude of the eighth difference in zenith."""
    in_azimuth: Floats
    """The mean magnitude of the eighth difference in azimuth."""
    zenith_sample_error: Floats
    """The zenith's share of the error of the samples, in proportion to the two roughnesses."""
    azimuth_sample_error: Floats
    """The azimuth's share of that error."""
    smoothing_loss: Floats
    """The detail that the table loses by keeping fewer azimuths than the pattern was sampled at."""


class Band(NamedTuple):
    """A range of neighbouring zeniths of a table."""

    zeniths: slice
    response: Floats
    """The array's response, of shape (channels, zeniths, azimuths)."""
    peaks: Floats
    """The largest magnitude of the response at each zenith, of shape (zeniths,)."""
    maps: RoughnessMaps


@dataclass(frozen=True, eq=False)
class GainTable:
    """The `response` of an array under one cross-polar ratio, on a grid. It is sampled only when it is asked for."""

    array: AntennaArray
    cross_polar: float
    grid: SampleGrid

    @property
    def entries(self) -> int:
        return self.array.channel_count(self.cross_polar) * self.grid.zenith_count * self.grid.azimuth_size

    @property
    def is_cached(self) -> bool:
        return self.entries <= _MAX_CACHED_ENTRIES

    @property
    def _oversampling(self) -> int:
        """The number of azimuths that are sampled for each one in the table."""
        return math.ceil(
            grid_size_for(0, [self.array.pattern.horizontal], MIN_SAMPLES_PER_KNOT) / self.grid.azimuth_size
        )

    def work(self) -> Work:
        """Return the work of building the table.

        A tilted array evaluates a measured cut or a sub-array at every sample.
        """
        is_tilted = not self.array.orientation.upright
        channels = self.array.channel_count(self.cross_polar)
        cuts = sum(bool(cut.knots_per_turn or cut.bandwidth) for cut in self.array.pattern.all_cuts)
        per_sample = Work(entries=12 + 14 * channels, functions=is_tilted * (3 + 5 * cuts + channels))
        memory = 1.5 * min(self.entries, _MAX_CACHED_ENTRIES)
        samples = self._oversampling * self.entries / channels
        evaluation = Work() if self.array.fields is None else self.array.fields.work_at(samples)
        return per_sample.repeated(samples) + evaluation + Work(steps=30, peak_memory=memory)

    def _cell_means(self, values: Floats) -> Floats:
        rows = sum(values[row::CELL] for row in range(CELL))
        width = CELL * self._oversampling
        return np.asarray(np.reshape(rows, (len(values) // CELL, -1, width)) @ np.full(width, 1 / (CELL * width)))

    def _smoothed(self, response: Floats) -> tuple[Floats, Floats]:
        """Return the response tapered and resampled at the grid's azimuths, and the map of what that removed."""
        size = self.grid.azimuth_size
        sampled = response.shape[2]
        if sampled == size:
            return response, np.zeros((response.shape[1] // CELL, size // CELL))
        moments = grid_moments(response, size // 2 - 1) * taper(size)
        lost = np.abs(response - grid_weights(moments, sampled)).max(axis=0)
        return grid_weights(moments, size) * (size / sampled), _PEAK_OVER_MEAN / 2 * self._cell_means(lost)

    def _narrow_band(self, zeniths: slice) -> Band:
        """Return a range of zeniths, which must be whole cells, by sampling the pattern there."""
        step = math.tau / self.grid.zenith_size
        zenith = (np.arange(zeniths.start - _HALO, zeniths.stop + _HALO) + 0.5) * step
        zenith = math.pi - np.abs(math.pi - np.abs(zenith))  # mirrored at the poles, as the weights are
        azimuth = midpoints(self._oversampling * self.grid.azimuth_size)
        samples = sampled_response(self.array, self.cross_polar, zenith, azimuth, step)
        response, loss = self._smoothed(samples.values[:, _HALO:-_HALO])
        maps = self._maps(samples, loss)
        return Band(zeniths, response, np.abs(response).max(axis=(0, 2)), maps)

    def _maps(self, samples: Samples, smoothing_loss: Floats) -> RoughnessMaps:
        """Return the maps of a band, without its halo."""
        inner = slice(_HALO, -_HALO)
        windows = np.lib.stride_tricks.sliding_window_view(samples.values[:, 1:-1], len(EIGHTH_DIFFERENCE), axis=1)
        in_zenith = np.abs(windows @ EIGHTH_DIFFERENCE).max(axis=0)
        in_azimuth = np.abs(correlate1d(samples.values[:, inner], EIGHTH_DIFFERENCE, mode="wrap")).max(axis=0)
        of_crossings = self._cell_means((samples.errors * ~samples.too_steep)[inner])
        of_steep_crossings = self._cell_means((samples.errors * samples.too_steep)[inner])
        of_kinks: Floats | float = 0.0
        if samples.uncorrected.any():  # where a kink could not be corrected, a sample may be off by the whole J h
            of_kinks = self._cell_means(4 * (in_zenith + in_azimuth) * samples.uncorrected[inner])
        in_zenith = self._cell_means(in_zenith)
        in_azimuth = self._cell_means(in_azimuth)
        is_resolved = resolves_crossings(self.array.pattern, self.array.orientation.upright)
        zenith_share = (in_zenith + TINY) / (in_zenith + in_azimuth + 2 * TINY)
        zenith_errors = zenith_share * (of_kinks + of_crossings * (_LEFT_TO_ZENITH if is_resolved else 1))
        azimuth_errors = of_kinks + of_crossings - zenith_errors
        zenith_errors += of_steep_crossings
        return RoughnessMaps(
            in_zenith, in_azimuth / self._oversampling**2, zenith_errors, azimuth_errors, smoothing_loss
        )

    @property
    def _cells_at_once(self) -> int:
        """The number of cells in zenith that are sampled together. They are far more than their halo."""
        return max(2 * _HALO, _SAMPLES_AT_ONCE // (CELL * self._oversampling * self.grid.azimuth_size))

    def band_ranges(self, zeniths: slice, width: int = 0) -> Iterator[slice]:
        """Yield ranges of whole cells that cover `zeniths`. Each has this `width`, or else what is sampled at once."""
        first = zeniths.start // CELL
        for cells in chunks(math.ceil(zeniths.stop / CELL) - first, width // CELL or self._cells_at_once):
            yield slice(CELL * (first + cells.start), CELL * (first + cells.stop))

    def band(self, zeniths: slice) -> Band:
        """Return a range of `zeniths`, which must be whole cells, newly sampled."""
        cells = (zeniths.stop - zeniths.start) // CELL
        pieces = math.ceil(cells / self._cells_at_once)
        if pieces == 1:
            return self._narrow_band(zeniths)
        ranges = self.band_ranges(zeniths, CELL * math.ceil(cells / pieces))
        _, responses, peaks, maps = zip(*map(self._narrow_band, ranges), strict=True)
        joined_maps = RoughnessMaps._make(map(np.concatenate, zip(*maps, strict=True)))
        return Band(zeniths, np.concatenate(responses, axis=1), np.concatenate(peaks), joined_maps)

    def _nonzero_zeniths(self) -> slice:
        """Return the zeniths outside which the table is zero, as an upright beam is below its floor there."""
        pattern = self.array.pattern
        count = self.grid.zenith_count
        if not pattern.above_floor or pattern.floor is None or not isinstance(pattern.vertical, Parabola):
            return slice(0, count)
        highest = 0.0 if pattern.horizontal is None else pattern.horizontal.highest
        half_width = (
            math.sqrt(max(0.0, highest - pattern.floor) / pattern.vertical.curvature) + 3 * _HALO * math.pi / count
        )
        low, high = ((pattern.vertical.centre + side) * count / math.pi for side in (-half_width, half_width))
        return slice(max(0, int(low)), min(count, int(high) + 1))

    def _unpacked(self, flat: Floats) -> Band:
        """Return views of the cached array, which holds the response, the peaks and the maps one after the other."""
        count = self.grid.zenith_count
        size = self.entries
        maps = RoughnessMaps(*flat[size + count :].reshape(len(RoughnessMaps._fields), count // CELL, -1))
        return Band(
            slice(0, count), flat[:size].reshape(-1, count, self.grid.azimuth_size), flat[size : size + count], maps
        )

    def _packed(self) -> Floats:
        """Return the whole table as one flat array, for the cache."""
        cells = self.grid.zenith_count * self.grid.azimuth_size // CELL**2
        flat = np.zeros(self.entries + self.grid.zenith_count + len(RoughnessMaps._fields) * cells)
        whole = self._unpacked(flat)
        for band in in_parallel(self.band, self.band_ranges(self._nonzero_zeniths())):
            whole.response[:, band.zeniths] = band.response
            whole.peaks[band.zeniths] = band.peaks
            for target, values in zip(whole.maps, band.maps, strict=True):
                target[band.zeniths.start // CELL : band.zeniths.stop // CELL] = values
        return flat

    def whole(self, tables: TableCache) -> Band:
        """Return the whole table as one band, from the cache `tables`."""
        array = self.array
        polarization = (array.polarization, self.cross_polar) if array.weights_vary(self.cross_polar) else None
        key = (replace(array.pattern, gain=1.0), replace(array.orientation, bearing=0.0), polarization, self.grid)
        of_fields = b"" if array.fields is None else array.fields.key
        return self._unpacked(tables.table("gain", fingerprint(key) + of_fields, self.work(), self._packed))
