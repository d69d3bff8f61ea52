"""This module samples an array's response on an equispaced grid, so that a sum can replace an integral."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.cuts import Cut
from core.antenna.patterns import Pattern
from core.antenna.surface import Surface
from core.chunks import chunks
from core.numerics.angles import wrap
from core.numerics.arrays import TINY, Bools, Floats, Integers

_CROSSING_ERROR = 0.15
"""The error of a sample, in units of the weaker kink, where two kinks meet and neither correction holds."""

_MOST_SUBSTEPS, _SAMPLES_PER_SUBSTEP = 24, 128
"""Where the cap meets the kinks of a measured vertical cut, a zenith step is divided into at most this many. A coarse
grid serves only high tolerances, so it gets just one substep for each 128 of its samples per turn."""

_FILTERED_AT_ONCE = 500
"""The substeps of this many samples stay in the processor's cache."""

_LEAST_AZIMUTH_ERROR = 0.01
"""Near the cap, a kink in azimuth leaves at least this fraction of its size as error."""

_POLE_STEPS = 4
"""A tilted array's own angles change too fast to be sampled within this many steps of its pole."""


class Samples(NamedTuple):
    """The samples of a gain or a response. The last two axes of each array are zenith and azimuth."""

    values: Floats
    errors: Floats
    """The error that each sample may still have after its correction."""
    uncorrected: Bools
    """Whether each sample is next to something worse than a single kink, where no correction holds."""
    too_steep: Bools
    """Whether each sample lies where a null crosses the cap so steeply that only finer zeniths reduce its error."""


class _Filter(NamedTuple):
    gain_at: Callable[[Integers, Integers], Floats]
    """This gives `_filtered_gain` at some samples, from their indices in zenith and in azimuth."""
    substeps: int


def kink_correction(distance: Floats) -> Floats:
    """Return what to add to a sample at `distance` steps from a kink, in units of J h.

    It cancels both leading errors.
    """
    u = np.minimum(distance, 1)
    return np.asarray((1 - u) * (1 - u * (4 - 2 * u)) / 12)


def _change_per_sample(values: Floats, periodic: bool = False) -> Floats:
    """Return how much `values` change from one sample to the next, along the axis on which they change most."""
    step = np.zeros(values.shape)
    change = np.empty(values.shape)
    for lines, target in ((values, change), (values.T, change.T)):
        if len(lines) > 1:
            np.subtract(lines[2:], lines[:-2], out=target[1:-1])
            target[0] = lines[1] - lines[-1]
            target[-1] = lines[0] - lines[-2]
            np.maximum(step, np.abs(wrap(change) if periodic else change, out=change), out=step)
    step *= 0.5
    return step


def _cap_corrections(excess: Floats, near: tuple[Integers, ...]) -> tuple[Floats, Floats]:
    """Return the correction and the remaining error of the samples `near` the cap, in units of the floor.

    The level's `excess` over the floor is taken as a parabola along the steeper axis, and the root of that is the kink.
    """
    rows, columns = excess.shape
    row, column = near
    here = excess[near]
    before = np.array([excess[row - 1, column], excess[row, column - 1]])
    after = np.array([excess[(row + 1) % rows, column], excess[row, (column + 1) % columns]])
    slopes = np.abs(after - before) / 2
    curvatures = after + before - 2 * here
    slope = slopes.max(axis=0)
    curvature = np.where(slopes[0] > slopes[1], *curvatures)
    jump = np.sqrt(np.maximum(slope**2 - 2 * curvature * here, slope**2 / 4))
    distance = 2 * here / (jump + slope)
    correction = (
        jump * kink_correction(np.abs(distance)) * np.exp(np.clip((jump + curvature / jump) * distance / 2, -1, 1))
    )
    return correction, _CROSSING_ERROR * np.abs(curvature) * np.minimum(1, np.abs(curvature) / slope) ** 2


def nearest_knots(knots: Floats, angles: Floats, step: Floats) -> tuple[Integers, Floats, Bools]:
    """Return each angle's nearest knot, its distance in steps, and whether that knot has another within two steps."""
    position = np.interp(angles, knots, np.arange(len(knots)))
    nearest = np.rint(position).astype(np.intp)
    gaps = np.diff(knots, prepend=-np.inf, append=np.inf)
    crowded = np.minimum(gaps[:-1], gaps[1:])[nearest] < 2 * step
    return nearest, np.abs(angles - knots[nearest]) / np.maximum(step, TINY), crowded


def _cut_corrections(cut: Cut | None, angles: Floats) -> tuple[Floats | float, Floats | float, np.ndarray | bool]:
    """Return the factor that corrects the gain, the size J h of any kink close by, and where no correction holds."""
    if cut is None or (kinks := cut.kinks()) is None or not len(kinks[0]):
        return 1.0, 0.0, cut is not None and kinks is None
    step = _change_per_sample(angles, periodic=True)
    nearest, distance, crowded = nearest_knots(kinks[0], angles, step)
    jump = kinks[1][nearest] * step
    close = np.minimum(distance, 1)
    factor = 1 + jump * kink_correction(close) * np.exp(np.clip(-0.5 * jump * close, -1, 1))
    return factor, np.abs(jump) * (distance < 1.5), crowded | (np.abs(jump) > 2)


def _is_steepest_in_zenith(values: Floats, samples: tuple[Integers, ...]) -> Bools:
    """Return whether `values` change more from one zenith to the next than from one azimuth to the next."""
    rows, columns = values.shape
    row, column = samples
    in_zenith = values[(row + 1) % rows, column] - values[row - 1, column]
    return np.asarray(np.abs(in_zenith) > np.abs(values[row, (column + 1) % columns] - values[row, column - 1]))


def _substeps(step: float) -> int:
    """Return the number of parts into which `_filtered_gain` divides a zenith `step`."""
    return min(_MOST_SUBSTEPS, math.ceil(round(math.tau / step) / _SAMPLES_PER_SUBSTEP))


def _filtered_gain(array: AntennaArray, zenith: Floats, azimuth: Floats, step: float) -> Floats:
    """Return the corrected gain in some directions of the level frame, however many kinks lie within a zenith `step`.

    `kink_correction` is what a filter does to one kink: a triangular mean over a step to each side, less a twelfth of
    the second difference. Here that filter is applied to the gain itself, on a finer grid.
    """
    substeps = _substeps(step)
    offsets = np.linspace(-1, 1, 2 * substeps + 1)
    weights = (1 - np.abs(offsets)) / substeps
    weights[[0, substeps, -1]] -= np.array([1, -2, 1]) * (weights @ offsets**2 / 2)
    gains = np.empty(len(zenith))
    for some in chunks(len(zenith), _FILTERED_AT_ONCE):
        gains[some] = array.relative_gain(zenith[some, None] + step * offsets, azimuth[some, None]) @ weights
    return gains


class _NearCap(NamedTuple):
    """The samples within a step and a half of the cap. Each array has the shape (samples,)."""

    indices: tuple[Integers, ...]
    step: Floats
    """The change of the level from one sample to the next, which is the size J h of the cap's own kink."""
    azimuth_kink: Floats
    """The size J h of any kink of the horizontal cut close by."""
    zenith_kink: Floats


def _apply_cap(samples: Samples, excess: Floats, floor: float, near: _NearCap) -> None:
    """Raise the `samples` to the linear `floor` where the level's `excess` is negative, and correct that kink."""
    np.copyto(samples.values, floor, where=excess <= 0)
    added, cap_error = _cap_corrections(excess, near.indices)
    samples.values[near.indices] += floor * added
    crossing = np.minimum(near.step, near.azimuth_kink + near.zenith_kink) + near.step * (near.step > 2)
    samples.errors[near.indices] = floor * np.maximum(cap_error, _CROSSING_ERROR * crossing)


def resolves_crossings(pattern: Pattern, upright: bool) -> bool:
    """Return whether the samples near the cap are filtered in zenith, as they are for a tilted, measured pattern."""
    is_measured = pattern.vertical is not None and pattern.vertical.knots_per_turn > 0
    return is_measured and not upright and pattern.floor is not None and pattern.subarray is None


def _resolve_crossings(
    samples: Samples, excess: Floats, floor: float, near: _NearCap, zenith: Floats, factor: Floats, filtered: _Filter
) -> None:
    """Replace the samples at which the cap runs along the knots of a measured vertical cut, as it does behind a panel.

    Only the correction `factor` of the horizontal cut is still applied on its own, so it counts as an error.
    """
    in_zenith = _is_steepest_in_zenith(excess, near.indices) & _is_steepest_in_zenith(zenith, near.indices)
    samples.too_steep[near.indices] = too_steep = in_zenith & (near.step >= 1)
    chosen = in_zenith & ~too_steep & (near.azimuth_kink < near.step / 4)
    some = near.indices[0][chosen], near.indices[1][chosen]
    step, azimuth_kink, zenith_kink = (each[chosen] for each in near[1:])
    azimuth_change = floor * (factor[some] - 1) * np.exp(excess[some])
    samples.values[some] = filtered.gain_at(*some) + azimuth_change * (excess[some] > 0)
    of_filter = (step + zenith_kink) / (12 * filtered.substeps**2) + step**4 / 100
    samples.errors[some] = floor * (of_filter + _LEAST_AZIMUTH_ERROR * azimuth_kink) + np.abs(azimuth_change)


def _sampled_cuts(pattern: Pattern, zenith: Floats, azimuth: Floats, upright: bool, filtered: _Filter) -> Samples:
    """Return the corrected gain of a pattern of cuts, at angles in the array's own frame."""
    level = pattern.level(zenith, azimuth)
    azimuth_factor, azimuth_kink, azimuth_uncorrected = _cut_corrections(pattern.horizontal, azimuth)
    zenith_factor, zenith_kink, zenith_uncorrected = _cut_corrections(pattern.vertical, zenith)
    uncorrected = np.zeros(level.shape, bool) | azimuth_uncorrected | zenith_uncorrected
    gain = np.exp(level)
    errors = np.zeros(level.shape)
    samples = Samples(gain, errors, uncorrected, np.zeros(level.shape, bool))  # the steps below change it in place
    for correction in (azimuth_factor, zenith_factor):
        if isinstance(correction, np.ndarray):
            gain *= correction
    if pattern.floor is not None:
        floor = math.exp(pattern.floor)
        excess = np.subtract(level, pattern.floor, out=level)
        step = (
            np.maximum(_change_per_sample(excess[:, :1]), _change_per_sample(excess[:1]))
            if upright
            else _change_per_sample(excess)
        )
        indices = np.unravel_index(np.flatnonzero(np.abs(excess) < 1.5 * step), level.shape)
        sizes = (np.broadcast_to(each, level.shape)[indices] for each in (step, azimuth_kink, zenith_kink))
        near = _NearCap(indices, *sizes)
        _apply_cap(samples, excess, floor, near)
        gain -= floor * pattern.above_floor
        if resolves_crossings(pattern, upright):
            factor = np.broadcast_to(azimuth_factor, level.shape)
            _resolve_crossings(samples, excess, floor, near, zenith, factor, filtered)
    if pattern.subarray is not None:
        factor = np.exp(pattern.subarray.level(zenith))
        gain *= factor
        errors *= factor
    return samples


def _sampled_surface(surface: Surface, zenith: Floats, azimuth: Floats, upright: bool) -> Samples:
    """Return the corrected gain of a table over the sphere, at angles in the array's own frame.

    The corrections in the two angles multiply out exactly for an upright array. A tilted one keeps an error where two
    kinks cross.
    """
    zenith_step = _change_per_sample(zenith)
    azimuth_step = _change_per_sample(azimuth, periodic=True)
    azimuth = surface.on_circle(azimuth)
    zenith_knot, zenith_distance, zenith_crowded = nearest_knots(surface.zeniths, zenith, zenith_step)
    azimuth_knot, azimuth_distance, azimuth_crowded = nearest_knots(surface.azimuths, azimuth, azimuth_step)
    in_zenith, in_azimuth, in_both = surface.slope_jumps(zenith, azimuth, zenith_knot, azimuth_knot)
    zenith_correction = zenith_step * kink_correction(zenith_distance)
    azimuth_correction = azimuth_step * kink_correction(azimuth_distance)
    gain = (
        surface.gain(zenith, azimuth)
        + zenith_correction * (in_zenith + azimuth_correction * in_both)
        + azimuth_correction * in_azimuth
    )
    crossing = np.abs(in_both) * zenith_step * azimuth_step * ((zenith_distance < 1) & (azimuth_distance < 1))
    errors = crossing * (0 if upright else _CROSSING_ERROR / 8)
    return Samples(gain, errors, zenith_crowded | azimuth_crowded | (not surface.closes), np.zeros(gain.shape, bool))


def _sampled_field(array: AntennaArray, cross_polar: float, zenith: Floats, azimuth: Floats) -> Samples:
    """Return the power of a field that all ports share, at every pair of these angles. It has no kinks to correct."""
    assert array.fields is not None
    gain = array.response(zenith[:, None], azimuth, cross_polar)[0]
    errors = 2 * np.sqrt(gain) * array.fields.error_at(gain.size) * max(1, cross_polar)
    return Samples(gain, errors, *np.zeros((2, *gain.shape), bool))


def sampled_response(
    array: AntennaArray, cross_polar: float, zenith: Floats, azimuth: Floats, zenith_step: float
) -> Samples:
    """Return `array.response` with its kinks corrected. The values have the shape (channels, zeniths, azimuths).

    Args:
        array: The array.
        cross_polar: The incoming power along φ̂ divided by that along θ̂.
        zenith: The zenith samples in the level frame. The first and the last only serve to find slopes, so their own
            values are not valid.
        azimuth: The azimuth samples, in equal steps around the whole circle.
        zenith_step: The distance between the zenith samples, in radians.
    """
    pattern = array.pattern
    upright = array.orientation.upright
    local = array.orientation.local_angles(zenith[:, None], wrap(azimuth)[None])
    if array.fields is not None:
        gain, errors, uncorrected, too_steep = _sampled_field(array, cross_polar, zenith, azimuth)
    elif pattern.surface is None:
        filtered = _Filter(
            lambda row, column: _filtered_gain(array, zenith[row], azimuth[column], zenith_step), _substeps(zenith_step)
        )
        gain, errors, uncorrected, too_steep = _sampled_cuts(pattern, *local, upright, filtered)
    else:
        gain, errors, uncorrected, too_steep = _sampled_surface(pattern.surface, *local, upright)
    if not upright:
        pole_radius = _POLE_STEPS * max(zenith_step, azimuth[1] - azimuth[0])
        uncorrected |= np.abs(local[0] - math.pi / 2) > math.pi / 2 - pole_radius
    if array.fields is None and array.weights_vary(cross_polar):
        response = gain * array.block_weights(zenith[:, None], azimuth, cross_polar)
        return Samples(response, errors * max(1, cross_polar), uncorrected, too_steep)
    return Samples(gain[None], errors, uncorrected, too_steep)
