"""Spectrum and pattern against one angle, for plotting."""

import math
from dataclasses import replace

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.geometry import linear
from core.antenna.orientation import Orientation
from core.antenna.peaks import main_peak
from core.chunks import checkpoint
from core.numerics.angles import angles_of, unit_vectors
from core.numerics.arrays import Floats
from core.power.spectra import Rays, Spectrum
from core.power.sphere_nodes import SphereNodes
from core.work import Work

_PEAK_ZENITHS, _PEAK_AZIMUTHS = np.radians(np.arange(181.0)), np.radians(np.arange(360.0))
"""The directions among which the peak is sought. The azimuths start at boresight, which a peak on a pole then gets."""

_EQUAL_PEAKS_DB = 0.01
"""Pattern files are rounded to this, so peaks that differ by less are equal."""


def marginals(spectrum: Spectrum, bins: int) -> tuple[Floats, Floats]:
    """Power near each of 2 `bins` azimuths from -π, and near each of `bins` + 1 zeniths from 0, π / `bins` apart."""
    step = math.pi / bins
    azimuths, zeniths = np.zeros(2 * bins), np.zeros(bins + 1)

    def add(target: Floats, angles: Floats, power: Floats) -> None:
        """Share each power between the two nearest bins."""
        below, above_share = np.divmod(angles.ravel() / step, 1)
        for offset, share in ((0, 1 - above_share), (1, above_share)):
            target += np.bincount((below.astype(int) + offset) % len(target), share * power.ravel(), len(target))

    for power, part in spectrum.parts:
        checkpoint()
        if isinstance(part, Rays):
            weights, azimuth, zenith = part.flat
            add(azimuths, azimuth + math.pi, power * weights)
            add(zeniths, zenith, power * weights)
        elif part.separable:
            for target, distribution, shift in ((azimuths, part.azimuth, math.pi), (zeniths, part.zenith, 0.0)):
                edges, weights = distribution.histogram()
                add(target, shift + distribution.mean + (edges[:-1] + edges[1:]) / 2, power * weights)
        else:  # the aperture only sets how close the nodes lie: several to a bin
            for rings in SphereNodes(part, AntennaArray(linear(1, 1)), 1.0, bins / 2).batches():
                add(azimuths, rings.azimuth + math.pi, power * rings.weights)
                add(zeniths, rings.zenith[rings.ring], power * rings.weights.sum(axis=2))
    return azimuths, zeniths


def gain_map(array: AntennaArray, azimuths: Floats, zeniths: Floats) -> Floats:
    """Return the linear gain towards directions of the global frame, of shape (zeniths, azimuths)."""
    return array.pattern.gain * array.relative_gain(zeniths[:, None], azimuths - array.orientation.bearing)


def _main_direction(array: AntennaArray) -> tuple[Floats, Floats]:
    """Return the zenith and the azimuth of the pattern's main peak in the global frame, each of shape (1,).

    The peak is found in the array's own frame, where the equal peaks of an omnidirectional cut are sampled alike.
    """
    own_gain = gain_map(replace(array, orientation=Orientation()), _PEAK_AZIMUTHS, _PEAK_ZENITHS)
    directions = unit_vectors(_PEAK_ZENITHS[:, None], _PEAK_AZIMUTHS)
    row, column = main_peak(own_gain, directions[0], _EQUAL_PEAKS_DB)
    return angles_of(array.orientation.rotation @ directions[:, row, column, None])


def principal_cuts(array: AntennaArray, azimuths: Floats, zeniths: Floats) -> tuple[Floats, Floats]:
    """Return the linear gain at `azimuths` and at `zeniths` of the global frame, on cuts through the main peak."""
    peak_zenith, peak_azimuth = _main_direction(array)
    return gain_map(array, azimuths, peak_zenith)[0], gain_map(array, peak_azimuth, zeniths)[:, 0]


def profiles_work(array: AntennaArray, spectrum: Spectrum) -> Work:
    joint = sum(not isinstance(part, Rays) and not part.separable for _, part in spectrum.parts)
    fields = (
        Work() if array.fields is None else array.fields.work_at(65_160) + Work(peak_memory=1e6 * len(array.fields))
    )
    return Work(steps=1000, functions=1e7 * joint) + fields + spectrum.sampling_work()
