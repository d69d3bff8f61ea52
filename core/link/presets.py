"""The downlink test matrices of 3GPP TS 36.101 and TS 38.101-4, annex B.2.3, as public implementations list them."""

from dataclasses import dataclass

import numpy as np

from core.link.statistics import LinkStatistics
from core.link.summed import SummedLink
from core.numerics.arrays import Complexes
from core.tables import TableCache

_CO_POLARIZED = {"low": (0.0, 0.0), "medium": (0.3, 0.9), "medium_a": (0.3, 0.3874), "high": (0.9, 0.9)}
"""Each level has α and β, the correlations between the outermost elements of the BS and of the MS."""

_CROSS_POLARIZED = {"medium": (0.3, 0.6, 0.2), "high": (0.9, 0.9, 0.3)}
"""Each level has α, β, and the correlation γ between the BS's slants."""


def _end(elements: int, outermost: float) -> Complexes:
    """Return R[s, t] = x^(((s - t) / (n - 1))²) for n `elements` and the correlation x between the `outermost`."""
    positions = np.linspace(0, 1, elements)
    return np.array(outermost ** np.subtract.outer(positions, positions) ** 2, complex)


@dataclass(frozen=True)
class PresetLink(SummedLink):
    level: str
    ports: tuple[int, int]
    """These are the ports of the BS and of the MS."""
    cross_polarized: bool

    @property
    def bs_ports(self) -> int:
        return self.ports[0]

    @property
    def ms_ports(self) -> int:
        return self.ports[1]

    @property
    def most_terms(self) -> int:
        return 1 + self.cross_polarized

    def statistics(self, tables: TableCache) -> LinkStatistics:
        """Return one term or, if cross-polarised, a term for each slant of the MS."""
        if not self.cross_polarized:
            alpha, beta = _CO_POLARIZED[self.level]
            return LinkStatistics.fading(_end(self.ms_ports, beta)[None], _end(self.bs_ports, alpha)[None])
        alpha, beta, gamma = _CROSS_POLARIZED[self.level]
        ms, bs = _end(self.ms_ports // 2, beta), _end(self.bs_ports // 2, alpha)
        return LinkStatistics.fading(
            np.array([np.kron(np.diag(slant), ms) for slant in np.eye(2)]),
            np.array([np.kron(np.array([[1, each], [each, 1]]), bs) for each in (-gamma, gamma)]),
        )
