"""A link that is one product of two ends: E[H[u, s] conj(H[u′, s′])] = R_MS[u, u′] R_BS[s, s′]."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core.correlation.batch import ArrayEnd
from core.correlation.stack import Stack
from core.link.channels import ParametricEnd, kronecker_channels, parametric_channels
from core.link.facing import facing_warnings
from core.link.mutual_information import Information, mutual_information
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes
from core.numerics.eigen import Eigen, GivenMatrix
from core.numerics.sampling import FixedDraws
from core.tables import TableCache
from core.warnings import ResultWarning

End = ArrayEnd | GivenMatrix
"""An end is an array under one spectrum, or a caller's matrix."""


@dataclass(frozen=True, eq=False)
class KroneckerChannel:
    bs: Eigen
    ms: Eigen
    parametric: Callable[[int, int], Iterator[Complexes]] | None = None
    """If set, this draws plane waves from a count and a seed, in place of Gaussian entries."""
    other_warnings: tuple[ResultWarning, ...] = ()

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        return self.bs.warnings + self.ms.warnings + self.other_warnings

    def information(self, snr: float, waterfilling: bool) -> Information:
        return mutual_information(self.bs, self.ms, snr, waterfilling)

    def precoder(self, information: Information) -> Complexes:
        """Return the water-filled eigenvectors of E[Hᴴ H], which is proportional to the conjugate of R_BS."""
        return np.asarray(self.bs.vectors.conj() * np.sqrt(information.allocation))

    def draws(self, draws: FixedDraws) -> Iterator[Complexes]:
        if self.parametric is not None:
            return self.parametric(*draws)
        return kronecker_channels(self.bs.root(), self.ms.root(), *draws)


def _matrix(computed: Stack | GivenMatrix) -> tuple[Complexes, float, tuple[ResultWarning, ...]]:
    """Return R with its error and its warnings. One that may not be positive semidefinite is repaired."""
    if isinstance(computed, Stack):
        return computed.repaired_matrix()
    eigen = computed.eigen()
    return eigen.matrix() if eigen.repair else computed.values, eigen.repair, eigen.warnings


def both_polarizations(end: End) -> ArrayEnd | None:
    """Return a polarised or mapped end as its elements at one point, which receive both parts of the field in full."""
    if not isinstance(end, ArrayEnd) or not (end.array.polarized or end.array.port_map):
        return None
    array = end.array.unmapped().collapsed()
    array = array.with_cross_polar(1) if array.fields else replace(array, polarization=None)
    return replace(end, array=array, spectrum=end.spectrum.in_far_field(), normalize=False, series_terms=None)


def _parametric_end(end: ArrayEnd, computed: Stack) -> ParametricEnd:
    end.spectrum.check_sampling()
    scale = 1 / float(computed.powers[0]) if end.normalize and computed.powers[0] else 1.0
    return ParametricEnd(end.array, end.spectrum, scale)


@dataclass(frozen=True, eq=False)
class KroneckerLink:
    """A link of two ends. With `paths`, both are arrays, and draws are of the paper's parametric channel."""

    bs: End
    ms: End
    paths: int | None = None

    @property
    def bs_ports(self) -> int:
        return self.bs.ports

    @property
    def ms_ports(self) -> int:
        return self.ms.ports

    most_terms = 1

    def _ends(self, tables: TableCache) -> tuple[list[Stack | GivenMatrix], tuple[ResultWarning, ...]]:
        """Return R of the BS and of the MS, and the warnings that either faces away."""
        ends: list[Stack | GivenMatrix] = []
        warnings: tuple[ResultWarning, ...] = ()
        for name, end in (("BS", self.bs), ("MS", self.ms)):
            if isinstance(end, ArrayEnd):
                ends.append(computed := end.stack(tables))
                received = (computed if (both := both_polarizations(end)) is None else both.stack(tables)).powers[0]
                warnings += facing_warnings(name, end.array, float(received), end.spectrum.power)
            else:
                ends.append(end)
        return ends, warnings

    def statistics(self, tables: TableCache) -> LinkStatistics:
        ends, warnings = self._ends(tables)
        (bs, bs_error, bs_warnings), (ms, ms_error, ms_warnings) = map(_matrix, ends)
        error = float(bs_error * np.abs(ms).max() + ms_error * np.abs(bs).max())
        return LinkStatistics.fading(ms[None], bs[None], error, bs_warnings + ms_warnings + warnings)

    def channel(self, tables: TableCache, with_draws: bool) -> KroneckerChannel:
        ends, warnings = self._ends(tables)
        parametric = None
        if self.paths is not None:
            pairs = zip((self.bs, self.ms), ends, strict=True)
            bs, ms = (
                _parametric_end(end, computed)
                for end, computed in pairs
                if isinstance(end, ArrayEnd) and isinstance(computed, Stack)
            )
            parametric = partial(parametric_channels, bs, ms, self.paths)
        bs_eigen, ms_eigen = (end.eigen(with_vectors=with_draws) for end in ends)
        return KroneckerChannel(bs_eigen, ms_eigen, parametric, warnings)
