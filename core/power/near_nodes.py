"""Point sources that stand for a cluster in the near field of an array.

Quadrature follows the kinks of the density and the pattern, with far more nodes than the waves need. So its weights are
moved to Chebyshev nodes: in the one angle from the axis of a line, or else in zenith and azimuth; and in 1 / r.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from core.lazy import lazy
from core.numerics.angles import unit_vectors
from core.numerics.arrays import EPSILON, Floats
from core.numerics.chebyshev import Nodes
from core.numerics.quadrature import gauss, merge_edges
from core.power.distance import Distance
from core.power.spectra import Density
from core.power.sphere_nodes import Rings
from core.work import Work

NODES_ERROR = 1e-8
"""Of the power, for the three interpolations together."""

_EACH_ERROR = NODES_ERROR / 20
"""An interpolation's error grows by about 5 in the one after it."""

_POLE_RATE = 10
"""Over its distance from the real axis: a wavenumber whose quadrature also resolves a branch point."""

_LEAST_RADIUS = 1e-9
"""Wavelengths. It keeps the ratios finite for an array at one point."""


@dataclass(frozen=True, eq=False)
class NearNodes:
    places: Floats
    """(elements, 3): from the centre, in the level frame."""
    distance: Distance

    @lazy
    def _radius(self) -> float:
        return max(float(np.linalg.norm(self.places, axis=1).max()), _LEAST_RADIUS)

    @property
    def _reach(self) -> float:
        """|r v - q| is zero for a complex angle this far from the real ones."""
        return math.log(self.distance.nearest / self._radius) if self._radius > _LEAST_RADIUS else math.inf

    @property
    def aperture(self) -> float:
        """Of plane waves that need as many nodes of quadrature as these waves."""
        return 2 * self._radius + _POLE_RATE / self._reach / math.tau

    @property
    def most_amplitude(self) -> float:
        """How far a source's power at an element can exceed that at the centre."""
        return math.expm1(-self._reach) ** -2 if self.distance.spherical_amplitude else 1.0

    @lazy
    def _ratios(self) -> Nodes:
        """In radius / r, in which no phase turns faster than 2π radius."""
        low, high = (min(self._radius / r, 0.9) for r in (self.distance.farthest, self.distance.nearest))
        return Nodes.enough(low, high, math.tau * self._radius, 1 - high, _EACH_ERROR)

    @property
    def range_count(self) -> int:
        return self._ratios.size

    def ranges(self) -> tuple[Floats, Floats]:
        """Values of 1 / r, and their weights."""
        (nearest, farthest, _), nodes = self.distance, self._ratios
        if nodes.size == 1:
            return nodes.places / self._radius, np.ones(1)
        octaves = np.geomspace(nearest, farthest, math.ceil(math.log2(farthest / nearest)) + 2)
        edges = merge_edges(octaves, self._radius / nodes.places)
        r, weights = (each.ravel() for each in gauss(16).place(edges[:-1], edges[1:]))
        return nodes.places / self._radius, nodes.weights(
            nodes.moments(self._radius / r, weights[None])[0] / weights.sum()
        )

    @lazy
    def _axis(self) -> Floats | None:
        """The line on which all elements lie, if there is one."""
        axis = self.places[np.linalg.norm(self.places, axis=1).argmax()] / self._radius
        off = np.abs(self.places - np.outer(self.places @ axis, axis)).max()
        return axis if self._radius > _LEAST_RADIUS and off <= 64 * EPSILON * self._radius else None

    def _angle_nodes(self, density: Density, bearing: float) -> list[Nodes]:
        zenith, azimuth = (each.mean + each.edges()[[0, -1]] for each in (density.zenith, density.azimuth))
        azimuth += math.remainder(density.azimuth.mean - bearing, math.tau) - density.azimuth.mean
        spans = [(*zenith, self._radius), (*azimuth, float(np.hypot(*self.places.T[:2]).max()))]
        if self._axis is not None:
            middle = math.acos(np.clip(self._axis @ unit_vectors(zenith.mean(), azimuth.mean()), -1, 1))
            half = math.hypot(np.ptp(zenith), np.ptp(azimuth)) / 2
            spans = [(max(middle - half, 0), min(middle + half, math.pi), self._radius)]
        return [Nodes.enough(low, high, 2 * math.tau * radius, self._reach, _EACH_ERROR) for low, high, radius in spans]

    def direction_count(self, density: Density, bearing: float) -> int:
        return math.prod(each.size for each in self._angle_nodes(density, bearing))

    def moving_work(self, density: Density, bearing: float, nodes: float) -> Work:
        """Of one channel of `directions`."""
        sizes = [each.size for each in self._angle_nodes(density, bearing)]
        each = Work(functions=6, entries=4 * math.sqrt(sizes[-1]), flops=8 * sizes[-1] + math.prod(sizes) / 4)
        return (each + Work(functions=sizes[0] / 4 * (len(sizes) > 1))).repeated(nodes)

    def directions(
        self, density: Density, bearing: float, batches: Iterable[Rings], channels: int
    ) -> tuple[Floats, Floats]:
        """Unit vectors of shape (3, nodes) and weights of shape (channels, nodes), in place of those of `batches`."""
        nodes = self._angle_nodes(density, bearing)
        moments = np.zeros((channels, *(each.size for each in nodes)))
        if (axis := self._axis) is not None:
            for directions, weights in (rings.rays() for rings in batches):
                moments += nodes[0].moments(np.arccos(np.clip(axis @ directions, -1, 1)), weights)
            # The elements see only the part of a direction that lies along their axis.
            return np.outer(axis, np.cos(nodes[0].places)), nodes[0].weights(moments)
        down, around = nodes
        for rings in batches:
            by_panel = around.moments(rings.azimuth, rings.weights.swapaxes(0, 1)).swapaxes(0, 1)
            moments += down.polynomials(rings.zenith)[rings.ring].T @ by_panel
        weights = around.weights(down.weights(moments, axis=1))
        return unit_vectors(down.places[:, None], around.places).reshape(3, -1), weights.reshape(channels, -1)
