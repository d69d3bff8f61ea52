"""Rough forecasts of what the engine will take, so that work can be refused before it starts."""

import math
from collections.abc import Sequence

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.layout import Layout
from core.correlation.sphere import SphereQuadrature
from core.power.spectra import Density, Rays, Spectrum

_MOST_QUADRATURES = 48
"""Of more quadratures than this, an even sample is forecast: the forecast itself must be quick."""


def _quadrature_seconds(density: Density, array: AntennaArray, cross_polar: float, layout: Layout) -> float:
    nodes = SphereQuadrature(density, array, cross_polar, layout.aperture).expected_nodes()
    per_node = (7e-8 if array.orientation.upright else 1.2e-7) + 1e-9 * density.azimuth.bandwidth
    return 4e-3 + nodes * per_node + array.channel_count(cross_polar) * layout.seconds_for_rings(nodes / 2)


def expected_seconds(array: AntennaArray, layout: Layout, spectra: Sequence[Spectrum]) -> float:
    """The time for the spectra on one core, with cold tables."""
    order, seconds = layout.order, 3e-8 * layout.table_size
    quadratures = []
    for spectrum in spectra:
        cross_polar, products = array.cross_polar(spectrum.cross_polar), 0
        halves = array.split(cross_polar)
        for _, part in spectrum.parts:
            if isinstance(part, Rays):
                rays = np.broadcast(part.power, part.azimuth, part.zenith).size
                each = rays * (layout.seconds_per_ray + 3e-8) + 2e-8 * math.prod(layout.shape)
                seconds += 2e-4 + array.channel_count(cross_polar) * each
                continue
            product, rest = halves if part.separable else (None, array)
            if product is not None:
                products += 1
                seconds += part.azimuth.expected_seconds(order, product.horizontal)
                seconds += part.zenith.expected_seconds(order, product.vertical)
            if rest is not None:
                quadratures.append((part, rest, cross_polar))
        seconds += layout.seconds_for_mixture(products) if products else 0.0
    if sample := quadratures[:: len(quadratures) // _MOST_QUADRATURES + 1]:
        seconds += sum(_quadrature_seconds(*each, layout) for each in sample) * len(quadratures) / len(sample)
    return seconds


def expected_memory(array: AntennaArray, layout: Layout) -> float:
    """Peak bytes: chunks, tables, a few copies of the lags, and the nodes of a tabulated pattern."""
    edges = sum(cut.edge_count for cut in array.pattern.all_cuts)
    return 5e7 + 20 * layout.table_size + 64 * array.slant_count**2 * math.prod(layout.shape) + 8000 * edges
