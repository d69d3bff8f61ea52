"""An antenna's response on an equispaced grid of the level frame, with maps of how rough it is.

The kinks of a pattern do not move from user to user, and a bearing only turns the spectrum. So one table serves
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
from core.antenna.sampling import sampled_response
from core.chunks import chunks
from core.numerics.arrays import TINY, Floats
from core.numerics.midpoints import grid_moments, grid_weights, midpoints
from core.tables import TableCache, fingerprint
from core.work import Work

CELL = 4
"""Samples along each side of a cell, over which roughness is averaged."""

_LARGEST_KEPT = 9_000_000
"""Entries: a quarter of the default cache. A larger table is made again for each spectrum, a band at a time."""

_COARSEST, _FINEST_FOR_KNOTS = 256, 4096
"""Samples round a circle: for any pattern, and the most that a table's own steps can ask for."""

LEAST_SAMPLES_A_KNOT = 2.8
"""The kinks of a measured pattern can be corrected only if they lie more than two samples apart."""

EIGHTH_DIFFERENCE = np.array([1, -8, 28, -56, 70, -56, 28, -8, 1]) / 256
"""Blind to what the grid resolves well. Where the slope jumps by J, with samples h apart, it sums to J h / 4."""

_PEAK_OVER_MEAN = 4
"""How far the roughest sample of a cell may stand above the cell's mean: one of its four lines holds the kink."""

_HALO = len(EIGHTH_DIFFERENCE) // 2 + 1
"""Rings beyond each end of a band, for its differences and its slopes."""

_SAMPLES_AT_ONCE = 100_000

_TAPER_WIDTHS = 3.7
"""From the taper's middle to its end, where erfc has fallen to 1e-7."""


def _taper_width(size: int) -> float:
    """In orders: wide enough that a point's weights die out within a few cells."""
    return min(size / 30, 100)


@lru_cache(maxsize=32)
def taper(size: int) -> Floats:
    """A factor for each order that `size` samples hold. It falls smoothly from 1 to nothing at the highest."""
    return np.asarray(erfc((np.arange(size // 2) - size / 2) / _taper_width(size) + _TAPER_WIDTHS) / 2)


def size_for(wavenumber: float, cuts: Sequence[Cut | None], samples_a_knot: float) -> int:
    """The fewest samples round a circle, 2ⁿ or 3 · 2ⁿ, that follow the cuts and leave the waves untapered."""
    order = wavenumber + 3 * math.cbrt(wavenumber)  # where J_n(wavenumber) has fallen a hundredfold
    wanted = max([0.0] + [max(cut.knots_a_turn * samples_a_knot, 8 * cut.bandwidth) for cut in filter(None, cuts)])
    size = _COARSEST
    while size < min(wanted, _FINEST_FOR_KNOTS) or size / 2 - (2 * _TAPER_WIDTHS + 0.5) * _taper_width(size) < order:
        size = size * 3 // 2 if size & (size - 1) == 0 else size * 4 // 3
    return size


class Grid(NamedTuple):
    """Samples round a whole circle, in zenith and in azimuth. They lie at the midpoints of the steps."""

    down: int
    around: int

    @property
    def rings(self) -> int:
        return self.down // 2


class Maps(NamedTuple):
    """Each of shape (cells down, cells around)."""

    in_zenith: Floats
    in_azimuth: Floats
    """The two roughnesses: the mean size of the eighth difference."""
    zenith_doubt: Floats
    azimuth_doubt: Floats
    """What the samples themselves may be off by, shared out in proportion to those two."""
    smoothed_away: Floats
    """The detail that a table loses by having fewer meridians than the pattern was sampled on."""


class Band(NamedTuple):
    """Some neighbouring rings of a table."""

    rings: slice
    response: Floats
    """(channels, rings, meridians)."""
    peaks: Floats
    """(rings,): the largest response."""
    maps: Maps


@dataclass(frozen=True, eq=False)
class GainTable:
    array: AntennaArray
    cross_polar: float
    grid: Grid

    @property
    def entries(self) -> int:
        return self.array.channel_count(self.cross_polar) * self.grid.rings * self.grid.around

    @property
    def is_kept(self) -> bool:
        return self.entries <= _LARGEST_KEPT

    @property
    def _oversampling(self) -> int:
        """Meridians that are sampled for each one that is kept."""
        return math.ceil(size_for(0, [self.array.pattern.horizontal], LEAST_SAMPLES_A_KNOT) / self.grid.around)

    def work(self) -> Work:
        """Of building it. Turned, a table or a sub-array is evaluated at every sample."""
        turned, channels = not self.array.orientation.upright, self.array.channel_count(self.cross_polar)
        cuts = sum(bool(cut.knots_a_turn or cut.bandwidth) for cut in self.array.pattern.all_cuts)
        each = Work(entries=12 + 14 * channels, functions=turned * (3 + 5 * cuts + channels))
        held = 1.5 * min(self.entries, _LARGEST_KEPT)
        return each.repeated(self._oversampling * self.entries / channels) + Work(steps=30, peak_memory=held)

    def _cell_means(self, values: Floats) -> Floats:
        rows, width = sum(values[row::CELL] for row in range(CELL)), CELL * self._oversampling
        return np.asarray(np.reshape(rows, (len(values) // CELL, -1, width)) @ np.full(width, 1 / (CELL * width)))

    def _thinned(self, response: Floats) -> tuple[Floats, Floats]:
        """On the grid's own meridians, with the weights' taper, and the map of what that has taken away."""
        around, sampled = self.grid.around, response.shape[2]
        if sampled == around:
            return response, np.zeros((response.shape[1] // CELL, around // CELL))
        moments = grid_moments(response, around // 2 - 1) * taper(around)
        lost = np.abs(response - grid_weights(moments, sampled)).max(axis=0)
        return grid_weights(moments, around) * (around / sampled), _PEAK_OVER_MEAN / 2 * self._cell_means(lost)

    def _band(self, rings: slice) -> Band:
        step, inner = math.tau / self.grid.down, slice(_HALO, -_HALO)
        zenith = (np.arange(rings.start - _HALO, rings.stop + _HALO) + 0.5) * step
        zenith = math.pi - np.abs(math.pi - np.abs(zenith))  # mirrored at the poles, as the weights are
        azimuth = midpoints(self._oversampling * self.grid.around)
        response, doubt, unfit = sampled_response(self.array, self.cross_polar, zenith, azimuth, step)
        windows = np.lib.stride_tricks.sliding_window_view(response[:, 1:-1], len(EIGHTH_DIFFERENCE), axis=1)
        down = np.abs(windows @ EIGHTH_DIFFERENCE).max(axis=0)
        around = np.abs(correlate1d(response[:, inner], EIGHTH_DIFFERENCE, mode="wrap")).max(axis=0)
        # Where a kink could not be corrected, a sample is in doubt by the whole J h.
        doubt = doubt[inner] + 4 * (down + around) * unfit[inner] if unfit.any() else doubt[inner]
        down, around, doubt = map(self._cell_means, (down, around, doubt))
        share, (kept, lost) = (down + TINY) / (down + around + 2 * TINY), self._thinned(response[:, inner])
        maps = Maps(down, around / self._oversampling**2, share * doubt, (1 - share) * doubt, lost)
        return Band(rings, kept, np.abs(kept).max(axis=(0, 2)), maps)

    def bands(self, rings: slice) -> Iterator[Band]:
        """These rings and perhaps a few more, made anew. A band is many times as wide as its halo."""
        first, samples = rings.start // CELL, CELL * self._oversampling * self.grid.around
        for cells in chunks(math.ceil(rings.stop / CELL) - first, max(2 * _HALO, _SAMPLES_AT_ONCE / samples)):
            yield self._band(slice(CELL * (first + cells.start), CELL * (first + cells.stop)))

    def _lit_rings(self) -> slice:
        """Outside these all is zero, since an upright beam does not rise above its floor there."""
        pattern, rings = self.array.pattern, self.grid.rings
        if not pattern.above_floor or pattern.floor is None or not isinstance(pattern.vertical, Parabola):
            return slice(0, rings)
        highest = 0.0 if pattern.horizontal is None else pattern.horizontal.highest
        reach = math.sqrt(max(0.0, highest - pattern.floor) / pattern.vertical.curvature) + 3 * _HALO * math.pi / rings
        low, high = ((pattern.vertical.centre + side) * rings / math.pi for side in (-reach, reach))
        return slice(max(0, int(low)), min(rings, int(high) + 1))

    def _unpacked(self, flat: Floats) -> Band:
        """The cache holds the response, the peaks and the maps, one after the other."""
        rings, size = self.grid.rings, self.entries
        maps = Maps(*flat[size + rings :].reshape(len(Maps._fields), rings // CELL, -1))
        return Band(slice(0, rings), flat[:size].reshape(-1, rings, self.grid.around), flat[size : size + rings], maps)

    def _packed(self) -> Floats:
        cells = self.grid.rings * self.grid.around // CELL**2
        whole = self._unpacked(flat := np.zeros(self.entries + self.grid.rings + len(Maps._fields) * cells))
        for band in self.bands(self._lit_rings()):
            whole.response[:, band.rings], whole.peaks[band.rings] = band.response, band.peaks
            for target, values in zip(whole.maps, band.maps, strict=True):
                target[band.rings.start // CELL : band.rings.stop // CELL] = values
        return flat

    def whole(self, tables: TableCache) -> Band:
        """All the rings, from the cache."""
        array = self.array
        polarization = (array.polarization, self.cross_polar) if array.weights_vary(self.cross_polar) else None
        key = (replace(array.pattern, gain=1.0), replace(array.orientation, bearing=0.0), polarization, self.grid)
        return self._unpacked(tables.table("gain", fingerprint(key), self.work(), self._packed))
