"""How many draws a simulation takes to reach a standard error.

Stopping as soon as the target seems met is biased: a run that has missed the rare deep fades looks both better and
surer than it is. So a first run only fixes the number of draws, and the answer comes from a run of its own.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from core.numerics.sampling import FixedDraws
from core.warnings import ResultWarning
from core.work import Work

T = TypeVar("T")

MARGIN = 2.0
"""Times the draws that the first run asks for. Its variance is itself uncertain, and a third run should be rare."""

FEWEST, _MOST_AT_FIRST, _FIRST_PASSES = 128, 40_000, 1e8
"""Of the first run. It takes as many draws as are cheap, since only those show how heavy the tails are."""

_TYPICAL_DEVIATION = 2.0
"""Bits, of one draw's rate, for the forecast."""


class ErrorTarget(NamedTuple):
    standard_error: float
    """In bits."""
    seed: int
    budget: float
    """Passes of work that the draws may take. It is a count, so that the same request gives the same answer."""

    def run(self, number: int, draws: int) -> FixedDraws:
        """Runs with different numbers are independent."""
        return FixedDraws(
            draws, int(np.random.SeedSequence([self.seed % 2**64, number]).generate_state(1, np.uint64)[0])
        )

    def most_draws(self, each: Work) -> int:
        """Of the run that gives the answer."""
        return max(2 * FEWEST, int(self.budget / each.operations))

    def first_draws(self, each: Work, least: float = 0) -> int:
        cheap = min(_FIRST_PASSES / each.operations, _MOST_AT_FIRST)
        return max(FEWEST, int(min(max(cheap, least), self.most_draws(each) / 8)))

    def wanted_draws(self, variance: float) -> float:
        """For draws of this variance. It may be far more than can be made."""
        return MARGIN * variance / max(self.standard_error, 1e-100) ** 2

    def typical_draws(self, each: Work, least: float = 0, deviation: float = _TYPICAL_DEVIATION) -> float:
        first = self.first_draws(each, least)
        return first + min(max(first, least, self.wanted_draws(deviation**2)), self.most_draws(each))


MonteCarloOptions = FixedDraws | ErrorTarget | None
"""A fixed number of draws beside the formula, draws to a target in place of it, or none."""


class AchievedError(NamedTuple):
    standard_error: float
    """The largest of any one rate, in bits."""
    realizations: int
    """The most that any rate took."""


def draw_to(
    target: ErrorTarget, each: Work, run: Callable[[FixedDraws], tuple[T, float]], least: float = 0
) -> tuple[T, AchievedError]:
    """`run` gives a result and its largest standard error. `each` is a draw's work, and `least` a wish for more."""
    draws, left, number = target.first_draws(each, least), target.most_draws(each), 0
    result, error = run(target.run(number, draws))
    while not number or (error > target.standard_error and left >= 2 * draws):
        draws, number = math.ceil(min(max(draws, target.wanted_draws(draws * error**2)), left)), number + 1
        (result, error), left = run(target.run(number, draws)), left - draws
    return result, AchievedError(error, draws)


def unreached_warnings(target: MonteCarloOptions, points: Sequence[AchievedError | None]) -> tuple[ResultWarning, ...]:
    worst = max((point for point in points if point is not None), default=None)
    if worst is None or not isinstance(target, ErrorTarget) or worst.standard_error <= target.standard_error:
        return ()
    message = (
        f"the work limit allowed {worst.realizations} draws, which leave a standard error of "
        f"{worst.standard_error:.2g} bit, not {target.standard_error:g}; "
        "send fewer points at a time, or average answers with different seeds"
    )
    return (ResultWarning("standard_error_not_reached", message),)
