"""This method integrates over the sphere, one row at a time.

It takes any density and any pattern, and is the slowest.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from core.correlation.lag_sets.terms import Mixtures
from core.correlation.methods.method import Method, Sums, Task
from core.numerics.arrays import Complexes, Integers
from core.parallel import in_parallel
from core.power.columns import Densities, SeparableSpectra
from core.power.sphere_nodes import NodeBatch, SphereNodes
from core.tables import TableCache
from core.work import Work, sampled_work


class Quadrature(Method[Densities]):
    """The method of adaptive quadrature, which is the last fallback."""

    name = "quadrature"

    def applies(self) -> bool:
        return isinstance(self.task.component, Densities)

    def sums(self, rows: Integers, tables: TableCache) -> Iterator[Sums]:
        return in_parallel(lambda row: self._integrate(row, tables), rows.tolist())

    def _integrate(self, row: int, tables: TableCache) -> Sums:
        background = float(self.task.background[row])
        channels, error = self._nodes(row).integrate(lambda batches: self._sum_batches(batches, tables), background)
        return self.task.sums(np.array([row]), channels[None], np.array([error]))

    def _nodes(self, row: int) -> SphereNodes:
        task = self.task
        return SphereNodes(
            task.component.density(row), task.array, task.cross_polar, task.lag_set.aperture, task.tolerance
        )

    def _sum_batches(self, batches: Iterator[NodeBatch], tables: TableCache) -> Complexes:
        """Return the sums over all the nodes, of shape (channels, *lag_set.shape)."""
        lag_set = self.task.lag_set
        if (first := next(batches, None)) is None:  # no power passes the pattern
            return np.zeros((self.task.channels, *lag_set.shape), complex)
        if not lag_set.prefers_moments:
            return lag_set.sum_nodes(chain([first], batches), tables)
        return lag_set.sum_mixtures(Mixtures.of_nodes(chain([first], batches), lag_set.order), tables)

    # Counts of work

    def work(self) -> Work:
        return sampled_work(len(self.task.component), self._row_work)

    def _row_work(self, row: int) -> Work:
        nodes = self._nodes(row)
        expected = nodes.expected_count()
        return _nodes_work(self.task, expected) + Work(entries=expected * nodes.density.azimuth.bandwidth)


def _nodes_work(task: Task[Densities], nodes: float) -> Work:
    """Return the work of one row with this many nodes, about half of which have enough power to be summed."""
    sums = task.lag_set.nodes_work(nodes / 2).repeated(task.channels)
    return Work(steps=400, functions=nodes * (7 if task.array.orientation.upright else 12)) + sums


def typical_quadrature_work(task: Task[SeparableSpectra]) -> Work:
    """Return a quick estimate for one row that covers the sphere. Its factors are fitted to counts of nodes."""
    pattern = task.array.pattern
    wavenumber = task.lag_set.wavenumber
    zenith_edges = 0 if pattern.vertical is None else pattern.vertical.edge_count
    azimuth_edges = 0 if pattern.horizontal is None else pattern.horizontal.edge_count
    zeniths = 1 if task.component.zenith.kind.is_point else 350 + 2.5 * wavenumber + 12 * zenith_edges
    azimuths = 1 if task.component.azimuth.kind.is_point else 250 + 4 * wavenumber + 6 * azimuth_edges
    return _nodes_work(task, zeniths * azimuths * (0.4 if pattern.above_floor else 1))
