"""This module translates the three forms of a link: two ends, two arrays with joint paths, or a preset."""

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
from service.http.files import ResultFile, encoding_work
from service.http.problems import Refusal
from service.translate.apertures import check_distances, distance_of
from service.translate.arrays import array_of
from service.translate.correlations import end_of
from service.translate.matrices import complex_of, matrix_of
from service.translate.spectra import cdl_end_of, shares_of, spectrum_at, warn_of_fading_los
from service.translate.unit_warnings import warn_of_link_units
from service.translate.units import linear, wrapped_radians

_MAX_ROLL = wrapped_radians(10)
_MAX_TILT = wrapped_radians(30)
"""Up to this roll and this tilt, it makes little difference that a rotated array's field is taken as vertical."""

_PANEL_PORTS = 16
"""The standard arranges this many cross-polarised ports as a panel."""

_ONE_PORT_EACH = PresetLink("low", (1, 1), False)
"""This link stands in if a request has none. Each end has one port, whose correlation is 1."""


def warn_of_ignored_polarization(array: AntennaArray, field: str, context: Context) -> None:
    if not array.polarized and (abs(array.orientation.roll) > _MAX_ROLL or abs(array.orientation.downtilt) > _MAX_TILT):
        context.warn(
            "polarization_ignored",
            f"{field} is rolled or tilted, but has no polarization, so its field stays vertical and a mismatch between "
            'the ends costs nothing; send "polarization": {"slants_deg": [0]} at both ends',
        )


def _cross_polar(link_xpr_db: float | None, bs: FieldComponents, ms: FieldComponents, context: Context) -> float:
    """Return a link's cross-polar power ratio 1 / XPR: its own, or else its arrays', or else its CDL models', or 1."""
    if link_xpr_db is not None:
        return linear(-link_xpr_db)
    polarizations = [end.array.polarization for end in (bs, ms) if end.array.polarization is not None]
    stated = {polarization.cross_polar for polarization in polarizations if polarization.cross_polar is not None}
    ratios = stated or {spectrum.cross_polar for end in (bs, ms) for spectrum in end.spectra} - {1.0} or {1.0}
    if len(ratios) == 1:
        return ratios.pop()
    levels = sorted(-10 * math.log10(ratio) for ratio in ratios)
    context.warn(
        "xpr_differs",
        f"the {'arrays' if stated else 'CDL models'} have XPRs from {levels[0]:g} to {levels[-1]:g} dB, but a link has "
        f"one; their mean of {statistics.fmean(levels):g} dB is used, so send the same xpr_db at both ends",
    )
    return statistics.geometric_mean(ratios)


def _warn_of_cdl_spectra(spectra: dict[str, Spectrum], context: Context) -> None:
    for field, spectrum in spectra.items():
        warn_of_fading_los(spectrum, field, context)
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
    array_end = end_of(end, name, context)
    warn_of_ignored_polarization(array_end.array, f"{name}.array", context)
    return array_end


def _two_ends(request: wire.LinkForms, paths: int | None, context: Context) -> Link:
    given = {"bs.spectrum": request.bs, "ms.spectrum": request.ms}
    _warn_of_cdl_spectra({field: end.spectrum for field, end in given.items() if end is not None}, context)
    if request.bs is None or request.ms is None or not (request.bs.array.polarized and request.ms.array.polarized):
        bs = _end("bs", request.bs, request.bs_matrix, context)
        ms = _end("ms", request.ms, request.ms_matrix, context)
        return KroneckerLink(bs, ms, paths)
    ends = end_of(request.bs, "bs", context), end_of(request.ms, "ms", context)
    first, second = (FieldComponents(end.array, [end.spectrum], end.series_terms, end.accuracy) for end in ends)
    normalized = request.bs.normalize, request.ms.normalize
    name = "bs" if request.bs.normalize else "ms"
    return JointLink(first, second, [1.0], _cross_polar(None, first, second, context), None, normalized, name)


JointPaths = tuple[FieldComponents, FieldComponents, Sequence[float], LineOfSight | None]
"""The paths of a joint link are its departures, its arrivals, the power of each cluster, and any LOS component."""


def _cdl(block: wire.JointCdl, bs: AntennaArray, ms: AntennaArray) -> JointPaths:
    departure = cdl_end_of(block.model, False, block.departure)
    arrival = cdl_end_of(block.model, True, block.arrival)
    shares, los_share = departure.powers
    return (
        FieldComponents(bs, departure.cluster_spectra("link.cdl.departure")),
        FieldComponents(ms, arrival.cluster_spectra("link.cdl.arrival")),
        (shares * (1 - los_share)).tolist(),
        LineOfSight(los_share, departure.line_of_sight, arrival.line_of_sight) if los_share else None,
    )


def _clusters(block: wire.JointLink, bs: AntennaArray, ms: AntennaArray, context: Context) -> JointPaths:
    departures, arrivals = [], []
    for index, cluster in enumerate(block.clusters or ()):
        departure, arrival = f"link.clusters.{index}.departure", f"link.clusters.{index}.arrival"
        _warn_of_cdl_spectra({departure: cluster.departure, arrival: cluster.arrival}, context)
        departures.append(spectrum_at(bs, cluster.departure, departure, context))
        arrivals.append(spectrum_at(ms, cluster.arrival, arrival, context))
    los = None
    k_factor = 0.0
    if (los_block := block.line_of_sight) is not None:
        directions = los_block.departure, los_block.arrival
        ends = (
            (math.radians(direction.zenith_deg), wrapped_radians(direction.azimuth_deg)) for direction in directions
        )
        k_factor = math.inf if los_block.k_factor_db is None else linear(los_block.k_factor_db)
        los = LineOfSight(1.0 if k_factor == math.inf else k_factor / (k_factor + 1), next(ends), next(ends))
        if los_block.distance is not None:
            check_distances([("link.line_of_sight.distance", los_block.distance)], bs, ms)
            los = los._replace(distance=distance_of(los_block.distance))
    powers = shares_of(block.clusters or ())[0] / (k_factor + 1)
    return FieldComponents(bs, departures), FieldComponents(ms, arrivals), powers.tolist(), los


def _preset(preset: wire.Preset, context: Context) -> Link:
    ports = preset.bs_ports, preset.ms_ports
    if preset.cross_polarized and _PANEL_PORTS in ports:
        context.warn(
            "not_in_standard",
            f"preset has {_PANEL_PORTS} cross-polarised ports in one line, but the standard lays them out as a panel, "
            "so this is not its matrix; for a conformance test, send at most 8 ports at each end",
        )
    return PresetLink(preset.level, ports, preset.cross_polarized)


def link_form_of(request: wire.LinkForms, context: Context, paths: int | None = None) -> Link:
    """Return the link without its `mean_matrix`. With `paths`, it is the paper's parametric channel."""
    warn_of_link_units(request, context)
    if (preset := request.preset) is not None:
        return _preset(preset, context)
    if not request.forms:
        return _ONE_PORT_EACH
    if (block := request.link) is None or request.bs_array is None or request.ms_array is None:
        return _two_ends(request, paths, context)
    arrays = array_of(request.bs_array, "bs_array", context), array_of(request.ms_array, "ms_array", context)
    for array, field in zip(arrays, ("bs_array", "ms_array"), strict=True):
        warn_of_ignored_polarization(array, field, context)
    bs, ms, powers, los = _clusters(block, *arrays, context) if block.cdl is None else _cdl(block.cdl, *arrays)
    return JointLink(bs, ms, powers, _cross_polar(block.xpr_db, bs, ms, context), los, (block.normalize,) * 2)


def known_mean_of(request: wire.LinkForms, link: Link) -> Complexes | None:
    """Return the request's `mean_matrix`, if any, or refuse it if its shape does not fit the `link`."""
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
    """Return the link of a request. With `paths`, it is the paper's parametric channel with this many paths."""
    link = link_form_of(request, context, paths)
    mean = known_mean_of(request, link)
    return link if mean is None else KnownMeanLink(link, mean)


def link_json(link: LinkStatistics, include: Sequence[str]) -> dict[str, Any]:
    ms_ports, bs_ports = link.mean.shape
    result: dict[str, Any] = {"bs_ports": bs_ports, "ms_ports": ms_ports, "mean": complex_json(link.mean)}
    result["error_estimate"] = link.error
    if "covariance" in include:
        result["covariance"] = complex_json(link.covariance())
    if "terms" in include:
        pairs = zip(link.ms, link.bs, strict=True)
        result["terms"] = Streamed({"ms": complex_json(ms), "bs": complex_json(bs)} for ms, bs in pairs)
    return result


def link_output_work(link: Link, include: Sequence[str], file: ResultFile | None) -> Work:
    """Return the work of forming and encoding the outputs that `include` names, in a `file` or as JSON."""
    entries = link.bs_ports * link.ms_ports
    covariance = entries**2 * ("covariance" in include)
    count = entries + covariance + link.most_terms * (link.bs_ports**2 + link.ms_ports**2) * ("terms" in include)
    return encoding_work(count, file) + Work(flops=8 * link.most_terms * covariance, peak_memory=4 * covariance)
