"""A coarse forecast of the work of a link: of its statistics, of its draws, and of its mutual information."""

import math

from core.correlation.batch import ArrayEnd
from core.link.joint import JointLink
from core.link.known import KnownMeanLink
from core.link.kronecker import KroneckerLink, both_polarizations
from core.link.model import Link
from core.link.simulation import LEAST_BEYOND
from core.link.study import RATES_KEPT, RATES_KEPT_FOR_TARGET, InformationStudy
from core.link.sum_channel import covariance_is_small
from core.numerics.eigen import eigen_work
from core.numerics.stopping import ErrorTarget
from core.work import Work

_RATE_DEVIATION = 1.5
"""One draw's rate typically deviates by this many bits. So does an outage rate, times the root of the draws below."""


def _ends_work(link: KroneckerLink, with_vectors: bool) -> Work:
    ends = [link.bs, link.ms, *filter(None, map(both_polarizations, (link.bs, link.ms)))]
    work = eigen_work(link.bs_ports, with_vectors) + eigen_work(link.ms_ports, with_vectors)
    return sum((end.work() for end in ends), work)


def statistics_work(link: Link) -> Work:
    """Return the work of the mean and the terms of a `link`."""
    if isinstance(link, KroneckerLink):
        return _ends_work(link, with_vectors=False)
    entries = link.most_terms * (link.bs_ports**2 + link.ms_ports**2)
    work = Work(entries=20 * entries, peak_memory=12 * entries + 16 * link.most_terms**2)
    if isinstance(link, KnownMeanLink):
        work += statistics_work(link.fading)
    if isinstance(link, JointLink):
        pairs = link.bs.array.unmapped().ports * link.ms.array.unmapped().ports * (link.line_of_sight is not None)
        work += link.bs.work() + link.ms.work() + Work(functions=4 * pairs, peak_memory=16 * pairs)
    return work


def _parametric_work(link: KroneckerLink, paths: int, realizations: int) -> Work:
    ends = [end for end in (link.bs, link.ms) if isinstance(end, ArrayEnd)]
    entries = link.bs_ports * link.ms_ports
    clusters = sum(len(end.spectrum.components) for end in ends)
    elements = sum(end.array.unmapped().ports for end in ends)
    mapping = sum(math.prod(end.array.port_map.shape) for end in ends if end.array.port_map)
    draw = Work(functions=50 + 2.5 * elements, flops=12 * entries + 8 * mapping).repeated(paths)
    draw += Work(steps=0.1, entries=0.3 * clusters * (paths * (link.bs_ports + link.ms_ports) + entries))
    return sum((end.spectrum.sampling_work() for end in ends), draw.repeated(realizations))


def channel_work(link: Link, realizations: int) -> Work:
    """Return the work of the channel of a `link`, and of this many draws of it."""
    if not realizations:
        return statistics_work(link)
    entries, terms = link.bs_ports * link.ms_ports, link.most_terms
    memory = Work(peak_memory=12 * entries + 2.5e6)
    one_product = Work(steps=0.1, functions=4 * entries, flops=8 * entries * (link.bs_ports + link.ms_ports))
    if isinstance(link, KroneckerLink):
        draws = _parametric_work(link, link.paths, realizations) if link.paths else one_product.repeated(realizations)
        return _ends_work(link, with_vectors=True) + draws + memory
    if covariance_is_small(terms, link.bs_ports, link.ms_ports):
        draws = eigen_work(entries, True) + Work(functions=4 * entries, flops=8 * entries**2).repeated(realizations)
    else:
        roots = eigen_work(link.bs_ports, True) + eigen_work(link.ms_ports, True)
        draws = (roots + one_product.repeated(realizations)).repeated(terms)
    return statistics_work(link) + draws + memory


def _equivalent_work(link: Link, waterfilling: bool) -> Work:
    """Return the work of the formula at one SNR, with the memory that its result keeps."""
    if isinstance(link, KroneckerLink):
        return Work(steps=70 if waterfilling else 30, entries=200 * (link.bs_ports + link.ms_ports), peak_memory=200)
    terms, squares, cubes = link.most_terms, link.bs_ports**2 + link.ms_ports**2, link.bs_ports**3 + link.ms_ports**3
    newton = Work(steps=100, entries=10 * terms * squares, flops=terms * (8 * cubes + 4 * terms * squares))
    newton += Work(solver_flops=40 * cubes + 30 * terms**3, peak_memory=waterfilling * 2 * link.bs_ports**2)
    return newton.repeated(60 if waterfilling else 5)


def _fixed_draws_work(study: InformationStudy, draws: int) -> Work:
    link, points = study.link, len(study.snrs)
    entries, rank = link.bs_ports * link.ms_ports, min(link.bs_ports, link.ms_ports)
    singular_values = Work(steps=0.3, entries=150 * entries, solver_flops=10 * entries * rank)
    rates = singular_values.repeated(points if study.waterfilling else 1) + Work(functions=(3 + rank) * points)
    kept = min(draws, study.kept_draws(RATES_KEPT))
    return channel_work(link, draws) + rates.repeated(draws) + Work(peak_memory=(points + 2) * kept)


def _simulation_work(study: InformationStudy, target: ErrorTarget) -> Work:
    """Return the work of draws to a target. It has the measure of their budget, so they never cause a refusal."""
    wished = study.wished_draws(target)
    deviation = _RATE_DEVIATION * math.sqrt(max(1, wished / (2 * LEAST_BEYOND)))
    operations = study.draw_operations * target.expected_draws(study.draw_operations, deviation, wished)
    kept = min(target.most_draws(study.draw_operations), study.kept_draws(RATES_KEPT_FOR_TARGET))
    return channel_work(study.link, 1) + Work(entries=operations, peak_memory=(len(study.snrs) + 2) * kept)


def information_work(study: InformationStudy) -> Work:
    """Return the work of the whole curve of a `study`."""
    formula = _equivalent_work(study.link, study.waterfilling)
    results = formula.peak_memory + 3 * len(study.probabilities) + study.link.bs_ports * study.waterfilling
    work = formula.repeated(len(study.snrs)) + Work(peak_memory=len(study.snrs) * results)
    if isinstance(study.options, ErrorTarget):
        return work + _simulation_work(study, study.options)
    return work + _fixed_draws_work(study, study.options.realizations if study.options else 0)
