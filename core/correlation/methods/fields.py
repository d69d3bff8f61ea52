"""R = E[F^θ F^θᴴ + c F^φ F^φᴴ] for an array with fields.

The product of two fields and a plane wave is a trigonometric polynomial. So a spectrum's moments, as weights on a fine
enough equispaced grid, give R exactly. A tilted or rolled field is only close to a polynomial, since its samples need
not be smooth at its own poles. Three grids must then agree; if no three do, quadrature answers.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.fields import PortFields
from core.chunks import chunks
from core.correlation.layouts.equispaced import grid_factors
from core.correlation.layouts.terms import Mixtures
from core.correlation.methods.method import Method, P, Sums, mean_powers
from core.correlation.methods.rays import ray_count, rays_of
from core.lazy import lazy
from core.numerics.angles import unit_vectors
from core.numerics.arrays import EPSILON, Complexes, Floats, Integers, adjoint
from core.numerics.midpoints import grid_angles
from core.numerics.phasors import phasor
from core.power.columns import Densities, Part, Products
from core.power.sphere_nodes import SphereNodes
from core.tables import TableCache, fingerprint
from core.work import Work

_REFINEMENTS = (1.0, 1.2, 1.45, 1.9, 2.5)
"""Of the orders, for a turned array. The ratios are uneven, so that no two grids share their errors."""

_AGREEING = 3
"""So many grids are compared, and the error is taken as this many times their largest difference."""

_JOINT_ACCURACY = 1e-9
"""Of the moments of a density that is no product, which come from quadrature."""

_ROWS_THAT_SHARE, _PRODUCTS_AT_ONCE = 16, 1_000_000
"""So many rows repay the products of the ports' fields towards each direction, which leave a quarter of the flops."""

_ENTRIES_AT_ONCE, _LARGEST_KEPT = 100_000, 8_000_000
"""Field values in a band, and doubles in a table that is cached."""


class _WithFields(Method[P]):
    """Sums have the shape of the layout: a whole matrix if each port has its own field."""

    @property
    def _fields(self) -> PortFields:
        assert self.task.array.fields is not None
        return self.task.array.fields

    def _gains(self, values: Complexes) -> Floats:
        """Of the strongest port towards each direction, from `values` of shape (2, fields, directions)."""
        return np.asarray(np.tensordot([1, self.task.cross_polar], values.real**2 + values.imag**2, axes=1).max(axis=0))

    def _summed(self, values: Complexes, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        """Of shape (rows, *layout.shape), for `weights` of shape (rows, directions)."""
        array, layout = self.task.array, self.task.layout
        if len(self._fields) == 1:
            return layout.sum_rays(directions, self._gains(values) * weights, tables)
        if layout.aperture:
            positions = (array.geometry.positions - array.geometry.positions[0]) @ array.orientation.lean.T
            values = values * phasor(math.tau * positions @ directions)
        both = values * np.sqrt([1, self.task.cross_polar])[:, None, None]
        if len(weights) < _ROWS_THAT_SHARE:
            return np.array([((both * row) @ adjoint(both)).sum(axis=0) for row in weights])
        sums, by_direction = np.zeros((len(weights), 2 * layout.size)), np.ascontiguousarray(both.T)
        for some in chunks(len(by_direction), _PRODUCTS_AT_ONCE / layout.size):
            products = by_direction[some] @ adjoint(by_direction[some])  # (directions, ports, ports)
            sums += weights[:, some] @ products.reshape(len(products), -1).view(float)
        return sums.view(complex).reshape(-1, *layout.shape)

    def _sum_work(self, directions: float, rows: int = 1) -> Work:
        """Of `_summed`."""
        count, shared = len(self._fields), Work()
        each = Work(entries=6 * count, flops=16 * count**2) if count > 1 else self.task.layout.ray_work
        if count > 1 and rows >= _ROWS_THAT_SHARE:
            shared, each = Work(entries=8 * count**2), Work(flops=4 * count**2)
        return (shared + (each + Work(entries=10)).repeated(rows)).repeated(directions) + Work(steps=10 * rows)

    def _values_work(self, directions: float) -> Work:
        count = len(self._fields)
        return self._fields.work_at(directions) + Work(steps=40, functions=(10 + 2 * count) * directions)

    def _of_rays(self, zenith: Floats, azimuth: Floats, weights: Floats, tables: TableCache) -> tuple[Complexes, float]:
        """The sum over some directions of the level frame, and its error."""
        total, amplitude = np.zeros(self.task.layout.shape, complex), 0.0
        for part in chunks(len(weights), _ENTRIES_AT_ONCE / len(self._fields)):
            values = self.task.array.fields_towards(zenith[part], azimuth[part], len(weights))
            total += self._summed(values, unit_vectors(zenith[part], azimuth[part]), weights[None, part], tables)[0]
            amplitude += float(np.abs(weights[part]) @ np.sqrt(self._gains(values)))
        return total, 2 * amplitude * self._fields.error_at(len(weights)) * max(1, self.task.cross_polar)


class FieldRays(_WithFields[Part]):
    name = "field_rays"

    def applies(self) -> bool:
        return self.task.array.fields is not None and ray_count(self.task.part) > 0

    def work(self) -> Work:
        rays = ray_count(self.task.part)
        return (self._sum_work(rays) + self._values_work(rays)).repeated(len(self.task.part))

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        for row in rows[:, None]:
            zenith, azimuth, power = (each.ravel() for each in np.broadcast_arrays(*rays_of(self.task.part, row)))
            lags, error = self._of_rays(zenith, azimuth - self.task.array.orientation.bearing, power, tables)
            yield self.task.sums(row, lags[None, None], np.array([error]))


class FieldGrid(_WithFields[Densities]):
    name, may_miss = "field_grid", True

    def applies(self) -> bool:
        return self.task.array.fields is not None

    @lazy
    def _grids(self) -> list[tuple[int, int]]:
        """The orders of the moments in zenith and in azimuth, for each grid. Turning mixes the two angles."""
        waves, (down, around) = self.task.layout.order if self.task.layout.aperture else 0, self._fields.orders
        if self.task.array.orientation.upright:
            return [(2 * down + waves, 2 * around + waves)]
        order = 2 * max(down, around) + waves + 8  # the angle ψ adds a few orders
        return [(math.ceil(each * order) + 3 * index,) * 2 for index, each in enumerate(_REFINEMENTS)]

    def work(self) -> Work:
        part, count = self.task.part, len(self._fields)
        points: float = sum(
            len(grid_angles(down)) * len(grid_angles(around)) for down, around in self._grids[:_AGREEING]
        )
        if self.task.array.orientation.upright:
            values = Work(steps=40, entries=40 * count * points, flops=40 * points * count * self._fields.orders[1])
        else:
            values = self._values_work(points := points / 2)
        if not isinstance(part, Products):  # each row is then summed on its own
            return (Work(steps=2000, functions=200 * points) + values + self._sum_work(points)).repeated(len(part))
        passes = math.ceil(len(part) / self.task.layout.rows_at_once)
        return (values + self._sum_work(points, math.ceil(len(part) / passes))).repeated(passes) + Work(peak_memory=2e7)

    def _bands(
        self, zeniths: Floats, azimuths: Floats, size: float, tables: TableCache
    ) -> Iterator[tuple[slice, Complexes]]:
        """The fields on a few rings at a time, for which `size` entries are held at each direction."""
        array, count, points = self.task.array, len(self._fields), len(zeniths) * len(azimuths)

        def values_on(rings: Floats) -> Complexes:
            if array.orientation.upright:
                return self._fields.on_grid(rings, azimuths)
            return array.fields_towards(rings.repeat(len(azimuths)), np.tile(azimuths, len(rings)), points)

        whole = None
        if not array.orientation.upright and 4 * count * points <= _LARGEST_KEPT:
            key = self._fields.key + fingerprint((replace(array.orientation, bearing=0.0), len(azimuths)))
            table = tables.table(
                "fields", key, self._values_work(points), lambda: values_on(zeniths).ravel().view(float)
            )
            whole = table.view(complex).reshape(2, count, len(zeniths), -1)
        for rings in chunks(len(zeniths), _ENTRIES_AT_ONCE / (size * len(azimuths))):
            yield rings, values_on(zeniths[rings]) if whole is None else whole[:, :, rings].reshape(2, count, -1)

    def _moments(self, rows: Integers, order: int) -> tuple[Mixtures, Floats]:
        """A mixture for each row, and the errors of their moments. Only products come more than one at a time."""
        part, array = self.task.part, self.task.array
        if isinstance(part, Products):
            zenith, down = part.zenith[rows].moments(order)
            azimuth, around = part.azimuth[rows].moments(order, None, array.orientation.bearing)
            return Mixtures(zenith, azimuth, range(len(rows))), down * abs(azimuth[:, 0]) + around * abs(zenith[:, 0])
        plain = AntennaArray(array.geometry, orientation=replace(array.orientation, downtilt=0.0, roll=0.0))
        # Zenith and azimuth oscillate at once, so a node must resolve about √2 times the order.
        nodes = SphereNodes(part.density(int(rows[0])), plain, 1.0, 1.5 * order / math.tau, _JOINT_ACCURACY)
        return Mixtures.of_rings(nodes.batches(), order), np.array([nodes.error + _JOINT_ACCURACY])

    def _on_grid(self, rows: Integers, orders: tuple[int, int], tables: TableCache) -> tuple[Complexes, Floats]:
        """The sums, and the errors that no finer grid would lessen."""
        (mixtures, moments_error), (zeniths, azimuths) = self._moments(rows, max(orders)), map(grid_angles, orders)
        # A series is a polynomial on the whole torus, but its two halves differ if its samples disagree at a pole.
        factors = grid_factors(mixtures, orders, folded=not self.task.array.orientation.upright)
        zeniths = zeniths[: len(factors[0][0])]
        total, peak = np.zeros((len(rows), *self.task.layout.shape), complex), 0.0
        for rings, values in self._bands(zeniths, azimuths, max(len(self._fields), len(rows) / 8), tables):
            weights = np.array([(down[rings] @ around).ravel() for down, around in factors])
            total += self._summed(values, unit_vectors(zeniths[rings, None], azimuths).reshape(3, -1), weights, tables)
            peak = max(peak, float(self._gains(values).max()))
        errors = 4 * peak * (moments_error + EPSILON * sum(orders))  # 4 bounds the weights' summed size
        if not self.task.array.orientation.upright:
            errors += (
                8
                * math.sqrt(peak)
                * self._fields.error_at(len(zeniths) * len(azimuths))
                * max(1, self.task.cross_polar)
            )
        return total, errors

    def _agreed(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        task, earlier = self.task, list[Complexes]()
        for orders in self._grids:
            lags, fixed = self._on_grid(rows, orders, tables)
            if len(self._grids) > 1 and len(earlier) < _AGREEING - 1:
                earlier.append(lags)
                continue
            differences = [np.abs(lags - each).reshape(len(rows), -1).max(axis=1) for each in earlier]
            errors = _AGREEING * np.max([0 * fixed, *differences], axis=0)
            powers = mean_powers(task.array, task.layout, lags[:, None])
            good = errors <= task.tolerance * (np.abs(powers) + task.background[rows]) + fixed / 100
            if good.any():
                yield task.sums(rows[good], lags[good, None], (errors + fixed)[good])
            if not len(rows := rows[~good]):
                return
            earlier = [each[~good] for each in (*earlier[1:], lags)]

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        for chunk in chunks(len(rows), self.task.layout.rows_at_once if isinstance(self.task.part, Products) else 1):
            yield from self._agreed(rows[chunk], tables)


class FieldQuadrature(_WithFields[Densities]):
    """Adaptive quadrature for ports with fields of their own."""

    name = "field_quadrature"

    def applies(self) -> bool:
        return self.task.array.fields is not None

    def _nodes(self, row: int) -> SphereNodes:
        task, own_aperture = self.task, 2 * max(self._fields.orders) / math.tau
        aperture = task.layout.aperture + own_aperture
        return SphereNodes(task.part.density(row), task.array, task.cross_polar, aperture, task.tolerance)

    def work(self) -> Work:
        nodes = self._nodes(0).expected_count()
        return (self._values_work(3 * nodes) + self._sum_work(nodes)).repeated(len(self.task.part))

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        task = self.task
        for row in rows.tolist():
            nodes, total, error = self._nodes(row), np.zeros(task.layout.shape, complex), 0.0
            for zenith, azimuth, weights in nodes.without_pattern(float(task.background[row])):
                lags, rounding = self._of_rays(zenith, azimuth, weights, tables)
                total, error = total + lags, error + rounding
            error += nodes.error * math.sqrt(len(self._fields))  # one port may be stronger than their mean
            yield task.sums(np.array([row]), total[None, None], np.array([error]))
