"""Each user's SINR in a network: the hardening bound, for a user who knows only its mean gain."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.errors import BeyondPrecision, errors_at
from core.numerics.arrays import EPSILON, Floats, diagonal_means
from core.numerics.sampling import FixedDraws
from core.numerics.stopping import AchievedError, ErrorTarget, MonteCarloOptions
from core.system.estimation import estimates_of
from core.system.evaluate.bias import direct_ray_warnings
from core.system.evaluate.bound_bias import bound_bias
from core.system.evaluate.equivalent import Beams
from core.system.evaluate.monte_carlo import NetworkDraws, SimulatedRates
from core.system.evaluate.simulation import true_powers
from core.system.links import Powers, Precoding, SectorLinks, ServedUsers
from core.warnings import ResultWarning, likely_biased

TOLERANCE = 1e-5
"""The share of a user's interference and noise that rounding may be worth before the answer is refused."""

_MOST_NOTICES = 100
"""Of one sector's links. An answer shows only the first few."""


@dataclass(frozen=True, eq=False)
class NetworkRates:
    powers: Powers
    estimation_error: Floats
    """(users,)."""
    biased_users: list[int]
    input_warnings: tuple[ResultWarning, ...]
    simulated: SimulatedRates | None = None
    """Beside the formula."""
    achieved: AchievedError | None = None
    """If `powers` are those of the finite system."""


class _Formula:
    """Gathers the deterministic equivalent a sector at a time. Each array has the shape (users,)."""

    def __init__(self, count: int) -> None:
        self.powers, self.doubt, self.e = Powers.none(count), np.zeros(count), np.zeros(count)
        self.free_dimensions, self.has_direct, self.is_exact = np.ones(count), np.zeros(count, bool), True

    def add(self, beams: Beams) -> None:
        links, places = beams.links, beams.estimates.places
        own = links.users[places]
        with errors_at("regularization"):
            self.powers.add(own, beams.own_powers(), links.users, beams.other_powers)
        rounded = links.traces.copy()  # of its own channel, a user's powers take only the rest from a rounded matrix
        rounded[places] = links.ports * diagonal_means(beams.estimates.rests)
        self.doubt[links.users] += EPSILON * rounded
        self.e[own], self.free_dimensions[own] = beams.solution.e, beams.solution.free_dimensions
        self.has_direct[own] = links.has_direct[places]
        self.is_exact &= beams.regularization is None and not links.has_direct[beams.estimates.beam_of >= 0].any()

    def check_precision(self) -> None:
        if (lost := ~(self.doubt <= TOLERANCE * self.powers.disturbance)).any():
            raise BeyondPrecision(
                "the interference here depends on digits that double precision does not hold; lower the SNR",
                f"users.{lost.argmax()}",
            )

    def biased_users(self) -> list[int]:
        powers = self.powers
        bias = bound_bias(powers.sinr, powers.gain_uncertainty / powers.disturbance, self.e, self.free_dimensions)
        return likely_biased(bias, powers.bits)


def network_rates(
    users: ServedUsers,
    precoding: Precoding,
    all_links: Callable[[], Iterable[SectorLinks]],
    drawing: MonteCarloOptions,
    keep: bool,
) -> NetworkRates:
    """`all_links` gives those of each sector that has users, one after the other. The other sectors are silent.

    Draws to a target pass over the sectors several times. Unless they may all be kept, they are made anew each time.
    """
    count, warnings = len(users.sector), dict[int, tuple[ResultWarning, ...]]()
    missed, formula = np.ones(count), _Formula(count)

    def made_anew() -> Iterator[Beams]:
        for links in all_links():
            warnings[links.sector] = links.stack.all_warnings[:_MOST_NOTICES]
            if (estimates := estimates_of(links, users, precoding.pilot_gain)) is None:
                continue
            own, served = links.users[estimates.places], int(np.count_nonzero(users.sector == links.sector))
            missed[own] = estimates.missed_shares
            if users.power[own].any():
                zeta = None if precoding.precoder == "mr" else precoding.regularization or served / links.ports
                yield Beams(links, estimates, users.power[own], precoding, zeta)

    all_beams: Callable[[], Iterable[Beams]] = cache(lambda: list(made_anew())) if keep else made_anew
    draws = NetworkDraws(count, drawing) if isinstance(drawing, FixedDraws) else None
    for beams in all_beams():
        formula.add(beams)
        if draws is not None:
            draws.add(beams)
    formula.check_precision()
    of_links = tuple(warning for each in warnings.values() for warning in each)
    if isinstance(drawing, ErrorTarget):
        exact = formula.powers, AchievedError(0.0, 0)
        powers, achieved = exact if formula.is_exact else true_powers(all_beams, formula.powers, drawing)
        return NetworkRates(powers, missed, [], of_links, achieved=achieved)
    of_links += direct_ray_warnings(np.flatnonzero(formula.has_direct).tolist())
    return NetworkRates(formula.powers, missed, formula.biased_users(), of_links, draws.rates() if draws else None)
