"""A network over many drops: the seeds of each, and the statistics of them all."""

import math
from typing import Any

import numpy as np

from mimocorr.results import Notice
from mimocorr.values import Floats, Result

_EDGE = 0.05
"""The share of users below the edge rate."""

_SEEDS = (("drop", "seed"), ("scenario", "seed"), ("simulate", "seed"), ("", "shadowing_seed"))
"""The block that holds each seed of a request, and its name. A seed's place here is part of what it is made from."""

_UNCERTAIN = "best_downtilt_uncertain"

_QUANTILE_STEPS = 20_000
"""They give Student's quantile to about five digits."""


class StudyPoint(Result):
    """One downtilt. Rates are in bit/s/Hz, and an interval is its lower and its upper end."""

    downtilt_deg: float
    mean_rate_bits: float
    mean_interval_bits: tuple[float, float]
    edge_rate_bits: float
    """The 5th percentile of the users of all drops."""
    edge_interval_bits: tuple[float, float]
    rates_bits: Floats
    """Of shape (drops, users)."""


class Study(Result):
    best_downtilt_deg: float
    """That of the highest mean rate."""
    sweep: list[StudyPoint]
    seeds: list[dict[str, int]]
    """For each drop, its seeds by their paths in the request."""
    warnings: list[Notice]


def seeds_of(request: dict[str, Any], drop: int) -> dict[str, int]:
    """They follow from the request's own seeds. A longer study begins with the drops of a shorter one."""
    seeds = {}
    for place, (holder, name) in enumerate(_SEEDS):
        block = request.get(holder) if holder else request if request.get("shadowing_std_db") else None
        if isinstance(block, dict):
            mixed = np.random.SeedSequence(int(block.get(name, 0)) % 2**64, spawn_key=(place, drop))
            seeds[f"{holder}.{name}".lstrip(".")] = (
                int(mixed.generate_state(1, np.uint64)[0]) >> 11
            )  # exact as a double
    return seeds


def with_seeds(request: dict[str, Any], seeds: dict[str, int]) -> dict[str, Any]:
    for path, seed in seeds.items():
        holder, _, name = path.rpartition(".")
        request = {**request, **({holder: {**request[holder], name: seed}} if holder else {name: seed})}
    return request


def student_quantile(confidence: float, freedom: int) -> float:
    """The t for which |T| < t has this probability. With T = √ν tan θ, θ has a density of cos θ to the power ν - 1."""
    edges = np.linspace(0, min(math.pi / 2, 10 / math.sqrt(freedom)), _QUANTILE_STEPS + 1)
    below = np.append(0, np.cumsum(np.cos((edges[1:] + edges[:-1]) / 2) ** (freedom - 1)))
    return math.sqrt(freedom) * math.tan(np.interp(confidence * below[-1], below, edges))


def _half_width(by_drop: Floats, confidence: float) -> float:
    """Of the interval for the mean of independent drops."""
    if len(by_drop) < 2:
        return math.inf
    return student_quantile(confidence, len(by_drop) - 1) * float(by_drop.std(ddof=1)) / math.sqrt(len(by_drop))


def point_of(downtilt_deg: float, rates: Floats, confidence: float) -> StudyPoint:
    """The edge's interval is Woodruff's: that of the share of users below the edge, read back as rates."""
    mean, edge = float(rates.mean()), float(np.quantile(rates, _EDGE))
    of_mean = _half_width(rates.mean(axis=1), confidence)
    of_share = max(_half_width((rates <= edge).mean(axis=1), confidence), 1 / rates.size)
    low, high = np.quantile(rates, np.clip([_EDGE - of_share, _EDGE + of_share], 0, 1)).tolist()
    return StudyPoint(
        downtilt_deg=downtilt_deg,
        mean_rate_bits=mean,
        mean_interval_bits=(max(mean - of_mean, 0.0), mean + of_mean),
        edge_rate_bits=edge,
        edge_interval_bits=(low if of_share < _EDGE else 0.0, high if of_share < 1 - _EDGE else math.inf),
        rates_bits=rates,
    )


def _doubts_about(best: StudyPoint, sweep: list[StudyPoint], confidence: float) -> list[str]:
    """Why it may not be the best. Two downtilts see the same drops, so they are compared drop by drop."""
    tilts, rivals, doubts = {point.downtilt_deg for point in sweep}, [], []
    for point in sweep:
        leads = (best.rates_bits - point.rates_bits).mean(axis=1)
        if point.downtilt_deg != best.downtilt_deg and leads.mean() <= _half_width(leads, confidence):
            rivals.append(f"{point.downtilt_deg:g}°")
    if rivals:
        doubts.append(f"these drops cannot tell {best.downtilt_deg:g}° from {', '.join(rivals)}; send more drops")
    if len(tilts) >= 3 and best.downtilt_deg in (min(tilts), max(tilts)):
        doubts.append(
            "the best downtilt is at an end of the sweep, so a better one may lie beyond; widen downtilts_deg"
        )
    return doubts


def study_of(
    sweep: list[StudyPoint], seeds: list[dict[str, int]], messages: dict[str, dict[int, str]], confidence: float
) -> Study:
    """`messages` are the service's, by code and drop. What it says of one drop's best downtilt is left out."""
    best = max(sweep, key=lambda point: point.mean_rate_bits)

    def where(drops: dict[int, str]) -> str:
        return f"in {len(drops)} of {len(seeds)} drops; in drop {min(drops)}" if len(seeds) > 1 else "in the one drop"

    notices = [
        Notice(code=code, message=f"{where(some)}: {some[min(some)]}")
        for code, some in sorted(messages.items())
        if code != _UNCERTAIN
    ]
    notices += [Notice(code=_UNCERTAIN, message=each) for each in _doubts_about(best, sweep, confidence)]
    return Study(best_downtilt_deg=best.downtilt_deg, sweep=sweep, seeds=seeds, warnings=notices)
