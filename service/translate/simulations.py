"""The two ways to simulate, and direct rays."""

import math
from typing import Any, Protocol

from api_schemas import simulation as wire
from api_schemas.rates import MonteCarlo
from core.numerics.sampling import FixedDraws
from core.numerics.stopping import AchievedError, ErrorTarget, MonteCarloOptions
from core.power.direct_rays import DirectRay
from service.admission.forecast import SECONDS_EACH
from service.admission.jobs import SPLIT_REALIZATIONS, Context
from service.translate.units import linear, turn

_DRAWS_SHARE = 0.4
"""Of the work limit, for draws to a target. The rest is for the first run, the matrices, and a forecast that is low."""


class Simulating(Protocol):
    @property
    def monte_carlo(self) -> MonteCarlo | None: ...

    @property
    def simulate(self) -> wire.Simulate | None: ...


def options_of(request: Simulating, context: Context, points: int = 1) -> MonteCarloOptions:
    """For each of so many `points` of a sweep."""
    if (target := request.simulate) is not None:
        budget = _DRAWS_SHARE * context.limits.max_work_seconds / SECONDS_EACH.entries
        return ErrorTarget(target.standard_error_bits, target.seed, budget / points)
    return None if (fixed := request.monte_carlo) is None else FixedDraws(fixed.realizations, fixed.seed)


def field_and_hint(request: Simulating, field: str, hint: str) -> tuple[str, str]:
    """What a refusal for too much work names. Draws to a target fit themselves to the limit, so they are no cause."""
    return (field, hint) if request.monte_carlo is None else ("monte_carlo.realizations", SPLIT_REALIZATIONS)


def direct_ray_of(block: wire.DirectRay | None) -> DirectRay | None:
    if block is None:
        return None
    return DirectRay(linear(block.k_factor_db), math.radians(block.zenith_deg), turn(block.azimuth_deg))


def achieved_json(achieved: AchievedError | None) -> dict[str, Any]:
    """The field `simulation`, if the request had `simulate`."""
    if achieved is None:
        return {}
    return {"simulation": {"standard_error_bits": achieved.standard_error, "realizations": achieved.realizations}}
