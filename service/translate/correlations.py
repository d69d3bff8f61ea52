"""This module translates the requests for correlation matrices, and encodes their results."""

from collections.abc import Iterable, Iterator
from typing import Any

from api_schemas.correlation import BatchRequest, CorrelationOutput, CorrelationRequest, LinkEnd
from core.antenna.array import AntennaArray
from core.correlation.batch import DEFAULT_ACCURACY, ArrayEnd, CorrelationBatch
from core.correlation.factorisation import Factoriser
from core.correlation.plan import Accuracy
from core.correlation.stack import Stack
from core.numerics.eigen import eigen_work
from core.numerics.low_rank import factor_work
from core.power.columns import Spectra
from core.work import Work
from service.admission.jobs import Context
from service.http.encoding import complex_json, real_json
from service.translate.arrays import array_of
from service.translate.matrix_files import rank_of
from service.translate.series import check_series
from service.translate.spectra import spectrum_at
from service.translate.vary.spectra import varied_spectra

MatrixRequest = CorrelationRequest | BatchRequest


def accuracy_of(tolerance: float | None) -> Accuracy:
    return DEFAULT_ACCURACY if tolerance is None else Accuracy(tolerance)


def end_of(end: LinkEnd, field: str, context: Context) -> ArrayEnd:
    """Return one end of a link: its array, its spectrum, and the options for its correlation matrix."""
    array = array_of(end.array, f"{field}.array", context)
    spectrum = spectrum_at(array, end.spectrum, f"{field}.spectrum", context)
    if end.series_terms is not None:
        along_y = end.array.axis == "y" and array.orientation.upright
        check_series(end.series_terms, f"{field}.series_terms", along_y, array, spectrum, context)
    return ArrayEnd(array, spectrum, end.normalize, accuracy_of(end.tolerance), end.series_terms)


def ends_of(request: CorrelationRequest, context: Context) -> dict[str, ArrayEnd]:
    given = {"bs": request.bs, "ms": request.ms}
    return {name: end_of(end, name, context) for name, end in given.items() if end is not None}


def batch_of(request: BatchRequest, context: Context) -> CorrelationBatch:
    array = array_of(request.array, "array", context)
    if request.spectrum is not None and request.vary is not None:
        spectra = varied_spectra(array, request.spectrum, request.vary, context)
    else:
        blocks = enumerate(request.spectra or ())
        spectra = Spectra.of([spectrum_at(array, block, f"spectra.{index}", context) for index, block in blocks])
    return CorrelationBatch(array, spectra, request.normalize, accuracy_of(request.tolerance))


def _factors_json(stack: Stack, factoriser: Factoriser) -> Iterator[dict[str, Any]]:
    for factors in factoriser.factors(stack):
        for values, power_share in zip(factors.values, factors.power_share.tolist(), strict=True):
            yield {"factor": complex_json(values), "factor_power": power_share}


def correlations_json(
    stacks: Iterable[Stack], array: AntennaArray, name: str, request: MatrixRequest, context: Context
) -> Iterator[dict[str, Any]]:
    """Yield the JSON of each correlation in some `stacks` of an `array`. Warnings about factors call them by `name`."""
    factoriser = None if request.factor is None else Factoriser(rank_of(request.factor, array.ports), name)
    for stack in stacks:
        context.add_warnings(stack.all_warnings)
        results = _outputs_json(stack, array, set(request.include))
        if factoriser is not None:
            results = (each | factor for each, factor in zip(results, _factors_json(stack, factoriser), strict=True))
        yield from results
    if factoriser is not None:
        context.add_warnings(factoriser.warnings)


def _outputs_json(stack: Stack, array: AntennaArray, include: set[CorrelationOutput]) -> Iterator[dict[str, Any]]:
    """Yield the JSON of each correlation in the `stack` of an `array`, with the outputs that `include` names."""
    has_geometry_structure = array.slant_count == 1 and not array.has_own_fields and array.port_map is None
    structure = array.geometry.structure if has_geometry_structure else "hermitian"
    shared: dict[str, Any] = {"ports": array.ports, "structure": structure}
    if "positions" in include:
        shared["positions_wavelengths"] = [{"x": x, "y": y, "z": z} for x, y, z in array.port_positions().tolist()]
    if "first_column" in include:
        columns = stack.first_columns()
        real, imag = columns.real.copy(), columns.imag.copy()
    if "eigenvalues" in include:
        eigenvalues = stack.eigenvalues()
    for row, (power, error) in enumerate(zip(stack.powers.tolist(), stack.errors.tolist(), strict=True)):
        result = {**shared, "mean_power": power, "error_estimate": error}
        if stack.near is not None and stack.near[row]:
            result["structure"] = "hermitian"
        if "matrix" in include:
            result["matrix"] = complex_json(stack.matrix(row))
        if "first_column" in include:
            result["first_column"] = {"real": real[row], "imag": imag[row]}
        if "eigenvalues" in include:
            result["eigenvalues"] = eigenvalues[row]
        if "envelope_correlation" in include:
            result["envelope_correlation"] = real_json(stack.envelope(row))
        yield result


def correlation_json_work(ports: int, request: MatrixRequest) -> Work:
    """Return the work of encoding one correlation with the outputs that the `request` asks for."""
    include = set(request.include)
    numbers = {"matrix": 2 * ports**2, "first_column": 2 * ports, "eigenvalues": ports, "positions": 4 * ports}
    numbers["envelope_correlation"] = ports**2
    work = Work(json_numbers=sum(numbers[output] for output in include), json_objects=1, peak_memory=4 * ports**2)
    if request.factor is not None:
        work += factor_work(ports) + Work(json_numbers=2 * ports * rank_of(request.factor, ports))
    return work + eigen_work(ports, with_vectors=False) if "eigenvalues" in include else work
