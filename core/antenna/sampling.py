"""An array's response on an equispaced grid, fit to be summed against a smooth function in place of an integral.

Where a function's slope jumps by J, a sum over samples h apart is off by up to J h² / 12. The Euler-Maclaurin formula
gives that error from the kink's place between two samples, so it can be taken out of those two.
"""

import math

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.cuts import Cut
from core.antenna.patterns import Pattern
from core.antenna.surface import Surface
from core.numerics.angles import wrap
from core.numerics.arrays import TINY, Floats, Integers

_CROSSING_ERROR = 0.15
"""What a sample may be off by, in units of the weaker kink, where two kinks meet and neither correction holds."""

_POLE_STEPS = 4
"""Within this many steps of a turned array's pole, its own angles change too fast to be sampled."""

Sampling = tuple[Floats, Floats, np.ndarray]
"""Samples, what each may still be off by, and which are next to something worse than a kink."""


def kink_correction(distance: Floats) -> Floats:
    """What to add to a sample at `distance` steps from a kink, in units of J h. Both leading errors then vanish."""
    u = np.minimum(distance, 1)
    return np.asarray((1 - u) * (1 - u * (4 - 2 * u)) / 12)


def _step(values: Floats, periodic: bool = False) -> Floats:
    """How much `values` change from one sample to the next, along the axis on which they change most."""
    step, change = np.zeros(values.shape), np.empty(values.shape)
    for lines, target in ((values, change), (values.T, change.T)):
        if len(lines) > 1:
            np.subtract(lines[2:], lines[:-2], out=target[1:-1])
            target[0], target[-1] = lines[1] - lines[-1], lines[0] - lines[-2]
            np.maximum(step, np.abs(wrap(change) if periodic else change, out=change), out=step)
    step *= 0.5
    return step


def _cap_corrections(excess: Floats, near: tuple[Integers, ...]) -> tuple[Floats, Floats]:
    """For samples `near` the cap, in units of the floor: what to add to each, and what it may still be off by.

    Along the steeper axis the level's `excess` over the floor is taken as a parabola, whose root is the kink.
    """
    (rings, meridians), (ring, meridian), here = excess.shape, near, excess[near]
    before = np.array([excess[ring - 1, meridian], excess[ring, meridian - 1]])
    after = np.array([excess[(ring + 1) % rings, meridian], excess[ring, (meridian + 1) % meridians]])
    slopes, bends = np.abs(after - before) / 2, after + before - 2 * here
    slope, bend = slopes.max(axis=0), np.where(slopes[0] > slopes[1], *bends)
    jump = np.sqrt(np.maximum(slope**2 - 2 * bend * here, slope**2 / 4))
    distance = 2 * here / (jump + slope)
    correction = jump * kink_correction(np.abs(distance)) * np.exp(np.clip((jump + bend / jump) * distance / 2, -1, 1))
    return correction, _CROSSING_ERROR * np.abs(bend) * np.minimum(1, np.abs(bend) / slope) ** 2


def nearest_knots(knots: Floats, angles: Floats, step: Floats) -> tuple[np.ndarray, Floats, np.ndarray]:
    """For each angle: its nearest knot, how many steps away that is, and whether a second knot is within a step."""
    place = np.interp(angles, knots, np.arange(len(knots)))
    nearest = np.rint(place).astype(np.intp)
    gaps = np.diff(knots, prepend=-np.inf, append=np.inf)
    crowded = np.minimum(gaps[:-1], gaps[1:])[nearest] < 2 * step
    return nearest, np.abs(angles - knots[nearest]) / np.maximum(step, TINY), crowded


def _cut_corrections(cut: Cut | None, angles: Floats) -> tuple[Floats | float, Floats | float, np.ndarray | bool]:
    """The factor that corrects the gain, the size J h of a kink close by, and where no correction holds."""
    if cut is None or (kinks := cut.kinks()) is None or not len(kinks[0]):
        return 1.0, 0.0, cut is not None and kinks is None
    step = _step(angles, periodic=True)
    nearest, distance, crowded = nearest_knots(kinks[0], angles, step)
    jump = kinks[1][nearest] * step
    close = np.minimum(distance, 1)
    factor = 1 + jump * kink_correction(close) * np.exp(np.clip(-0.5 * jump * close, -1, 1))
    return factor, np.abs(jump) * (distance < 1.5), crowded | (np.abs(jump) > 2)


def _sampled_cuts(pattern: Pattern, zenith: Floats, azimuth: Floats, upright: bool) -> Sampling:
    level = pattern.level(zenith, azimuth)
    across, across_size, across_unfit = _cut_corrections(pattern.horizontal, azimuth)
    down, down_size, down_unfit = _cut_corrections(pattern.vertical, zenith)
    gain, doubt = np.exp(level), np.zeros(level.shape)
    for correction in (across, down):
        if isinstance(correction, np.ndarray):
            gain *= correction
    if pattern.floor is not None:
        floor, excess = math.exp(pattern.floor), np.subtract(level, pattern.floor, out=level)
        step = np.maximum(_step(excess[:, :1]), _step(excess[:1])) if upright else _step(excess)
        near = np.unravel_index(np.flatnonzero(np.abs(excess) < 1.5 * step), level.shape)
        np.copyto(gain, floor, where=excess <= 0)
        step, (added, bent) = step[near], _cap_corrections(excess, near)
        gain[near] += floor * added
        other = sum(np.broadcast_to(size, level.shape)[near] for size in (across_size, down_size))
        doubt[near] = floor * np.maximum(bent, _CROSSING_ERROR * (np.minimum(step, other) + step * (step > 2)))
        gain -= floor * pattern.above_floor
    if pattern.subarray is not None:
        factor = np.exp(pattern.subarray.level(zenith))
        gain *= factor
        doubt *= factor
    return gain, doubt, np.zeros(level.shape, bool) | across_unfit | down_unfit


def _sampled_surface(surface: Surface, zenith: Floats, azimuth: Floats, upright: bool) -> Sampling:
    """Upright, the two corrections simply multiply out. Turned, that is in doubt where two kinks cross."""
    steps, azimuth = (_step(zenith), _step(azimuth, periodic=True)), surface.on_circle(azimuth)
    parallel, down, crowded_down = nearest_knots(surface.zeniths, zenith, steps[0])
    meridian, across, crowded_across = nearest_knots(surface.azimuths, azimuth, steps[1])
    in_zenith, in_azimuth, in_both = surface.slope_jumps(zenith, azimuth, parallel, meridian)
    lower, beside = steps[0] * kink_correction(down), steps[1] * kink_correction(across)
    gain = surface.gain(zenith, azimuth) + lower * (in_zenith + beside * in_both) + beside * in_azimuth
    crossing = np.abs(in_both) * steps[0] * steps[1] * ((down < 1) & (across < 1))
    return (
        gain,
        crossing * (0 if upright else _CROSSING_ERROR / 8),
        crowded_down | crowded_across | (not surface.closes),
    )


def sampled_response(
    array: AntennaArray, cross_polar: float, zenith: Floats, azimuth: Floats, zenith_step: float
) -> Sampling:
    """`array.response` with its kinks corrected, on rings `zenith` and on a whole circle of `azimuth`.

    The first and the last ring only serve to find slopes; their own values are not valid.
    """
    pattern, upright = array.pattern, array.orientation.upright
    local = array.orientation.local_angles(zenith[:, None], wrap(azimuth)[None])
    if pattern.surface is None:
        gain, doubt, unfit = _sampled_cuts(pattern, *local, upright)
    else:
        gain, doubt, unfit = _sampled_surface(pattern.surface, *local, upright)
    if not upright:
        reach = _POLE_STEPS * max(zenith_step, azimuth[1] - azimuth[0])
        unfit |= np.abs(local[0] - math.pi / 2) > math.pi / 2 - reach
    if array.weights_vary(cross_polar):
        return gain * array.block_weights(zenith[:, None], azimuth, cross_polar), doubt * max(1, cross_polar), unfit
    return gain[None], doubt, unfit
