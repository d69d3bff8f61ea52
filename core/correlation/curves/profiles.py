"""This module gives a spectrum and a pattern as functions of one angle, for plotting."""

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

_PEAK_ZENITHS = np.radians(np.arange(181.0))
"""The zeniths among which the peak is sought, in radians."""

_PEAK_AZIMUTHS = np.radians(np.arange(360.0))
"""The azimuths among which the peak is sought. They start at boresight, which a peak on a pole then gets."""

_EQUAL_PEAKS_DB = 0.01
"""Pattern files are rounded to this many dB, so peaks that differ by less are equal."""


def marginals(spectrum: Spectrum, bins: int) -> tuple[Floats, Floats]:
    """Return the power of `spectrum` in bins of azimuth and in bins of zenith, each π / `bins` wide.

    There are 2 `bins` azimuths, starting at -π, and `bins` + 1 zeniths, starting at 0.
    """
    step = math.pi / bins
    azimuths, zeniths = np.zeros(2 * bins), np.zeros(bins + 1)

    def add(target: Floats, angles: Floats, power: Floats) -> None:
        """Share each power between the two nearest bins."""
        below, above_share = np.divmod(angles.ravel() / step, 1)
        for offset, share in ((0, 1 - above_share), (1, above_share)):
            target += np.bincount((below.astype(int) + offset) % len(target), share * power.ravel(), len(target))

    for power, component in spectrum.components:
        checkpoint()
        if isinstance(component, Rays):
            weights, azimuth, zenith = component.flat
            add(azimuths, azimuth + math.pi, power * weights)
            add(zeniths, zenith, power * weights)
        elif component.separable:
            for target, distribution, shift in (
                (azimuths, component.azimuth, math.pi),
                (zeniths, component.zenith, 0.0),
            ):
                edges, weights = distribution.histogram()
                add(target, shift + distribution.mean + (edges[:-1] + edges[1:]) / 2, power * weights)
        else:  # the aperture only sets how close the nodes lie: several to a bin
            for batch in SphereNodes(component, AntennaArray(linear(1, 1)), 1.0, bins / 2).batches():
                add(azimuths, batch.azimuth + math.pi, power * batch.weights)
                add(zeniths, batch.zenith[batch.zenith_index], power * batch.weights.sum(axis=2))
    return azimuths, zeniths


def gain_map(array: AntennaArray, azimuths: Floats, zeniths: Floats) -> Floats:
    """Return the linear gain of `array` at `azimuths` and `zeniths` of the global frame: shape (zeniths, azimuths)."""
    return array.pattern.gain * array.relative_gain(zeniths[:, None], azimuths - array.orientation.bearing)


def _main_direction(array: AntennaArray) -> tuple[Floats, Floats]:
    """Return the zenith and the azimuth of the pattern's main peak in the global frame, each of shape (1,).

    The peak is found in the array's own frame, where the equal peaks of an omnidirectional cut are sampled alike.
    """
    local_gain = gain_map(replace(array, orientation=Orientation()), _PEAK_AZIMUTHS, _PEAK_ZENITHS)
    directions = unit_vectors(_PEAK_ZENITHS[:, None], _PEAK_AZIMUTHS)
    row, column = main_peak(local_gain, directions[0], _EQUAL_PEAKS_DB)
    return angles_of(array.orientation.rotation @ directions[:, row, column, None])


def principal_cuts(array: AntennaArray, azimuths: Floats, zeniths: Floats) -> tuple[Floats, Floats]:
    """Return the linear gain at `azimuths` and at `zeniths` of the global frame, on cuts through the main peak."""
    peak_zenith, peak_azimuth = _main_direction(array)
    return gain_map(array, azimuths, peak_zenith)[0], gain_map(array, peak_azimuth, zeniths)[:, 0]


def profiles_work(array: AntennaArray, spectrum: Spectrum) -> Work:
    """Return the work of the `marginals` of `spectrum` and the `principal_cuts` of `array`."""
    joint = sum(not isinstance(component, Rays) and not component.separable for _, component in spectrum.components)
    fields = (
        Work()
        if array.fields is None
        else array.fields.work_at(_PEAK_ZENITHS.size * _PEAK_AZIMUTHS.size) + Work(peak_memory=1e6 * len(array.fields))
    )
    return Work(steps=1000, functions=1e7 * joint) + fields + spectrum.sampling_work()
