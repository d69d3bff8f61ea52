"""The coverage of a network: each point's strongest sector and its geometry, and the downtilts that serve them best."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.deployment.sectors import Sectors
from core.deployment.tilts import TiltSweep
from core.lazy import lazy
from core.numerics.arrays import Integers
from core.propagation.ground import Candidate, GroundLinks
from core.studies.fair_rate import fair_rate_bits, has_power
from core.studies.geometry import UserGeometry, tie_warnings
from core.studies.rates import best_tilt_warnings
from core.studies.tilt_search import TiltChoices, gain_of
from core.tables import TableCache
from core.warnings import ResultWarning

_USUAL_TIES = 0.1
"""Up to this share of the points may lie just on a border between sectors, as a grid's do, with no warning."""

_LEAST_KEPT_GAIN = 0.5
"""There are too few points if less than this share of the search's gain holds on other points."""


class Optimization(NamedTuple):
    downtilts_deg: list[float | None]
    """The downtilt that each sector has got, or None for one that keeps its own."""
    common_downtilt_deg: float
    common_fair_rate_bits: float
    gain: float
    checked_gain: float


class Coverage(NamedTuple):
    geometry: UserGeometry
    fair_rate_bits: float
    optimization: Optimization | None
    warnings: tuple[ResultWarning, ...]


def _few_points_warnings(gain: float, checked_gain: float) -> tuple[ResultWarning, ...]:
    message = (
        f"the chosen downtilts change the fair rate by {gain - 1:+.1%} on these points, but by {checked_gain - 1:+.1%} "
        "when they are chosen on half of the points and judged on the others; send more points"
    )
    return (ResultWarning("too_few_points", message),) if checked_gain - 1 < _LEAST_KEPT_GAIN * (gain - 1) else ()


@dataclass(frozen=True, eq=False)
class CoverageStudy:
    """The points are the `source`'s users. With `tilts`, each sector that has no downtilt of its own gets the best."""

    source: GroundLinks
    tilts: TiltSweep | None

    @lazy
    def _swept(self) -> list[Sectors]:
        return [self.source.sectors] if self.tilts is None else list(self.tilts.applied_to(self.source.sectors))

    def _candidates(self) -> tuple[list[Candidate], Integers]:
        """Return each sector's distinct arrays, and the index of the one that it has at each downtilt."""
        candidates: list[Candidate] = []
        candidate_of = np.empty((len(self._swept), len(self.source.sectors)), int)
        for index, sector in enumerate(self.source.sectors.listed):
            distinct = self._swept[:1] if sector.keeps_tilt else self._swept
            candidate_of[:, index] = len(candidates) + np.arange(len(distinct))
            candidates += [Candidate(index, sectors.listed[index].array) for sectors in distinct]
        return candidates, candidate_of

    def _source_at(self, choice: Integers) -> GroundLinks:
        """Return the source in which each sector has the downtilt with its index in `choice`."""
        listed = [self._swept[tilt].listed[index] for index, tilt in enumerate(choice.tolist())]
        return replace(self.source, sectors=replace(self.source.sectors, listed=listed))

    def _fair_rate(self, geometry: UserGeometry) -> float:
        return fair_rate_bits(geometry.own_sector, geometry.sinr, len(self.source.sectors))

    def _warnings(self, geometry: UserGeometry) -> tuple[ResultWarning, ...]:
        warnings = self.source.warnings
        if geometry.is_tied.mean() > _USUAL_TIES:
            warnings += tie_warnings([geometry])
        if unserved := np.count_nonzero(~has_power(geometry.sinr)):
            message = f"no power reaches {unserved} of the points, and fair_rate_bits leaves them out"
            warnings += (ResultWarning("no_power", message),)
        return warnings

    def run(self, tables: TableCache) -> Coverage:
        """Return the coverage, after any search. `tables` is the cache of the antennas."""
        candidates, candidate_of = self._candidates()
        gains = self.source.mean_gains(candidates, tables, with_all_gains=False)
        if self.tilts is None:
            geometry = UserGeometry.of(self.source.settled(gains, tables))
            return Coverage(geometry, self._fair_rate(geometry), None, self._warnings(geometry))

        choices = TiltChoices(gains.values, candidate_of)
        best, common = choices.best(), choices.best_common
        geometry, common_geometry = (
            UserGeometry.of(self._source_at(choice).settled(gains.of_rows(choices.rows(choice)), tables))
            for choice in (best, common)
        )
        rate, common_rate = self._fair_rate(geometry), self._fair_rate(common_geometry)
        downtilts_deg, sectors = self.tilts.downtilts_deg, self.source.sectors.listed
        optimization = Optimization(
            [None if sector.keeps_tilt else downtilts_deg[tilt] for sector, tilt in zip(sectors, best, strict=True)],
            downtilts_deg[common[0]],
            common_rate,
            gain_of(rate, common_rate),
            choices.checked_gain(),
        )
        warnings = self._warnings(geometry) + _few_points_warnings(optimization.gain, optimization.checked_gain)
        warnings += best_tilt_warnings(set(downtilts_deg), optimization.common_downtilt_deg, choices.common_rates)
        return Coverage(geometry, rate, optimization, warnings)
