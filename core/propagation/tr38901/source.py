"""A scenario between the sectors and the users of a network. A mast's sectors share its links."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.deployment.sectors import Sectors
from core.deployment.users import GroundUsers
from core.errors import InputError
from core.lazy import lazy
from core.numerics.arrays import Bools, Floats, Integers
from core.power.columns import Bundles, Spectra
from core.propagation.budget import MOST_SNR_DB, ON_THE_MAST
from core.propagation.tr38901.clusters import OFFSETS
from core.propagation.tr38901.large_scale import ground_paths
from core.propagation.tr38901.links import ScenarioLinks, turned_spectra, with_links_ratio
from core.propagation.tr38901.model import Pairs, Scenario
from core.propagation.tr38901.random_fields import SINUSOIDS
from core.propagation.tr38901.tables import PARAMETERS, State
from core.system.links import SectorLinks
from core.tables import TableCache
from core.warnings import ResultWarning, named
from core.work import Work

_MOST_KEPT = 200_000
"""Links whose draws are kept from pass to pass and from tilt to tilt. More are drawn again."""

_DOUBLES_A_LINK = 200

_HIGHEST_LEGACY_GHZ = 6.0


@dataclass(frozen=True, eq=False)
class ScenarioPropagation:
    scenario: Scenario
    sectors: Sectors
    users: GroundUsers
    fixed_loss_db: float
    noise_dbm: float
    _kept: dict[int, ScenarioLinks] = field(default_factory=dict)
    _departures: dict[int, list[str]] = field(default_factory=dict)

    @lazy
    def _mast(self) -> Integers:
        """For each sector, the first one at its place and height."""
        places = np.column_stack([self.sectors.site, self.sectors.height])
        _, first, which = np.unique(places, axis=0, return_index=True, return_inverse=True)
        return np.asarray(first[which.ravel()])

    @property
    def _keeps(self) -> bool:
        return len(np.unique(self._mast)) * len(self.users.x) <= _MOST_KEPT

    def links_between(self, sectors: Integers, users: Integers) -> ScenarioLinks:
        """For pairs of a sector and a user."""
        places = (self.users.x + 1j * self.users.y)[users]
        pairs = Pairs(
            site=self.sectors.position[sectors],
            bs_height=self.sectors.height[sectors],
            user=places,
            height=self.users.height[users],
            indoor=self.users.is_indoor[users],
            offset=self.sectors.offsets(sectors, places),
        )
        return ScenarioLinks(self.scenario, pairs)

    def _checked(self, mast: int) -> ScenarioLinks:
        """To all the users."""
        count, model = len(self.users.x), self.scenario.environment.path_loss
        links = self.links_between(np.full(count, mast), np.arange(count))
        paths = ground_paths(self.scenario, links.pairs)
        if (on_mast := paths.slant < ON_THE_MAST).any():
            raise InputError("the user is at a mast's antenna; move it away", self.users.name(int(on_mast.argmax())))
        if (useless := ~(np.abs(links.large.loss_db) < MOST_SNR_DB)).any():
            raise InputError(
                "the scenario gives no usable path loss here; send a distance, heights and a carrier within its range",
                self.users.name(int(useless.argmax())),
            )
        self._departures[mast] = model.departures(paths, links.large.in_sight)
        return links

    def _by_mast(self, members: Integers) -> Iterator[tuple[int, ScenarioLinks, Spectra]]:
        """Each member's place, its links and their spectra. Neighbours on one mast share the rays."""
        last, count = None, len(self.users.x)
        for place, sector in enumerate(members.tolist()):
            if (mast := int(self._mast[sector])) != last:
                links = self._kept.get(mast) or self._checked(mast)
                last, bundles = mast, links.bundles()
                self._kept.update({mast: links} if self._keeps else {})
            name = f"users.{{}} from sector {sector}".format
            yield place, links, turned_spectra(bundles, np.full(count, self.sectors.bearing[sector]), name)

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        """Of the links that have been drawn."""
        masts = defaultdict(list)
        for mast, some in self._departures.items():
            for each in some:
                masts[each].append(mast)
        found = [f"from {named('sector', some)}, {each}" for each, some in masts.items()]
        if self.scenario.penetration == "legacy" and self.scenario.carrier_ghz > _HIGHEST_LEGACY_GHZ:
            found.append(f"the legacy penetration is for carriers below {_HIGHEST_LEGACY_GHZ:g} GHz")
        if self.scenario.carrier_ghz > (highest := self.scenario.environment.highest_frequency):
            found.append(f"this scenario's spreads and clusters are for carriers up to {highest:g} GHz")
        return tuple(
            ResultWarning("outside_model_range", f"{each}; the formulas are used all the same") for each in found
        )

    @property
    def budgets_db(self) -> Floats:
        return self.sectors.tx_power_dbm - self.noise_dbm

    def gains(self, sectors: Integers | int, links: ScenarioLinks) -> Floats:
        """Each link's ϱ: its Θ over its R."""
        budget = self.budgets_db[sectors] - self.fixed_loss_db
        return np.asarray(10 ** ((budget - links.large.loss_db) / 10))

    @lazy
    def _rays(self) -> int:
        """Of a typical link."""
        indoors, rows = float(self.users.is_indoor.mean()), self.scenario.rows
        clusters = (1 - indoors) * rows[State.NLOS].clusters + indoors * rows.get(State.O2I, rows[State.NLOS]).clusters
        return round(clusters * len(OFFSETS)) if self.scenario.small_scale else 1

    def draws_work(self, masts: int, links: int) -> Work:
        """Of that many links in all."""
        waves = SINUSOIDS * (len(PARAMETERS) + 1)
        return Work(steps=900 * masts + 25 * min(links, 10 * masts), entries=(8 * waves + 120 * self._rays) * links)

    def sums_work(self, array: AntennaArray, links: int) -> Work:
        """Of their matrices. A link has up to four kinds of part, each with its own steps."""
        angles = np.broadcast_to(0.0, (links, self._rays))
        typical = Bundles(np.arange(links), np.ones(links), 0.5, angles, angles, angles)
        batch = CorrelationBatch(with_links_ratio(array), Spectra([typical], np.ones(links), str))
        return batch.sums_work() + Work(
            steps=80, entries=40 * self._rays * links, peak_memory=8 * self._rays * links + batch.held_by(links)
        )

    def own_work(self) -> Work:
        masts, users = len(np.unique(self._mast)), len(self.users.x)
        return self.draws_work(masts, masts * users) + Work(
            peak_memory=_DOUBLES_A_LINK * min(masts * users, _MOST_KEPT)
        )

    def work(self, array: AntennaArray, members: Integers, made: float) -> Work:
        users, masts = len(self.users.x), len(np.unique(self._mast[members]))
        each = self.sums_work(array.collapsed(), users)._replace(peak_memory=0)
        each += self.sums_work(array, users).repeated(made) if made else Work()
        drawn_again = self.draws_work(masts, masts * users).repeated(0 if self._keeps else 1 + made)
        return each.repeated(len(members)) + drawn_again

    def strengths(self, array: AntennaArray, members: Integers, tables: TableCache) -> tuple[Floats, Floats]:
        """Sums of rays are exact."""
        found, array = np.empty((len(members), len(self.users.x))), with_links_ratio(array).collapsed()
        for place, links, spectra in self._by_mast(members):
            found[place] = self.gains(members[place], links) * CorrelationBatch(array, spectra).powers(tables)[0]
        return found, np.zeros_like(found)

    def exact_strengths(self, array: AntennaArray, sectors: Integers, users: Integers, tables: TableCache) -> Floats:
        links = self.links_between(sectors, users)
        spectra = turned_spectra(links.bundles(), self.sectors.bearing[sectors], str)
        return (
            self.gains(sectors, links)
            * CorrelationBatch(with_links_ratio(array).collapsed(), spectra).powers(tables)[0]
        )

    def links(
        self, array: AntennaArray, members: Integers, strengths: Floats, serves: Bools, noise: float, tables: TableCache
    ) -> Iterator[SectorLinks]:
        array, users = with_links_ratio(array), np.arange(len(self.users.x))
        for place, links, spectra in self._by_mast(members):
            sector = int(members[place])
            direct = links.direct_rays(array, self.sectors.bearing[sector : sector + 1])
            yield SectorLinks(
                sector, users, self.gains(sector, links), CorrelationBatch(array, spectra).stack(tables), direct
            )
