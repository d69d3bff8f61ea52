"""This section checks the standard errors of `simulate`. Requests are repeated over seeds, and compared with brute
force.

A request states only its largest standard error. So the share of runs beyond two standard errors is given for the least
certain rate, where it should be about 5%, and for all rates. The drift is the largest mean error of any rate, which
should be only noise.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import exp1

from benchmarks.local import result
from benchmarks.measure import Report
from benchmarks.trials import on_every_core
from harness import brute_force, random_inputs
from harness.calls import ula
from harness.plain_system import PlainSystem

Block = dict[str, Any]

_SEEDS = 60
_MAX_DRIFT = 0.6
"""The drift may be this share of the standard error. Noise alone gives one mean 0.13 of it and the largest of dozens
0.35, and the brute force adds some."""

_MAX_MISSED = 0.15
"""A larger share of 60 runs lies beyond two correct standard errors only about once in a thousand."""


def _users(response: Block) -> list[float]:
    return [user["rate_bits"] for user in response["users"]]


def _link(response: Block) -> list[float]:
    return [response["points"][0]["mean_bits"], *response["points"][0]["outage_bits"]]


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

    def scheme(name: str, sizes: tuple[int, int], draws: int, **fields: Any) -> Any:
        """Return a case whose `sizes` are the number of sectors, and of the users in each."""
        body = random_inputs.network(np.random.default_rng(8), *sizes, 4, 15, 0.3, (3, 25))
        body |= {"users": [user | {"power": 1} for user in body["users"]], "uplink_gain_db": -3, **fields}
        return name, "multicell-sinr", body, _users, lambda: PlainSystem(body).answer(draws)["rate_bits"]

    uplink = {"direction": "uplink"}
    local, central = ({"cooperation": {"processing": each}, "pilots": 3} for each in ("local", "central"))
    max_min, max_product = ({"power_control": {"type": each}} for each in ("max_min", "max_product"))
    single_user = random_inputs.channel(rng, 40, 0.5, 0)
    port = {"preset": {"level": "low", "bs_ports": 1, "ms_ports": 1}, "snr_db": [30], "outage_probabilities": [0.003]}
    closed = np.array([np.exp(1e-3) * exp1(1e-3) / np.log(2), np.log2(1 - 1e3 * np.log(0.997))])
    return [
        ("one Rayleigh port, outage at 0.3%", "mutual-information", port, _link, lambda: closed),
        cell("RZF, one user at 40 dB and 0.5°", 8, [single_user], 4_000_000),
        cell(
            "RZF, 6 users, half with a LOS component",
            16,
            [random_inputs.channel(rng, 20, 4, 0.5) for _ in range(6)],
            600_000,
        ),
        network(
            "network, one user at 40 dB and 0.5°",
            {"array": ula(8), "users": [{"sector": 0, "links": [{"sector": 0, **single_user}]}]},
            16_000_000,
        ),
        network(
            "3 sectors, LOS components", {**random_inputs.network(rng, 3, 3, 8, 6, 0.5), "pilot_gain_db": 0}, 600_000
        ),
        network("3 sectors, no pilots", {**random_inputs.network(rng, 3, 2, 16, 3), "beam_scaling": "total"}, 600_000),
        network(
            "14 sectors, with weak links",
            {**random_inputs.network(rng, 14, 3, 8, 10, 0.1, (10, 35)), "pilot_gain_db": 0},
            100_000,
        ),
        scheme("uplink, `mmse`", (3, 2), 400_000, **uplink, pilots=3, precoder="mmse"),
        scheme("`estimated`, `mmse`", (3, 2), 400_000, **uplink, pilots=3, precoder="mmse", rate="estimated"),
        scheme("`ergodic`, with weak links", (8, 3), 100_000, pilot_gain_db=0, rate="ergodic"),
        scheme("`ergodic` uplink, with weak links", (8, 3), 100_000, **uplink, pilot_gain_db=0, rate="ergodic"),
        scheme("`local` uplink", (5, 1), 400_000, **uplink, **local),
        scheme("`local` uplink, `ergodic`", (5, 1), 400_000, **uplink, **local, rate="ergodic"),
        scheme("`central` downlink, `ergodic`", (5, 1), 400_000, **central, precoder="partial_mmse", rate="ergodic"),
        scheme("`max_min`, `central` uplink", (5, 1), 400_000, **uplink, **central, **max_min),
        scheme("`max_min` downlink, `ergodic`", (3, 2), 400_000, pilot_gain_db=0, **max_min, rate="ergodic"),
        scheme("`max_product`, `local` downlink", (5, 1), 400_000, **local, **max_product),
        scheme("`max_product`, `estimated`", (3, 2), 400_000, **uplink, pilots=3, **max_product, rate="estimated"),
    ]


def _repeat(case: int) -> tuple[str, np.ndarray, np.ndarray]:
    """Return the name of a `case`, its errors with the shape (seeds, rates), and the standard error of each seed."""
    name, route, body, rates, truth = _cases()[case]
    runs = [result(route, {**body, "simulate": {"seed": seed}}) for seed in range(_SEEDS)]
    gaps = np.array([rates(response) for response in runs]) - truth()
    return name, gaps, np.array([response["simulation"]["standard_error_bits"] for response in runs])


def run(report: Report) -> None:
    rows = []
    for name, gaps, errors in on_every_core(_repeat, range(len(_cases()))):
        missed = np.abs(gaps) > 2 * errors[:, None]
        worst = report.within(
            f"{name}: beyond two errors", missed[:, gaps.std(axis=0).argmax()].mean(), _MAX_MISSED, "{:.0%}".format
        )
        drift = report.within(
            f"{name}: drift", np.abs(gaps.mean(axis=0)).max(), _MAX_DRIFT * errors.mean(), "{:.3f}".format
        )
        rows.append(
            (name, f"{errors.mean():.3f}", f"{gaps.std(axis=0).max():.3f}", worst, f"{missed.mean():.1%}", drift)
        )
    heads = ["request", "stated error", "spread over seeds", "least sure rate beyond two errors", "all rates", "drift"]
    report.table(heads, rows)
