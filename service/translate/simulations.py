"""This module chooses between the deterministic equivalent and the two ways to simulate, and encodes what a simulation
adds to an answer."""

from typing import Any, Protocol

from api_schemas.multicell import MulticellRequest
from api_schemas.network import NetworkRequest
from api_schemas.rates import MonteCarlo
from api_schemas.simulation import Simulate
from core.numerics.sampling import FixedDraws
from core.numerics.stopping import AchievedError, ErrorTarget, MonteCarloOptions
from core.system.evaluate.choice import NetworkEvaluator
from core.system.evaluate.evaluator import Evaluator, Rates
from core.system.evaluate.joint.instantaneous import INSTANTANEOUS_RATES
from core.system.evaluate.single_cell import CellFormula, CellMonteCarlo, CellRates, CellSimulation
from service.admission.forecast import SECONDS_PER_UNIT
from service.admission.jobs import SPLIT_REALIZATIONS, Context

_DRAWS_SHARE = 0.4
"""A simulation to a target error may take this share of the work limit. The rest is left for its first run, for the
matrices, and for a forecast that is too low."""


class Simulating(Protocol):
    """A request that may ask for a simulation."""

    @property
    def monte_carlo(self) -> MonteCarlo | None: ...

    @property
    def simulate(self) -> Simulate | None: ...


def _target_of(block: Simulate, context: Context, points: int) -> ErrorTarget:
    budget = _DRAWS_SHARE * context.limits.max_work_seconds / SECONDS_PER_UNIT.entries
    return ErrorTarget(block.standard_error_bits, block.seed, budget / points)


def monte_carlo_options_of(request: Simulating, context: Context, points: int = 1) -> MonteCarloOptions:
    """Return the Monte Carlo options, or None for no simulation. The `points` of a sweep share the budget equally."""
    if request.simulate is not None:
        return _target_of(request.simulate, context, points)
    return None if (fixed := request.monte_carlo) is None else FixedDraws(fixed.realizations, fixed.seed)


def network_evaluator_of(
    request: MulticellRequest | NetworkRequest, context: Context, points: int = 1
) -> NetworkEvaluator:
    """Return the evaluator of a network. Only /v1/multicell-sinr returns the parts of the SINR."""
    return NetworkEvaluator(
        options=monte_carlo_options_of(request, context, points),
        implied_target=_target_of(Simulate(), context, points),
        rate=INSTANTANEOUS_RATES.get(request.rate),
        with_parts=isinstance(request, MulticellRequest),
    )


def cell_evaluator_of(
    request: Simulating, context: Context, points: int = 1, optimize: bool = False
) -> Evaluator[CellRates]:
    match monte_carlo_options_of(request, context, points):
        case ErrorTarget() as target:
            return CellSimulation(target, optimize=optimize)
        case FixedDraws() as draws:
            return CellMonteCarlo(draws, optimize=optimize)
    return CellFormula(optimize=optimize)


def field_and_hint(request: Simulating, field: str, hint: str) -> tuple[str, str]:
    """Return the field and the hint of a refusal for too much work: those of `monte_carlo` if the request has it.

    `simulate` is not named, since it already cuts its draws to a share of the limit.
    """
    return (field, hint) if request.monte_carlo is None else ("monte_carlo.realizations", SPLIT_REALIZATIONS)


def monte_carlo_json(rates: Rates, user: int) -> dict[str, Any]:
    """Return the field `monte_carlo` of a `user`, if the request had it. The user -1 stands for the mean of all."""
    if rates.monte_carlo is None:
        return {}
    return {"monte_carlo": {name: values[user] for name, values in rates.monte_carlo.items()}}


def achieved_json(achieved: AchievedError | None) -> dict[str, Any]:
    """Return the field `simulation`, if the rates were simulated."""
    if achieved is None:
        return {}
    return {"simulation": {"standard_error_bits": achieved.standard_error, "realizations": achieved.realizations}}
