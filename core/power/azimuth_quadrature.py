"""This module does the inner integrals of the quadrature over the sphere: those over azimuth, at fixed zeniths."""

import math
from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.kinks import Kinks
from core.numerics.arrays import Floats, Integers
from core.numerics.quadrature import Panels, Rule, adapt, subdivide
from core.power.spectra import Density

_MAX_MONOTONIC_WIDTH = 0.5
"""A tilted pattern is assumed to cross its floor at most once within this many radians of azimuth."""


@dataclass(frozen=True, eq=False)
class AzimuthQuadrature:
    """The quadrature of the array's response times a density over azimuth, with panels that end at every kink."""

    density: Density
    array: AntennaArray
    cross_polar: float
    kinks: Kinks
    mean_azimuth: float
    """The density's mean azimuth in the level frame, in radians. All the nodes are offsets from it."""
    density_edges: Floats
    """The offsets at which the density begins, ends, or needs a panel to end."""
    bandwidth: float
    """The highest frequency in azimuth at which the density times the pattern oscillates."""
    rule: Rule

    def panels(self, zenith_offsets: Floats, wavenumbers: Floats, tolerance: float, power_floor: float) -> Panels:
        """Return the panels of one integral at each zenith.

        Args:
            zenith_offsets: The zeniths, as offsets from the density's mean, in radians.
            wavenumbers: The rate of the fastest plane wave at each zenith, in radians of phase per radian.
            tolerance: The allowed error, relative to the power of each integral plus `power_floor`.
            power_floor: The power that is added to each integral's own when the tolerance is applied.
        """
        zenith = self.density.zenith.mean + zenith_offsets

        def integrand(zenith_index: Integers, offsets: Floats) -> Floats:
            response = self.array.response(zenith[zenith_index, None], self.mean_azimuth + offsets, self.cross_polar)
            return response * self.density.joint(zenith_offsets[zenith_index, None], offsets)

        if self.density.azimuth.is_point:
            zenith_index: Integers = np.arange(len(zenith))
            offsets = np.zeros((len(zenith), 1))
            return Panels(zenith_index, offsets, integrand(zenith_index, offsets), np.zeros(len(zenith)))
        low, high, zenith_index = self._smooth_intervals(zenith)
        if not len(zenith_index):
            return Panels(zenith_index, np.zeros((0, 1)), np.zeros((1, 0, 1)), np.zeros(0))
        low, high, parent = subdivide(low, high, self.rule.widest(wavenumbers[zenith_index] + self.bandwidth))
        return adapt(integrand, low, high, zenith_index[parent], self.rule, tolerance, power_floor)

    def _edges(self, zenith: Floats) -> Floats:
        """Return the sorted offsets of the density's edges and the pattern's kinks, of shape (zeniths, edges).

        A kink that is absent at some zenith, or beyond the density, repeats the last edge there.
        """
        first, last = self.density_edges[[0, -1]]
        azimuths, exists = self.kinks.azimuths(zenith)
        kinks = azimuths - self.mean_azimuth
        kinks -= math.tau * np.floor((kinks - first) / math.tau)
        kinks = np.where(exists, np.minimum(kinks, last), last)
        density_edges = np.broadcast_to(self.density_edges, (len(zenith), len(self.density_edges)))
        return np.sort(np.concatenate([density_edges, kinks], axis=1))

    def _smooth_intervals(self, zenith: Floats) -> tuple[Floats, Floats, Integers]:
        """Return the two ends of each interval on which the integrand is smooth, and the index of its zenith."""
        edges = self._edges(zenith)
        zenith_index, edge_index = np.nonzero(edges[:, 1:] > edges[:, :-1])
        low, high = edges[zenith_index, edge_index], edges[zenith_index, edge_index + 1]
        if not self.array.orientation.upright:  # the level need not be monotonic between edges, so look more closely
            low, high, parent = subdivide(low, high, _MAX_MONOTONIC_WIDTH)
            zenith_index = zenith_index[parent]
        low, high, parent = self.kinks.split_at_floor(zenith[zenith_index], self.mean_azimuth, low, high)
        return low, high, zenith_index[parent]
