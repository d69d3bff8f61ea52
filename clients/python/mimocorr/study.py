"""A study runs a network over many drops. This module derives the seeds of each drop, and pools their statistics."""

import math
from typing import Any

import numpy as np

from mimocorr.results import Notice
from mimocorr.values import Floats, Result

_EDGE = 0.05
"""This share of the users has a rate below the cell-edge rate."""

_SEEDS = (("drop", "seed"), ("scenario", "seed"), ("simulate", "seed"), ("", "shadowing_seed"), ("square", "seed"))
"""These are the block and the name of each seed of a request. Their order matters, since it goes into the seeds."""

_WITHOUT_FORMULA = {
    "rate": ("ergodic", "estimated"),
    "precoder": ("mmse", "partial_mmse"),
    "beam_scaling": ("per_draw",),
}
"""These values of a request's fields have no deterministic equivalent."""

_UNCERTAIN = "best_downtilt_uncertain"

_QUANTILE_STEPS = 20_000
"""This many integration steps give the quantile of Student's t distribution to about five digits."""


class StudyPoint(Result):
    """The pooled rates at one downtilt. Each confidence interval is a pair of its lower and its upper end."""

    downtilt_deg: float
    """The downtilt, in degrees."""
    mean_rate_bits: float
    """The mean rate of the users of all drops, in bit/s/Hz."""
    mean_interval_bits: tuple[float, float]
    """The confidence interval of the mean rate, in bit/s/Hz."""
    edge_rate_bits: float
    """The cell-edge rate in bit/s/Hz, which is the 5th percentile over the users of all drops."""
    edge_interval_bits: tuple[float, float]
    """The confidence interval of the cell-edge rate, in bit/s/Hz."""
    rates_bits: Floats
    """The rate of each user in each drop in bit/s/Hz, with the shape (drops, users)."""


class Study(Result):
    """The rates of a network at each downtilt, pooled over many drops."""

    best_downtilt_deg: float
    """The downtilt that gives the highest mean rate, in degrees."""
    sweep: list[StudyPoint]
    """The pooled rates at each downtilt."""
    seeds: list[dict[str, int]]
    """The seeds of each drop, by their paths in the request."""
    warnings: list[Notice]
    """The warnings of the drops, and any about the choice of the best downtilt."""


def differs_by_drop(request: dict[str, Any]) -> bool:
    """Return whether the users, the sites or the links of the `request` are random."""
    square = request.get("square")
    has_random_sites = isinstance(square, dict) and square.get("placement") != "grid"
    return has_random_sites or any(request.get(name) for name in ("drop", "scenario", "shadowing_std_db"))


def may_need_simulation(request: dict[str, Any]) -> bool:
    """Return whether the `request` has no formula. With `pilots` that depends on the drop, and a pool must not mix."""
    has_scheme = any(str(request.get(name)).lower() in values for name, values in _WITHOUT_FORMULA.items())
    return has_scheme or bool(request.get("cooperation") or request.get("pilots"))


def seeds_of(request: dict[str, Any], drop: int) -> dict[str, int]:
    """Return the seeds of one `drop`, which are derived from the request's own seeds.

    A longer study therefore begins with the drops of a shorter one.
    """
    seeds = {}
    for index, (block_name, name) in enumerate(_SEEDS):
        block = request.get(block_name) if block_name else request if request.get("shadowing_std_db") else None
        if isinstance(block, dict):
            mixed = np.random.SeedSequence(int(block.get(name, 0)) % 2**64, spawn_key=(index, drop))
            seed = int(mixed.generate_state(1, np.uint64)[0]) >> 11  # 53 bits, which a double holds exactly
            seeds[f"{block_name}.{name}".lstrip(".")] = seed
    return seeds


def with_seeds(request: dict[str, Any], seeds: dict[str, int]) -> dict[str, Any]:
    """Return a copy of the request with each of the `seeds` set at its path."""
    for path, seed in seeds.items():
        block_name, _, name = path.rpartition(".")
        request = {**request, **({block_name: {**request[block_name], name: seed}} if block_name else {name: seed})}
    return request


def student_quantile(confidence: float, freedom: int) -> float:
    """Return the t for which Student's |T| < t has the probability `confidence`, with ν = `freedom` degrees of freedom.

    With T = √ν tan θ, the density of θ is proportional to cos θ to the power ν - 1.
    """
    edges = np.linspace(0, min(math.pi / 2, 10 / math.sqrt(freedom)), _QUANTILE_STEPS + 1)
    below = np.append(0, np.cumsum(np.cos((edges[1:] + edges[:-1]) / 2) ** (freedom - 1)))
    return math.sqrt(freedom) * math.tan(np.interp(confidence * below[-1], below, edges))


def _half_width(by_drop: Floats, confidence: float) -> float:
    """Return the half-width of the confidence interval for the mean of independent drops."""
    if len(by_drop) < 2:
        return math.inf
    return student_quantile(confidence, len(by_drop) - 1) * float(by_drop.std(ddof=1)) / math.sqrt(len(by_drop))


def point_of(downtilt_deg: float, rates: Floats, confidence: float) -> StudyPoint:
    """Return the statistics of the `rates` at one downtilt, which have the shape (drops, users).

    The interval of the cell-edge rate is Woodruff's: that of the share of users below the edge, converted to rates.
    """
    mean = float(rates.mean())
    edge = float(np.quantile(rates, _EDGE))
    mean_margin = _half_width(rates.mean(axis=1), confidence)
    share_margin = max(_half_width((rates <= edge).mean(axis=1), confidence), 1 / rates.size)
    low, high = np.quantile(rates, np.clip([_EDGE - share_margin, _EDGE + share_margin], 0, 1)).tolist()
    return StudyPoint(
        downtilt_deg=downtilt_deg,
        mean_rate_bits=mean,
        mean_interval_bits=(max(mean - mean_margin, 0.0), mean + mean_margin),
        edge_rate_bits=edge,
        edge_interval_bits=(low if share_margin < _EDGE else 0.0, high if share_margin < 1 - _EDGE else math.inf),
        rates_bits=rates,
    )


def _reasons_against(best: StudyPoint, sweep: list[StudyPoint], confidence: float) -> list[str]:
    """Return the reasons why `best` may not be the best downtilt. All see the same drops, so the test is paired."""
    tilts = {point.downtilt_deg for point in sweep}
    if len(tilts) > 1 and all(np.array_equal(point.rates_bits, best.rates_bits) for point in sweep):
        return [
            "every downtilt gives the same rates; leave out the downtilts of the sectors that should follow the sweep"
        ]
    rivals = []
    reasons = []
    for point in sweep:
        leads = (best.rates_bits - point.rates_bits).mean(axis=1)
        if point.downtilt_deg != best.downtilt_deg and leads.mean() <= _half_width(leads, confidence):
            rivals.append(f"{point.downtilt_deg:g}°")
    if rivals:
        reasons.append(f"these drops cannot tell {best.downtilt_deg:g}° from {', '.join(rivals)}; send more drops")
    if len(tilts) >= 3 and best.downtilt_deg in (min(tilts), max(tilts)):
        reasons.append(
            "the best downtilt is at an end of the sweep, so a better one may lie beyond; widen downtilts_deg"
        )
    return reasons


def study_of(
    sweep: list[StudyPoint], seeds: list[dict[str, int]], messages: dict[str, dict[int, str]], confidence: float
) -> Study:
    """Return the whole study. `messages` has the service's warnings by code and by drop.

    The service's warning about the best downtilt of a single drop is left out.
    """
    best = max(sweep, key=lambda point: point.mean_rate_bits)

    def where(drops: dict[int, str]) -> str:
        return f"in {len(drops)} of {len(seeds)} drops; in drop {min(drops)}" if len(seeds) > 1 else "in the one drop"

    notices = [
        Notice(code=code, message=f"{where(by_drop)}: {by_drop[min(by_drop)]}")
        for code, by_drop in sorted(messages.items())
        if code != _UNCERTAIN
    ]
    notices += [Notice(code=_UNCERTAIN, message=reason) for reason in _reasons_against(best, sweep, confidence)]
    return Study(best_downtilt_deg=best.downtilt_deg, sweep=sweep, seeds=seeds, warnings=notices)
