"""The rates in a cell or a network at each of some downtilts, and the best of those."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic

from core.deployment.tilts import TiltSweep
from core.numerics.stopping import unmet_target_warnings
from core.propagation.ground import GroundLinks
from core.studies.geometry import UserGeometry, silence_warnings, tie_warnings
from core.studies.rates import RateStudy
from core.system.evaluate.bias import biased_users_warnings
from core.system.evaluate.evaluator import AnyRates, Evaluator, Rates
from core.system.network import Transmission
from core.tables import TableCache
from core.warnings import ResultWarning

_SAME_RATE = 1e-9
"""Mean rates within this share of each other differ only by rounding."""


@dataclass(frozen=True, eq=False)
class SweptRates(Generic[AnyRates]):
    """The lists have an entry for each downtilt. A cell has no `geometries`."""

    rates: Sequence[AnyRates]
    geometries: Sequence[UserGeometry]
    best_downtilt_deg: float
    """This is the first downtilt with the highest mean rate."""
    warnings: tuple[ResultWarning, ...]


def _bias_warnings(downtilts_deg: Sequence[float], sweep: Sequence[Rates]) -> tuple[ResultWarning, ...]:
    affected = [downtilt for downtilt, rates in zip(downtilts_deg, sweep, strict=True) if rates.biased_users]
    users = sorted({user for rates in sweep for user in rates.biased_users})
    return biased_users_warnings(users, affected if len(sweep) > 1 else ())


def _best_tilt_warnings(tilts: set[float], best: float, mean_rates: list[float]) -> tuple[ResultWarning, ...]:
    """Return the warning that the best of three or more downtilts may not be the best of all."""
    all_same = min(mean_rates) >= (1 - _SAME_RATE) * max(mean_rates)
    side = "lowest" if best == min(tilts) else "highest"
    message = f"the best downtilt is the {side} of the sweep, so a better one may lie beyond; widen downtilts_deg"
    if all_same:
        message = "every downtilt gives the same mean rate, so the best is only the first; send a vertical pattern"
    is_uncertain = len(tilts) > 2 and (all_same or best in (min(tilts), max(tilts)))
    return (ResultWarning("best_downtilt_uncertain", message),) if is_uncertain else ()


@dataclass(frozen=True, eq=False)
class TiltStudy(Generic[AnyRates]):
    source: GroundLinks
    transmission: Transmission
    evaluator: Evaluator[AnyRates]
    tilts: TiltSweep

    def run(self, tables: TableCache) -> SweptRates[AnyRates]:
        """Return the rates at each downtilt. `tables` is the cache of the antennas."""
        sweep, geometries = [], []
        for sectors in self.tilts.applied_to(self.source.sectors):
            study = RateStudy(replace(self.source, sectors=sectors), self.transmission, self.evaluator)
            association, rates = study.run(tables)
            sweep.append(rates)
            if association.mean_gains is not None:
                geometries.append(UserGeometry.of(association.own_sector, association.mean_gains))
        downtilts = self.tilts.downtilts_deg
        mean_rates = [float(rates.bits.mean()) for rates in sweep]
        best = downtilts[mean_rates.index(max(mean_rates))]
        warnings = self.source.warnings + tuple(warning for rates in sweep for warning in rates.warnings)
        warnings += _bias_warnings(downtilts, sweep) + silence_warnings(geometries, len(self.source.sectors))
        warnings += tie_warnings(geometries) + _best_tilt_warnings(set(downtilts), best, mean_rates)
        return SweptRates(sweep, geometries, best, warnings + unmet_target_warnings(each.achieved for each in sweep))
