"""R = E[F^θ F^θᴴ + c F^φ F^φᴴ] for an array with fields.

The product of two fields and a plane wave is a trigonometric polynomial. So a spectrum's moments, as weights on a fine
enough equispaced grid, give R exactly. A tilted or rolled field is only close to a polynomial, since its samples need
not be smooth at its own poles. Three grids must then agree; if no three do, quadrature answers.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.fields import PortFields
from core.chunks import chunks
from core.correlation.layouts.equispaced import grid_angles, grid_weights
from core.correlation.layouts.layout import Layout
from core.correlation.methods.sphere import SphereQuadrature
from core.correlation.series.bessel import order_for
from core.lazy import lazy
from core.numerics.angles import unit_vectors
from core.numerics.arrays import EPSILON, Complexes, Floats
from core.numerics.phasors import phasor
from core.power.moments import moments_of
from core.power.spectra import Density, Rays
from core.tables import TableCache, fingerprint
from core.work import Work

_REFINEMENTS = (1.0, 1.2, 1.45, 1.9, 2.5)
"""Of the orders, for a turned array."""

_ENTRIES_AT_ONCE, _LARGEST_KEPT = 200_000, 8_000_000


@dataclass(frozen=True, eq=False)
class FieldSum:
    """Sums have the shape of `layout`: a whole matrix if each port has its own field."""

    array: AntennaArray
    fields: PortFields
    layout: Layout
    cross_polar: float

    @lazy
    def _orders(self) -> list[tuple[int, int]]:
        """Of the moments in zenith and in azimuth, for each grid."""
        waves = order_for(math.tau * self.layout.aperture) if self.layout.aperture else 0
        if self.array.orientation.upright:
            return [(2 * self.fields.orders[0] + waves, 2 * self.fields.orders[1] + waves)]
        order = 2 * max(self.fields.orders) + waves + 8
        return [(math.ceil(each * order) + 3 * index,) * 2 for index, each in enumerate(_REFINEMENTS)]

    def _summed(
        self, values: Complexes, directions: Floats, weights: Floats, tables: TableCache
    ) -> tuple[Complexes, Floats]:
        """Also returns the gain of the strongest port towards each direction."""
        gains = np.tensordot([1, self.cross_polar], values.real**2 + values.imag**2, axes=1)
        if len(self.fields) == 1:
            return self.layout.sum_rays(directions, gains * weights, tables)[0], gains[0]
        if self.layout.aperture:
            positions = self.array.geometry.positions
            values = values * phasor(math.tau * (positions - positions[0]) @ self.array.orientation.lean.T @ directions)
        theta, phi = (values * weights) @ values.conj().transpose(0, 2, 1)
        total = theta + self.cross_polar * phi
        return (total + total.conj().T) / 2, gains.max(axis=0)

    def of_rays(self, zenith: Floats, azimuth: Floats, weights: Floats, tables: TableCache) -> tuple[Complexes, float]:
        """For directions in the level frame. Returns the sum and its error."""
        total, size = np.zeros(self.layout.shape, complex), 0.0
        for part in chunks(len(weights), _ENTRIES_AT_ONCE / len(self.fields)):
            angles = zenith[part], azimuth[part]
            found, gains = self._summed(
                self.array.fields_towards(*angles), unit_vectors(*angles), weights[part], tables
            )
            total, size = total + found, size + float(np.abs(weights[part]) @ np.sqrt(gains))
        amplitude = max(float(np.abs(each).sum()) for each in self.fields.series) * max(1, self.cross_polar)
        return total, 16 * EPSILON * (sum(self.fields.orders) + 1) * size * amplitude

    def _bands(self, zeniths: Floats, azimuths: Floats, tables: TableCache) -> Iterator[tuple[slice, Complexes]]:
        """The fields on a few rings of the grid at a time."""
        count, whole = len(self.fields), None

        def turned(rings: Floats) -> Complexes:
            return self.array.fields_towards(rings.repeat(len(azimuths)), np.tile(azimuths, len(rings)))

        upright, points = self.array.orientation.upright, len(zeniths) * len(azimuths)
        if not upright and 4 * count * points <= _LARGEST_KEPT:
            key = self.fields.key + fingerprint((replace(self.array.orientation, bearing=0.0), len(azimuths)))
            table = tables.table(
                "fields", key, self.fields.work_at(points), lambda: turned(zeniths).ravel().view(float)
            )
            whole = table.view(complex).reshape(2, count, len(zeniths), -1)
        for rings in chunks(len(zeniths), _ENTRIES_AT_ONCE / (count * len(azimuths))):
            if whole is not None:
                yield rings, whole[:, :, rings].reshape(2, count, -1)
            else:
                yield rings, self.fields.on_grid(zeniths[rings], azimuths) if upright else turned(zeniths[rings])

    def _on_grid(
        self, zenith: Complexes, azimuth: Complexes, orders: tuple[int, int], tables: TableCache
    ) -> tuple[Complexes, float]:
        """From the moments of some products, a row for each. Also returns the highest gain on the grid."""
        zeniths, azimuths = map(grid_angles, orders)
        down = grid_weights(zenith[:, : orders[0] + 1], len(zeniths)).T
        around = grid_weights(azimuth[:, : orders[1] + 1], len(azimuths))
        if not self.array.orientation.upright:  # θ beyond π is the direction (2π - θ, φ + π)
            zeniths = zeniths[: len(zeniths) // 2]
            down, around = (
                np.hstack([down, down[::-1]]),
                np.vstack([around, np.roll(around, len(azimuths) // 2, axis=1)]),
            )
        total, peak = np.zeros(self.layout.shape, complex), 0.0
        for rings, values in self._bands(zeniths, azimuths, tables):
            directions = unit_vectors(zeniths[rings, None], azimuths).reshape(3, -1)
            found, gains = self._summed(values, directions, (down[rings] @ around).ravel(), tables)
            total, peak = total + found, max(peak, float(gains.max()))
        return total, peak

    def _moments(self, density: Density, order: int) -> tuple[Complexes, Complexes, float]:
        """In zenith and in azimuth, a row for each product, and their error."""
        bearing = self.array.orientation.bearing
        if density.separable:
            zenith, down = moments_of([density.zenith], order)
            azimuth, across = moments_of([density.azimuth], order, None, bearing)
            return zenith, azimuth, float(down[0] * abs(azimuth[0, 0]) + across[0] * abs(zenith[0, 0]))
        plain = AntennaArray(self.array.geometry, orientation=replace(self.array.orientation, downtilt=0.0, roll=0.0))
        quadrature = SphereQuadrature(density, plain, 1.0, 1.5 * order / math.tau, 1e-10)
        zenith, azimuth = map(np.concatenate, zip(*(each.moments(order) for each in quadrature.batches()), strict=True))
        return zenith, azimuth[:, 0], quadrature.error + 1e-9

    def _by_quadrature(self, density: Density, background: float, tables: TableCache) -> tuple[Complexes, float]:
        """Its nodes follow the ports' mean power, which is then divided out of the weights again."""
        aperture = self.layout.aperture + 2 * max(self.fields.orders) / math.tau
        quadrature = SphereQuadrature(density, self.array, self.cross_polar, aperture)
        total, error = np.zeros(self.layout.shape, complex), 0.0
        for rings in quadrature.batches(background):
            zenith, azimuth = (
                each.ravel() for each in np.broadcast_arrays(rings.zenith[rings.ring, None], rings.azimuth)
            )
            weights = rings.weights.ravel() / np.maximum(
                self.array.response(zenith, azimuth, self.cross_polar)[0], 1e-300
            )
            found, rounding = self.of_rays(zenith, azimuth, weights, tables)
            total, error = total + found, error + rounding
        return total, error + quadrature.error * math.sqrt(len(self.fields))

    def power_of(self, sums: Complexes) -> float:
        return float(sums[self.layout.origin].real if len(self.fields) == 1 else sums.diagonal().real.mean())

    def of_density(
        self, density: Density, tolerance: float, background: float, tables: TableCache
    ) -> tuple[Complexes, float]:
        """The sum and its error, which for a turned array is within `tolerance` of the power and the `background`."""
        sums, moments = [], None
        for index, orders in enumerate(self._orders):
            if moments is None or index > 2:
                moments = self._moments(density, max(chain(*self._orders[: max(index, 2) + 1])))
            found, peak = self._on_grid(moments[0], moments[1], orders, tables)
            sums.append(found)
            fixed = peak * (4 * moments[2] + 4 * EPSILON * sum(orders))
            if self.array.orientation.upright:
                return found, fixed
            if index >= 2:
                error = 3 * max(float(np.abs(found - each).max()) for each in sums[-3:-1])
                if error <= tolerance * (self.power_of(found) + background) + fixed / 100:
                    return found, error + fixed
        return self._by_quadrature(density, background, tables)

    def _work_at(self, directions: float) -> Work:
        count = len(self.fields)
        each = Work(entries=40 * count, functions=2 * count, flops=16 * count**2) if count > 1 else self.layout.ray_work
        return (each + Work(entries=30)).repeated(directions) + Work(steps=40)

    def work(self, part: Density | Rays, like_it: float) -> Work:
        """Of one part, among so many that share the tables."""
        if isinstance(part, Rays):
            rays = np.broadcast(part.power, part.azimuth, part.zenith).size
            return self._work_at(rays) + self.fields.work_at(rays)._replace(held=0)
        points = sum(4.0 * (down + 4) * (around + 4) for down, around in self._orders[:3])
        work = Work() if part.separable else Work(steps=2000, functions=100 * points)
        if self.array.orientation.upright:
            return work + self._work_at(points) + Work(flops=40 * points * len(self.fields) * self.fields.orders[1])
        shared = like_it if len(self.fields) * points <= _LARGEST_KEPT else 1
        return work + self._work_at(points / 2) + self.fields.work_at(points / 2 / shared)._replace(held=0)
