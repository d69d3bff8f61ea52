"""Sectors and users on the ground, and their rates at each downtilt when every neighbour interferes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.layouts.arrangements import arrangement_of
from core.lazy import lazy
from core.numerics.arrays import Integers
from core.numerics.stopping import MonteCarloOptions, unreached_warnings
from core.propagation.ground import Propagation
from core.propagation.serving import Serving, serving_of, tie_warnings
from core.studies.tilts import TiltSweep
from core.system.evaluate.bias import sweep_bias_warnings
from core.system.evaluate.hardening import NetworkRates, network_rates
from core.system.forecast import MATRICES_A_USER, NetworkEffort, SectorSize
from core.system.links import Precoding, SectorLinks, ServedUsers, places_in_sector
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work, one_at_a_time

_MOST_TILTS_COUNTED = 3
"""If sectors have more downtilts of their own, the work of a sample is counted."""

_CROWDED = 8
"""The fullest sector may serve this many times the mean."""


class NetworkPoint(NamedTuple):
    """The network at one downtilt."""

    serving: Serving
    rates: NetworkRates


class NetworkSweep(NamedTuple):
    points: list[NetworkPoint]
    best_downtilt_deg: float
    warnings: tuple[ResultWarning, ...]


@dataclass(frozen=True, eq=False)
class NetworkStudy:
    """Every sector has `array`, turned by its bearing. Users have equal power."""

    array: AntennaArray
    propagation: Propagation
    tilts: TiltSweep
    precoding: Precoding
    csi_error: float
    drawing: MonteCarloOptions
    """At each downtilt."""

    @lazy
    def _effort(self) -> NetworkEffort:
        users, lags = len(self.propagation.users.x), self.array.block_count * arrangement_of(self.array).size
        active = min(users, len(self.propagation.sectors))
        fullest = SectorSize(0, min(users, _CROWDED * users / active), users, lags)  # counted for its memory alone
        return NetworkEffort(
            self.array.ports, users, [SectorSize(active, users / active, users, lags), fullest], self.drawing
        )

    def work(self) -> Work:
        users, sectors, points = (
            len(self.propagation.users.x),
            len(self.propagation.sectors),
            len(self.tilts.downtilts_deg),
        )
        groups, made = (
            self.tilts.groups(self.array, self.propagation.sectors, self.tilts.steepest),
            self._effort.operations * min(1, users / sectors),
        )
        sample = groups[:: math.ceil(len(groups) / _MOST_TILTS_COUNTED)]
        engine = one_at_a_time([self.propagation.work(array, members, made) for array, members in sample])
        each_tilt = engine.repeated(sectors / sum(len(members) for _, members in sample)) + self._effort.work()
        each_tilt += self.array.mapping_work(MATRICES_A_USER * users)
        return (
            each_tilt.repeated(points)
            + self.propagation.own_work()
            + Work(peak_memory=users * (10 * sectors + 16 * points))
        )

    def _point(self, downtilt_deg: float, tables: TableCache) -> NetworkPoint:
        groups = self.tilts.groups(self.array, self.propagation.sectors, downtilt_deg)
        serving, strengths = serving_of(self.propagation, groups, tables)
        count, noise = len(serving.sector), 1 / max(1, self.precoding.pilot_gain or 0)

        def all_links() -> Iterator[SectorLinks]:
            for array, members in groups:
                if len(active := members[np.isin(members, serving.sector)]):
                    serves = active[:, None] == serving.sector
                    for links in self.propagation.links(array, active, strengths[active], serves, noise, tables):
                        yield _without_needless_warnings(links, serving.sector)

        sector = serving.sector
        users = ServedUsers(sector, places_in_sector(sector), np.ones(count), np.full(count, self.csi_error))
        rates = network_rates(users, self.precoding, all_links, self.drawing, self._effort.keeps_sectors)
        return NetworkPoint(serving, rates)

    def _layout_warnings(self, points: list[NetworkPoint]) -> Iterator[ResultWarning]:
        sectors = len(self.propagation.sectors)
        if silent := sectors - min(len(np.unique(point.serving.sector)) for point in points):
            yield ResultWarning(
                "silent_sectors",
                f"{'up to ' if len(points) > 1 else ''}{silent} of the {sectors} sectors "
                f"{'serves' if silent == 1 else 'serve'} nobody. A sector with no user sends nothing, "
                "so its neighbours' users see less interference than geometry_db counts; "
                "for a loaded network, send more users",
            )
        yield from tie_warnings([point.serving for point in points])

    def sweep(self, tables: TableCache) -> NetworkSweep:
        points = [self._point(downtilt, tables) for downtilt in self.tilts.downtilts_deg]
        means = [float(point.rates.powers.bits.mean()) for point in points]
        warnings = [*self.propagation.warnings, *(each for point in points for each in point.rates.input_warnings)]
        warnings += sweep_bias_warnings(self.tilts.downtilts_deg, [point.rates.biased_users for point in points])
        warnings += [*self._layout_warnings(points), *self.tilts.warnings(means)]
        warnings += unreached_warnings(self.drawing, [point.rates.achieved for point in points])
        return NetworkSweep(points, self.tilts.best(means), tuple(warnings))


def _without_needless_warnings(links: SectorLinks, serving: Integers) -> SectorLinks:
    """A neighbour that sends a user nothing is no news."""
    stack = links.stack
    kept = {user: each for user, each in stack.warnings.items() if stack.powers[user] or serving[user] == links.sector}
    return replace(links, stack=replace(stack, warnings=kept))
