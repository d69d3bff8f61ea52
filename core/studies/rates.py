"""The users' rates in one network. Every rate that the service returns for several users starts here."""

from dataclasses import dataclass
from typing import Generic

from core.numerics.stopping import unmet_target_warnings
from core.system.association import Association
from core.system.evaluate.bias import biased_users_warnings
from core.system.evaluate.evaluator import AnyRates, Evaluator, Rates
from core.system.links import LinkSource
from core.system.network import Network, Transmission
from core.tables import TableCache
from core.warnings import ResultWarning


@dataclass(frozen=True, eq=False)
class RateStudy(Generic[AnyRates]):
    source: LinkSource
    transmission: Transmission
    evaluator: Evaluator[AnyRates]

    def run(self, tables: TableCache) -> tuple[Association, AnyRates]:
        """Return which sectors serve which users, and each user's rate. `tables` is the cache of the antennas."""
        association = self.source.association(tables)
        return association, self.evaluator.rates(Network(self.source, association, self.transmission, tables))


def all_warnings(rates: Rates) -> tuple[ResultWarning, ...]:
    """Return the warnings of `rates` that are no part of a sweep, with those of bias and of a target not met."""
    return rates.warnings + biased_users_warnings(rates.biased_users) + unmet_target_warnings([rates.achieved])
