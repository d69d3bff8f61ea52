"""The stopping rule of every simulation that draws to a target standard error.

Stopping as soon as the target seems met is biased: a run that has missed the rare deep fades looks both better and
surer than it is. So a first run only fixes the number of draws, and the answer comes from a run of its own.

A simulation may consist of independent parts, such as the sectors of a network. Their variances add, and each part
gets the number of draws that its own variance asks for.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from core.numerics.arrays import TINY, Bools, Floats, Integers
from core.numerics.sampling import FixedDraws
from core.warnings import ResultWarning

T = TypeVar("T")

DRAW_GROUPS = 32
"""Every run has a multiple of this many draws, so that they can be dealt into as many equal groups. A standard error
from the spread between 32 groups is itself good to 13%."""

_FEWEST_DRAWS = 128
"""No run is shorter, since fewer draws say too little about the variance."""

_MARGIN = 2.0
"""The draws that the first run asks for are multiplied by this. Its variance is uncertain, and a third run is dear."""

_FIRST_RUN_OPERATIONS = 1e8
_MOST_FIRST_DRAWS = 40_000
"""The first run takes as many draws as are cheap, up to this, since only many draws show how heavy the tails are."""

_FIRST_RUN_SHARE = 1 / 8
"""The first run may take this share of the draws that the budget allows."""

_MOST_RUNS = 4

_LARGEST_VARIANCE = 1e30
_SMALLEST_TARGET = 1e-100
"""These two keep the wanted number of draws finite, where a variance is unknown or a target cannot be met."""


def operations_per_draw(ports: float, vectors: float, streams: float, solves: float = 1, rates: float = 0) -> float:
    """Return the cost of one draw, as a count of operations on one array entry. The most draws follow from it.

        operations = 1000 + M (1000 + S (N + S) (20 + 0.3 S)) + V (30 N + 10 S + 0.2 N (N + S)) + 10 R (3 + S)

    The terms are an overhead, the matrices that are inverted, the channel vectors that are drawn, and the
    logarithms. The factors were fitted to measured times, and are good to a factor of about two.

    Args:
        ports: N, the length of a channel vector.
        vectors: V, the number of channel vectors and channel estimates in a draw.
        streams: S, the number of beams or spatial streams.
        solves: M, the number of N × S matrices that are inverted in a draw. Finding singular values counts as three.
        rates: R, the number of SNRs at which the rate of a draw is found.
    """
    solving = 1000 + streams * (ports + streams) * (20 + 0.3 * streams)
    drawing = 30 * ports + 10 * streams + 0.2 * ports * (ports + streams)
    return 1000 + solves * solving + vectors * drawing + 10 * rates * (3 + streams)


class ErrorTarget(NamedTuple):
    """A simulation draws until every rate has this standard error, or until the budget is spent.

    In its methods, `operations` is the `operations_per_draw` of the whole simulation.
    """

    standard_error: float
    """The target is in bits."""
    seed: int
    budget: float
    """The draws may take this many operations. It is a count and no time, so a request always gives the same answer."""

    def run_seed(self, run: int) -> int:
        """Return a seed for the run with this number, which is independent of the other runs."""
        return int(np.random.SeedSequence([self.seed % 2**64, run]).generate_state(1, np.uint64)[0])

    def most_draws(self, operations: float) -> int:
        """Return the most draws that the runs after the first may take in all."""
        return max(2 * _FEWEST_DRAWS, int(self.budget / operations))

    def first_draws(self, operations: float, wished: float = 0) -> int:
        """Return the length of the first run, which is at least `wished` if the budget allows."""
        cheap = min(_FIRST_RUN_OPERATIONS / operations, _MOST_FIRST_DRAWS)
        return max(_FEWEST_DRAWS, int(min(max(cheap, wished), _FIRST_RUN_SHARE * self.most_draws(operations))))

    def draws_per_variance(self) -> float:
        """Return the draws that are wanted for a rate whose single draw has a variance of 1 bit²."""
        return _MARGIN / max(self.standard_error, _SMALLEST_TARGET) ** 2

    def expected_draws(self, operations: float, deviation: float, wished: float = 0) -> float:
        """Return the draws of the first two runs, if one draw of the least sure rate has this `deviation` in bits."""
        first = self.first_draws(operations, wished)
        return first + min(max(first, wished, deviation**2 * self.draws_per_variance()), self.most_draws(operations))


MonteCarloOptions = FixedDraws | ErrorTarget | None
"""A request asks for fixed draws beside the formula (`monte_carlo`), for a target in its place (`simulate`), or for
neither."""


class AchievedError(NamedTuple):
    """The largest standard error of any one rate and the target are in bits. `realizations` is the most draws."""

    standard_error: float
    realizations: int
    target: float


EXACT = AchievedError(0.0, 0, 0.0)
"""A formula that is exact needs no draws."""


def group_sums(values: NDArray[Any]) -> NDArray[Any]:
    """Return the sum over the draws of each group, which takes the place of the first axis of `values`."""
    return np.asarray(values.reshape(len(values) // DRAW_GROUPS, DRAW_GROUPS, *values.shape[1:]).sum(axis=0))


def _whole_groups(draws: Floats) -> Integers:
    return np.asarray(DRAW_GROUPS * np.ceil(draws / DRAW_GROUPS), int)


def _wanted_draws(variances: Floats, draws: Integers, target: ErrorTarget) -> Floats:
    """Return each part's draws: in proportion to its largest variance, and enough for the sum over the parts."""
    of_one_draw = np.minimum(variances, _LARGEST_VARIANCE) * draws[:, None]
    proportions = of_one_draw.max(axis=1, keepdims=True) + TINY
    sums = (of_one_draw / proportions).sum(axis=0)  # at least 1 for the rate that sets a part's proportion
    return np.asarray((of_one_draw * sums).max(axis=1) * target.draws_per_variance())


def _within_budget(wanted: Floats, fewest: int, operations: Floats, budget: float) -> Integers:
    """Return the wanted draws of some parts, cut in proportion to fit the budget."""
    wanted = np.clip(wanted, fewest, max(fewest, budget / operations.min()))
    return _whole_groups(np.maximum(wanted * min(1, budget / float(wanted @ operations)), fewest))


def _parts_behind_target(variances: Floats, target: ErrorTarget) -> Bools:
    """Return which parts have more than an even share in the variance of a rate that has not met the target."""
    unmet = variances[:, variances.sum(axis=0) > target.standard_error**2]
    return np.asarray((unmet >= unmet.mean(axis=0)).any(axis=1))


def simulate_parts(
    target: ErrorTarget,
    operations: Floats,
    run: Callable[[Integers, int], tuple[T, Floats]],
    wished: float = 0,
    fewest: int = _FEWEST_DRAWS,
    is_shared: bool = False,
) -> tuple[T, AchievedError]:
    """Run a simulation of independent parts until it meets the target, and return its last result.

    Args:
        target: The standard error to reach, the seed and the budget.
        operations: The `operations_per_draw` of each part, of shape (parts,).
        run: Takes each part's number of draws, and a seed. A part with 0 draws keeps its earlier result. It returns
            the result, and what each part adds to the variance of each rate, in bit² and of shape (parts, rates).
        wished: The first run takes at least this many draws, if the budget allows.
        fewest: The answer comes from at least this many draws of each part.
        is_shared: Whether the parts share much of their work. A few parts can then cost almost as much as all, so none
            gets more draws than the budget allows for all.
    """
    total = float(operations.sum())
    budget = target.most_draws(total) * total
    draws = _whole_groups(np.full(len(operations), target.first_draws(total, wished)))
    fewest = max(fewest, int(draws[0]))
    result, variances = run(draws, target.run_seed(0))
    for number in range(1, _MOST_RUNS):
        wanted = np.minimum(
            _wanted_draws(variances, draws, target), target.most_draws(total) if is_shared else math.inf
        )
        again = np.ones(len(draws), bool)
        if number > 1:
            again = (wanted > draws) & _parts_behind_target(variances, target)
            if not again.any() or 2 * draws[again] @ operations[again] > budget:
                break
        draws[again] = np.maximum(draws[again], _within_budget(wanted[again], fewest, operations[again], budget))
        budget -= float(draws[again] @ operations[again])
        result, variances = run(np.where(again, draws, 0), target.run_seed(number))
    return result, AchievedError(float(np.sqrt(variances.sum(axis=0).max())), int(draws.max()), target.standard_error)


def simulate_whole(
    target: ErrorTarget, operations: float, run: Callable[[FixedDraws], tuple[T, Floats]], wished: float = 0
) -> tuple[T, AchievedError]:
    """Do as `simulate_parts` for one part. `run` returns a result and each rate's standard error in bits."""

    def one_part(draws: Integers, seed: int) -> tuple[T, Floats]:
        result, standard_errors = run(FixedDraws(int(draws[0]), seed))
        return result, standard_errors[None] ** 2

    return simulate_parts(target, np.array([operations]), one_part, wished)


def unmet_target_warnings(achieved: Iterable[AchievedError | None]) -> tuple[ResultWarning, ...]:
    """Return the warning that the worst of some simulations has not met its target. None stands for no simulation."""
    worst = max(filter(None, achieved), default=EXACT)
    if worst.standard_error <= worst.target:
        return ()
    message = (
        f"{worst.realizations} draws leave a standard error of {worst.standard_error:.2g} bit, not {worst.target:g}, "
        "because the work limit was reached or a few rare draws dominate; "
        "average answers with different seeds, or send fewer points at a time if there are several"
    )
    return (ResultWarning("standard_error_not_reached", message),)
