"""The work that the engine will do, counted before it starts."""

import math
from collections.abc import Sequence

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.layout import Layout
from core.correlation.sphere import SphereQuadrature
from core.power.spectra import Density, Rays, Spectrum
from core.work import NO_WORK, Work

_MOST_QUADRATURES = 48
"""Of more quadratures than this, an even sample is counted: counting itself must be quick."""

_CHUNK_DOUBLES = 6e6
"""What the chunks of the engine hold at once."""


def _quadrature_work(density: Density, array: AntennaArray, cross_polar: float, layout: Layout) -> Work:
    nodes = SphereQuadrature(density, array, cross_polar, layout.aperture).expected_nodes()
    per_node = Work(functions=7 if array.orientation.upright else 12, entries=density.azimuth.bandwidth)
    sums = layout.rings_work(nodes / 2).repeated(array.channel_count(cross_polar))
    return Work(steps=400) + per_node.repeated(nodes) + sums


def engine_work(array: AntennaArray, layout: Layout, spectra: Sequence[Spectrum]) -> Work:
    """Of `sum_spectra`, with cold tables."""
    edges = sum(cut.edge_count for cut in array.pattern.all_cuts)
    held = _CHUNK_DOUBLES + 2.5 * layout.table_size + 8 * array.slant_count**2 * math.prod(layout.shape) + 1000 * edges
    order, work = layout.order, Work(functions=3 * layout.table_size, held=held)
    quadratures = []
    for spectrum in spectra:
        cross_polar, products = array.cross_polar(spectrum.cross_polar), 0
        halves = array.split(cross_polar)
        for _, part in spectrum.parts:
            if isinstance(part, Rays):
                rays = np.broadcast(part.power, part.azimuth, part.zenith).size
                each = layout.ray_work.repeated(rays) + Work(functions=3 * rays, entries=20 * math.prod(layout.shape))
                work += Work(steps=20) + each.repeated(array.channel_count(cross_polar))
                continue
            product, remainder = halves if part.separable else (None, array)
            if product is not None:
                products += 1
                work += part.azimuth.moments_work(order, product.horizontal)
                work += part.zenith.moments_work(order, product.vertical)
            if remainder is not None:
                quadratures.append((part, remainder, cross_polar))
        if products:
            work += layout.mixture_work(products)
    if sample := quadratures[:: len(quadratures) // _MOST_QUADRATURES + 1]:
        sampled = sum((_quadrature_work(*each, layout) for each in sample), NO_WORK)
        work += sampled.repeated(len(quadratures) / len(sample))
    return work
