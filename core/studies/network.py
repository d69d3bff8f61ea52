"""Sectors and users on the ground, and their rates at each downtilt when every neighbour interferes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import TABLE_TOLERANCE, CorrelationBatch
from core.correlation.matrices import Correlation
from core.downlink.bias import sweep_bias_notices
from core.lazy import lazy
from core.network.model import Precoding, SectorLinks, ServedUsers, held_by_links, places_in_sector
from core.network.rates import NetworkRates, draws_memory, network_rates, sector_work
from core.notices import Notice
from core.numerics.arrays import Floats, Integers
from core.numerics.sampling import Simulation, generator
from core.power.spectra import Spectrum
from core.studies.budget import LinkBudget, UserLinks
from core.studies.placement import GroundUsers, UserSpectrum, held_by_spectra, spectrum_towards, typical_spectrum
from core.studies.sites import Sectors
from core.studies.tilts import TiltSweep
from core.tables import TableCache
from core.work import Work

_LOOSE_TOLERANCE = 2e-5
"""For the choice of sector and for weak links. It keeps the rates within 1e-4 of those from exact matrices."""

_WEAK = 1e4
"""A link that serves nobody is weak up to this tr Θ / N, which keeps its error far below the noise."""

_STRONG_LINKS = 3
"""A typical user has this many that are not weak."""


class Shadowing(NamedTuple):
    deviation_db: float
    seed: int


class NetworkPoint(NamedTuple):
    """The network at one downtilt."""

    serving: Integers
    geometry: Floats
    """The serving tr Θ / N over the sum of the others' plus 1."""
    rates: NetworkRates


class NetworkSweep(NamedTuple):
    points: list[NetworkPoint]
    best_downtilt_deg: float
    notices: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class NetworkStudy:
    """Every sector has `array`, turned by its bearing. Users have equal power."""

    array: AntennaArray
    spectrum: UserSpectrum
    sectors: Sectors
    users: GroundUsers
    budget: LinkBudget
    shadowing: Shadowing
    tilts: TiltSweep
    precoding: Precoding
    csi_error: float
    simulation: Simulation | None

    def work(self) -> Work:
        users, sectors = len(self.users.x), len(self.sectors)
        array, spectra, active = self.tilts.typical(self.array), [typical_spectrum(self.spectrum)], min(users, sectors)
        own_tilts = self.sectors.downtilt_deg[~np.isnan(self.sectors.downtilt_deg)]
        if len(own_tilts):
            array = self.tilts.tilted(self.array, max([*own_tilts, *self.tilts.downtilts_deg], key=abs))
        loose = CorrelationBatch(array, spectra, copies=users * active, tolerance=_LOOSE_TOLERANCE)
        powers = replace(loose, array=array.collapsed(), copies=users * sectors)
        strong = CorrelationBatch(array, spectra, copies=users * min(sectors, _STRONG_LINKS))
        sector = sector_work(array.ports, users / active, users, self.simulation).repeated(active)
        crowded = sector_work(array.ports, min(users, 8 * users / active), users, self.simulation)
        each_tilt = sector._replace(held=crowded.held) + draws_memory(users, self.simulation) + Work(steps=60 * sectors)
        each_tilt += loose.work() + powers.work()._replace(held=0) + strong.work()._replace(held=0)
        points = len(self.tilts.downtilts_deg)
        held = held_by_links(loose, users) + held_by_spectra(self.spectrum, users) + users * (7 * sectors + 16 * points)
        return each_tilt.repeated(points) + Work(held=held)

    @lazy
    def _links(self) -> list[UserLinks]:
        """From each sector, with the azimuths in its own frame."""
        sectors, points, found = self.sectors, self.users.x + 1j * self.users.y, []
        for index in range(len(sectors)):
            offsets = sectors.offsets(index, points)
            budget = replace(self.budget, bs_height=sectors.height[index], tx_power_dbm=sectors.tx_power_dbm[index])
            links = budget.links(replace(self.users, x=offsets.real, y=offsets.imag))
            shadow = generator(self.shadowing.seed, 2**32 + int(sectors.site[index])).standard_normal(len(points))
            azimuth = links.azimuth - math.radians(math.remainder(sectors.bearing_deg[index], 360))
            found.append(replace(links, azimuth=azimuth, snr_db=links.snr_db + self.shadowing.deviation_db * shadow))
        return found

    def _array(self, sector: int, downtilt_deg: float) -> AntennaArray:
        own = float(self.sectors.downtilt_deg[sector])
        return self.tilts.tilted(self.array, downtilt_deg if math.isnan(own) else own)

    def _alike(self, sector: int) -> int:
        """How many sectors have this one's downtilt, and so share its tables."""
        tilts = np.nan_to_num(self.sectors.downtilt_deg, nan=math.pi)
        return int(np.count_nonzero(tilts == tilts[sector]))

    def _spectra(self, sector: int) -> Iterator[Spectrum]:
        links = self._links[sector]
        for user, direction in enumerate(zip(links.zenith.tolist(), links.azimuth.tolist(), strict=True)):
            yield spectrum_towards(self.spectrum, *direction, f"users.{user} from sector {sector}")

    def _strengths(self, sector: int, downtilt_deg: float, tables: TableCache) -> Floats:
        """tr Θ / N towards each user, which needs no matrix."""
        array = self._array(sector, downtilt_deg).collapsed()
        batch = CorrelationBatch(
            array, list(self._spectra(sector)), copies=self._alike(sector), tolerance=_LOOSE_TOLERANCE
        )
        return np.asarray(10 ** (self._links[sector].snr_db / 10) * batch.powers(tables))

    def _point(self, downtilt_deg: float, tables: TableCache) -> NetworkPoint:
        count = len(self.users.x)
        strengths = np.array([self._strengths(sector, downtilt_deg, tables) for sector in range(len(self.sectors))])
        serving = (strengths >= strengths.max(axis=0) * (1 - 1e-9)).argmax(axis=0)
        is_serving = np.arange(len(strengths))[:, None] == serving
        geometry = strengths[serving, range(count)] / (1 + strengths.sum(axis=0, where=~is_serving))
        noise = 1 / max(1, self.precoding.pilot_gain or 0)

        def links_of(sector: int) -> SectorLinks:
            array, spectra = self._array(sector, downtilt_deg), list(self._spectra(sector))
            gains, strong = (
                10 ** (self._links[sector].snr_db / 10),
                is_serving[sector] | (strengths[sector] > _WEAK * noise),
            )
            found: dict[int, Correlation] = {}
            for chosen, tolerance in ((strong, TABLE_TOLERANCE), (~strong, _LOOSE_TOLERANCE)):
                users = np.flatnonzero(chosen).tolist()
                floors = (noise / len(strengths) / gains[users] * ~strong[users]).tolist()
                members = [spectra[user].beside(floor) for user, floor in zip(users, floors, strict=True)]
                found |= zip(
                    users,
                    CorrelationBatch(array, members, copies=self._alike(sector), tolerance=tolerance).correlations(
                        tables
                    ),
                    strict=True,
                )
            for user in np.flatnonzero(~is_serving[sector]).tolist():  # a neighbour that sends nothing is no news
                if not found[user].mean_power:
                    found[user] = replace(found[user], notices=())
            return SectorLinks(np.arange(count), gains, [found[user] for user in range(count)], array.ports)

        users = ServedUsers(serving, places_in_sector(serving), np.ones(count), np.full(count, self.csi_error))
        return NetworkPoint(serving, geometry, network_rates(users, self.precoding, links_of, self.simulation))

    def sweep(self, tables: TableCache) -> NetworkSweep:
        points = [self._point(downtilt, tables) for downtilt in self.tilts.downtilts_deg]
        best = self.tilts.best([float(point.rates.bits.mean()) for point in points])
        notices = [
            Notice(code, f"from sector {sector}, {message}")
            for sector, links in enumerate(self._links)
            for code, message in links.notices
        ]
        notices += [each for point in points for each in point.rates.input_notices]
        notices += sweep_bias_notices(self.tilts.downtilts_deg, [point.rates.biased_users for point in points])
        return NetworkSweep(points, best, tuple(notices))
