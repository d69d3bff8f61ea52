"""Adaptive quadrature over the sphere, one row at a time. It takes any density and any pattern, and is the slowest."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from core.correlation.layouts.terms import Mixtures
from core.correlation.methods.method import Method, Sums, Task
from core.numerics.arrays import Complexes, Integers
from core.power.columns import Densities, Products
from core.power.sphere_nodes import SphereNodes
from core.tables import TableCache
from core.work import Work, sampled_work


def _nodes_work(task: Task[Densities], nodes: float) -> Work:
    """Of one row with this many nodes, about half of which have power to be summed."""
    sums = task.layout.rings_work(nodes / 2).repeated(task.channels)
    return Work(steps=400, functions=nodes * (7 if task.array.orientation.upright else 12)) + sums


def typical_quadrature_work(task: Task[Products]) -> Work:
    """Of one row that covers the sphere. It takes no time to find; its factors are fitted to counts of nodes."""
    pattern, wavenumber = task.array.pattern, task.layout.wavenumber
    around, down = (0 if cut is None else cut.edge_count for cut in (pattern.horizontal, pattern.vertical))
    rings = 1 if task.part.zenith.kind.is_point else 350 + 2.5 * wavenumber + 12 * down
    on_ring = 1 if task.part.azimuth.kind.is_point else 250 + 4 * wavenumber + 6 * around
    return _nodes_work(task, rings * on_ring * (0.4 if pattern.above_floor else 1))


class Quadrature(Method[Densities]):
    name = "quadrature"

    def applies(self) -> bool:
        return isinstance(self.task.part, Densities)

    def _nodes(self, row: int) -> SphereNodes:
        task = self.task
        return SphereNodes(task.part.density(row), task.array, task.cross_polar, task.layout.aperture, task.tolerance)

    def _row_work(self, row: int) -> Work:
        nodes = self._nodes(row)
        expected = nodes.expected_count()
        return _nodes_work(self.task, expected) + Work(entries=expected * nodes.density.azimuth.bandwidth)

    def work(self) -> Work:
        return sampled_work(len(self.task.part), self._row_work)

    def _channels(self, nodes: SphereNodes, background: float, tables: TableCache) -> Complexes:
        """Of shape (channels, *layout.shape)."""
        layout, batches = self.task.layout, nodes.batches(background)
        if (first := next(batches, None)) is None:
            return np.zeros((self.task.channels, *layout.shape), complex)
        if not layout.prefers_moments:
            return layout.sum_rings(chain([first], batches), tables)
        return layout.sum_mixtures(Mixtures.of_rings(chain([first], batches), layout.order), tables)

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        for row in rows.tolist():
            nodes = self._nodes(row)
            channels = self._channels(nodes, float(self.task.background[row]), tables)
            yield self.task.sums(np.array([row]), channels[None], np.array([nodes.error]))
