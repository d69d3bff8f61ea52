"""A coarse forecast of the work of a link's correlation in time and frequency, and of its draws on a grid."""

import math

from core.antenna.array import AntennaArray
from core.correlation.plan import Plan
from core.link.forecast import statistics_work
from core.numerics.band_limited import interpolation_work, sinusoids_work
from core.numerics.eigen import eigen_work
from core.wideband.delays import NO_DELAY, Delays, Taps
from core.wideband.draws import ENTRIES_AT_ONCE, GridLink
from core.wideband.fading import jakes_ray_count, sinusoids_are_quicker
from core.wideband.fading_plans import CovariancePlan, RayPlan
from core.wideband.grid import GridStudy
from core.wideband.lag import LaggedLink
from core.wideband.track import Track, distinct_elements
from core.work import Work, one_at_a_time


def _delays_work(delays: Delays, frequencies: int) -> Work:
    taps = len(delays.delays) if isinstance(delays, Taps) else 1
    return Work(entries=8 * frequencies, functions=4 * math.sqrt(frequencies)).repeated(taps) + Work(steps=5)


def _component_work(track: Track, array: AntennaArray) -> Work:
    """Return the work of one field component. One element stands for all those with a field of their own."""
    if array.port_map is None:
        elements = list(distinct_elements(array))
        return Plan(elements[0], track.line, track.spectra, track.ms.accuracy).work().repeated(len(elements))
    return track.port_plan(array, track.spectra).work() + array.mapping_work(0)


def _track_work(track: Track) -> Work:
    works = [_component_work(track, track.components[0]).repeated(len(track.components))]
    if len(track.components) > 1:
        works.append(track.both_components.work())
    return one_at_a_time(works) + Work(peak_memory=16 * len(track.spectra) * track.count)


def time_work(study: GridStudy) -> Work:
    """Return the work of the correlation over the symbols of a `study`."""
    paths = study.most_paths
    work = Work(steps=5 * paths, functions=20 * study.symbols, peak_memory=4 * paths * study.symbols)
    tracks = study.in_time.tracks
    return work if tracks is None else work + one_at_a_time([_track_work(track) for track in tracks])


def frequency_work(study: GridStudy) -> Work:
    """Return the work of the correlation over the subcarriers of a `study`. Its clusters have as many taps each."""
    one_path = _delays_work((study.link.delays or [NO_DELAY])[0], study.subcarriers)
    return one_path.repeated(study.most_paths) + Work(peak_memory=4 * study.most_paths * study.subcarriers)


def lag_work(lagged: LaggedLink) -> Work:
    """Return the work of the statistics of a link at one lag."""
    link = lagged.link.narrowband
    phases = sum((_delays_work(delays, 2) for delays in lagged.link.delays), Work()).repeated(2)
    entries = link.most_terms * link.ms_ports**2
    return (
        statistics_work(lagged.doubled[0] if lagged.doubled else link)
        + phases
        + Work(entries=10 * entries, peak_memory=8 * entries)
    )


def _root_work(rows: int) -> Work:
    return eigen_work(rows, with_vectors=True) + Work(flops=8 * rows**3)


def covariance_roots_work(on_grid: GridLink) -> Work:
    """Return the work of the square roots of a `CovariancePlan`, which are all kept."""
    link = on_grid.link.narrowband
    rows = on_grid.samples.count * link.ms_ports
    return _root_work(rows).repeated(link.most_terms) + Work(peak_memory=2 * link.most_terms * rows**2)


def _filter_work(on_grid: GridLink, columns: float) -> tuple[Work, float]:
    """Return the work of making the terms' filters and applying each to some `columns`, and a filter's inputs."""
    plan, link, points = on_grid.plan, on_grid.link.narrowband, on_grid.samples.count
    terms, ports = link.most_terms, link.ms_ports
    if isinstance(plan, CovariancePlan):
        products = Work(flops=8 * terms * (points * ports) ** 2 * columns)
        return statistics_work(plan.link_to_copies[0]) + covariance_roots_work(on_grid) + products, points * ports
    if isinstance(plan, RayPlan):
        sums = sinusoids_work(plan.most_rays, points, ports * columns)
        fields = plan.ms.array.fields_work(plan.most_rays) + Work(entries=4 * plan.most_rays * ports * columns)
        kept = Work(peak_memory=terms * (sums.peak_memory + 2 * plan.most_rays * ports))
        return statistics_work(link) + (sums + fields).repeated(terms) + kept, plan.most_rays
    in_space = statistics_work(link) + (_root_work(ports) + Work(flops=8 * points * ports**2 * columns)).repeated(terms)
    if sinusoids_are_quicker(rays := jakes_ray_count(on_grid.samples), points):
        return in_space + sinusoids_work(rays, points, terms * ports * columns), rays * ports
    return in_space + _root_work(points) + Work(flops=8 * points**2 * terms * ports * columns), points * ports


def grid_draws_work(on_grid: GridLink, realizations: int) -> Work:
    """Return the work of this many `realizations` of a link on a grid."""
    wideband, grid, samples = on_grid.link, on_grid.grid, on_grid.samples
    link = wideband.narrowband
    entries = link.ms_ports * link.bs_ports
    taps_per_term = (wideband.delays or [NO_DELAY])[0].most_taps(grid.spacing, grid.subcarriers)
    taps = taps_per_term * max(1, len(wideband.delays)) if grid.subcarriers > 1 else 1
    columns = realizations * taps_per_term * link.bs_ports
    work, inputs = _filter_work(on_grid, columns)

    fading = Work(functions=4 * inputs, flops=8 * inputs * link.bs_ports, entries=10 * samples.count * link.ms_ports)
    per_realization = max(grid.symbols * (taps + grid.subcarriers), inputs) * entries
    chunk_count = 1 + realizations * min(1, per_realization / ENTRIES_AT_ONCE)
    work += (_root_work(link.bs_ports) + fading.repeated(columns) + Work(steps=10 * chunk_count)).repeated(
        link.most_terms
    )
    if wideband.los_share and link.most_terms > 1:
        work += _root_work(entries) + Work(flops=8 * realizations * entries**2)

    if samples.per_symbol is not None:
        work += interpolation_work(grid.symbols, realizations * taps * entries / chunk_count).repeated(chunk_count)
    work += sinusoids_work(taps, grid.subcarriers, realizations * grid.symbols * entries)
    work += Work(entries=6 * realizations * grid.symbols * (taps + grid.subcarriers) * entries)
    largest_block = max(ENTRIES_AT_ONCE, (taps + grid.subcarriers + inputs + samples.count) * entries)
    return work + Work(peak_memory=2 * samples.count * taps * entries + 12 * largest_block)
