"""Rough forecasts of what the engine will take, so that work can be refused before it starts."""

import math

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.layout import Layout
from core.correlation.sphere import SphereQuadrature
from core.power.spectra import Rays, Spectrum

_HOPELESS_SECONDS = 600
"""A forecast stops counting here, so that the refusal itself is quick."""


def expected_seconds(array: AntennaArray, layout: Layout, spectrum: Spectrum) -> float:
    """The time for one spectrum, on one core."""
    cross_polar = array.cross_polar(spectrum.cross_polar)
    cuts = array.cuts(cross_polar)
    channels = 2 * array.slant_count - 1 if array.weights_vary(cross_polar) else 1
    order, seconds, products = layout.order, 0.0, 0
    for _, part in spectrum.parts:
        if isinstance(part, Rays):
            rays = np.broadcast(part.power, part.azimuth, part.zenith).size
            seconds += 2e-4 + channels * (rays * (layout.seconds_per_ray + 3e-8) + 2e-8 * math.prod(layout.shape))
        elif cuts is not None and part.separable:
            products += 1
            seconds += part.azimuth.expected_seconds(order, cuts[0]) + part.zenith.expected_seconds(order, cuts[1])
        else:
            nodes = SphereQuadrature(part, array, cross_polar, layout.aperture).expected_nodes()
            per_node = (5e-8 if array.orientation.upright else 1.2e-7) + 1e-9 * part.azimuth.bandwidth
            seconds += 4e-3 + nodes * per_node + channels * layout.seconds_for_rings(nodes / 2)
        if seconds > _HOPELESS_SECONDS:
            break
    return seconds + (layout.seconds_for_mixture(products) if products else 0.0)


def expected_memory(array: AntennaArray, layout: Layout) -> float:
    """Peak bytes: tables, chunks, a few copies of the lags, and the nodes of a tabulated pattern."""
    edges = len(array.pattern.meridians) + len(array.pattern.parallels)
    if not array.orientation.upright:
        edges *= 4
    return 2e8 + 40 * layout.table_size + 100 * array.slant_count**2 * math.prod(layout.shape) + 4000 * edges
