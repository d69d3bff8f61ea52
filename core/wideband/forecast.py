"""A coarse forecast of the work of a link's correlation in time and frequency."""

import math

from core.antenna.array import AntennaArray
from core.correlation.plan import Plan
from core.link.forecast import statistics_work
from core.wideband.delays import NO_DELAY, Delays, Taps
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
    return statistics_work(lagged.doubled or link) + phases + Work(entries=10 * entries, peak_memory=8 * entries)
