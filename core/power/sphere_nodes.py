"""Quadrature over the sphere, for a pattern times a density that is not a product of two cuts.

The inner integrals run around rings of constant zenith, with panels that end at every kink. The outer integral
bisects until the ring integrals are resolved, with and without a few oscillations in azimuth: a kink that moves from
ring to ring oscillates in zenith faster than the aperture alone would suggest.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.kinks import Kinks
from core.chunks import chunks
from core.numerics.angles import unit_vectors
from core.numerics.arrays import TINY, Complexes, Floats, Integers
from core.numerics.phasors import fourier_sums, harmonics, phasor
from core.numerics.quadrature import MAX_DEPTH, Panels, adapt, bisect, gauss, lobatto, merge_edges, subdivide
from core.power.spectra import Density

_LOOSEST, _SHARE = 1e-7, 1 / 9
"""Of the power, and of the caller's tolerance, for each of the several errors that add up. The kinks set the number of
nodes, so a looser one would save little."""

_ONE_INTEGRAL = 2e-12
"""With a point in either angle one integral is left, and full precision is cheap."""

_NODES_AT_ONCE = 60_000

_MANY_EDGES, _LONG_PANEL = 60, 40
"""A pattern with more edges is a table, whose panels are short. A panel across more radians of phase is long."""

_LONGEST_STRETCH = 0.5
"""Radians of a ring, within which a turned pattern is taken to meet its floor only once."""

_INNER_SHARE, _DROPPED_BAND, _DROPPED_NODE = 0.05, 1e-3, 0.1
"""Of the tolerance: for the ring integrals, whose errors must not look like detail to the outer one; for all the bands
that are dropped on a rough look; and for all the panels that are dropped."""

_ROUGH_MARGIN = 10
"""How far the power of a band may exceed that rough look."""


@dataclass(frozen=True)
class Rings:
    """Quadrature nodes on rings of constant zenith, in panels of equal length."""

    zenith: Floats  # (rings,)
    ring: Integers  # (panels,)
    azimuth: Floats  # (panels, points)
    weights: Floats  # (channels, panels, points)

    def rays(self) -> tuple[Floats, Floats]:
        """Unit vectors of shape (3, nodes) and weights of shape (channels, nodes)."""
        directions = unit_vectors(self.zenith[self.ring, None], self.azimuth)
        return directions.reshape(3, -1), self.weights.reshape(len(self.weights), -1)

    def moments(self, order: int) -> tuple[Complexes, Complexes]:
        """A product for each ring: of shape (rings, orders) in zenith, and (rings, channels, orders) in azimuth."""
        by_ring = np.argsort(self.ring, kind="stable")
        groups = np.split(by_ring, np.flatnonzero(np.diff(self.ring[by_ring])) + 1)
        azimuth = [
            fourier_sums(self.azimuth[panels].ravel(), self.weights[:, panels].reshape(len(self.weights), -1), order)
            for panels in groups
        ]
        return harmonics(self.zenith[[self.ring[panels[0]] for panels in groups]], order + 1), np.array(azimuth)


class SphereNodes:
    """Nodes for one density under one array. Once `batches` is exhausted, `error` bounds the error of their sums."""

    def __init__(
        self, density: Density, array: AntennaArray, cross_polar: float, aperture: float, tolerance: float = 1e-6
    ) -> None:
        self.density, self.array, self.cross_polar = density, array, cross_polar
        self.kinks = Kinks(array)
        self.centre = math.remainder(density.azimuth.mean - array.orientation.bearing, math.tau)
        self.wavenumber = math.tau * aperture
        self.error = 0.0
        self.lit_zeniths, self.lit_azimuths = self.kinks.lit_shares()

        single = density.zenith.is_point or density.azimuth.is_point
        self.tolerance = _ONE_INTEGRAL if single else min(_LOOSEST, _SHARE * tolerance)
        self.azimuth_edges = density.azimuth.edges()
        kinks = self.kinks.zeniths(self.centre, self.azimuth_edges)
        self.zenith_edges = merge_edges(density.zenith.edges(), kinks - density.zenith.mean)
        self.edges_per_ring = len(self.azimuth_edges) + len(array.pattern.meridians) + 4
        ripple = sum(cut.bandwidth for cut in array.pattern.all_cuts)
        self.inner_ripple = density.azimuth.bandwidth + (0 if array.orientation.upright else ripple)
        outer_frequency = self.wavenumber + density.zenith.bandwidth + ripple
        self.inner = gauss(24 if single else self._points(self.edges_per_ring, self.wavenumber * math.tau, 6))
        self.outer = lobatto(24 if single else self._points(len(self.zenith_edges), outer_frequency * math.pi, 8))
        self.outer_width = self.outer.widest(outer_frequency) * (0.8 if single else 1)

    @staticmethod
    def _points(edges: int, phase: float, few: int) -> int:
        """Points a panel: few where a table's kinks make panels short anyway, many where the oscillation does."""
        if edges > max(_MANY_EDGES, phase / 5):
            return few
        return 24 if phase > _LONG_PANEL * edges else 16

    def _nodes_per_ring(self) -> float:
        if self.density.azimuth.is_point:
            return 1
        span = self.azimuth_edges[-1] - self.azimuth_edges[0]
        panels = self.edges_per_ring + span / self.inner.widest(self.wavenumber + self.inner_ripple)
        return float(panels * len(self.inner.nodes) * self.lit_azimuths)

    def expected_count(self) -> float:
        """A forecast of how many nodes will be evaluated. Its factors are fitted to counts of them."""
        if self.density.zenith.is_point:
            return self._nodes_per_ring()
        span = self.zenith_edges[-1] - self.zenith_edges[0]
        panels = 1.5 * len(self.zenith_edges) + 0.9 * span / self.outer_width
        panels = panels * self.lit_zeniths + 12
        return float(panels * len(self.outer.nodes)) * self._nodes_per_ring()

    def _around(self, offsets: Floats, frequency: Floats, tolerance: float, floor: float) -> Panels:
        """Panels around the rings at zenith `offsets`, each fine enough for its `frequency`. Nodes are offsets too."""
        zenith = self.density.zenith.mean + offsets

        def integrand(ring: Integers, nodes: Floats) -> Floats:
            response = self.array.response(zenith[ring, None], self.centre + nodes, self.cross_polar)
            return response * self.density.joint(offsets[ring, None], nodes)

        if self.density.azimuth.is_point:
            ring, nodes = np.arange(len(offsets)), np.zeros((len(offsets), 1))
            return Panels(ring, nodes, integrand(ring, nodes), np.zeros(len(ring)))
        first, last = self.azimuth_edges[[0, -1]]
        crossings = self.kinks.azimuths(zenith) - self.centre
        crossings -= math.tau * np.floor((crossings - first) / math.tau)
        own = np.broadcast_to(self.azimuth_edges, (len(offsets), len(self.azimuth_edges)))
        edges = np.sort(np.concatenate([own, np.fmin(crossings, last)], axis=1))
        ring, place = np.nonzero(edges[:, 1:] > edges[:, :-1])
        low, high = edges[ring, place], edges[ring, place + 1]
        if not self.array.orientation.upright:  # the level need not be monotonic between edges, so look more closely
            low, high, parent = subdivide(low, high, _LONGEST_STRETCH)
            ring = ring[parent]
        low, high, parent = self.kinks.split_at_floor(zenith[ring], self.centre, low, high)
        ring = ring[parent]
        if not len(ring):
            return Panels(ring, np.zeros((0, 1)), np.zeros((1, 0, 1)), np.zeros(0))
        low, high, parent = subdivide(low, high, self.inner.widest(frequency[ring] + self.inner_ripple))
        return adapt(integrand, low, high, ring[parent], self.inner, tolerance, floor)

    def _rings(
        self, offsets: Floats, weights: Floats, panels: Panels, wanted: Integers, negligible: float
    ) -> Iterator[Rings]:
        """The `wanted` panels with the weights of their rings, less those of no account."""
        ring = panels.integral[wanted]
        scaled = panels.weights[:, wanted] * weights[ring, None]
        mass = np.abs(scaled).sum(axis=2).max(axis=0)
        keep = mass > negligible
        self.error += float(mass[~keep].sum() + panels.error[wanted] @ weights[ring] + self.tolerance * mass.sum())
        if keep.any():
            azimuth = self.centre + panels.nodes[wanted[keep]]
            yield Rings(self.density.zenith.mean + offsets, ring[keep], azimuth, scaled[:, keep])

    def _rough_masses(self, low: Floats, high: Floats) -> Floats:
        """The power in each band of zenith, roughly: enough to scale the tolerance and to drop empty bands."""
        offsets, weights = lobatto(6).place(low, high)
        masses = np.empty(offsets.size)
        for part in chunks(offsets.size, _NODES_AT_ONCE / (16 * self.edges_per_ring + 4 * self.inner_ripple)):
            rings = offsets.ravel()[part]
            panels = self._around(rings, 0 * rings, math.inf, 0)
            masses[part] = np.bincount(panels.integral, np.abs(panels.weights).sum(axis=2).max(axis=0), len(rings))
        return np.asarray((masses.reshape(offsets.shape) * weights).sum(axis=1))

    def _probes(self, panels: Panels, frequency: Floats) -> Complexes:
        """Ring integrals of shape (probes, rings): each channel, and the ports' power under three oscillations."""
        wave = phasor(panels.nodes * (frequency[panels.integral, None] / 4))
        power = panels.weights[0] if len(panels.weights) == 1 else (panels.weights[0] + panels.weights[-1]) / 2
        sums = list(panels.weights.sum(axis=2))
        for _ in range(3):
            sums.append(np.einsum("pn,pn->p", power, wave))
            wave *= wave
        totals = np.zeros((len(frequency), len(sums)), complex)
        np.add.at(totals, panels.integral, np.array(sums).T)
        return totals.T

    def without_pattern(self, other_power: float) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Zeniths, azimuths and the density's own weights, for ports with fields of their own.

        The nodes follow the ports' mean power, which is divided out of the weights again.
        """
        for rings in self.batches(other_power):
            zenith, azimuth = map(np.ravel, np.broadcast_arrays(rings.zenith[rings.ring, None], rings.azimuth))
            mean_power = np.maximum(self.array.response(zenith, azimuth, self.cross_polar)[0], TINY)
            yield zenith, azimuth, rings.weights.ravel() / mean_power

    def batches(self, other_power: float = 0.0) -> Iterator[Rings]:
        """The nodes, a bounded number at a time. The tolerance also counts `other_power`, found elsewhere."""
        noise = (self.density.azimuth.noise + self.density.zenith.noise) * math.tau
        other_power += noise / self.tolerance
        self.error = self.tolerance * other_power
        if self.density.zenith.is_point:
            panels = self._around(np.zeros(1), np.array([self.wavenumber]), self.tolerance, other_power)
            yield from self._rings(np.zeros(1), np.ones(1), panels, np.arange(len(panels.integral)), 0)
            return
        low, high, _ = subdivide(self.zenith_edges[:-1], self.zenith_edges[1:], self.outer_width)
        masses = self._rough_masses(low, high)
        total = float(masses.sum()) + other_power + 1e-290
        keep = masses > _DROPPED_BAND * self.tolerance * total / len(masses)
        self.error += _ROUGH_MARGIN * float(masses[~keep].sum())
        if not keep.any():
            return
        low, high = low[keep], high[keep]
        negligible = _DROPPED_NODE * self.tolerance * total / self.expected_count()
        share, floor = total / (len(low) + 8), total / float((high - low).sum())
        most, points = 8 * len(low) + 512, len(self.outer.nodes)
        for depth in range(MAX_DEPTH + 1):
            failed = np.zeros(len(low), bool)
            for part in chunks(len(low), _NODES_AT_ONCE / (points * self._nodes_per_ring())):
                offsets, weights = self.outer.place(low[part], high[part])
                frequency = np.repeat(self.wavenumber * np.sin(self.density.zenith.mean + offsets).max(axis=1), points)
                panels = self._around(offsets.ravel(), frequency, _INNER_SHARE * self.tolerance, floor)
                values = self._probes(panels, frequency).reshape(-1, *offsets.shape)
                last, before = self.outer.unresolved(values)
                error = (high[part] - low[part]) * np.maximum(last, before / 8 if points > 8 else 0) / 2
                good = error <= self.tolerance * (share + (np.abs(values) * weights).sum(axis=2).max(axis=0))
                good |= depth == MAX_DEPTH or len(low) > most
                failed[part] = ~good
                if good.any():
                    self.error += float(error[good].sum())
                    wanted = np.flatnonzero(good[panels.integral // points])
                    yield from self._rings(offsets.ravel(), weights.ravel(), panels, wanted, negligible)
            if not failed.any():
                return
            low, high = bisect(low[failed], high[failed])
