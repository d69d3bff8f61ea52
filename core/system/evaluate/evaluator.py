"""The interface of an evaluator, and the rates that it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

from core.numerics.arrays import Floats
from core.numerics.stopping import AchievedError
from core.system.gains import rate_bits
from core.system.network import Network
from core.warnings import ResultWarning


@dataclass(frozen=True, eq=False, kw_only=True)
class Rates:
    sinr: Floats
    """Each user's linear SINR is the one that gives its rate, as log₂(1 + SINR). Shape (users,)."""
    warnings: tuple[ResultWarning, ...]
    biased_users: Sequence[int] = ()
    """The formula is likely to be off for these users."""
    monte_carlo: Mapping[str, Floats] | None = None
    """The results of fixed draws beside the formula, by their names in the API. Each has an entry for each user, and
    then one for the mean over the users."""
    achieved: AchievedError | None = None
    """This is set if `sinr` is that of the finite system, simulated to a target standard error."""

    @property
    def bits(self) -> Floats:
        return rate_bits(self.sinr)


AnyRates = TypeVar("AnyRates", bound=Rates, covariant=True)


class Evaluator(Protocol[AnyRates]):
    """An evaluator finds one kind of rate in one way: by formula, with fixed draws beside it, or by simulation."""

    def rates(self, network: Network) -> AnyRates: ...
