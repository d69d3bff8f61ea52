"""Each user's SINR under regularised zero forcing."""

import math
from typing import Any

import numpy as np

from api_schemas.rates import MonteCarlo, RzfRequest
from core.correlation.lattice import Lattice
from core.correlation.matrices import Correlation
from core.rates.downlink import Downlink
from core.rates.eigen import Eigen
from core.rates.rzf import best_rzf, rzf_sinr
from core.rates.simulation import Estimate, simulate_rzf
from core.tables import TableCache
from service.encoding import json_body
from service.jobs import SPLIT_REALIZATIONS, Body, Context, Cost, Job
from service.problems import Refusal, blaming
from service.routes.ends import Users, eigen_cost
from service.translate.matrices import eigen_of, ports_of

_SMALL_SYSTEM = 16
_NEWTON_STEPS, _SEARCH_STEPS = 8, 70


def warn_if_small(ports: int, context: Context) -> None:
    if ports < _SMALL_SYSTEM:
        context.warn(
            "small_system",
            f"the SINR is a large-system limit, whose bias grows as 1 / ports and is about 9% at {_SMALL_SYSTEM}; "
            f"with {ports} ports, check it with monte_carlo",
        )


def rzf_cost(count: int, ports: int, users: Users | None, simulation: MonteCarlo | None, search: bool = False) -> Cost:
    """`users` are the spectra, if all have one; on a full grid they are solved from their lags."""
    steps, entries = _SEARCH_STEPS if search else _NEWTON_STEPS, count * ports**2
    solving = Cost(3e-4 + 5e-8 * count**2 + 1e-10 * count**3, 120 * count**2).repeated(steps)
    factorising = Cost(count * eigen_cost(ports, with_vectors=True).seconds, 64 * entries + 100 * ports**2)
    if users is not None and isinstance(layout := users.layout, Lattice) and layout.is_full and not users.from_series:
        waves, sets = math.prod(layout.shape), users.array.block_count
        step = 4e-10 * ports**3 + sets**2 * waves * (waves * (2e-8 + 8e-11 * count) + 8e-11 * count**2)
        cost = solving + Cost(steps * step, 64 * waves**2 + 64 * ports**2 + 100 * sets * count * waves)
        cost += factorising if simulation else Cost()
    else:
        step = 3e-5 * count + entries * (2e-8 + 8e-10 * ports + 3e-11 * count)
        cost = solving + factorising + Cost(steps * step, 16 * entries)
    if simulation is not None:
        draw = 1e-5 + 4e-10 * entries + count * ports * (8e-8 + 8e-10 * count) + count**2 * (4e-8 + 3e-10 * count)
        cost += Cost(draw * simulation.realizations, 3e7 + 100 * count * (count + ports))
    return cost


def simulated_rate(found: Estimate, index: int) -> dict[str, float]:
    return {"rate_bits": found.mean[index], "standard_error_bits": found.standard_error[index]}


def _common_ports(request: RzfRequest, context: Context) -> int:
    ports = 0 if request.array is None else request.array.ports
    for index, user in enumerate(request.users):
        if user.matrix is not None:
            size = ports_of(user.matrix, f"users.{index}.matrix", context)
            if size != (ports := ports or size):
                other = "users.0.matrix" if request.array is None else "the array"
                raise Refusal(
                    f"users.{index}.matrix", f"has {size} ports but {other} has {ports}; send one size for all"
                )
    return ports


def plan_rzf(request: RzfRequest, context: Context) -> Job:
    count, simulation = len(request.users), request.monte_carlo
    blocks = {index: user.spectrum for index, user in enumerate(request.users) if user.spectrum is not None}
    places = [f"users.{index}.spectrum" for index in blocks]
    seen = None
    if request.array is not None:
        seen = Users.of(request.array, list(blocks.values()), places.__getitem__, context, request.normalize)
    ports = _common_ports(request, context)
    warn_if_small(ports, context)

    def run(tables: TableCache) -> Body:
        found: dict[int, Correlation | Eigen] = {}
        if seen is not None:
            for position, (index, correlation) in enumerate(zip(blocks, seen.correlations(tables), strict=True)):
                found[index] = seen.eigen(position, correlation) if position in seen.from_series else correlation
        for index, user in enumerate(request.users):
            if user.matrix is not None:
                found[index] = eigen_of(user.matrix, f"users.{index}.matrix", context)
        snr_db, power, csi_error = np.array([(user.snr_db, user.power, user.csi_error) for user in request.users]).T
        link = Downlink([found[index] for index in range(count)], 10 ** (snr_db / 10), power, csi_error)
        with blaming("regularization"):
            if request.optimize_regularization:
                solution = best_rzf(link, count / ports)
            else:
                solution = rzf_sinr(link, request.regularization or count / ports)
        users: list[dict[str, Any]] = [
            {"sinr": sinr, **({"sinr_db": 10 * math.log10(sinr)} if sinr else {}), "rate_bits": rate}
            for sinr, rate in zip(solution.sinr.tolist(), solution.rates.tolist(), strict=True)
        ]
        if simulation is not None:
            simulated = simulate_rzf(link, solution.regularization, simulation.realizations, simulation.seed)
            for index, entry in enumerate(users):
                entry["monte_carlo"] = simulated_rate(simulated, index)
        total = float(solution.rates.sum())
        result = {"regularization": solution.regularization, "sum_rate_bits": total, "mean_rate_bits": total / count}
        return json_body({**result, "users": users}, context)

    cost = rzf_cost(count, ports, seen if len(blocks) == count else None, simulation, request.optimize_regularization)
    cost += Cost.of_json(0, count) + (Cost() if seen is None else seen.cost())
    if simulation is not None:
        return Job(cost, run, "monte_carlo.realizations", SPLIT_REALIZATIONS)
    return Job(cost, run, "users", "split the users into groups that are served together, or send fewer ports")
