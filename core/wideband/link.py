"""A link with delays and a moving MS. After Δt the MS has moved by d = f_D Δt u wavelengths, and

    E[W[u, s](f + Δf, t + Δt) conj(W[u′, s′](f, t))] = Σ_l exp(-i 2π Δf τ_l) M_l(d)[u, u′] B_l[s, s′]

M_l(d) is M_l with exp(i 2π d·v) inside its expectation. Patterns and positions stay those of the carrier.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.correlation.batch import ArrayEnd
from core.correlation.field_components import FieldComponents
from core.link.joint import JointLink
from core.link.kronecker import KroneckerLink
from core.link.model import Link
from core.link.statistics import LinkStatistics
from core.numerics.angles import unit_vectors
from core.numerics.arrays import EPSILON, Complexes, Floats, Integers
from core.warnings import ResultWarning
from core.wideband.copies import with_moved_copies
from core.wideband.delays import NO_DELAY, Delays

TDL_LOS_SHIFT = 0.7
"""TR 38.901 gives the LOS component of TDL-D and TDL-E this share of f_D, whatever the direction of motion."""

_ROUNDING = 8 * EPSILON
"""A phase is a product of several rounded numbers, so it has this error for each radian."""

_USUAL_ROUNDING = 1e-9
"""Phases that are rounded by more than this get a warning."""

EndWithSpectra = ArrayEnd | FieldComponents
"""These ends have directions, in contrast to one that is only a matrix."""


class Motion(NamedTuple):
    max_doppler: float
    """The maximum Doppler shift f_D in hertz is also the speed in wavelengths a second."""
    direction: Floats
    """The direction u is a unit vector of the global frame."""


AT_REST = Motion(0.0, np.array([1.0, 0, 0]))


@dataclass(frozen=True, eq=False)
class WidebandLink:
    narrowband: Link
    delays: Sequence[Delays]
    """Each cluster has its delays. A link of two ends or a preset is one cluster."""
    motion: Motion = AT_REST
    los_delays: Delays = NO_DELAY
    """The LOS component of a joint link has this delay."""
    los_share: float = 0.0
    """The LOS component of a TDL model has this share of the covariance."""
    known_mean: Complexes | None = None
    """A known mean has no delay and no Doppler shift. Shape (MS ports, BS ports)."""

    @property
    def arrivals(self) -> EndWithSpectra | None:
        """The MS's end, or None for a matrix or a preset. Those have no directions, and follow Clarke and Jakes."""
        link = self.narrowband
        if isinstance(link, JointLink | KroneckerLink) and isinstance(link.ms, EndWithSpectra):
            return link.ms
        return None

    @property
    def los_shift(self) -> float:
        """The Doppler shift u·v of the line of sight, over f_D."""
        link = self.narrowband
        if not isinstance(link, JointLink) or link.line_of_sight is None:
            return 0.0
        zenith, azimuth = map(np.array, link.line_of_sight.arrival)
        return float(self.motion.direction @ unit_vectors(zenith, azimuth))

    def with_moved_copies(self, movements: Floats) -> tuple[Link, Integers]:
        """Return the link to the MS together with copies of it, which have moved by `movements` in wavelengths.

        The second result lists the ports of the MS and of each copy, in the shape (1 + copies, ports).
        """
        link, ms = self.narrowband, self.arrivals
        assert isinstance(link, JointLink | KroneckerLink)
        assert ms is not None
        array, ports = with_moved_copies(ms.array, movements[:, None] * self.motion.direction)
        return replace(link, ms=replace(ms, array=array)), ports  # type: ignore[arg-type]  # the end keeps its type

    def delays_of_terms(self, statistics: LinkStatistics) -> list[Delays]:
        return [self.delays[cluster] for cluster in statistics.clusters_and_components()[0]]

    def rounding(self, frequency: float, time: float) -> tuple[float, tuple[ResultWarning, ...]]:
        """Return how far the rounding of the phases at the lag (Δf, Δt) can move a correlation of size 1."""
        phase = max(each.phase(frequency) for each in (*self.delays, self.los_delays))
        phase += 2 * np.pi * self.motion.max_doppler * abs(time)
        error = min(2.0, _ROUNDING * (4 + phase))
        message = (
            f"the delays and the motion turn a phase by {phase:.1g} radians, so rounding may reach {error:.1g} of the "
            "mean power; check the units of the delays, the speed and the lags"
        )
        return error, (ResultWarning("accuracy_reduced", message),) if error > _USUAL_ROUNDING else ()
