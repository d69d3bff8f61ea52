"""A search steers a sector's sub-arrays to many downtilts. The gain of their elements is the same at all of them."""

from collections.abc import Sequence
from dataclasses import replace

from core.antenna.array import AntennaArray
from core.antenna.patterns import Pattern
from core.power.columns import RaySets

FEWEST_STEERINGS = 5
"""Fewer steerings gain nothing by sharing.

NumPy needs as long for the gain of a tilted array's elements as the kernel needs for about this many downtilts.
"""


def _element_of(array: AntennaArray) -> AntennaArray:
    return replace(array, pattern=replace(array.pattern, subarray=None))


def differ_only_in_steering(arrays: Sequence[AntennaArray]) -> bool:
    """Return whether one sector's `arrays` have the same elements, behind sub-arrays that are steered."""
    has_subarrays = all(array.pattern.subarray is not None for array in arrays)
    elements = {(_element_of(array).pattern, array.orientation) for array in arrays}
    return has_subarrays and len(elements) == 1


def through_elements(rays: RaySets, array: AntennaArray) -> RaySets:
    """Return the `rays` with each power multiplied by the relative gain of an element of the `array`."""
    orientation = array.orientation
    angles = rays.zenith, rays.azimuth - orientation.bearing
    on_pole = orientation.upright and orientation.reaches_pole(*angles)
    local_angles = orientation.ray_angles(*angles) if on_pole else orientation.local_angles(*angles)
    return replace(rays, power=rays.power * _element_of(array).pattern.relative_gain(*local_angles))


def with_isotropic_elements(array: AntennaArray) -> AntennaArray:
    """Return the `array` with only the factors of its pattern that `through_elements` leaves out."""
    return replace(array, pattern=Pattern(subarray=array.pattern.subarray, gain=array.pattern.gain))
