"""A link that is one product of two ends: E[H[u, s] conj(H[u′, s′])] = R_MS[u, u′] R_BS[s, s′]."""

import math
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
from core.numerics.eigen import Eigen, GivenMatrix, eigen_work
from core.numerics.sampling import FixedDraws
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work

End = ArrayEnd | GivenMatrix
"""An array under one spectrum, or a caller's matrix."""


@dataclass(frozen=True, eq=False)
class KroneckerChannel:
    bs: Eigen
    ms: Eigen
    parametric: Callable[[int, int], Iterator[Complexes]] | None = None
    """Draws plane waves, from a count and a seed, in place of Gaussian entries."""
    other_warnings: tuple[ResultWarning, ...] = ()

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        return self.bs.warnings + self.ms.warnings + self.other_warnings

    def information(self, snr: float, waterfilling: bool) -> Information:
        return mutual_information(self.bs, self.ms, snr, waterfilling)

    def precoder(self, information: Information) -> Complexes:
        """E[Hᴴ H] is proportional to the conjugate of R_BS."""
        return np.asarray(self.bs.vectors.conj() * np.sqrt(information.allocation))

    def draws(self, simulation: FixedDraws) -> Iterator[Complexes]:
        if self.parametric is not None:
            return self.parametric(*simulation)
        return kronecker_channels(self.bs.root(), self.ms.root(), *simulation)


def _matrix(found: Stack | GivenMatrix) -> tuple[Complexes, float, tuple[ResultWarning, ...]]:
    """With its error. One that may not be positive semidefinite is repaired, as for a rate."""
    if isinstance(found, Stack):
        return found.sound()
    eigen = found.eigen()
    return eigen.matrix() if eigen.repair else found.values, eigen.repair, eigen.warnings


def _both_polarizations(end: End) -> ArrayEnd | None:
    """Of a polarised or mapped end: its elements at one point, which take both parts of the field in full."""
    if not isinstance(end, ArrayEnd) or not (end.array.polarized or end.array.port_map):
        return None
    array = end.array.unmapped().collapsed()
    array = array.seeing(1) if array.fields else replace(array, polarization=None)
    return replace(end, array=array, spectrum=end.spectrum.far_away(), normalize=False, series_terms=None)


def _parametric_end(end: ArrayEnd, found: Stack) -> ParametricEnd:
    end.spectrum.check_sampling()
    scale = 1 / float(found.powers[0]) if end.normalize and found.powers[0] else 1.0
    return ParametricEnd(end.array, end.spectrum, scale)


@dataclass(frozen=True, eq=False)
class KroneckerLink:
    """With `paths`, both ends are arrays, and draws are of the paper's parametric channel."""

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

    def statistics_work(self) -> Work:
        return self.work(0)

    def _ends(self, tables: TableCache) -> tuple[list[Stack | GivenMatrix], tuple[ResultWarning, ...]]:
        """That of the BS and that of the MS, and whether either faces away."""
        ends: list[Stack | GivenMatrix] = []
        warnings: tuple[ResultWarning, ...] = ()
        for name, end in (("BS", self.bs), ("MS", self.ms)):
            if isinstance(end, ArrayEnd):
                ends.append(found := end.stack(tables))
                received = (found if (both := _both_polarizations(end)) is None else both.stack(tables)).powers[0]
                warnings += facing_warnings(name, end.array, float(received), end.spectrum.power)
            else:
                ends.append(end)
        return ends, warnings

    def statistics(self, tables: TableCache) -> LinkStatistics:
        ends, warnings = self._ends(tables)
        (bs, bs_error, bs_warnings), (ms, ms_error, ms_warnings) = map(_matrix, ends)
        error = float(bs_error * np.abs(ms).max() + ms_error * np.abs(bs).max())
        return LinkStatistics.fading(ms[None], bs[None], error, bs_warnings + ms_warnings + warnings)

    def work(self, realizations: int) -> Work:
        entries, ports = self.bs_ports * self.ms_ports, self.bs_ports + self.ms_ports
        work = self.bs.work() + self.ms.work() + Work(peak_memory=12 * entries + 2.5e6 if realizations else 0)
        work = sum((both.work() for both in map(_both_polarizations, (self.bs, self.ms)) if both is not None), work)
        work += eigen_work(self.bs_ports, realizations > 0) + eigen_work(self.ms_ports, realizations > 0)
        draw = Work(steps=0.1, functions=4 * entries, flops=8 * entries * ports)
        if self.paths is not None:
            spectra = [end.spectrum for end in (self.bs, self.ms) if isinstance(end, ArrayEnd)]
            clusters = sum(len(spectrum.parts) for spectrum in spectra)
            arrays = [end.array for end in (self.bs, self.ms) if isinstance(end, ArrayEnd)]
            elements = sum(array.unmapped().ports for array in arrays)
            mapping = sum(math.prod(array.port_map.shape) for array in arrays if array.port_map)
            draw = Work(functions=50 + 2.5 * elements, flops=12 * entries + 8 * mapping).repeated(self.paths)
            draw += Work(steps=0.1, entries=0.3 * clusters * (self.paths * ports + entries))
            work = sum((spectrum.sampling_work() for spectrum in spectra), work)
        return work + draw.repeated(realizations)

    def information_work(self, waterfilling: bool) -> Work:
        return Work(steps=70 if waterfilling else 30, entries=200 * (self.bs_ports + self.ms_ports), peak_memory=200)

    def channel(self, tables: TableCache, with_draws: bool) -> KroneckerChannel:
        ends, warnings = self._ends(tables)
        parametric = None
        if self.paths is not None:
            pairs = zip((self.bs, self.ms), ends, strict=True)
            bs, ms = (
                _parametric_end(end, found)
                for end, found in pairs
                if isinstance(end, ArrayEnd) and isinstance(found, Stack)
            )
            parametric = partial(parametric_channels, bs, ms, self.paths)
        return KroneckerChannel(
            ends[0].eigen(with_vectors=with_draws), ends[1].eigen(with_vectors=with_draws), parametric, warnings
        )
