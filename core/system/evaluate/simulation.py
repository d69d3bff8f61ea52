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
from core.system.evaluate.equivalent import is_exact
from core.system.evaluate.sampled_gains import SampledPowers, sampled_powers
from core.system.evaluate.single_precision import sectors_needing_double
from core.system.gains import ReceivedPowers, SectorPowers
from core.system.links import NetworkSize
from core.system.network import Network, ServingSector

_WEAK_SHARE_PER_BIT = 0.6
_MOST_WEAK_SHARE = 0.03
"""A co-pilot link is weak, and is not drawn, if it gives less than a share of its user's interference plus noise. That
share follows the target, up to 3%. At 3% no rate moves by more than about 0.003 bit."""

ALWAYS_DRAWN = 16
"""This many of a sector's co-pilot links never count as weak. Small networks get many draws, and need that accuracy."""

FEWEST_HARDENING_DRAWS = 256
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


def _rate_derivatives(powers: ReceivedPowers) -> tuple[Floats, Floats]:
    """Return the derivatives of each rate in bits by its signal power, and by its interference. Shape (users,)."""
    by_signal = 1 / ((powers.signal + powers.interference_plus_noise) * math.log(2))
    return by_signal, -powers.sinr * by_signal


def _rate_roundings(powers: ReceivedPowers, sectors: Collection[SampledPowers]) -> Floats:
    """Return how far single precision in each sector can have moved each rate. Shape (sectors, users), in bits."""
    by_signal, by_interference = _rate_derivatives(powers)
    errors = np.zeros((len(sectors), len(by_signal)))
    for row, sector in zip(errors, sectors, strict=True):
        if sector.rounding is not None:
            users = sector.powers.users
            row[users] = (
                sector.rounding.signal * by_signal[users] - sector.rounding.interference * by_interference[users]
            )
    return errors


def _rate_variances(powers: ReceivedPowers, sectors: Collection[SampledPowers]) -> Floats:
    """Return what each sector adds to the variance of each rate, to first order. Shape (sectors, users), in bit²."""
    by_signal, by_interference = _rate_derivatives(powers)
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
        # From here on, a sector goes by its index among those that transmit.
        self._ports: list[int] = []
        self._strong: list[Integers] = []
        self._latest: dict[int, SampledPowers] = {}
        self._latest_draws: dict[int, FixedDraws] = {}
        self._in_double: set[int] = set()

    def add_sector(self, sector: ServingSector, expected: SectorPowers) -> None:
        self._expected.append((expected, sector.estimation.copilot_links))
        self._ports.append(sector.links.ports)
        self._formula_is_exact &= is_exact(sector)
        if self._keeps:
            self._kept.append(sector)

    def _sectors(self) -> Iterable[ServingSector]:
        return self._kept if self._keeps else (each for each in self.network.serving_sectors() if each.transmits)

    def _strong_links(self, expected: SectorPowers, copilot: Integers, interference_plus_noise: Floats) -> Integers:
        """Return those of the co-pilot links that must be drawn."""
        shares = expected.interference[copilot] / interference_plus_noise[expected.users[copilot]]
        strong = shares >= min(_WEAK_SHARE_PER_BIT * self.target.standard_error, _MOST_WEAK_SHARE)
        strong[np.argsort(-shares)[:ALWAYS_DRAWN]] = True
        return copilot[strong]

    def _sample(self, index_and_sector: tuple[int, ServingSector]) -> tuple[int, SampledPowers]:
        index, sector = index_and_sector
        scales = self._latest[index].scales if index in self._latest else None
        in_single = index not in self._in_double
        return index, sampled_powers(sector, self._strong[index], self._latest_draws[index], scales, in_single)

    def _run_sectors(self, draws: Integers, seed: int) -> tuple[ReceivedPowers, Floats]:
        """Return the powers and `_rate_variances`, after this many new `draws` of each sector that has any.

        A sector that single precision may have moved too far repeats its draws, and stays in double precision.
        """
        self._latest_draws.update(
            {index: FixedDraws(count, seed) for index, count in enumerate(draws.tolist()) if count}
        )
        to_sample = draws > 0
        while to_sample.any():
            self._latest.update(in_parallel(self._sample, compress(enumerate(self._sectors()), to_sample)))
            received = ReceivedPowers(self.network.association)
            for sampled in self._latest.values():
                received.add_sector(sampled.powers)
            variances = _rate_variances(received, self._latest.values())
            to_sample = sectors_needing_double(_rate_roundings(received, self._latest.values()), variances)
            self._in_double.update(np.flatnonzero(to_sample).tolist())
        return received, variances

    def run(self, expected: ReceivedPowers) -> tuple[ReceivedPowers, AchievedError]:
        """Return the simulated powers. `expected` holds those of the formula, which may be exact already."""
        if self._formula_is_exact:
            return expected, EXACT
        denominators = expected.interference_plus_noise
        self._strong = [self._strong_links(powers, copilot, denominators) for powers, copilot in self._expected]
        sizes = zip(self._ports, self._expected, self._strong, strict=True)
        operations = [sector_operations(n, len(powers.served_users), len(links)) for n, (powers, _), links in sizes]
        return simulate_parts(self.target, np.array(operations), self._run_sectors, fewest=FEWEST_HARDENING_DRAWS)
