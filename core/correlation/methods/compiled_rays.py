"""This method sums the rays of a large request with a compiled kernel, on a uniform line or panel.

The kernel evaluates the parabolic patterns of the standards itself. Any other pattern reaches it as part of the rays'
powers. `RaySum` gives the same sums to rounding, and takes the few rays that lie on a pole.
"""

import math
from dataclasses import replace

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.cuts import ArrayFactor, Parabola
from core.antenna.patterns import Pattern
from core.correlation.methods.method import Sums, Task
from core.correlation.methods.rays import RaySum
from core.kernels.rays import ParabolicPattern, ray_sums, unit_vectors
from core.numerics.arrays import Complexes, Floats, Integers
from core.power.columns import Component, RaySets
from core.tables import TableCache
from core.work import Work

MIN_COMPILED_RAYS = 3_000_000
"""NumPy sums fewer rays than this in less time than a new process needs to load the kernel. The kernel's forecast for
this many is also too long for the lane of small requests, so that lane never waits for the compiler."""

_MAX_ELEMENTS = 256
"""The kernel's waves for more elements along one side outgrow the processor's cache."""

_RAYS_AT_ONCE = 80_000
"""The kernel needs about two milliseconds for this many rays, which hides Python's overhead."""

_MAX_WAVES = 600_000
"""The rays of a chunk times the side of the lattice stay below this. That bounds the memory of its sums."""

_NEAR_POLE = 1 - 1e-9
"""A ray is left to `RaySum` if the cosine of its angle from a pole is larger than this."""

_ISOTROPIC = ParabolicPattern()

_NO_POLARISATION = np.zeros((0, 3))


def suits_kernel(task: Task[Component]) -> bool:
    """Return whether the task has rays on a lattice that the kernel can sum, and enough of them to repay loading it."""
    lattice = task.lag_set.lattice
    if not isinstance(task.component, RaySets) or task.request_rays < MIN_COMPILED_RAYS:
        return False
    if task.component.rays == task.lag_set.size == 1:  # the kernel's loops run over a row's rays, and its lags
        return False
    return lattice is not None and max(lattice.rows, lattice.columns) <= _MAX_ELEMENTS


def _parabolic(pattern: Pattern) -> ParabolicPattern | None:
    """Return the numbers of a pattern that the kernel can evaluate, or None for any other."""
    horizontal, vertical, subarray = pattern.horizontal, pattern.vertical, pattern.subarray
    if not (isinstance(horizontal, Parabola | None) and isinstance(vertical, Parabola | None)):
        return None
    if not isinstance(subarray, ArrayFactor | None) or pattern.above_floor or (horizontal and horizontal.centre):
        return None
    numbers = ParabolicPattern(floor=-math.inf if pattern.floor is None else pattern.floor)
    if horizontal:
        numbers = numbers._replace(horizontal_curvature=horizontal.curvature)
    if vertical:
        numbers = numbers._replace(vertical_curvature=vertical.curvature, peak_zenith=vertical.centre)
    if subarray:
        cosine = math.cos(subarray.steering)
        numbers = numbers._replace(elements=subarray.elements, spacing=subarray.spacing, steering_cosine=cosine)
    return numbers


def _polarisation_terms(array: AntennaArray, cross_polar: float) -> Floats:
    """Return the array's `block_weights` as multiples of cos² ψ, cos ψ sin ψ and sin² ψ. Shape (blocks, 3).

    For the slants a and b, the weight is cos(a + ψ) cos(b + ψ) + cross_polar · sin(a + ψ) sin(b + ψ).
    """
    if array.polarization is None or not array.weights_vary(cross_polar):
        return _NO_POLARISATION
    slants = array.polarization.slants
    a, b = np.array([(a, b) for index, a in enumerate(slants) for b in slants[index:]]).T
    cosines = np.cos(a) * np.cos(b)
    sines = np.sin(a) * np.sin(b)
    mixed = (cross_polar - 1) * np.sin(a + b)
    return np.column_stack([cosines + cross_polar * sines, mixed, sines + cross_polar * cosines])


def with_unit_vectors(rays: RaySets) -> RaySets:
    """Return the `rays` with their unit vectors, which all the arrays that see them can then share."""
    return replace(rays, vectors=vectors_of(rays, np.arange(len(rays))))


def vectors_of(rays: RaySets, rows: Integers) -> Floats:
    """Return the unit vectors of some `rows` in the global frame, of shape (rows, 3, rays)."""
    if rays.vectors is None:
        return unit_vectors(*rays.flat(rows, rays.zenith, rays.azimuth))
    is_range = rows[-1] - rows[0] + 1 == len(rows)
    return rays.vectors[rows[0] : rows[-1] + 1] if is_range else rays.vectors[rows]  # a range is not copied


def lattice_sums(
    task: Task[Component],
    vectors: Floats,
    powers: Floats,
    pattern: ParabolicPattern = _ISOTROPIC,
    terms: Floats = _NO_POLARISATION,
) -> Complexes:
    """Return the kernel's `ray_sums` at the lags of a task, of shape (rows, channels, *lag_set.shape)."""
    orientation = task.array.orientation
    assert task.lag_set.lattice is not None
    up, across, rows, columns = task.lag_set.lattice
    steps = np.array([up, across]) @ replace(orientation, downtilt=0.0, roll=0.0).rotation.T
    lags = ray_sums(vectors, powers, orientation.rotation.T, np.array(pattern), terms, steps, rows, columns)
    return lags[:, :, 0, columns - 1 :] if len(task.lag_set.shape) == 1 else lags  # a line has no negative lags


def lattice_work(task: Task[Component]) -> Work:
    """Return the work of one ray in `lattice_sums`."""
    assert task.lag_set.lattice is not None
    _, _, rows, columns = task.lag_set.lattice
    return Work(entries=18 + 0.6 * columns + task.channels * rows * (1 + 0.2 * columns))


class CompiledRaySum(RaySum):
    """The method that sums rays with the kernel."""

    def applies(self) -> bool:
        return suits_kernel(self.task)

    @property
    def _rays_at_once(self) -> float:
        return min(_RAYS_AT_ONCE, _MAX_WAVES / math.sqrt(self.task.lag_set.size))

    def _reaches_pole(self, vectors: Floats) -> bool:
        orientation = self.task.array.orientation
        cosines = [vectors[:, 2]] if orientation.upright else [vectors[:, 2], orientation.rotation[:, 2] @ vectors]
        return any(max(each.max(), -each.min()) > _NEAR_POLE for each in cosines)

    def _sum_chunk(self, rows: Integers, tables: TableCache) -> Sums:
        task = self.task
        array = task.array
        rays = task.component
        assert isinstance(rays, RaySets)
        vectors = vectors_of(rays, rows)
        if self._reaches_pole(vectors):
            return super()._sum_chunk(rows, tables)
        (powers,) = rays.flat(rows, rays.power)
        if (pattern := _parabolic(array.pattern)) is None:
            zenith, azimuth = rays.flat(rows, rays.zenith, rays.azimuth)
            powers = powers * array.relative_gain(zenith, azimuth - array.orientation.bearing)
        lags = lattice_sums(task, vectors, powers, pattern or _ISOTROPIC, _polarisation_terms(array, task.cross_polar))
        return task.sums(rows, lags, np.zeros(len(rows)))

    # Counts of work

    def work(self) -> Work:
        task = self.task
        assert isinstance(task.component, RaySets)
        rays = len(task.component) * task.component.rays
        per_ray = lattice_work(task) + Work(functions=0 if _parabolic(task.array.pattern) else 3 * task.channels)
        per_row = Work(entries=20 * task.channels * task.lag_set.size)
        return (
            per_ray.repeated(rays) + per_row.repeated(len(task.component)) + Work(steps=20 + 20 * rays / _RAYS_AT_ONCE)
        )
