"""Each user's hardening bound in the real, finite network, to a standard error.

Sectors are independent, so each gets the number of draws that its own share of the variances asks for.
"""

import math
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from core.numerics.arrays import TINY, Floats, Integers
from core.numerics.stopping import FEWEST, AchievedError, ErrorTarget
from core.system.evaluate.equivalent import Beams
from core.system.evaluate.sampled_gains import GROUPS, SectorPowers, draw_work, sector_powers
from core.system.links import Powers
from core.work import Work

_WEAK_SHARE, _MOST_WEAK_SHARE = 0.6, 0.03
"""A link is weak below this share of its user's disturbance: for each bit of the target, and at the most.
At 3% no rate moves by more than about 0.003 bit."""

_ALWAYS_STRONG = 16
"""So many of a sector's sharers are never taken as weak. Small networks get many draws, and so need the accuracy."""

_MOST_RUNS = 4


def typical_draw_work(ports: int, served: float, links: float) -> Work:
    """Of one draw of one sector. A user has about two strong links to other sectors on its pilot."""
    return draw_work(ports, served, min(links, served + max(_ALWAYS_STRONG, 2 * served)))


def _strong(beams: Beams, disturbance: Floats, target: ErrorTarget) -> Integers:
    """The sharers that must be drawn, judged by the formula's powers."""
    sharers = beams.estimates.sharers
    shares = beams.other_powers[sharers] / disturbance[beams.links.users[sharers]]
    strong = shares >= min(_WEAK_SHARE * target.standard_error, _MOST_WEAK_SHARE)
    strong[np.argsort(-shares)[:_ALWAYS_STRONG]] = True
    return sharers[strong]


def _combined(sectors: Iterable[SectorPowers], users: int) -> tuple[Powers, Floats]:
    """Also returns what each sector adds to the variance of each rate in bits, of shape (sectors, users)."""
    sectors, powers = list(sectors), Powers.none(users)
    for each in sectors:
        powers.add(each.own_users, each.own, each.users, each.received)
    by_signal = 1 / ((powers.signal + powers.disturbance) * math.log(2))
    by_disturbance, variances = -powers.sinr * by_signal, np.zeros((len(sectors), users))
    for row, each in zip(variances, sectors, strict=True):
        own, row[each.users] = each.own_users, each.variance * by_disturbance[each.users] ** 2
        changes = each.signal_groups * by_signal[own] + each.disturbance_groups * by_disturbance[own]
        row[own] = changes.var(axis=0, ddof=1) / GROUPS
    return powers, variances


def _wanted_draws(variances: Floats, draws: Floats, target: ErrorTarget) -> Floats:
    """For each sector: in proportion to its largest variance, and enough for the sum of each rate's."""
    of_one_draw = variances * draws[:, None]
    proportions = of_one_draw.max(axis=1, keepdims=True) + TINY
    sums = (of_one_draw / proportions).sum(axis=0)  # at least 1 for the rate that sets a sector's proportion
    return np.array([target.wanted_draws(each) for each in (of_one_draw * sums).max(axis=1).tolist()])


def _within(wanted: Floats, least: float, passes: Floats, budget: float) -> Floats:
    """Cut in proportion to fit the budget, and in whole groups."""
    wanted = np.clip(wanted, least, max(least, budget / passes.min()))
    fitted = np.maximum(wanted * min(1, max(budget, 0) / float(wanted @ passes)), least)
    return np.asarray(GROUPS * np.ceil(fitted / GROUPS))


def true_powers(
    all_beams: Callable[[], Iterable[Beams]], formula: Powers, target: ErrorTarget
) -> tuple[Powers, AchievedError]:
    """`all_beams` gives those of each sector that sends, as often as it is called."""
    disturbance, found = formula.disturbance, dict[int, SectorPowers]()
    works = {
        beams.links.sector: draw_work(
            beams.links.ports, len(beams.power), len(beams.power) + len(_strong(beams, disturbance, target))
        )
        for beams in all_beams()
    }
    if not works:
        return formula, AchievedError(0.0, 0)

    def run(number: int, counts: Mapping[int, float]) -> tuple[Powers, Floats]:
        for beams in all_beams():
            if (sector := beams.links.sector) in counts:
                guess, simulation = (found.get(sector) or beams).weights, target.run(number, int(counts[sector]))
                found[sector] = sector_powers(beams, _strong(beams, disturbance, target), guess, simulation)
        return _combined(found.values(), len(disturbance))

    passes, budget = np.array([each.operations for each in works.values()]), target.budget
    first = GROUPS * math.ceil(target.first_draws(sum(works.values(), Work())) / GROUPS)
    powers, variances = run(0, dict.fromkeys(works, first))
    for number in range(1, _MOST_RUNS):
        draws = np.array([each.draws for each in found.values()], float)
        wanted, missed = _wanted_draws(variances, draws, target), variances.sum(axis=0) > target.standard_error**2
        again = np.ones(len(draws), bool)
        if number > 1:  # only the sectors behind a rate that missed the target are drawn anew
            again = (wanted > draws) & (variances[:, missed] >= variances[:, missed].mean(axis=0)).any(axis=1)
            if not again.any() or 2 * draws[again] @ passes[again] > budget:
                break
        counts = _within(wanted[again], max(first, 2 * FEWEST), passes[again], budget)
        counts = np.maximum(counts, draws[again])
        budget -= float(counts @ passes[again])
        powers, variances = run(number, dict(zip(np.array(list(works))[again].tolist(), counts, strict=True)))
    return powers, AchievedError(math.sqrt(variances.sum(axis=0).max()), max(each.draws for each in found.values()))
