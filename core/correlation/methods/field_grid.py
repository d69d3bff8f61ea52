"""This method sums the ports' complex fields on an equispaced grid of directions.

The product of two fields and a plane wave is a trigonometric polynomial. So a spectrum's moments, as weights on a fine
enough grid, give R exactly. A tilted or rolled field is only close to a polynomial, since its samples need not be
smooth at its own poles. Three successive grids must then agree. If no three do, quadrature is the fallback.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.correlation.lag_sets.equispaced import grid_factors
from core.correlation.lag_sets.terms import Mixtures
from core.correlation.methods.fields import FIELD_VALUES_AT_ONCE, FieldMethod
from core.correlation.methods.method import Sums, mean_powers
from core.correlation.methods.weighted_waves import ZENITHS_PER_BAND, LowRankWeights, low_rank_work
from core.lazy import lazy
from core.numerics.angles import unit_vectors
from core.numerics.arrays import EPSILON, Complexes, Floats, Integers, adjoint
from core.numerics.midpoints import grid_angles
from core.parallel import in_parallel
from core.power.columns import Densities, SeparableSpectra
from core.power.spectra import Density
from core.power.sphere_nodes import SphereNodes
from core.tables import TableCache, fingerprint
from core.work import Work

_REFINEMENTS = (1.0, 1.2, 1.45, 1.9, 2.5)
"""The factors on the order of each grid of a tilted array. They are uneven, so that no two grids share their errors."""

_GRIDS_COMPARED = 3
"""This many grids are compared, and the error is taken as this many times the last one's largest difference."""

_ROTATION_ORDERS = 8
"""The angle ψ, by which tilting rotates the polarisation, adds about this many orders."""

_JOINT_TOLERANCE = 1e-9
"""The tolerance of the quadrature that gives the moments of a density that is not separable."""

_JOINT_OVERSAMPLING = 1.5
"""Zenith and azimuth oscillate at once, so that quadrature must resolve at least √2 times the order."""

_WEIGHTS_BOUND = 4
"""A bound on the sum of the absolute weights on a grid, for a spectrum with the power 1."""

_MIN_ROWS_TOGETHER = 12
"""Fewer rows than this never repay the waves or the products F Fᴴ in every direction."""

_NEGLIGIBLE_WEIGHT = 1e-13
"""A row's weights in one band may change by this much in all, when they are given a low rank."""

_RINGING_ZENITHS = 20
"""The weights are not tapered, so they ring around a peak. That adds about this much to their rank."""

_FIELD_VALUES_PER_BAND = 1_000_000
"""The number of field values in a band whose rows are summed together, which bounds the memory."""

_MAX_CACHED_DOUBLES = 8_000_000
"""The size of the largest table of field values that is cached."""


def _largest_differences(lags: Complexes, earlier: list[Complexes]) -> Floats:
    """Return each row's largest difference from the sums on `earlier` grids, or 0 if there are none."""
    differences = [np.abs(lags - other).reshape(len(lags), -1).max(axis=1) for other in earlier]
    return np.asarray(np.max([np.zeros(len(lags)), *differences], axis=0))


class FieldGrid(FieldMethod[Densities]):
    """The method that sums a density on one grid for an upright array, and on several for a tilted one."""

    name = "field_grid"
    may_fall_back = True

    def applies(self) -> bool:
        return self.task.array.fields is not None

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        rows_at_once = self.task.lag_set.rows_at_once if isinstance(self.task.component, SeparableSpectra) else 1
        ranges = chunks(len(rows), rows_at_once)
        for of_chunk in in_parallel(lambda chunk: list(self._refine_until_grids_agree(rows[chunk], tables)), ranges):
            yield from of_chunk

    @lazy
    def _grid_orders(self) -> list[tuple[int, int]]:
        """The highest orders in zenith and in azimuth of each grid. Tilting mixes the angles, so they are equal."""
        wave_order = self.task.lag_set.order if self.task.lag_set.aperture else 0
        zenith_order, azimuth_order = self._fields.orders
        if self.task.array.orientation.upright:
            return [(2 * zenith_order + wave_order, 2 * azimuth_order + wave_order)]
        lowest = 2 * max(zenith_order, azimuth_order) + wave_order + _ROTATION_ORDERS
        orders = [math.ceil(factor * lowest) + 3 * index for index, factor in enumerate(_REFINEMENTS)]
        return [(order, order) for order in orders]

    def _refine_until_grids_agree(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        """Yield each row from the first grid that agrees with those just before it. A lone grid is exact."""
        task = self.task
        earlier: list[Complexes] = []
        for orders in self._grid_orders:
            lags, irreducible = self._sum_on_grid(rows, orders, tables)
            if len(self._grid_orders) > 1 and len(earlier) < _GRIDS_COMPARED - 1:
                earlier.append(lags)
                continue
            errors = _GRIDS_COMPARED * _largest_differences(lags, earlier)
            powers = mean_powers(task.array, task.lag_set, lags[:, None])
            accepted = errors <= task.tolerance * (np.abs(powers) + task.background[rows]) + irreducible / 100
            if accepted.any():
                yield task.sums(rows[accepted], lags[accepted, None], (errors + irreducible)[accepted])
            rows = rows[~accepted]
            if not len(rows):
                return
            earlier = [sums[~accepted] for sums in (*earlier[1:], lags)]

    def _sum_on_grid(self, rows: Integers, orders: tuple[int, int], tables: TableCache) -> tuple[Complexes, Floats]:
        """Return the sums of some rows on one grid, and the errors that no finer grid would reduce."""
        mixtures, moments_error = self._moments(rows, max(orders))
        in_zenith, in_azimuth = self._weights(mixtures, orders)
        zeniths = grid_angles(orders[0])[: in_zenith.shape[2]]
        azimuths = grid_angles(orders[1])
        if self._is_quicker_together(len(rows), orders):
            sum_band = self._sum_together
            width = max(1, min(ZENITHS_PER_BAND, _FIELD_VALUES_PER_BAND // (len(self._fields) * len(azimuths))))
            moments_error = moments_error + _NEGLIGIBLE_WEIGHT * in_zenith.shape[1] * math.ceil(len(zeniths) / width)
        else:
            sum_band = partial(self._sum_row_by_row, tables=tables)
            width = FIELD_VALUES_AT_ONCE // (max(len(self._fields), len(rows) // 8) * len(azimuths))
        total = np.zeros((len(rows), *self.task.lag_set.shape), complex)
        peak_gain = 0.0
        for band, values in self._field_bands(zeniths, azimuths, width, tables):
            total += sum_band(values, unit_vectors(zeniths[band, None], azimuths), in_zenith[..., band], in_azimuth)
            peak_gain = max(peak_gain, float(self._peak_gains(values).max()))
        weights_error = _WEIGHTS_BOUND * peak_gain * (moments_error + EPSILON * sum(orders))
        return total, weights_error + self._evaluation_error(peak_gain, len(zeniths) * len(azimuths))

    def _weights(self, mixtures: Mixtures, orders: tuple[int, int]) -> tuple[Floats, Floats]:
        """Return each row's weights in zenith and in azimuth, of shape (rows, terms, samples).

        An upright field is a polynomial only on the whole torus, whose halves differ if its samples disagree at a pole.
        So only a tilted array's grid is folded onto the zeniths below π.
        """
        in_zenith, in_azimuth = grid_factors(mixtures, orders, folded=not self.task.array.orientation.upright)
        rows = len(mixtures)
        return in_zenith.reshape(rows, -1, in_zenith.shape[2]), in_azimuth.reshape(rows, -1, in_azimuth.shape[2])

    def _sum_row_by_row(
        self, values: Complexes, directions: Floats, in_zenith: Floats, in_azimuth: Floats, tables: TableCache
    ) -> Complexes:
        """Return what `_sum_together` does, from each row's own weight in every direction."""
        weights = (in_zenith.mT @ in_azimuth).reshape(len(in_zenith), -1)
        return self._sum_directions(values, directions.reshape(3, -1), weights, tables)

    def _sum_together(self, values: Complexes, directions: Floats, in_zenith: Floats, in_azimuth: Floats) -> Complexes:
        """Return the sums of many rows over one band of zeniths, through the low rank of their weights in zenith.

        `directions` has the shape (3, zeniths, azimuths). `values` are the fields there, and the weights are the band's
        part of `_weights`.
        """
        lag_set = self.task.lag_set
        values = values.reshape(2, -1, *directions.shape[1:])

        def terms(azimuths: slice) -> tuple[Floats, Complexes]:
            towards = directions[..., azimuths]
            if len(self._fields) == 1:
                return self._peak_gains(values[..., azimuths])[None], lag_set.waves(towards.mT)
            fields = np.ascontiguousarray(self._fields_of_ports(values[..., azimuths], towards).T)
            return np.ones((1, *towards.shape[1:])), (fields @ adjoint(fields)).reshape(*fields.shape[:2], -1)

        total = np.zeros((len(in_zenith), 1, lag_set.size), complex)
        for term in range(in_zenith.shape[1]):  # a folded half holds no peak, so its rank is far lower
            weights = LowRankWeights.of(in_zenith[:, term], np.full(len(in_zenith), _NEGLIGIBLE_WEIGHT))
            total += weights.sum(in_azimuth[:, term], terms, (1, lag_set.size))
        return total.reshape(-1, *lag_set.shape)

    def _evaluation_error(self, peak_gain: float, directions: int) -> float:
        """Return the error that a sum inherits from evaluating tilted fields. It is 0 for an upright array."""
        if self.task.array.orientation.upright:
            return 0.0
        field_error = self._fields.error_at(directions)
        return 2 * _WEIGHTS_BOUND * math.sqrt(peak_gain) * field_error * max(1, self.task.cross_polar)

    def _moments(self, rows: Integers, order: int) -> tuple[Mixtures, Floats]:
        """Return the moments of the spectrum alone, with one mixture for each row, and their error bounds."""
        component = self.task.component
        if not isinstance(component, SeparableSpectra):
            return self._joint_moments(component.density(int(rows[0])), order)
        zenith, zenith_error = component.zenith[rows].moments(order)
        azimuth, azimuth_error = component.azimuth[rows].moments(order, None, self.task.array.orientation.bearing)
        errors = zenith_error * abs(azimuth[:, 0]) + azimuth_error * abs(zenith[:, 0])
        return Mixtures(zenith, azimuth, range(len(rows))), errors

    def _joint_moments(self, density: Density, order: int) -> tuple[Mixtures, Floats]:
        """Return the moments of one density that is not separable, by quadrature under an isotropic pattern."""
        array = self.task.array
        isotropic = AntennaArray(array.geometry, orientation=replace(array.orientation, downtilt=0.0, roll=0.0))
        nodes = SphereNodes(density, isotropic, 1.0, _JOINT_OVERSAMPLING * order / math.tau, _JOINT_TOLERANCE)
        mixtures, error = nodes.integrate(lambda batches: Mixtures.of_nodes(batches, order))
        return mixtures, np.array([error + _JOINT_TOLERANCE])

    def _field_bands(
        self, zeniths: Floats, azimuths: Floats, width: float, tables: TableCache
    ) -> Iterator[tuple[slice, Complexes]]:
        """Yield ranges of `width` zeniths, and the fields there, of shape (2, fields, zeniths · azimuths)."""
        directions = len(zeniths) * len(azimuths)
        cached = self._cached_fields(zeniths, azimuths, tables)
        for band in chunks(len(zeniths), width):
            if cached is None:
                yield band, self._evaluate_fields(zeniths[band], azimuths, directions)
            else:
                yield band, cached[:, :, band].reshape(2, len(self._fields), -1)

    def _evaluate_fields(self, zeniths: Floats, azimuths: Floats, total_directions: int) -> Complexes:
        """Return the fields at every pair of a zenith and an azimuth, out of a grid of `total_directions`."""
        array = self.task.array
        if array.orientation.upright:
            return self._fields.on_grid(zeniths, azimuths)
        return array.fields_towards(zeniths.repeat(len(azimuths)), np.tile(azimuths, len(zeniths)), total_directions)

    def _cached_fields(self, zeniths: Floats, azimuths: Floats, tables: TableCache) -> Complexes | None:
        """Return the fields on the whole grid from the cache, of shape (2, fields, zeniths, azimuths).

        The result is None for an upright array, whose fields are quick to evaluate, and for a grid that is too large.
        """
        orientation = self.task.array.orientation
        directions = len(zeniths) * len(azimuths)
        if orientation.upright or 4 * len(self._fields) * directions > _MAX_CACHED_DOUBLES:
            return None

        def build() -> Floats:
            return self._evaluate_fields(zeniths, azimuths, directions).ravel().view(float)

        key = self._fields.key + fingerprint((replace(orientation, bearing=0.0), len(azimuths)))
        table = tables.table("fields", key, self._evaluation_work(directions), build)
        return table.view(complex).reshape(2, len(self._fields), len(zeniths), -1)

    # Counts of work

    def work(self) -> Work:
        rows = len(self.task.component)
        fields = len(self._fields)
        directions: float = sum(
            len(grid_angles(zenith_order)) * len(grid_angles(azimuth_order))
            for zenith_order, azimuth_order in self._grid_orders[:_GRIDS_COMPARED]
        )
        if self.task.array.orientation.upright:
            flops = 40 * directions * fields * self._fields.orders[1]
            evaluation = Work(steps=40, entries=40 * fields * directions, flops=flops)
        else:
            directions /= 2  # the grid is folded
            evaluation = self._evaluation_work(directions)
        if not isinstance(self.task.component, SeparableSpectra):  # each row is then summed on its own
            moments = Work(steps=2000, functions=200 * directions)
            return (moments + evaluation + self._summing_work(directions)).repeated(rows)
        chunk_count = math.ceil(rows / self.task.lag_set.rows_at_once)
        per_chunk = evaluation + Work(entries=100 * rows / chunk_count * sum(self._grid_orders[0]))
        for orders in self._grid_orders[:_GRIDS_COMPARED]:
            per_chunk += min(self._grid_works(math.ceil(rows / chunk_count), orders), key=lambda work: work.operations)
        return per_chunk.repeated(chunk_count)._replace(peak_memory=2e7 + evaluation.peak_memory)

    def _is_quicker_together(self, rows: int, orders: tuple[int, int]) -> bool:
        row_by_row, *together = self._grid_works(rows, orders)
        return any(work.operations < row_by_row.operations for work in together)

    def _grid_works(self, rows: int, orders: tuple[int, int]) -> list[Work]:
        """Return the work of summing some rows on a grid one by one and then, if that is possible, together."""
        task = self.task
        terms = 1 if task.array.orientation.upright else 2  # folding halves the zeniths, and gives a row two terms
        zeniths = len(grid_angles(orders[0])) // terms
        azimuths = len(grid_angles(orders[1]))
        works = [self._summing_work(zeniths * azimuths, rows)]
        if isinstance(task.component, SeparableSpectra) and task.lag_set.has_plane_waves and rows >= _MIN_ROWS_TOGETHER:
            peak_zeniths = float(np.ptp(task.component.zenith.means)) / math.tau * terms * zeniths + _RINGING_ZENITHS
            band = min(zeniths, ZENITHS_PER_BAND)
            works.append(low_rank_work(rows, (terms * zeniths, azimuths), peak_zeniths, band, 1, task.lag_set.size))
        return works
