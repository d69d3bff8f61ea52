"""This module reads the lags of the elements as matrices of the ports, M R₀ Mᴴ."""

from collections.abc import Callable

import numpy as np

from core.antenna.port_map import PortMap
from core.correlation.lag_sets.arrangements import Arrangement
from core.numerics.arrays import Complexes, adjoint


class Mapped:
    """An `Arrangement` followed by a port map, which is applied only to the matrices that are formed."""

    def __init__(self, elements: Arrangement, port_map: PortMap) -> None:
        self.elements = elements
        self.port_map = port_map

    def ports(self, blocks: int) -> int:
        return self.port_map.shape[0]

    def matrices(self, lags: Complexes) -> Complexes:
        matrices = np.empty((len(lags), self.port_map.shape[0], self.port_map.shape[0]), complex)
        for rows in self.port_map.at_once(len(lags)):
            matrices[rows] = self.port_map.correlations(self.elements.matrices(lags[rows]))
        return matrices

    def first_columns(self, lags: Complexes) -> Complexes:
        return np.vstack([self.matrices(lags[rows])[..., 0] for rows in self.port_map.at_once(len(lags))])

    def folding(self, blocks: int) -> Callable[[Complexes], Complexes]:
        """Return the elements' `folding` applied to Mᴴ P M, since tr(M R₀ Mᴴ P) = tr(R₀ Mᴴ P M)."""
        fold = self.elements.folding(blocks)
        matrix = self.port_map.matrix
        at_once = self.port_map.at_once
        return lambda probes: np.hstack(
            [fold(adjoint(matrix) @ probes[chunk] @ matrix) for chunk in at_once(len(probes))]
        )
