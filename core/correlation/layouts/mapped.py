"""The lags of the elements, read as matrices of the ports. The map is applied only to the matrices that are formed."""

from collections.abc import Callable

import numpy as np

from core.antenna.port_map import PortMap
from core.correlation.layouts.arrangements import Arrangement
from core.numerics.arrays import Complexes, adjoint


class Mapped:
    def __init__(self, elements: Arrangement, port_map: PortMap) -> None:
        self.elements, self.port_map = elements, port_map

    def ports(self, blocks: int) -> int:
        return self.port_map.shape[0]

    def matrices(self, lags: Complexes) -> Complexes:
        found = np.empty((len(lags), self.port_map.shape[0], self.port_map.shape[0]), complex)
        for rows in self.port_map.at_once(len(lags)):
            found[rows] = self.port_map.correlations(self.elements.matrices(lags[rows]))
        return found

    def first_columns(self, lags: Complexes) -> Complexes:
        return np.vstack([self.matrices(lags[rows])[..., 0] for rows in self.port_map.at_once(len(lags))])

    def folding(self, blocks: int) -> Callable[[Complexes], Complexes]:
        """tr(M R₀ Mᴴ P) is tr(R₀ Mᴴ P M)."""
        fold, matrix, at_once = self.elements.folding(blocks), self.port_map.matrix, self.port_map.at_once
        return lambda probes: np.hstack(
            [fold(adjoint(matrix) @ probes[some] @ matrix) for some in at_once(len(probes))]
        )
