"""A coarse forecast of each study's work, by which the service admits a request."""

import math
from dataclasses import replace

from core.deployment.tilts import TiltSweep
from core.numerics.sampling import FixedDraws
from core.propagation.common_spectrum import CommonSpectrumLinks
from core.propagation.forecast import links_work, scenario_draws_work, scenario_sums_work
from core.propagation.given import GivenLinks
from core.propagation.ground import GroundLinks
from core.propagation.tr38901.clusters import RAYS_PER_CLUSTER
from core.propagation.tr38901.taps import EXTRA_TAPS
from core.studies.coverage import CoverageStudy
from core.studies.drop import DropStudy
from core.studies.drop_channels import ENTRIES_AT_ONCE, FADING_LINKS_AT_ONCE, DropChannels
from core.studies.drop_matrices import DropMatrices
from core.studies.rates import RateStudy, TiltStudy
from core.system.evaluate.choice import NetworkEvaluator
from core.system.evaluate.evaluator import Evaluator, Rates
from core.system.forecast import evaluation_work, link_passes
from core.system.pilots import shares_pilot_within_sector
from core.work import Work

_SEARCH_ROUNDS = 10
"""The search for the downtilts and its check together take about this many rounds over all the points."""


def _dearest_evaluator(study: RateStudy[Rates]) -> Evaluator[Rates]:
    """Return the evaluator of a `study`. If pilots are yet to be assigned, two users of a sector may share one."""
    evaluator, source, transmission = study.evaluator, study.source, study.transmission
    if not isinstance(evaluator, NetworkEvaluator):
        return evaluator
    may_share = transmission.pilot_count is not None and transmission.pilot_count < source.size.users
    if isinstance(source, GivenLinks) and transmission.pilot is not None and transmission.pilot_gain is not None:
        may_share = shares_pilot_within_sector(source.own_sector, transmission.pilot)
    is_refused = isinstance(evaluator.options, FixedDraws)  # fixed draws with a shared pilot never run
    return evaluator.chosen(transmission, may_share and not is_refused, must_simulate=False)


def rates_work(study: RateStudy[Rates], repeats: int = 1) -> Work:
    """Return the work of running a `study` this many times."""
    size, transmission, evaluator = study.source.size, study.transmission, _dearest_evaluator(study)
    links = links_work(study.source, link_passes(evaluator, size, transmission), repeats)
    work = links + evaluation_work(evaluator, size, transmission).repeated(repeats)
    if transmission.uses_mean_gains:
        pairs = size.users * size.all_sectors
        choices = min((transmission.cooperation and transmission.cooperation.strongest) or 1, size.all_sectors)
        work += Work(steps=2 * size.users, entries=5 * pairs * (4 + choices), peak_memory=4 * pairs).repeated(repeats)
        if isinstance(study.source, GivenLinks):  # their mean gains take a pass of their own
            work += links._replace(peak_memory=0)
    return work


def _at_steepest(source: GroundLinks, tilts: TiltSweep) -> GroundLinks:
    (sectors,) = replace(tilts, downtilts_deg=[max(tilts.downtilts_deg, key=abs)]).applied_to(source.sectors)
    return replace(source, sectors=sectors)


def sweep_work(study: TiltStudy[Rates]) -> Work:
    """Return the work of a sweep, as if each downtilt took as much as the steepest."""
    downtilts, sectors = len(study.tilts.downtilts_deg), len(study.source.sectors)
    steepest = RateStudy(_at_steepest(study.source, study.tilts), study.transmission, study.evaluator)
    associations = 1 if study.transmission.pilot_count is None else downtilts
    results = Work(peak_memory=len(study.source.users) * ((6 + 4 * associations) * sectors + 16 * downtilts))
    return rates_work(steepest, downtilts) + results


def coverage_work(study: CoverageStudy) -> Work:
    """Return the work of the mean gains of all candidates, and of any search among them."""
    source, points, sectors = study.source, len(study.source.users), len(study.source.sectors)
    candidates, work = sectors, Work(entries=10 * sectors * points, peak_memory=(30 + sectors / 2) * points)
    if study.tilts is not None:
        tilts, free = len(study.tilts.downtilts_deg), sum(not each.keeps_tilt for each in source.sectors.listed)
        source, candidates = _at_steepest(source, study.tilts), sectors + (tilts - 1) * free
        one_round = Work(steps=6 * tilts * free, entries=(40 * tilts * free + 10 * sectors) * points)
        work = work.repeated(3 * tilts) + one_round.repeated(_SEARCH_ROUNDS)
        work += Work(steps=tilts * sectors, peak_memory=2 * sectors * points + 60 * candidates)
    doubles_per_gain = 2 if isinstance(source, CommonSpectrumLinks) else 1  # its gains also have errors
    work += Work(peak_memory=doubles_per_gain * candidates * points)
    return work + links_work(source, 0, candidates / sectors)


def drop_work(study: DropStudy) -> Work:
    """Return the work of finding the strongest links, and of drawing them again to list them."""
    sectors = len(study.source.sectors)
    work = links_work(study.source, 0, 1) + Work(peak_memory=6 * len(study.source.users) * sectors)
    return work + scenario_draws_work(study.source, min(sectors, study.link_count), study.link_count)


def drop_matrices_work(matrices: DropMatrices) -> Work:
    """Return the work of the matrices of the listed links, at the sector and at any handset."""
    study = matrices.study
    at_once = matrices.links_at_once
    work = Work()
    for array in matrices.arrays:
        work += scenario_sums_work(study.source, array, at_once, study.ray_count) + array.mapping_work(at_once)
        work += Work(entries=4 * at_once * array.ports**2, peak_memory=6 * at_once * array.ports**2)
    return work.repeated(study.link_count / at_once)


def drop_channels_work(channels: DropChannels) -> Work:
    """Return the work of the channels of the listed links. Each block of a link sums its rays again."""
    study, grid, block = channels.study, channels.grid, channels.block_shape
    _, _, ms_ports, bs_ports = channels.link_shape
    subcarrier_blocks = math.ceil(grid.subcarriers / block.subcarriers)
    sums = study.link_count * math.ceil(grid.symbols / block.symbols) * subcarrier_blocks
    rays = study.source.typical_rays + EXTRA_TAPS * RAYS_PER_CLUSTER
    work = Work(steps=100 * min(len(study.bs_arrays), block.links)).repeated(math.ceil(sums / block.links))
    work += Work(functions=20 * rays).repeated(sums)
    for array in (study.largest_bs_array, channels.handsets.array):
        work += array.fields_work(sums * rays, study.ray_count)
    entries = ms_ports * bs_ports
    per_symbol = Work(
        functions=rays, entries=6 * (rays * ms_ports + channels.tap_count * entries), flops=16 * rays * entries
    )
    work += per_symbol.repeated(study.link_count * grid.symbols * subcarrier_blocks)
    if not channels.as_taps:
        per_subcarrier = Work(
            functions=channels.tap_count / block.symbols, flops=8 * channels.tap_count * max(entries, 8)
        )
        work += per_subcarrier.repeated(study.link_count * grid.symbols * grid.subcarriers)
    taps = 8 * min(study.link_count, FADING_LINKS_AT_ONCE) * channels.tap_count * RAYS_PER_CLUSTER
    return work + Work(peak_memory=taps + 8 * max(ENTRIES_AT_ONCE, channels.tap_count * entries))
