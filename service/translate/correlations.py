"""Arrays under spectra, and their correlation matrices on the way back."""

from typing import Any

from api_schemas.correlation import BatchRequest, CorrelationRequest, LinkEnd, Part
from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.correlation.eigen import eigen_work
from core.correlation.matrices import Correlation
from core.numerics.arrays import Complexes
from core.work import Work
from service.admission.jobs import Context
from service.http.encoding import complex_json, real_json
from service.translate.arrays import array_of
from service.translate.series import check_series
from service.translate.spectra import spectrum_at


def end_of(end: LinkEnd, field: str, context: Context) -> CorrelationBatch:
    array = array_of(end.array, f"{field}.array", context)
    spectrum = spectrum_at(array, end.spectrum, f"{field}.spectrum", context)
    if end.series_terms is not None:
        fits = end.array.axis == "y" and array.orientation.upright
        check_series(end.series_terms, f"{field}.series_terms", fits, array, spectrum, context)
    return CorrelationBatch(array, [spectrum], end.normalize, end.series_terms)


def ends_of(request: CorrelationRequest, context: Context) -> dict[str, CorrelationBatch]:
    given = {"bs": request.bs, "ms": request.ms}
    return {name: end_of(end, name, context) for name, end in given.items() if end is not None}


def batch_of(request: BatchRequest, context: Context) -> CorrelationBatch:
    array = array_of(request.array, "array", context)
    spectra = [spectrum_at(array, block, f"spectra.{index}", context) for index, block in enumerate(request.spectra)]
    return CorrelationBatch(array, spectra, request.normalize)


def noted_matrix(correlation: Correlation, context: Context) -> Complexes:
    context.note(correlation.notices)
    return correlation.matrix()


def correlation_json(
    correlation: Correlation, array: AntennaArray, include: set[Part], context: Context
) -> dict[str, Any]:
    context.note(correlation.notices)
    result: dict[str, Any] = {
        "ports": array.ports,
        "mean_power": correlation.mean_power,
        "structure": array.geometry.structure if array.slant_count == 1 and not array.has_own_fields else "hermitian",
        "error_estimate": correlation.error,
    }
    if "matrix" in include:
        result["matrix"] = complex_json(correlation.matrix())
    if "first_column" in include:
        result["first_column"] = complex_json(correlation.first_column())
    if "eigenvalues" in include:
        result["eigenvalues"] = correlation.eigenvalues()
    if "positions" in include:
        result["positions_wavelengths"] = [{"x": x, "y": y, "z": z} for x, y, z in array.port_positions().tolist()]
    if "envelope_correlation" in include:
        result["envelope_correlation"] = real_json(correlation.envelope())
    return result


def correlation_json_work(ports: int, include: set[Part]) -> Work:
    numbers = {"matrix": 2 * ports**2, "first_column": 2 * ports, "eigenvalues": ports, "positions": 4 * ports}
    numbers["envelope_correlation"] = ports**2
    work = Work(json_numbers=sum(numbers[part] for part in include), json_objects=1, held=4 * ports**2)
    return work + eigen_work(ports, with_vectors=False) if "eigenvalues" in include else work
