"""A coarse forecast of each study's work, by which the service admits a request."""

from dataclasses import replace

from core.propagation.forecast import links_work, scenario_draws_work, scenario_sums_work
from core.studies.drop import DropStudy
from core.studies.drop_matrices import DropMatrices
from core.studies.rates import RateStudy, TiltStudy
from core.system.evaluate.evaluator import Rates
from core.system.forecast import evaluation_work, link_passes
from core.work import Work


def rates_work(study: RateStudy[Rates], repeats: int = 1) -> Work:
    """Return the work of running a `study` this many times."""
    size = study.source.size
    links = links_work(study.source, link_passes(study.evaluator, size), repeats)
    return links + evaluation_work(study.evaluator, size).repeated(repeats)


def sweep_work(study: TiltStudy[Rates]) -> Work:
    """Return the work of a sweep, as if each downtilt took as much as the steepest."""
    downtilts = study.tilts.downtilts_deg
    (sectors,) = replace(study.tilts, downtilts_deg=[max(downtilts, key=abs)]).applied_to(study.source.sectors)
    steepest = RateStudy(replace(study.source, sectors=sectors), study.transmission, study.evaluator)
    results = Work(peak_memory=len(study.source.users) * (4 * len(sectors) + 16 * len(downtilts)))
    return rates_work(steepest, len(downtilts)) + results


def drop_work(study: DropStudy) -> Work:
    """Return the work of finding the strongest links, and of drawing them again to list them."""
    sites = min(len(study.source.sectors), study.link_count)
    return links_work(study.source, 0, 1) + scenario_draws_work(study.source, sites, study.link_count)


def drop_matrices_work(matrices: DropMatrices) -> Work:
    """Return the work of the matrices of the listed links, at the sector and at any handset."""
    study = matrices.study
    at_once = matrices.links_at_once
    work = Work()
    arrays = [study.source.sectors.listed[0].array, *([matrices.handsets.array] if matrices.handsets else [])]
    for array in arrays:
        work += scenario_sums_work(study.source, array, at_once, study.ray_count) + array.mapping_work(at_once)
        work += Work(entries=4 * at_once * array.ports**2, peak_memory=6 * at_once * array.ports**2)
    return work.repeated(study.link_count / at_once)
