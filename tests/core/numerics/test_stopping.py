"""The stopping rule, on experiments whose variances are known."""

import numpy as np
import pytest

from core.numerics.stopping import (
    DRAW_GROUPS,
    ErrorTarget,
    operations_per_draw,
    simulate_parts,
    simulate_whole,
    unmet_target_warnings,
)

COST = 1e6


def experiment(variances_of_one_draw):
    """Return the list of the runs' draws and seeds, and a run whose variances are exact."""
    runs, latest = [], np.zeros(len(variances_of_one_draw))

    def run(draws, seed):
        runs.append((draws.tolist(), seed))
        latest[draws > 0] = draws[draws > 0]
        return len(runs), np.array(variances_of_one_draw) / latest[:, None]

    return runs, run


def test_the_answer_never_comes_from_the_run_that_fixed_the_number_of_draws():
    runs, run = experiment([[1e-9]])
    result, achieved = simulate_parts(ErrorTarget(0.1, 0, 1e12), np.array([COST]), run)
    assert (result, len({seed for _, seed in runs})) == (2, 2)
    assert not unmet_target_warnings([achieved])


def test_each_part_gets_the_draws_that_its_variance_asks_for():
    runs, run = experiment([[4.0, 0.0], [0.0, 1.0]])
    _, achieved = simulate_parts(ErrorTarget(0.01, 0, 1e12), np.full(2, COST), run)
    assert runs[-1][0] == pytest.approx([80_000, 20_000], abs=DRAW_GROUPS)
    assert achieved.standard_error == pytest.approx(0.01 / 2**0.5, rel=1e-2)


def test_only_the_part_whose_variance_was_underestimated_is_drawn_again():
    variances = [[0.1], [0.1]]
    runs, run = experiment(variances)

    def surprising(draws, seed):
        variances[1][0] = 10.0 if runs else 0.1
        return run(draws, seed)

    _, achieved = simulate_parts(ErrorTarget(0.01, 0, 1e12), np.full(2, COST), surprising)
    assert [np.count_nonzero(draws) for draws, _ in runs] == [2, 2, 1]
    assert achieved.standard_error <= 0.01


@pytest.mark.parametrize("standard_error", [1.0, np.inf])
def test_the_budget_bounds_the_draws_and_an_unmet_target_is_warned_of(standard_error):
    target = ErrorTarget(1e-6, 0, 3200 * COST)
    _, achieved = simulate_whole(target, COST, lambda draws: (None, np.array([standard_error])))
    assert achieved.realizations == target.most_draws(COST) == 3200
    assert unmet_target_warnings([None, achieved])[0].code == "standard_error_not_reached"


def test_a_small_system_gets_a_million_draws_within_the_default_budget():
    assert ErrorTarget(0.05, 0, 0.4 * 60e9).most_draws(operations_per_draw(ports=8, vectors=8, streams=4)) > 1e6
