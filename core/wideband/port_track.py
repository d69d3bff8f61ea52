"""The track of ports that are weighted sums of elements, such as beams or coupled dipoles.

The ports' mean power in the direction v is the elements' gain times an *array factor*. With the map M, the matrix
G = Mᴴ M / ports and the positions p, that factor is Σ_st G[t, s] exp(i 2π (p_s - p_t)·v). It is a sum of plane waves,
so the engine can sum it along with the wave of the motion.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.correlation.lag_sets.equispaced import MomentGrid, hemisphere
from core.correlation.lag_sets.lag_set import LagSet
from core.correlation.lag_sets.line import Line
from core.correlation.lag_sets.terms import Mixtures
from core.numerics.arrays import Complexes, Floats
from core.numerics.phasors import plane_waves
from core.power.sphere_nodes import NodeBatch
from core.tables import TableCache
from core.work import Work

_WAVES_AT_ONCE = 100_000
"""The number of elements times rays in one chunk, which bounds the memory."""


class PortTrack(LagSet):
    """The sums along a `line` of movements, under the array factor of each pair of slants.

    A row of sums is [the elements' power, the line under block 0's factor, the line under block 1's, ...]. The engine's
    tolerance is relative to that first sum.
    """

    has_plane_waves = False

    def __init__(self, array: AntennaArray, line: Line) -> None:
        assert array.port_map is not None
        self._array = array
        self._port_map = array.port_map
        self._positions = (array.geometry.positions - array.geometry.positions[0]) @ array.orientation.to_level_frame.T
        self._line = line
        self._blocks = array.block_count
        self.shape = (1 + self._blocks * line.size,)
        self.aperture = line.aperture + array.geometry.aperture

    def _array_factors(self, directions: Floats) -> Floats:
        """Return the factor of each block of R towards unit vectors of shape (3, rays), in the shape (blocks, rays)."""
        slants = self._array.slant_count
        maps = np.split(self._port_map.matrix, slants, axis=1)
        factors = np.zeros((self._blocks, directions.shape[1]))
        for chunk in chunks(directions.shape[1], _WAVES_AT_ONCE / max(self._port_map.shape)):
            waves = plane_waves(self._positions, directions[:, chunk])
            beams = [(waves @ each.T).view(float) for each in maps]  # each port's field from one slant
            for first, second in np.ndindex(slants, slants):
                factors[first + second, chunk] += np.vecdot(beams[first], beams[second])
        return factors / self._port_map.shape[0]

    def _sum_batches(self, batches: Iterable[tuple[Floats, Floats]], tables: TableCache) -> Complexes:
        """Return the sums over batches of unit vectors (3, rays) and weights (channels, rays)."""
        powers = []

        def with_factors() -> Iterator[tuple[Floats, Floats]]:
            for directions, weights in batches:
                powers.append(weights.sum(axis=1))
                yield directions, (weights[:, None] * self._array_factors(directions)).reshape(-1, weights.shape[1])

        along_line = self._line.sum_batches(with_factors(), tables)
        return np.column_stack([np.sum(powers, axis=0), along_line.reshape(len(powers[0]), -1)])

    def sum_rays(self, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        if weights.ndim > 2:
            return np.array([self.sum_rays(directions[:, index], each, tables) for index, each in enumerate(weights)])
        return self._sum_batches([(directions, weights)], tables)

    def sum_nodes(self, batches: Iterable[NodeBatch], tables: TableCache) -> Complexes:
        return self._sum_batches((batch.rays() for batch in batches), tables)

    def sum_mixtures(self, mixtures: Mixtures, tables: TableCache) -> Complexes:
        halves = hemisphere(mixtures, self.order)
        return self._sum_batches((batch for v, upper, lower in halves for batch in ((v, upper), (-v, lower))), tables)

    def sum_moments(self, moments: Complexes, tables: TableCache) -> Complexes:
        return self._sum_batches(MomentGrid(*moments.shape[2:]).rays(moments), tables)

    def sum_fields(self, fields: Complexes, directions: Floats, weights: Floats, tables: TableCache) -> Complexes:
        of_elements = (np.abs(fields) ** 2).sum(axis=0).mean(axis=0)
        of_ports = (np.abs(self._port_map.matrix @ fields) ** 2).sum(axis=0).mean(axis=0)
        return np.column_stack(
            [weights @ of_elements, self._line.sum_batches([(directions, weights * of_ports)], tables)]
        )

    @property
    def lags(self) -> Floats:
        return np.vstack([np.zeros(3), *[self._line.lags] * self._blocks])

    @property
    def table_size(self) -> int:
        return self._line.table_size

    @property
    def ray_work(self) -> Work:
        """The work of one ray and one channel. The blocks share the phasors of the line."""
        ports, elements = self._port_map.shape
        factors = Work(functions=1 + len(self._positions), entries=ports, flops=8 * ports * elements)
        return factors + self._line.ray_work._replace(functions=0).repeated(self._blocks)

    def fields_work(self, ports: int) -> Work:
        return self.ray_work

    def mixture_work(self, terms: int) -> Work:
        return self.ray_work.repeated(self.order**2) + Work(steps=30, entries=terms * self.order**2)

    def moments_work(self, orders: int, pairs: int) -> Work:
        return self.ray_work.repeated(4 * orders * pairs) + Work(flops=8 * orders * pairs * (orders + 4 * pairs))


def mean_of_ports(sums: Complexes) -> Complexes:
    """Return the ports' mean correlation of shape (spectra, movements), from a plan's sums on a `PortTrack`.

    The plan sums every block of R under every factor, and each block needs only its own.
    """
    spectra, blocks, _ = sums.shape
    return np.asarray(sums[..., 1:].reshape(spectra, blocks, blocks, -1).trace(axis1=1, axis2=2))
