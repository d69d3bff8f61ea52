"""The received powers of the real, finite network, simulated to a target standard error of the rates.

The sectors are independent, so they are the parts of `core.numerics.stopping`.
"""

import math
from collections.abc import Collection, Iterable
from itertools import compress

import numpy as np

from core.numerics.arrays import Floats, Integers
from core.numerics.sampling import FixedDraws
from core.numerics.stopping import DRAW_GROUPS, EXACT, AchievedError, ErrorTarget, operations_per_draw, simulate_parts
from core.parallel import in_parallel
from core.system.evaluate.equivalent import has_equivalent, is_exact
from core.system.evaluate.sampled_gains import SampledPowers, sampled_powers
from core.system.gains import ReceivedPowers, SectorPowers
from core.system.links import NetworkSize
from core.system.network import Network, ServingSector

_WEAK_SHARE_PER_BIT = 0.6
_MOST_WEAK_SHARE = 0.03
"""A co-pilot link is weak, and is not drawn, if it gives less than a share of its user's interference plus noise. That
share follows the target, up to 3%. At 3% no rate moves by more than about 0.003 bit."""

ALWAYS_DRAWN = 16
"""This many of a sector's co-pilot links never count as weak. Small networks get many draws, and need that accuracy."""

_FEWEST_DRAWS = 256
"""The bound is a ratio of means, so a shorter run would bias it."""

_MOST_KEPT = 6e7
"""The sectors are kept from run to run if they take at most this many doubles. Otherwise they are computed anew."""


def kept_memory(size: NetworkSize) -> float:
    """Return the doubles that the links and estimates of all sectors take, or 0 if they are too many to keep."""
    doubles = sum(n * (20 * served * size.ports**2 + 2 * links * lags) for n, served, links, lags, _ in size.sectors)
    return doubles if doubles <= _MOST_KEPT else 0


def sector_operations(ports: int, beams: float, strong_links: float) -> float:
    """Return the cost of one draw of a sector: an estimate and a channel for each beam, and the strong links.

    A strong link counts as half a vector, since it needs no random numbers of its own.
    """
    return operations_per_draw(ports, vectors=2 * beams + strong_links / 2, streams=beams)


def _rate_variances(powers: ReceivedPowers, sectors: Collection[SampledPowers]) -> Floats:
    """Return what each sector adds to the variance of each rate, to first order. Shape (sectors, users), in bit²."""
    by_signal = 1 / ((powers.signal + powers.interference_plus_noise) * math.log(2))  # the derivatives of the rate
    by_interference = -powers.sinr * by_signal
    variances = np.zeros((len(sectors), len(by_signal)))
    for row, sector in zip(variances, sectors, strict=True):
        users, served = sector.powers.users, sector.powers.served_users
        row[users] = sector.interference_variance * by_interference[users] ** 2
        changes = sector.signal_changes * by_signal[served] + sector.interference_changes * by_interference[served]
        row[served] = changes.var(axis=0, ddof=1) / DRAW_GROUPS
    return variances


class NetworkSimulation:
    """A simulation first gets each sector that transmits, with the formula's powers, and is then run."""

    def __init__(self, network: Network, target: ErrorTarget) -> None:
        self.network = network
        self.target = target
        self._keeps = kept_memory(network.source.size) > 0
        self._formula_is_exact = True
        self._kept: list[ServingSector] = []
        self._expected: list[tuple[SectorPowers, Integers]] = []

    def add_sector(self, sector: ServingSector, expected: SectorPowers) -> None:
        self._expected.append((expected, sector.estimation.copilot_links))
        self._formula_is_exact &= is_exact(sector)
        if self._keeps:
            self._kept.append(sector)

    def _sectors(self) -> Iterable[ServingSector]:
        return self._kept if self._keeps else (each for each in self.network.serving_sectors() if each.power.any())

    def _strong_links(self, expected: SectorPowers, copilot: Integers, interference_plus_noise: Floats) -> Integers:
        """Return those of the co-pilot links that must be drawn. With no formula to tell, all of them must."""
        if not has_equivalent(self.network.transmission.beamformer):
            return copilot
        shares = expected.interference[copilot] / interference_plus_noise[expected.users[copilot]]
        strong = shares >= min(_WEAK_SHARE_PER_BIT * self.target.standard_error, _MOST_WEAK_SHARE)
        strong[np.argsort(-shares)[:ALWAYS_DRAWN]] = True
        return copilot[strong]

    def run(self, expected: ReceivedPowers) -> tuple[ReceivedPowers, AchievedError]:
        """Return the simulated powers. `expected` holds those of the formula, which may be exact already."""
        if self._formula_is_exact:
            return expected, EXACT
        denominators = expected.interference_plus_noise
        strong = [self._strong_links(powers, copilot, denominators) for powers, copilot in self._expected]
        latest: dict[int, SampledPowers] = {}

        def run_sectors(draws: Integers, seed: int) -> tuple[ReceivedPowers, Floats]:
            def sample(index_and_sector: tuple[int, ServingSector]) -> tuple[int, SampledPowers]:
                index, sector = index_and_sector
                scales = latest[index].scales if index in latest else None
                return index, sampled_powers(sector, strong[index], FixedDraws(draws[index], seed), scales)

            latest.update(in_parallel(sample, compress(enumerate(self._sectors()), draws)))
            received = ReceivedPowers(self.network.association)
            for sampled in latest.values():
                received.add_sector(sampled.powers)
            return received, _rate_variances(received, latest.values())

        ports = self.network.source.size.ports
        sizes = zip(self._expected, strong, strict=True)
        operations = [sector_operations(ports, len(powers.served_users), len(links)) for (powers, _), links in sizes]
        return simulate_parts(self.target, np.array(operations), run_sectors, fewest=_FEWEST_DRAWS)
