"""A coarse forecast of the work that each source of links takes. The correlation engine counts its own."""

import math
from functools import singledispatch

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.deployment.sectors import SectorGroup
from core.numerics.eigen import eigen_work
from core.power.cdl import CdlEnd
from core.power.columns import Bundles, Spectra
from core.power.spectra import VonMisesFisher
from core.propagation.common_spectrum import CellLinks, CommonSpectrumLinks, spectra_towards
from core.propagation.given import GivenLinks
from core.propagation.ground import GroundLinks
from core.propagation.tr38901.clusters import RAYS_PER_CLUSTER
from core.propagation.tr38901.links import with_scenario_xpr
from core.propagation.tr38901.source import MOST_KEPT_LINKS, ScenarioLinks
from core.propagation.tr38901.tables import Condition
from core.system.links import LinkSource
from core.work import Work, one_at_a_time

_MATRICES_PER_USER = 8
"""A network forms or probes about so many matrices for each user. The other links stay as lags."""

_GROUPS_COUNTED, _SECTORS_COUNTED, _DOUBLES_COUNTED = 3, 6, 1e6
"""To stay quick, the forecast plans only so many arrays, for the users of so many sectors, and so many spectra."""

_FIELD_ENTRIES, _KEPT_DOUBLES = 8192, 200
"""A link of a scenario takes so many operations in its random fields, and its draws are so many doubles."""


@singledispatch
def links_work(source: LinkSource, passes: int, repeats: int) -> Work:
    """Return the work of a `source` whose links are computed `passes` times at each of `repeats` downtilts."""
    raise TypeError(f"{type(source).__name__} has no forecast")


@links_work.register
def _given_work(source: GivenLinks, passes: int, repeats: int) -> Work:
    repairs = sum(link.needs_repair for links in source.by_sector.values() for link in links)
    work = (eigen_work(source.ports, True) + Work(flops=16 * source.ports**3)).repeated(repairs)
    work += Work(peak_memory=4 * max(sector.lags * sector.links for sector in source.size.sectors))
    if source.batch is not None:
        work += source.batch.sums_work() + source.batch.array.mapping_work(_MATRICES_PER_USER * source.size.users)
    return work.repeated(passes * repeats)


def _over_groups(source: GroundLinks, works: list[Work], sample: list[SectorGroup], repeats: int) -> Work:
    """Return the work of all sectors at all downtilts, from that of a sample of groups at one."""
    work = one_at_a_time(works).repeated(len(source.sectors) / sum(len(group.members) for group in sample))
    work += sample[0].array.mapping_work(_MATRICES_PER_USER * len(source.users))
    return work.repeated(repeats) + Work(peak_memory=6 * len(source.users) * len(source.sectors))


def _sample(source: GroundLinks) -> list[SectorGroup]:
    groups = source.sectors.groups()
    return groups[:: math.ceil(len(groups) / _GROUPS_COUNTED)]


def _group_work(source: CommonSpectrumLinks, group: SectorGroup, passes: float) -> Work:
    """Return the work of the mean gains of a group, and of its links. Only a sector that serves has `passes` of 1."""
    spectrum, links = source.spectrum, len(group.members) * len(source.users)
    doubles = 1500  # of one link's spectrum, with its plan. A Python object takes about 250
    if not isinstance(spectrum, CdlEnd):
        doubles = 4 + sum(250 if isinstance(each, VonMisesFisher) else 12 for _, each in spectrum.parts)
    paths = [source.paths.from_sector(k) for k in group.members[:: math.ceil(len(group.members) / _SECTORS_COUNTED)]]

    def spectra(count: float) -> Spectra:
        planned = math.ceil(min(count, _DOUBLES_COUNTED / doubles))
        zenith = np.resize([each.zenith for each in paths], planned)
        return spectra_towards(spectrum, zenith, np.resize([each.azimuth for each in paths], planned), str)

    batch = source.links_batch(group.array, spectra(min(passes, 1) * links))
    work = batch.sums_work().repeated(passes * links / len(batch.spectra))
    if not isinstance(source, CellLinks):
        gains = source.gains_batch(group.array, spectra(links))
        work += gains.sums_work().repeated(2 * links / len(gains.spectra))._replace(peak_memory=0)
    return work + Work(peak_memory=batch.held_by(len(source.users)) + doubles * links)


@links_work.register
def _common_spectrum_work(source: CommonSpectrumLinks, passes: int, repeats: int) -> Work:
    sample, serving_share = _sample(source), min(1, len(source.users) / len(source.sectors))
    works = [_group_work(source, group, passes * serving_share) for group in sample]
    paths = Work(steps=20, functions=20 * len(source.users)).repeated(len(source.sectors))
    return paths + _over_groups(source, works, sample, repeats)


def _rays(source: ScenarioLinks) -> int:
    """Return the number of rays of a typical link."""
    tables = source.scenario.parameters
    outdoor = tables[Condition.NLOS]
    clusters = np.where(source.users.indoor, tables.get(Condition.O2I, outdoor).clusters, outdoor.clusters).mean()
    return round(clusters * RAYS_PER_CLUSTER) if source.scenario.small_scale else 1


def scenario_draws_work(source: ScenarioLinks, sites: int, links: int) -> Work:
    """Return the work of the random draws of so many `links` from so many `sites`."""
    return Work(steps=900 * sites + 25 * min(links, 10 * sites), entries=(_FIELD_ENTRIES + 120 * _rays(source)) * links)


def scenario_sums_work(source: ScenarioLinks, array: AntennaArray, links: int) -> Work:
    """Return the work of summing the rays of so many `links` on an `array`."""
    angles = np.broadcast_to(0.0, (links, _rays(source)))
    typical = Bundles(np.arange(links), np.ones(links), 0.5, angles, angles, angles)
    batch = CorrelationBatch(with_scenario_xpr(array), Spectra([typical], np.ones(links), str))
    turning = Work(steps=80, entries=40 * angles.size, peak_memory=8 * angles.size + batch.held_by(links))
    return batch.sums_work() + turning


@links_work.register
def _scenario_work(source: ScenarioLinks, passes: int, repeats: int) -> Work:
    users, sites, sample = len(source.users), source.site_count, _sample(source)
    made = passes * min(1, users / len(source.sectors))
    works = []
    for array, members in sample:
        gains = scenario_sums_work(source, array.collapsed(), users)._replace(peak_memory=0)
        links = scenario_sums_work(source, array, users).repeated(made) if passes else Work()
        works.append((gains + links).repeated(len(members)))
    draws = scenario_draws_work(source, sites, sites * users)
    draws = draws.repeated(1 if sites * users <= MOST_KEPT_LINKS else 1 + repeats * (1 + made))
    kept = Work(peak_memory=_KEPT_DOUBLES * min(sites * users, MOST_KEPT_LINKS))
    return draws + kept + _over_groups(source, works, sample, repeats)
