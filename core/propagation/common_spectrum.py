"""Propagation by a path-loss formula and shadowing, in which every link has one spectrum, moved to its user."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import USUAL, CorrelationBatch
from core.correlation.plan import Accuracy
from core.deployment.sectors import Sectors
from core.deployment.users import GroundUsers, UserSpectrum, held_by_spectra, spectra_towards
from core.lazy import lazy
from core.numerics.arrays import Bools, Floats, Integers
from core.numerics.sampling import generator
from core.power.columns import Spectra
from core.propagation.budget import LinkBudget, UserLinks
from core.system.links import SectorLinks
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work

_WEAK_TOLERANCE = 2e-5
"""For the choice of sector and for weak links. It keeps the rates within 1e-4 of those from exact matrices."""

_WEAK = 1e4
"""A link that serves nobody is weak up to this tr Θ / N over the noise, which keeps its error far below the noise."""

_ROUGH = Accuracy(0.3, 0.3)
"""For a first look at the strengths, which only tells how exact each must be."""

_LEAST_GAIN = 1e-30
"""Stands for weights that are all zero."""

_SECTORS_COUNTED, _DOUBLES_COUNTED = 6, 1e6
"""The forecast plans the links of so many sectors, repeated until all are there or their spectra take this much."""


def _map_gain(array: AntennaArray) -> float:
    """The engine's errors are those of the elements, and a port map raises their effect on a rate by this much."""
    return 1.0 if array.port_map is None else max(array.port_map.power_gain, _LEAST_GAIN)


class Shadowing(NamedTuple):
    deviation_db: float
    seed: int


@dataclass(frozen=True, eq=False)
class OneSpectrum:
    sectors: Sectors
    users: GroundUsers
    spectrum: UserSpectrum
    budget: LinkBudget
    shadowing: Shadowing
    tolerance: float

    def _from(self, sector: int) -> UserLinks:
        """With the azimuths in the sector's own frame."""
        sectors, points = self.sectors, self.users.x + 1j * self.users.y
        offsets = sectors.offsets(sector, points)
        budget = replace(self.budget, bs_height=sectors.height[sector], tx_power_dbm=sectors.tx_power_dbm[sector])
        links = budget.links(replace(self.users, x=offsets.real, y=offsets.imag))
        shadow = generator(self.shadowing.seed, 2**32 + int(sectors.site[sector])).standard_normal(len(points))
        azimuth = links.azimuth - sectors.bearing[sector]
        return replace(links, azimuth=azimuth, snr_db=links.snr_db + self.shadowing.deviation_db * shadow)

    @lazy
    def _all(self) -> tuple[Floats, tuple[ResultWarning, ...]]:
        """Zenith, azimuth and gain, of shape (3, sectors, users)."""
        values, warnings = np.empty((3, len(self.sectors), len(self.users.x))), []
        for sector in range(len(self.sectors)):
            links = self._from(sector)
            values[:, sector] = links.zenith, links.azimuth, 10 ** (links.snr_db / 10)
            warnings += [ResultWarning(code, f"from sector {sector}, {message}") for code, message in links.warnings]
        return values, tuple(warnings)

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        return self._all[1]

    @property
    def budgets_db(self) -> Floats:
        return self.sectors.tx_power_dbm - self.budget.noise_dbm

    def _spectra(self, sectors: Integers, users: Integers) -> tuple[Spectra, Floats]:
        """Of these pairs, with their gains."""
        zenith, azimuth, gains = self._all[0][:, sectors, users]
        return spectra_towards(
            self.spectrum, zenith, azimuth, lambda k: f"users.{users[k]} from sector {sectors[k]}"
        ), gains

    def _all_spectra(self, members: Integers) -> tuple[Spectra, Floats]:
        count = len(self.users.x)
        return self._spectra(members.repeat(count), np.tile(np.arange(count), len(members)))

    def _batch(self, array: AntennaArray, spectra: Spectra) -> CorrelationBatch:
        """No matrix is published, so one tolerance holds for every pattern."""
        return CorrelationBatch(array, spectra, accuracy=Accuracy(self.tolerance, self.tolerance))

    def _powers_batch(self, array: AntennaArray, spectra: Spectra) -> CorrelationBatch:
        tolerance = max(self.tolerance, _WEAK_TOLERANCE)
        return CorrelationBatch(array.collapsed(), spectra, accuracy=Accuracy(tolerance, tolerance))

    def own_work(self) -> Work:
        return Work(steps=20, functions=20 * len(self.users.x)).repeated(len(self.sectors))

    def work(self, array: AntennaArray, members: Integers, made: float) -> Work:
        sample = [self._from(each) for each in members[:: math.ceil(len(members) / _SECTORS_COUNTED)].tolist()]
        links, work = len(members) * len(self.users.x), Work()
        for make, count in (
            (self._powers_batch, links),
            (self._powers_batch, links),
            (self._batch, math.ceil(min(made, 1) * links)),
        ):
            planned = min(count, math.ceil(_DOUBLES_COUNTED / held_by_spectra(self.spectrum, 1)))
            zenith, azimuth = (
                np.resize([getattr(each, name) for each in sample], planned) for name in ("zenith", "azimuth")
            )
            batch = make(array, spectra_towards(self.spectrum, zenith, azimuth, str))
            work = work._replace(peak_memory=0) + batch.sums_work().repeated(count / planned)
        work += batch.sums_work().repeated(max(made - 1, 0) * links / planned)._replace(peak_memory=0)
        return work + Work(peak_memory=batch.held_by(len(self.users.x)) + held_by_spectra(self.spectrum, links))

    def _share_of_rest(self, strengths: Floats, serves: Bools, noise: float) -> Floats:
        """What a link that does not serve may count beside its own power: a share of its user's interference and noise.

        The errors of different links have independent signs, so they add as the root of their number.
        """
        interference = np.minimum(strengths.sum(axis=0, where=~serves), _WEAK * noise)
        return np.where(serves, 0, (np.maximum(interference, 0) + noise) / math.sqrt(len(self.sectors)))

    def strengths(self, array: AntennaArray, members: Integers, tables: TableCache) -> tuple[Floats, Floats]:
        spectra, gains = self._all_spectra(members)
        rough = gains * CorrelationBatch(array.unmapped().collapsed(), spectra, accuracy=_ROUGH).powers(tables)[0]
        rough = rough.reshape(len(members), -1)
        background = self._share_of_rest(rough, rough == rough.max(axis=0), 1 / _map_gain(array))
        powers, errors = self._powers_batch(array, spectra.beside(background.ravel() / gains)).powers(tables)
        return (gains * powers).reshape(len(members), -1), (gains * errors).reshape(len(members), -1)

    def exact_strengths(self, array: AntennaArray, sectors: Integers, users: Integers, tables: TableCache) -> Floats:
        spectra, gains = self._spectra(sectors, users)
        return gains * CorrelationBatch(array.collapsed(), spectra, accuracy=USUAL).powers(tables)[0]

    def links(
        self, array: AntennaArray, members: Integers, strengths: Floats, serves: Bools, noise: float, tables: TableCache
    ) -> Iterator[SectorLinks]:
        (spectra, gains), count = self._all_spectra(members), len(self.users.x)
        looser = max(1, _WEAK_TOLERANCE / self.tolerance)
        counted = looser * (strengths + self._share_of_rest(strengths, serves, noise)) - strengths
        weak = ~serves & (strengths <= _WEAK * noise)
        batch = self._batch(array, spectra.beside(np.where(weak, counted, 0).ravel() / gains / _map_gain(array)))
        for place, sector in enumerate(members.tolist()):
            which = slice(place * count, (place + 1) * count)
            yield SectorLinks(sector, np.arange(count), gains[which], batch.stack(tables, which))
