"""This module gives a spectrum and a pattern as functions of one angle, for plotting."""

import math

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.geometry import linear
from core.antenna.peaks import peak_direction, peak_work
from core.chunks import checkpoint
from core.numerics.angles import angles_of, unit_vectors
from core.numerics.arrays import Floats
from core.power.spectra import Rays, Spectrum
from core.power.sphere_nodes import SphereNodes
from core.work import Work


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
    """Return the zenith and the azimuth of the pattern's main peak in the global frame, each of shape (1,)."""
    return angles_of(array.orientation.rotation @ unit_vectors(*peak_direction(array)))


def principal_cuts(array: AntennaArray, azimuths: Floats, zeniths: Floats) -> tuple[Floats, Floats]:
    """Return the linear gain at `azimuths` and at `zeniths` of the global frame, on cuts through the main peak."""
    peak_zenith, peak_azimuth = _main_direction(array)
    return gain_map(array, azimuths, peak_zenith)[0], gain_map(array, peak_azimuth, zeniths)[:, 0]


def profiles_work(array: AntennaArray, spectrum: Spectrum) -> Work:
    """Return the work of the `marginals` of `spectrum` and the `principal_cuts` of `array`."""
    joint = sum(not isinstance(component, Rays) and not component.separable for _, component in spectrum.components)
    return Work(steps=1000, functions=1e7 * joint) + peak_work(array) + spectrum.sampling_work()
