"""This module replaces a cluster in the near field of an array by a few point sources.

Quadrature follows the kinks of the density and the pattern, with far more nodes than the waves need. So its weights are
moved to Chebyshev nodes in 1 / r and in the angles. A line needs only the angle from its axis, and any other array
needs zenith and azimuth.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from core.lazy import lazy
from core.numerics.angles import unit_vectors
from core.numerics.arrays import EPSILON, Floats
from core.numerics.chebyshev import ChebyshevNodes
from core.numerics.quadrature import gauss, merge_edges
from core.power.distance import Distance
from core.power.spectra import Density
from core.power.sphere_nodes import NodeBatch
from core.work import Work

NODES_ERROR = 1e-8
"""The error of the three interpolations together, relative to the power."""

_INTERPOLATION_ERROR = NODES_ERROR / 20
"""The error allowed in each interpolation. It grows by a factor of about 5 in the next one."""

_POLE_RATE = 10
"""Quadrature resolves a branch point at y from the real axis if it resolves a wavenumber of this divided by y."""

_LEAST_RADIUS = 1e-9
"""This radius, in wavelengths, keeps the ratios finite for an array at one point."""


@dataclass(frozen=True, eq=False)
class NearNodes:
    """The Chebyshev nodes in direction and in range, for one array and one range of distances."""

    positions: Floats
    """The positions q from the array's centre in the level frame, of shape (elements, 3), in wavelengths."""
    distance: Distance

    @lazy
    def _radius(self) -> float:
        return max(float(np.linalg.norm(self.positions, axis=1).max()), _LEAST_RADIUS)

    @property
    def _pole_distance(self) -> float:
        """The distance from the real axis to the complex angle at which |r v - q| is zero."""
        return math.log(self.distance.nearest / self._radius) if self._radius > _LEAST_RADIUS else math.inf

    @property
    def aperture(self) -> float:
        """The aperture whose plane waves need as many quadrature nodes as these spherical waves."""
        return self.aperture_for(_POLE_RATE)

    def aperture_for(self, pole_rate: float) -> float:
        """Return the aperture plus that of the wavenumber `pole_rate` / y, for the branch point at y."""
        return 2 * self._radius + pole_rate / self._pole_distance / math.tau

    @property
    def max_power_ratio(self) -> float:
        """The factor by which a source's power at an element can exceed its power at the centre."""
        return math.expm1(-self._pole_distance) ** -2 if self.distance.spherical_amplitude else 1.0

    @lazy
    def _ratios(self) -> ChebyshevNodes:
        """The nodes in radius / r. No phase turns faster than 2π · radius in that variable."""
        low, high = (min(self._radius / r, 0.9) for r in (self.distance.farthest, self.distance.nearest))
        return ChebyshevNodes.enough(low, high, math.tau * self._radius, 1 - high, _INTERPOLATION_ERROR)

    @property
    def range_count(self) -> int:
        return self._ratios.size

    def ranges(self) -> tuple[Floats, Floats]:
        """Return the nodes as values of 1 / r, and their weights."""
        nearest, farthest, _ = self.distance
        nodes = self._ratios
        if nodes.size == 1:
            return nodes.points / self._radius, np.ones(1)
        octaves = np.geomspace(nearest, farthest, math.ceil(math.log2(farthest / nearest)) + 2)
        edges = merge_edges(octaves, self._radius / nodes.points)
        r, weights = (values.ravel() for values in gauss(16).on_panels(edges[:-1], edges[1:]))
        moments = nodes.moments(self._radius / r, weights[None])[0] / weights.sum()
        return nodes.points / self._radius, nodes.weights(moments)

    @lazy
    def _axis(self) -> Floats | None:
        """The unit vector of the line on which all the elements lie, if there is one."""
        axis = self.positions[np.linalg.norm(self.positions, axis=1).argmax()] / self._radius
        off = np.abs(self.positions - np.outer(self.positions @ axis, axis)).max()
        return axis if self._radius > _LEAST_RADIUS and off <= 64 * EPSILON * self._radius else None

    def _angle_nodes(self, density: Density, bearing: float) -> list[ChebyshevNodes]:
        """Return the nodes that span the density: in the angle from a line's axis, or else in zenith and in azimuth."""
        zenith, azimuth = (angle.mean + angle.edges()[[0, -1]] for angle in (density.zenith, density.azimuth))
        azimuth += math.remainder(density.azimuth.mean - bearing, math.tau) - density.azimuth.mean
        spans = [(*zenith, self._radius), (*azimuth, float(np.hypot(*self.positions.T[:2]).max()))]
        if self._axis is not None:
            middle = math.acos(np.clip(self._axis @ unit_vectors(zenith.mean(), azimuth.mean()), -1, 1))
            half = math.hypot(np.ptp(zenith), np.ptp(azimuth)) / 2
            spans = [(max(middle - half, 0), min(middle + half, math.pi), self._radius)]
        return [
            ChebyshevNodes.enough(low, high, 2 * math.tau * radius, self._pole_distance, _INTERPOLATION_ERROR)
            for low, high, radius in spans
        ]

    @lazy
    def _nodes_around_axis(self) -> ChebyshevNodes:
        """The nodes in the angle from a line's axis, for sources anywhere."""
        return ChebyshevNodes.enough(0, math.pi, 2 * math.tau * self._radius, self._pole_distance, _INTERPOLATION_ERROR)

    def fewer_ray_count(self) -> int | None:
        """Return the number of `fewer_rays`, or None if the array is no line."""
        return None if self._axis is None else self._nodes_around_axis.size

    def fewer_rays(self, batches: Iterable[tuple[Floats, Floats]]) -> Iterable[tuple[Floats, Floats]]:
        """Return one batch of a few rays that a line cannot tell from these `batches`. Any other array keeps them.

        A batch has unit vectors of shape (3, rays), and weights of shape (channels, rays).
        """
        return batches if self._axis is None else [self._on_axis(self._nodes_around_axis, batches)]

    def _on_axis(self, nodes: ChebyshevNodes, batches: Iterable[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
        """Return batches of rays moved to `nodes`. A line sees only the projection of a direction on its axis."""
        assert self._axis is not None
        axis = self._axis
        moments = sum(nodes.moments(np.arccos(np.clip(axis @ each, -1, 1)), weights) for each, weights in batches)
        return np.outer(axis, np.cos(nodes.points)), nodes.weights(np.asarray(moments))

    def direction_count(self, density: Density, bearing: float) -> int:
        """Return the number of `directions` for a `density`, when the array has this `bearing`."""
        return math.prod(axis.size for axis in self._angle_nodes(density, bearing))

    def directions_work(self, density: Density, bearing: float, nodes: float) -> Work:
        """Return the work of one channel of `directions`, if the quadrature has this many `nodes`."""
        sizes = [axis.size for axis in self._angle_nodes(density, bearing)]
        per_node = Work(functions=6, entries=4 * math.sqrt(sizes[-1]), flops=8 * sizes[-1] + math.prod(sizes) / 4)
        return (per_node + Work(functions=sizes[0] / 4 * (len(sizes) > 1))).repeated(nodes)

    def directions(
        self, density: Density, bearing: float, batches: Iterable[NodeBatch], channels: int
    ) -> tuple[Floats, Floats]:
        """Return unit vectors of shape (3, nodes), and weights of shape (channels, nodes), that replace a quadrature.

        Args:
            density: The density that the quadrature covers.
            bearing: The array's bearing, in radians.
            batches: All the nodes of the quadrature.
            channels: The number of channels in their weights.
        """
        nodes = self._angle_nodes(density, bearing)
        if self._axis is not None:
            no_rays = np.zeros((3, 0)), np.zeros((channels, 0))  # no power may pass the pattern
            return self._on_axis(nodes[0], chain([no_rays], (batch.rays() for batch in batches)))
        in_zenith, in_azimuth = nodes
        moments = np.zeros((channels, in_zenith.size, in_azimuth.size))
        for batch in batches:
            by_panel = in_azimuth.moments(batch.azimuth, batch.weights.swapaxes(0, 1)).swapaxes(0, 1)
            moments += in_zenith.polynomials(batch.zenith)[batch.zenith_index].T @ by_panel
        weights = in_azimuth.weights(in_zenith.weights(moments, axis=1))
        return unit_vectors(in_zenith.points[:, None], in_azimuth.points).reshape(3, -1), weights.reshape(channels, -1)
