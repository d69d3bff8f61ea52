"""An antenna's response on an equispaced grid of the level frame, with a map of how rough it is.

The kinks of a pattern do not move from user to user, and a bearing only turns the spectrum. So one table serves
every user and every bearing.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import correlate1d

from core.antenna.array import AntennaArray
from core.antenna.cuts import Parabola
from core.antenna.sampling import sampled_response
from core.chunks import chunks
from core.numerics.arrays import Floats
from core.tables import TableCache, fingerprint
from core.work import Work

CELL = 4
"""Samples along each side of a cell, over which roughness is averaged."""

LARGEST_KEPT = 9_000_000
"""Entries. A larger table is not kept: it is made again for each spectrum, a band at a time."""

_EIGHTH_DIFFERENCE = np.array([1, -8, 28, -56, 70, -56, 28, -8, 1]) / 256
"""Blind to what the grid resolves well, and of the size J h / 4 in all around a kink."""

_HALO = len(_EIGHTH_DIFFERENCE) // 2 + 1
_SAMPLES_AT_ONCE = 100_000


class Grid(NamedTuple):
    """Samples round a whole circle, in zenith and in azimuth. They lie at the midpoints of the steps."""

    down: int
    around: int

    @property
    def rings(self) -> int:
        return self.down // 2


class Band(NamedTuple):
    """Some neighbouring rings of a table."""

    rings: slice
    response: Floats
    """Of shape (channels, rings, meridians)."""
    peaks: Floats
    """The largest response on each ring."""
    roughness: Floats
    """Of shape (4, cells down, cells around): in zenith and in azimuth, then the samples' own error due to each."""


def _cell_means(values: Floats) -> Floats:
    rows = sum(values[row::CELL] for row in range(CELL))
    return np.asarray(np.reshape(rows, (len(values) // CELL, -1, CELL)) @ np.full(CELL, CELL**-2.0))


@dataclass(frozen=True, eq=False)
class GainTable:
    array: AntennaArray
    cross_polar: float
    grid: Grid

    @property
    def channels(self) -> int:
        return self.array.channel_count(self.cross_polar)

    @property
    def entries(self) -> int:
        return self.channels * self.grid.rings * self.grid.around

    def work(self) -> Work:
        """Of building it."""
        turned = not self.array.orientation.upright
        cuts = sum(cut.edge_count > 12 or bool(cut.bandwidth) for cut in self.array.pattern.all_cuts)
        each = Work(entries=12 + 14 * self.channels, functions=turned * (3 + 5 * cuts + self.channels))
        return each.repeated(self.entries / self.channels) + Work(steps=30, held=1.3 * min(self.entries, LARGEST_KEPT))

    def _band(self, rings: slice) -> Band:
        grid, step = self.grid, math.tau / self.grid.down
        zenith = (np.arange(rings.start - _HALO, rings.stop + _HALO) + 0.5) * step
        azimuth = (np.arange(grid.around) + 0.5) * (math.tau / grid.around)
        zenith = math.pi - np.abs(math.pi - np.abs(zenith))  # mirrored at the poles, as the weights are
        response, doubt, unfit = sampled_response(self.array, self.cross_polar, zenith, azimuth, step)
        inner = slice(_HALO, -_HALO)
        down = np.abs(np.lib.stride_tricks.sliding_window_view(response[:, 1:-1], 9, axis=1) @ _EIGHTH_DIFFERENCE)
        around = np.abs(correlate1d(response[:, inner], _EIGHTH_DIFFERENCE, mode="wrap"))
        down, around = down.max(axis=0), around.max(axis=0)
        doubt = doubt[inner] + 4 * (down + around) * unfit[inner] if unfit.any() else doubt[inner]
        down, around, doubt = map(_cell_means, (down, around, doubt))
        share = (down + 1e-300) / (down + around + 2e-300)
        roughness = np.array([down, around, share * doubt, (1 - share) * doubt])
        return Band(rings, response[:, inner], np.abs(response[:, inner]).max(axis=(0, 2)), roughness)

    def bands(self, rings: slice) -> Iterator[Band]:
        """These rings and perhaps a few more, made anew."""
        first = rings.start // CELL
        for cells in chunks(-(-rings.stop // CELL) - first, max(8, _SAMPLES_AT_ONCE / (CELL * self.grid.around))):
            yield self._band(slice(CELL * (first + cells.start), CELL * (first + cells.stop)))

    def _unpacked(self, flat: Floats) -> Band:
        rings, around = self.grid.rings, self.grid.around
        response, peaks, roughness = (
            flat[: self.entries],
            flat[self.entries : self.entries + rings],
            flat[self.entries + rings :],
        )
        return Band(
            slice(0, rings), response.reshape(-1, rings, around), peaks, roughness.reshape(4, rings // CELL, -1)
        )

    def _lit_rings(self) -> slice:
        """Outside these all is zero, since an upright beam does not rise above its floor there."""
        pattern, rings = self.array.pattern, self.grid.rings
        if (
            not pattern.above_floor
            or pattern.floor is None
            or not isinstance(pattern.vertical, Parabola)
            or not self.array.orientation.upright
        ):
            return slice(0, rings)
        highest = 0.0 if pattern.horizontal is None else pattern.horizontal.highest
        reach = math.sqrt(max(0.0, highest - pattern.floor) / pattern.vertical.curvature) + 3 * _HALO * math.pi / rings
        low, high = ((pattern.vertical.centre + side) * rings / math.pi for side in (-reach, reach))
        return slice(max(0, int(low)), min(rings, int(high) + 1))

    def _packed(self) -> Floats:
        flat = np.zeros(self.entries + self.grid.rings + 4 * (self.grid.rings // CELL) * (self.grid.around // CELL))
        whole = self._unpacked(flat)
        for band in self.bands(self._lit_rings()):
            whole.response[:, band.rings], whole.peaks[band.rings] = band.response, band.peaks
            whole.roughness[:, band.rings.start // CELL : band.rings.stop // CELL] = band.roughness
        return flat

    @property
    def key(self) -> bytes:
        array = self.array
        polarization = (array.polarization, self.cross_polar) if array.weights_vary(self.cross_polar) else None
        pattern, orientation = replace(array.pattern, gain=1.0), replace(array.orientation, bearing=0.0)
        return fingerprint((pattern, orientation, polarization, self.grid))

    def whole(self, tables: TableCache) -> Band:
        """All the rings, from the cache."""
        return self._unpacked(tables.table("gain", self.key, self.work(), self._packed))
