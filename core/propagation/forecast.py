"""A coarse forecast of the work that each source of links takes. The correlation engine counts its own."""

import math

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.deployment.sectors import SectorGroup, Sectors
from core.numerics.eigen import eigen_work
from core.power.cdl import CdlEnd
from core.power.columns import RaySets, Spectra
from core.power.spectra import VonMisesFisher
from core.propagation.common_spectrum import GAINS_AT_ONCE, CellLinks, CommonSpectrumLinks, spectra_towards
from core.propagation.given import GivenLinks
from core.propagation.tr38901.source import ScenarioLinks, with_scenario_xpr
from core.system.network import LinkSource
from core.work import Work, one_at_a_time

_MATRICES_PER_USER = 8
"""A network forms or probes about this many matrices for each user. The other links stay as lags."""

_DOUBLES_PER_RAY = 5
"""A ray that is kept has two angles and a unit vector."""

_GROUPS_COUNTED, _SECTORS_COUNTED, _DOUBLES_COUNTED = 6, 6, 1e6
"""The forecast stays quick by planning only this many arrays, the users of this many sectors, and this many doubles."""


def _given_work(source: GivenLinks) -> Work:
    repairs = sum(link.needs_repair for links in source.by_sector.values() for link in links)
    work = (eigen_work(source.ports, True) + Work(flops=16 * source.ports**3)).repeated(repairs)
    if source.batch is not None:
        work += source.batch.sums_work() + source.batch.array.mapping_work(_MATRICES_PER_USER * source.size.users)
    return work + Work(peak_memory=4 * max(sector.lags * sector.links for sector in source.size.sectors))


def _common_spectrum_work(source: CommonSpectrumLinks, group: SectorGroup, passes: float) -> Work:
    spectrum, links = source.spectrum, len(group.members) * len(source.users)
    doubles = 1500  # of one link's spectrum, with its plan. A Python object takes about 250
    if not isinstance(spectrum, CdlEnd):
        doubles = 4 + sum(250 if isinstance(each, VonMisesFisher) else 12 for _, each in spectrum.components)
    paths = [source.paths.from_sector(k) for k in group.members[:: math.ceil(len(group.members) / _SECTORS_COUNTED)]]
    zenith, azimuth = np.hstack([(each.zenith, each.azimuth) for each in paths])
    work, tables = Work(), Work()
    gains = 0 if isinstance(source, CellLinks) else 1.5  # a rough pass, which counts half, and then an exact one
    for batch_of, repeats in ((source.gains_batch, gains), (source.links_batch, passes)):
        if planned := math.ceil(min(min(repeats, 1) * links, _DOUBLES_COUNTED / doubles)):
            sample = np.linspace(0, len(zenith), planned, endpoint=False).astype(int)
            spectra = spectra_towards(spectrum, zenith[sample], azimuth[sample], str)
            is_minor = np.arange(planned) % len(source.sectors) > 0  # one sector serves each user
            batch = batch_of(group.array, spectra.with_background(1.0 * is_minor) if is_minor.any() else spectra)
            summing = batch.sums_work() + batch.building_work().repeated(-1)
            work = work._replace(peak_memory=0) + summing.repeated(repeats * links / planned)
            tables = max(tables, batch.building_work(), key=lambda each: each.operations)  # all passes share them
    if passes:
        return work + tables + Work(peak_memory=batch.peak_memory_of(len(source.users)) + doubles * links)
    return work + tables + Work(peak_memory=(doubles + 30) * min(links, max(GAINS_AT_ONCE, len(source.users))))


def scenario_draws_work(source: ScenarioLinks, sites: int, links: int, only_losses: bool = False) -> Work:
    """Return the work of the random fields and the rays of this many `links` from this many `sites`.

    With `only_losses`, a link without clusters needs just two of its eight fields.
    """
    per_link = 8000 + 120 * source.typical_rays if source.scenario.small_scale or not only_losses else 1200
    work = Work(steps=900 * sites + 25 * min(links, 10 * sites), entries=per_link * links)
    if source.scenario.spatial_consistency:
        work += Work(steps=400 * sites, functions=(150 + 6 * source.typical_rays) * links)
    return work


def scenario_sums_work(source: ScenarioLinks, array: AntennaArray, links: int, request_rays: int) -> Work:
    """Return the work of summing the rays of this many `links` on an `array`, as part of `request_rays` in all."""
    angles = np.broadcast_to(0.0, (links, source.typical_rays))
    typical = RaySets(np.arange(links), np.ones(links), 0.5, angles, angles, angles)
    batch = CorrelationBatch(
        with_scenario_xpr(array), Spectra([typical], np.ones(links), str), request_rays=request_rays
    )
    memory = 8 * angles.size + batch.peak_memory_of(links)
    return batch.sums_work() + Work(steps=80, entries=40 * angles.size, peak_memory=memory)


def _group_work(source: CommonSpectrumLinks | ScenarioLinks, group: SectorGroup, passes: float) -> Work:
    """Return the work of a group's mean gains, and of computing each member's links `passes` times on average."""
    if isinstance(source, CommonSpectrumLinks):
        return _common_spectrum_work(source, group, passes)
    users, at_once = len(source.users), source.users_at_once
    work = scenario_sums_work(source, group.array.collapsed(), at_once, source.ray_count).repeated(users / at_once)
    if passes:
        links = scenario_sums_work(source, group.array, users, source.ray_count)
        work = one_at_a_time([work, links.repeated(passes)])
    return work.repeated(len(group.members))


def _sampled_groups(sectors: Sectors) -> list[SectorGroup]:
    """Return a few groups that stand for all. The first has the most elements, so that no large array is missed."""
    groups = sorted(
        sectors.groups(), key=lambda group: (-group.array.unmapped().ports, group.array.orientation.upright)
    )
    return groups[:: math.ceil(len(groups) / _GROUPS_COUNTED)]


def links_work(source: LinkSource, passes: float, downtilts: float) -> Work:
    """Return the work of a `source` whose links are computed `passes` times at each of this many `downtilts`.

    With no passes, it is the work of the mean gains alone, for all the downtilts at once.
    """
    if isinstance(source, GivenLinks):
        return _given_work(source).repeated(passes * downtilts)
    assert isinstance(source, CommonSpectrumLinks | ScenarioLinks)
    users, sectors, sample = len(source.users), len(source.sectors), _sampled_groups(source.sectors)
    passes *= min(1, users / sectors)  # a silent sector's links are not computed
    work = one_at_a_time([_group_work(source, group, passes) for group in sample])
    # Tables grow with the number of arrays and sums with that of sectors, so the larger of the two factors is taken.
    counted_sectors = sum(len(group.members) for group in sample)
    work = work.repeated(max(len(source.sectors.groups()) / len(sample), sectors / counted_sectors))
    work = (work + sample[0].array.mapping_work(_MATRICES_PER_USER * users * bool(passes))).repeated(downtilts)
    if isinstance(source, CommonSpectrumLinks):
        paths = Work(steps=20 * sectors, functions=20 * users * sectors)
        if source.paths.is_kept:
            return work + paths + Work(peak_memory=3 * users * sectors)
        return work + paths.repeated(1 + (2 + passes) * downtilts)
    links, chunks = source.site_count * users, math.ceil(users / source.users_at_once)
    repeats = 1 if source.keeps_links or not passes else 1 + downtilts * (1 + passes)
    work += scenario_draws_work(source, source.site_count * chunks, links, only_losses=True).repeated(repeats)
    kept = 200 * links * source.keeps_links + _DOUBLES_PER_RAY * links * source.typical_rays * source.keeps_rays
    return work + Work(peak_memory=kept + 100 * source.users_at_once)
