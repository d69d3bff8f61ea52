"""Whether the standard errors of `simulate` are honest: requests repeated over seeds, against brute force.

Only the largest standard error of a request is stated, so the share beyond two of it is given for the least sure rate,
where it should be about 5%, and for all. The drift is the largest mean gap of any rate, which should be noise.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import exp1

from benchmarks.local import result
from benchmarks.measure import Report
from harness import brute_force, random_inputs
from harness.calls import ula

Block = dict[str, Any]

_SEEDS = 60
_MOST_DRIFT = 0.6
"""Of the standard error. Noise gives each mean 0.13 of it and the largest of dozens 0.35; brute force adds some."""

_MOST_MISSED = 0.15
"""Of 60 honest runs, a larger share lies beyond two standard errors about once in a thousand."""


def _users(found: Block) -> list[float]:
    return [user["rate_bits"] for user in found["users"]]


def _link(found: Block) -> list[float]:
    return [found["points"][0]["mean_bits"], *found["points"][0]["outage_bits"]]


def _cases() -> list[tuple[str, str, Block, Callable[[Block], list[float]], Callable[[], np.ndarray]]]:
    rng = np.random.default_rng(5)

    def cell(name: str, ports: int, users: list[Block], draws: int) -> Any:
        body = {"array": ula(ports), "users": users}
        return name, "rzf-sinr", body, _users, lambda: brute_force.rzf_rates(body, draws)

    def network(name: str, body: Block, draws: int) -> Any:
        return (
            name,
            "multicell-sinr",
            body,
            _users,
            lambda: brute_force.hardening_bits(brute_force.network_powers(body, draws)),
        )

    lone = random_inputs.channel(rng, 40, 0.5, 0)
    port = {"preset": {"level": "low", "bs_ports": 1, "ms_ports": 1}, "snr_db": [30], "outage_probabilities": [0.003]}
    closed = np.array([np.exp(1e-3) * exp1(1e-3) / np.log(2), np.log2(1 - 1e3 * np.log(0.997))])
    return [
        ("one Rayleigh port, outage at 0.3%", "mutual-information", port, _link, lambda: closed),
        cell("RZF, one user at 40 dB and 0.5°", 8, [lone], 4_000_000),
        cell(
            "RZF, 6 users, half with a direct ray",
            16,
            [random_inputs.channel(rng, 20, 4, 0.5) for _ in range(6)],
            600_000,
        ),
        network(
            "network, one user at 40 dB and 0.5°",
            {"array": ula(8), "users": [{"sector": 0, "links": [{"sector": 0, **lone}]}]},
            16_000_000,
        ),
        network("3 sectors, direct rays", {**random_inputs.network(rng, 3, 3, 8, 6, 0.5), "pilot_gain_db": 0}, 600_000),
        network("3 sectors, no pilots", {**random_inputs.network(rng, 3, 2, 16, 3), "beam_scaling": "total"}, 600_000),
        network(
            "14 sectors, with weak links",
            {**random_inputs.network(rng, 14, 3, 8, 10, 0.1, (10, 35)), "pilot_gain_db": 0},
            100_000,
        ),
    ]


def run(report: Report) -> None:
    rows = []
    for name, route, body, rates, truth in _cases():
        runs = [result(route, {**body, "simulate": {"seed": seed}}) for seed in range(_SEEDS)]
        gaps = np.array([rates(each) for each in runs]) - truth()
        errors = np.array([each["simulation"]["standard_error_bits"] for each in runs])
        missed = np.abs(gaps) > 2 * errors[:, None]
        worst = report.within(
            f"{name}: beyond two errors", missed[:, gaps.std(axis=0).argmax()].mean(), _MOST_MISSED, "{:.0%}".format
        )
        drift = report.within(
            f"{name}: drift", np.abs(gaps.mean(axis=0)).max(), _MOST_DRIFT * errors.mean(), "{:.3f}".format
        )
        rows.append(
            (name, f"{errors.mean():.3f}", f"{gaps.std(axis=0).max():.3f}", worst, f"{missed.mean():.1%}", drift)
        )
    heads = ["request", "stated error", "spread over seeds", "least sure rate beyond two errors", "all rates", "drift"]
    report.table(heads, rows)
