"""Clusters that tie a departure to an arrival, with polarisation at both ends and a line of sight.

TR 38.901's coupling matrix has four independent phases, so a cluster of power P gives two terms. With 1 / X = c:

    M = P R_MS^θ, B = R_BS^θ + c R_BS^φ            M = P R_MS^φ, B = R_BS^φ + c R_BS^θ

A line of sight of power P is the mean, A[u, s] = √P (F^θ_u F^θ_s - F^φ_u F^φ_s).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.correlation.field_components import ComponentMatrices, FieldComponents
from core.link.facing import facing_warnings
from core.link.statistics import NO_POWER, LinkStatistics
from core.link.summed import SummedLink
from core.numerics.angles import unit_vectors
from core.numerics.arrays import Complexes, Floats, diagonal_means
from core.power.distance import Distance, curvature_between
from core.tables import TableCache
from core.warnings import ResultWarning

_NEGLIGIBLE = 1e-30
"""A term below this share of its cluster's power is left out. Rounding leaves so much at a slant of 90°."""


class LineOfSight(NamedTuple):
    """The LOS component has a share of the link's power, and a zenith and an azimuth in radians at each end."""

    power: float
    departure: tuple[float, float]
    arrival: tuple[float, float]
    distance: Distance | None = None
    """If the wave is curved, this is the distance between the centres of the arrays."""


@dataclass(frozen=True, eq=False)
class JointLink(SummedLink):
    """Each end has a spectrum for each cluster. `powers` and the line of sight's power sum to 1.

    With a line of sight there may be no clusters, and H is then its mean.
    """

    bs: FieldComponents
    ms: FieldComponents
    powers: Sequence[float] | Floats
    cross_polar: float
    line_of_sight: LineOfSight | None = None
    normalized: tuple[bool, bool] = (False, False)
    """Whether the BS and the MS are normalised. An entry's mean power is then that of the other end alone, or 1."""
    name: str = "link"

    @property
    def bs_ports(self) -> int:
        return self.bs.array.ports

    @property
    def ms_ports(self) -> int:
        return self.ms.array.ports

    @property
    def most_terms(self) -> int:
        return len(self.powers) * (1 + self.ms.array.polarized)

    def _mean(self) -> Complexes:
        if self.line_of_sight is None:
            return np.zeros((self.ms_ports, self.bs_ports), complex)
        power, departure, arrival, distance = self.line_of_sight
        at_bs, at_ms = self.bs.array, self.ms.array
        bs = at_bs.unmapped().port_fields(*departure)
        ms = at_ms.unmapped().port_fields(*arrival)
        mean = math.sqrt(power) * (np.outer(ms[0], bs[0]) - np.outer(ms[1], bs[1]))
        if distance is not None:
            direction = unit_vectors(*map(np.array, departure))
            mean *= curvature_between(at_ms.port_positions(), at_bs.port_positions(), direction, distance)
        return np.ascontiguousarray(at_ms.mapped(at_bs.mapped(mean).T).T)

    def _facing_warnings(self, at_bs: ComponentMatrices, at_ms: ComponentMatrices) -> tuple[ResultWarning, ...]:
        """Return the warnings that an end faces away. Its elements count, since a beam may look away on purpose."""
        warnings: tuple[ResultWarning, ...] = ()
        for name, end, matrices in (("BS", self.bs, at_bs), ("MS", self.ms, at_ms)):
            array = end.array.unmapped()
            received = float(np.dot(self.powers, matrices.values.trace(axis1=2, axis2=3).real.sum(axis=1)))
            arriving = float(np.dot(self.powers, [spectrum.power for spectrum in end.spectra]))
            if (line := self.line_of_sight) is not None:
                fields = array.port_fields(*(line.departure if name == "BS" else line.arrival))
                received += line.power * float(np.sum(np.abs(fields) ** 2))
                arriving += line.power
            warnings += facing_warnings(name, array, received / array.ports, arriving)
        return warnings

    def _terms(self, at_bs: ComponentMatrices, at_ms: ComponentMatrices) -> LinkStatistics:
        """Return the mean and the two terms of each cluster, without the terms that have no power."""
        bs = (at_bs.values + self.cross_polar * at_bs.values[:, ::-1]).reshape(-1, self.bs_ports, self.bs_ports)
        powers = np.repeat(self.powers, 2)
        ms = at_ms.values.reshape(-1, self.ms_ports, self.ms_ports) * powers[:, None, None]
        bs_peaks, ms_peaks = (each.diagonal(axis1=1, axis2=2).real.max(axis=1) for each in (bs, ms))
        error = (powers * at_ms.errors.repeat(2)) @ bs_peaks
        error += (1 + self.cross_polar) * at_bs.errors.repeat(2) @ ms_peaks
        peaks = (bs_peaks * ms_peaks).reshape(-1, 2)
        kept = np.flatnonzero(peaks > _NEGLIGIBLE * peaks.sum(axis=1, keepdims=True) + NO_POWER)
        return LinkStatistics(self._mean(), ms[kept], bs[kept], float(error), at_bs.warnings + at_ms.warnings, kept)

    def statistics(self, tables: TableCache) -> LinkStatistics:
        of_elements = self.bs.of_elements(tables), self.ms.of_elements(tables)
        of_ports = self.bs.of_ports(of_elements[0]), self.ms.of_ports(of_elements[1])
        link = self._terms(*of_ports)
        warnings = link.warnings + self._facing_warnings(*of_elements)
        if not (len(link.ms) or link.mean.any()):
            message = f"no measurable power of {self.name} passes both patterns, so its paths give an H of zero"
            warnings += (ResultWarning("no_power", message),)
        link = replace(link, warnings=warnings)
        if not any(self.normalized):
            return link
        unscaled = (end for end, scaled in zip(of_ports, self.normalized, strict=True) if not scaled)
        entry_power = math.prod(float(diagonal_means(end.values[0]) @ [1, self.cross_polar]) for end in unscaled)
        return link.normalized(entry_power, self.name)
