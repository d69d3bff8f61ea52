"""Spectrum and pattern against one angle, for plotting."""

import math

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.geometry import linear
from core.chunks import checkpoint
from core.numerics.arrays import Floats
from core.power.spectra import Rays, Spectrum
from core.power.sphere_nodes import SphereNodes
from core.work import Work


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
    """In the global frame, with a row for each zenith."""
    return array.pattern.gain * array.relative_gain(zeniths[:, None], azimuths - array.orientation.bearing)


def principal_cuts(gain: Floats) -> tuple[Floats, Floats]:
    """Against azimuth and against zenith, through the strongest direction."""
    row, column = np.unravel_index(gain.argmax(), gain.shape)
    return gain[row], gain[:, column]


def profiles_work(array: AntennaArray, spectrum: Spectrum) -> Work:
    joint = sum(not isinstance(part, Rays) and not part.separable for _, part in spectrum.parts)
    fields = Work() if array.fields is None else array.fields.work_at(65_160) + Work(held=1e6 * len(array.fields))
    return Work(steps=1000, functions=1e7 * joint) + fields + spectrum.sampling_work()
