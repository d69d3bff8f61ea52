"""The work that the engine will do, counted before it starts."""

import math
from collections.abc import Sequence

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.engine import table_split, table_suits
from core.correlation.layouts.layout import Layout
from core.correlation.methods.fields import FieldSum
from core.correlation.methods.gain_table import GainTable
from core.correlation.methods.sphere import SphereQuadrature, nodes_work, typical_quadrature_work
from core.correlation.methods.table import LOOSE, TableSum
from core.power.spectra import Density, Rays, Spectrum
from core.work import NO_WORK, Work

_MOST_COUNTED = 24
"""Of more densities than this, an even sample is counted: counting itself must be quick."""

_CHUNK_DOUBLES = 6e6
"""What the chunks of the engine hold at once."""

_REFINED = 2.0
"""The work on all grids over that on the first one: a minority of spectra need a finer grid."""


def _density_work(
    density: Density, array: AntennaArray, cross_polar: float, layout: Layout, tolerance: float, count: int
) -> Work:
    """Of one among `count` like it."""
    product, remainder = array.split(cross_polar) if density.separable else (None, array)
    work = NO_WORK
    if tolerance and table_suits(density, tolerance) and (halves := table_split(array, cross_polar, tolerance))[1]:
        table = TableSum(halves[1], layout, cross_polar, tolerance)
        if table.affordable(grid := table.first_grid, count, typical_quadrature_work(halves[1], cross_polar, layout)):
            product, remainder = halves[0], None
            work = table.work_each(grid) + density.azimuth.moments_work(grid.around // 2, None)
            work += density.zenith.moments_work(grid.rings, None)
            work = (work + GainTable(halves[1], cross_polar, grid).work().repeated(1 / count)).repeated(
                1 if tolerance > LOOSE else _REFINED
            )
    if product is not None:
        work += density.azimuth.moments_work(layout.order, product.horizontal)
        work += density.zenith.moments_work(layout.order, product.vertical)
    if remainder is not None:
        nodes = SphereQuadrature(density, remainder, cross_polar, layout.aperture).expected_nodes()
        work += nodes_work(nodes, remainder, cross_polar, layout) + Work(entries=nodes * density.azimuth.bandwidth)
    return work


def engine_work(
    array: AntennaArray, layout: Layout, spectra: Sequence[Spectrum], tolerance: float, copies: int = 1
) -> Work:
    """Of `sum_spectra` with cold tables, if each spectrum stood there `copies` times."""
    if array.fields is not None:
        parts, summer = [part for each in spectra for _, part in each.parts], FieldSum(array, array.fields, layout, 1.0)
        work = sum((summer.work(part, copies * len(parts)) for part in parts), NO_WORK).repeated(copies)
        return work + Work(held=4 * _CHUNK_DOUBLES + 16 * math.prod(layout.shape) + array.fields.work_at(0).held)
    work, mixtures = NO_WORK, 0
    densities: list[tuple[Density, float]] = []
    for spectrum in spectra:
        cross_polar, before = array.cross_polar(spectrum.cross_polar), len(densities)
        for _, part in spectrum.parts:
            if isinstance(part, Rays):
                rays = np.broadcast(part.power, part.azimuth, part.zenith).size
                each = layout.ray_work.repeated(rays) + Work(functions=3 * rays, entries=20 * math.prod(layout.shape))
                work += Work(steps=20) + each.repeated(array.channel_count(cross_polar))
            else:
                densities.append((part, cross_polar))
        mixtures += len(densities) > before
    if sample := densities[:: len(densities) // _MOST_COUNTED + 1]:
        count = copies * len(densities)
        sampled = sum((_density_work(each, array, cross, layout, tolerance, count) for each, cross in sample), NO_WORK)
        work += sampled._replace(held=sampled.held / len(sample)).repeated(len(densities) / len(sample))
        if (table_split(array, sample[0][1], tolerance) if tolerance else array.split(sample[0][1]))[0] is not None:
            work += layout.mixture_work(round(len(densities) / mixtures)).repeated(mixtures)
    edges = sum(cut.edge_count for cut in array.pattern.all_cuts)
    held = _CHUNK_DOUBLES + 2.5 * layout.table_size + 8 * array.slant_count**2 * math.prod(layout.shape) + 1000 * edges
    return work.repeated(copies) + Work(functions=3 * layout.table_size, held=held)
