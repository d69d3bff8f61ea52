"""The three forms of a link."""

import math
import statistics
from collections.abc import Sequence
from typing import Any

from api_schemas import links as wire
from api_schemas.correlation import LinkEnd
from api_schemas.quantities import Matrix
from api_schemas.spectra import Spectrum
from core.antenna.array import AntennaArray
from core.correlation.field_components import FieldComponents
from core.link.joint import JointLink, LineOfSight
from core.link.known import KnownMeanLink
from core.link.kronecker import End, KroneckerLink
from core.link.model import Link
from core.link.presets import PresetLink
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes
from core.work import Work
from service.admission.jobs import Context
from service.http.encoding import Streamed, complex_json
from service.http.problems import Refusal
from service.translate.apertures import check_distances, distance_of
from service.translate.arrays import array_of
from service.translate.correlations import end_of
from service.translate.matrices import complex_of, matrix_of
from service.translate.spectra import cdl_end_of, note_fading, shares_of, spectrum_at
from service.translate.unit_slips import note_link_units
from service.translate.units import linear, turn

_MOST_ROLL, _MOST_TILT = turn(10), turn(30)
"""Up to these, taking a turned array's field as vertical costs little."""

_PANEL_PORTS = 16
"""The standard lays this many cross-polarised ports out as a panel."""

_ONE_PORT_EACH = PresetLink("low", (1, 1), False)
"""The link of a request that needs none and has none: each end has the matrix 1."""


def _note_polarization(array: AntennaArray, field: str, context: Context) -> None:
    if not array.polarized and (
        abs(array.orientation.roll) > _MOST_ROLL or abs(array.orientation.downtilt) > _MOST_TILT
    ):
        context.warn(
            "polarization_ignored",
            f"{field} is rolled or tilted, but has no polarization, so its field stays vertical and a mismatch between "
            'the ends costs nothing; send "polarization": {"slants_deg": [0]} at both ends',
        )


def _cross_polar(own_db: float | None, bs: FieldComponents, ms: FieldComponents, context: Context) -> float:
    """A link has one ratio: its own, else that of its arrays, else that of its CDL models, else 1."""
    if own_db is not None:
        return linear(-own_db)
    polarizations = [end.array.polarization for end in (bs, ms)]
    stated = {each.cross_polar for each in polarizations if each is not None and each.cross_polar is not None}
    ratios = stated or {each.cross_polar for end in (bs, ms) for each in end.spectra} - {1.0} or {1.0}
    if len(ratios) == 1:
        return ratios.pop()
    levels = sorted(-10 * math.log10(each) for each in ratios)
    context.warn(
        "xpr_differs",
        f"the {'arrays' if stated else 'CDL models'} have XPRs from {levels[0]:g} to {levels[-1]:g} dB, but a link has "
        f"one; their mean of {statistics.fmean(levels):g} dB is used, so send the same xpr_db at both ends",
    )
    return statistics.geometric_mean(ratios)


def _note_models(spectra: dict[str, Spectrum], context: Context) -> None:
    for field, spectrum in spectra.items():
        note_fading(spectrum, field, context)
    if sum(spectrum.cdl is not None for spectrum in spectra.values()) == 2:
        context.warn(
            "kronecker_model",
            f"{' and '.join(spectra)} are CDL spectra, so every departure is paired with every arrival; "
            "for the model itself, send bs_array, ms_array and link.cdl",
        )


def _end(name: str, end: LinkEnd | None, matrix: Matrix | None, context: Context) -> End:
    if matrix is not None:
        return matrix_of(matrix, f"{name}_matrix", context)
    assert end is not None
    found = end_of(end, name, context)
    _note_polarization(found.array, f"{name}.array", context)
    return found


def _two_ends(request: wire.LinkForms, paths: int | None, context: Context) -> Link:
    given = {"bs.spectrum": request.bs, "ms.spectrum": request.ms}
    _note_models({field: end.spectrum for field, end in given.items() if end is not None}, context)
    if request.bs is None or request.ms is None or not (request.bs.array.polarized and request.ms.array.polarized):
        bs, ms = _end("bs", request.bs, request.bs_matrix, context), _end("ms", request.ms, request.ms_matrix, context)
        return KroneckerLink(bs, ms, paths)
    ends = end_of(request.bs, "bs", context), end_of(request.ms, "ms", context)
    first, second = (FieldComponents(end.array, [end.spectrum], end.series_terms, end.accuracy) for end in ends)
    normalized, name = (request.bs.normalize, request.ms.normalize), "bs" if request.bs.normalize else "ms"
    return JointLink(first, second, [1.0], _cross_polar(None, first, second, context), None, normalized, name)


Paths = tuple[FieldComponents, FieldComponents, Sequence[float], LineOfSight | None]


def _cdl(block: wire.JointCdl, bs: AntennaArray, ms: AntennaArray) -> Paths:
    departure, arrival = cdl_end_of(block.model, False, block.departure), cdl_end_of(block.model, True, block.arrival)
    shares, direct = departure.powers
    return (
        FieldComponents(bs, departure.cluster_spectra("link.cdl.departure")),
        FieldComponents(ms, arrival.cluster_spectra("link.cdl.arrival")),
        (shares * (1 - direct)).tolist(),
        LineOfSight(direct, departure.line_of_sight, arrival.line_of_sight) if direct else None,
    )


def _clusters(block: wire.JointLink, bs: AntennaArray, ms: AntennaArray, context: Context) -> Paths:
    departures, arrivals, line, rice = [], [], None, 0.0
    for index, cluster in enumerate(block.clusters or ()):
        departure, arrival = f"link.clusters.{index}.departure", f"link.clusters.{index}.arrival"
        _note_models({departure: cluster.departure, arrival: cluster.arrival}, context)
        departures.append(spectrum_at(bs, cluster.departure, departure, context))
        arrivals.append(spectrum_at(ms, cluster.arrival, arrival, context))
    if (sight := block.line_of_sight) is not None:
        ends = ((math.radians(each.zenith_deg), turn(each.azimuth_deg)) for each in (sight.departure, sight.arrival))
        rice = math.inf if sight.k_factor_db is None else linear(sight.k_factor_db)
        line = LineOfSight(1.0 if rice == math.inf else rice / (rice + 1), next(ends), next(ends))
        if sight.distance is not None:
            check_distances([("link.line_of_sight.distance", sight.distance)], bs, ms)
            line = line._replace(distance=distance_of(sight.distance))
    powers = shares_of(block.clusters or ())[0] / (rice + 1)
    return FieldComponents(bs, departures), FieldComponents(ms, arrivals), powers.tolist(), line


def _preset(preset: wire.Preset, context: Context) -> Link:
    ports = preset.bs_ports, preset.ms_ports
    if preset.cross_polarized and _PANEL_PORTS in ports:
        context.warn(
            "not_in_standard",
            f"preset has {_PANEL_PORTS} cross-polarised ports in one line, but the standard lays them out as a panel, "
            "so this is not its matrix; for a conformance test, send at most 8 ports at each end",
        )
    return PresetLink(preset.level, ports, preset.cross_polarized)


def form_of(request: wire.LinkForms, context: Context, paths: int | None = None) -> Link:
    """The link without its `mean_matrix`."""
    note_link_units(request, context)
    if (preset := request.preset) is not None:
        return _preset(preset, context)
    if not request.forms:
        return _ONE_PORT_EACH
    if (block := request.link) is None or request.bs_array is None or request.ms_array is None:
        return _two_ends(request, paths, context)
    arrays = array_of(request.bs_array, "bs_array", context), array_of(request.ms_array, "ms_array", context)
    for array, field in zip(arrays, ("bs_array", "ms_array"), strict=True):
        _note_polarization(array, field, context)
    bs, ms, powers, line = _clusters(block, *arrays, context) if block.cdl is None else _cdl(block.cdl, *arrays)
    return JointLink(bs, ms, powers, _cross_polar(block.xpr_db, bs, ms, context), line, (block.normalize,) * 2)


def known_mean_of(request: wire.LinkForms, link: Link) -> Complexes | None:
    if request.mean_matrix is None:
        return None
    rows, columns = len(request.mean_matrix.real), len(request.mean_matrix.real[0])
    if (rows, columns) != (link.ms_ports, link.bs_ports):
        raise Refusal(
            "mean_matrix",
            f"is {rows} by {columns}; send {link.ms_ports} by {link.bs_ports}, "
            "with a row for each MS port and a column for each BS port",
        )
    return complex_of(request.mean_matrix)


def link_of(request: wire.LinkForms, context: Context, paths: int | None = None) -> Link:
    link = form_of(request, context, paths)
    mean = known_mean_of(request, link)
    return link if mean is None else KnownMeanLink(link, mean)


def link_json(found: LinkStatistics, include: Sequence[str]) -> dict[str, Any]:
    ms_ports, bs_ports = found.mean.shape
    result: dict[str, Any] = {"bs_ports": bs_ports, "ms_ports": ms_ports, "mean": complex_json(found.mean)}
    result["error_estimate"] = found.error
    if "covariance" in include:
        result["covariance"] = complex_json(found.covariance())
    if "terms" in include:
        pairs = zip(found.ms, found.bs, strict=True)
        result["terms"] = Streamed({"ms": complex_json(ms), "bs": complex_json(bs)} for ms, bs in pairs)
    return result


def link_output_work(link: Link, include: Sequence[str], as_file: bool) -> Work:
    entries = link.bs_ports * link.ms_ports
    covariance = entries**2 * ("covariance" in include)
    count = entries + covariance + link.most_terms * (link.bs_ports**2 + link.ms_ports**2) * ("terms" in include)
    output = Work(file_entries=count) if as_file else Work(json_numbers=2 * count)
    return output + Work(flops=8 * link.most_terms * covariance, peak_memory=4 * covariance)
