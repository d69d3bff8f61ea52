"""Each user's SINR in a network: the hardening bound, for a user who knows only its mean gain."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from core.errors import BeyondPrecision, blaming
from core.network.beams import Beams
from core.network.bias import bound_bias
from core.network.estimates import estimates_of
from core.network.model import Precoding, SectorLinks, ServedUsers
from core.network.simulation import NetworkDraws, SimulatedRates
from core.notices import Notice, likely_biased
from core.numerics.arrays import EPSILON, Floats, diagonal_means
from core.numerics.eigen import eigen_work
from core.numerics.sampling import Simulation
from core.work import Work

TOLERANCE = 1e-5
"""The share of a user's interference and noise that rounding may be worth before the answer is refused."""

_MOST_NOTICES = 100
"""Of one sector's links. An answer shows only the first few."""


@dataclass(frozen=True, eq=False)
class NetworkRates:
    """Each of shape (users,). Powers are over the noise."""

    signal: Floats
    gain_uncertainty: Floats
    intra_cell: Floats
    inter_cell: Floats
    estimation_error: Floats
    e: Floats
    free_dimensions: Floats
    """The effective rank of the user's channel, less what the sector's other users take."""
    simulated: SimulatedRates | None
    input_notices: tuple[Notice, ...]

    @property
    def _disturbance(self) -> Floats:
        return self.gain_uncertainty + self.intra_cell + self.inter_cell + 1

    @property
    def sinr(self) -> Floats:
        return self.signal / self._disturbance

    @property
    def bits(self) -> Floats:
        return np.log1p(self.sinr) / math.log(2)

    @property
    def biased_users(self) -> list[int]:
        bias = bound_bias(self.sinr, self.gain_uncertainty / self._disturbance, self.e, self.free_dimensions)
        return likely_biased(bias, self.bits)


def sector_work(ports: int, served: float, links: float, lags: int, simulation: Simulation | None) -> Work:
    """Of one sector with that many users and links, once it has their stack, with so many `lags` for each."""
    squares = ports**2
    each_user = Work(steps=10, entries=100 * squares, flops=squares * (240 * ports + 16 * served))
    work = (each_user + eigen_work(ports, True)).repeated(served) + Work(steps=300, solver_flops=12 * served**3)
    work += Work(
        flops=20 * lags * links * served, held=24 * served * squares + 16 * served**2 + 6 * links * served + 1e6
    )
    if simulation is None:
        return work
    solving = Work(steps=0.2, flops=served**2 * (64 * ports + 24 * served), functions=8 * served * ports)
    draw = solving + Work(functions=4 * ports + served, flops=16 * squares + 8 * ports * served).repeated(links)
    held = Work(held=4 * links * squares + 2e7 + 12 * links * max(ports, served))
    return work + eigen_work(ports, True).repeated(links) + draw.repeated(simulation.realizations) + held


def draws_memory(users: int, simulation: Simulation | None) -> Work:
    entries = 0 if simulation is None else users * simulation.realizations
    return Work(entries=60 * entries, held=16 * entries)


def network_rates(
    users: ServedUsers,
    precoding: Precoding,
    all_links: Callable[[], Iterable[SectorLinks]],
    simulation: Simulation | None,
) -> NetworkRates:
    """`all_links` gives those of each sector that has users, one after the other. The other sectors are silent."""
    count = len(users.sector)
    signal, uncertainty, intra, inter, doubt, e = np.zeros((6, count))
    missed, free, notices = np.ones(count), np.ones(count), list[Notice]()
    draws = None if simulation is None else NetworkDraws(count, simulation)
    for links in all_links():
        notices += links.stack.all_notices[:_MOST_NOTICES]
        if (estimates := estimates_of(links, users, precoding.pilot_gain)) is None:
            continue
        own, served = links.users[estimates.places], int(np.count_nonzero(users.sector == links.sector))
        missed[own] = estimates.missed_shares
        if not users.power[own].any():
            continue
        zeta = None if precoding.precoder == "mr" else precoding.regularization or served / links.ports
        beams = Beams(links, estimates, users.power[own], precoding, zeta)
        with blaming("regularization"):
            signal[own], uncertainty[own], intra[own] = beams.own_powers()
        inter[links.users] += beams.other_powers()
        rounded = links.traces.copy()  # of its own channel, a user's powers take only the rest from a rounded matrix
        rounded[estimates.places] = links.ports * diagonal_means(estimates.rests)
        doubt[links.users] += EPSILON * rounded
        e[own], free[own] = beams.solution.e, beams.solution.free_dimensions
        if draws is not None:
            draws.add(beams)
    if (lost := ~(doubt <= TOLERANCE * (uncertainty + intra + inter + 1))).any():
        raise BeyondPrecision(
            "the interference here depends on digits that double precision does not hold; lower the SNR",
            f"users.{lost.argmax()}",
        )
    simulated = None if draws is None else draws.rates()
    return NetworkRates(signal, uncertainty, intra, inter, missed, e, free, simulated, tuple(notices))
