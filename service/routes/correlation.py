"""Correlation matrices, as JSON and as files."""

from typing import Any

from api_schemas.correlation import BatchRequest, CorrelationRequest, Part
from core.antenna.array import AntennaArray
from core.correlation.matrices import Correlation
from core.tables import TableCache
from service.encoding import Streamed, complex_json, json_body
from service.files import mat_file, mat_variable, npz_file, stack_file
from service.jobs import Body, Context, Cost, Job
from service.routes.ends import Users, eigen_cost


def _described(correlation: Correlation, array: AntennaArray, include: set[Part]) -> dict[str, Any]:
    result: dict[str, Any] = {
        "ports": array.ports,
        "mean_power": correlation.mean_power,
        "structure": array.geometry.structure if array.slant_count == 1 else "hermitian",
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
    return result


def _output_cost(ports: int, include: set[Part], form: str) -> Cost:
    if form != "json":
        return Cost.of_file(ports**2) + Cost(memory=16 * ports**2)
    numbers = {"matrix": 2 * ports**2, "first_column": 2 * ports, "eigenvalues": ports, "positions": 4 * ports}
    cost = Cost.of_json(sum(numbers[part] for part in include), 1) + Cost(memory=32 * ports**2)
    return cost + eigen_cost(ports, with_vectors=False) if "eigenvalues" in include else cost


def plan_correlation(request: CorrelationRequest, context: Context, form: str = "json") -> Job:
    include = set(request.include)
    given = {"bs": request.bs, "ms": request.ms}
    ends = {name: Users.of_end(end, name, context) for name, end in given.items() if end is not None}

    def run(tables: TableCache) -> Body:
        if form == "json":
            result = {name: _described(end.only(tables), end.array, include) for name, end in ends.items()}
            return json_body(result, context)
        matrices = {f"R_{name.upper()}": end.only(tables).matrix() for name, end in ends.items()}
        if form == "npz":
            return npz_file(matrices)
        return mat_file(*(mat_variable(name, (1, len(r), len(r)), [r], stacked=False) for name, r in matrices.items()))

    cost = sum((end.cost() + _output_cost(end.array.ports, include, form) for end in ends.values()), Cost())
    split = "ask for each end alone, include less, or send a smaller array or fewer clusters"
    return Job(cost, run, next(iter(ends)), split)


def plan_batch(request: BatchRequest, context: Context, form: str = "json") -> Job:
    users = Users.of(request.array, request.spectra, "spectra.{}".format, context, request.normalize)
    count, ports, include = len(request.spectra), users.array.ports, set(request.include)

    def run(tables: TableCache) -> Body:
        correlations = users.correlations(tables)
        if form == "json":
            results = (_described(correlation, users.array, include) for correlation in correlations)
            return json_body({"results": Streamed(results)}, context)
        return stack_file(form, "R", (count, ports, ports), (correlation.matrix() for correlation in correlations))

    cost = users.cost() + _output_cost(ports, include, form).repeated(count)
    return Job(cost, run, "spectra", "split the spectra over several requests, or include only first_column")
