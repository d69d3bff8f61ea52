"""The users' rates in one network, and at each downtilt of a sweep. Every multi-user rate starts here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Generic

from core.deployment.tilts import TiltSweep
from core.numerics.stopping import unmet_target_warnings
from core.propagation.ground import GroundLinks
from core.studies.geometry import UserGeometry, silence_warnings, tie_warnings
from core.studies.overload import overload_warnings, overloaded_sectors
from core.system.association import Association
from core.system.evaluate.bias import biased_users_warnings
from core.system.evaluate.evaluator import AnyRates, Evaluator, Rates
from core.system.network import LinkSource, Network, Transmission
from core.tables import TableCache
from core.warnings import ResultWarning

_SAME_RATE = 1e-9
"""Mean rates within this share of each other differ only by rounding."""

_NONE_FOLLOWS = ResultWarning(
    "best_downtilt_uncertain",
    "every sector has a downtilt of its own, so none follows the sweep and all its points are the same; "
    "leave out the downtilts of the sectors that should follow it",
)


@dataclass(frozen=True, eq=False)
class RateStudy(Generic[AnyRates]):
    source: LinkSource
    transmission: Transmission
    evaluator: Evaluator[AnyRates]

    def run(self, tables: TableCache) -> tuple[Association, AnyRates]:
        """Return which sectors serve which users, and each user's rate. `tables` is the cache of the antennas."""
        network = Network.of(self.source, self.transmission, tables)
        rates = self.evaluator.rates(network)
        warnings = rates.warnings + overload_warnings([overloaded_sectors(network)])
        return network.association, replace(rates, warnings=warnings)


@dataclass(frozen=True, eq=False)
class SweptRates(Generic[AnyRates]):
    """The lists have an entry for each downtilt. A cell has no `geometries`."""

    rates: Sequence[AnyRates]
    geometries: Sequence[UserGeometry]
    best_downtilt_deg: float
    """This is the first downtilt with the highest mean rate."""
    warnings: tuple[ResultWarning, ...]


def rate_warnings(sweep: Sequence[Rates], downtilts_deg: Sequence[float] = ()) -> tuple[ResultWarning, ...]:
    """Return the warnings of the rates of one network, or of one at each of `downtilts_deg`."""
    affected = [downtilts_deg[k] for k, rates in enumerate(sweep) if rates.biased_users and len(sweep) > 1]
    biased = biased_users_warnings(sorted({user for rates in sweep for user in rates.biased_users}), affected)
    unmet = unmet_target_warnings(rates.achieved for rates in sweep)
    return tuple(warning for rates in sweep for warning in rates.warnings) + biased + unmet


def best_tilt_warnings(tilts: set[float], best: float, mean_rates: list[float]) -> tuple[ResultWarning, ...]:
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

    def _networks(self, tables: TableCache) -> Iterable[Network]:
        """Return the network at each downtilt. If one has no formula because of its pilots, all are simulated."""
        sources = (replace(self.source, sectors=each) for each in self.tilts.applied_to(self.source.sectors))
        networks = (Network.of(source, self.transmission, tables) for source in sources)
        if self.transmission.pilot_count is None:
            return networks
        listed = list(networks)
        must_simulate = any(network.shares_pilot_within_sector for network in listed)
        return (replace(network, must_simulate=must_simulate) for network in listed)

    def run(self, tables: TableCache) -> SweptRates[AnyRates]:
        """Return the rates at each downtilt. `tables` is the cache of the antennas."""
        sweep, geometries, overloaded, active_counts = [], [], [], []
        for network in self._networks(tables):
            sweep.append(self.evaluator.rates(network))
            overloaded.append(overloaded_sectors(network))
            active_counts.append(len(network.association.served_users))
            if network.association.mean_gains is not None:
                geometries.append(UserGeometry.of(network.association.mean_gains))
        downtilts = self.tilts.downtilts_deg
        mean_rates = [float(rates.bits.mean()) for rates in sweep]
        best = downtilts[mean_rates.index(max(mean_rates))]
        warnings = self.source.warnings + rate_warnings(sweep, downtilts) + overload_warnings(overloaded)
        warnings += silence_warnings(active_counts, len(self.source.sectors)) + tie_warnings(geometries)
        if len(downtilts) > 1 and all(sector.keeps_tilt for sector in self.source.sectors.listed):
            return SweptRates(sweep, geometries, best, (*warnings, _NONE_FOLLOWS))
        return SweptRates(sweep, geometries, best, warnings + best_tilt_warnings(set(downtilts), best, mean_rates))
