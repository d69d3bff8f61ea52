"""Requests with angles that were never sent before, so that no cached result can answer them."""

from typing import Any

import numpy as np

from harness.calls import BEAM, cluster, end, ula

Block = dict[str, Any]

rng = np.random.default_rng(0)


def user() -> Block:
    return cluster(*rng.uniform([-60, 4, 92, 2], [60, 40, 103, 8]))


def cdl() -> Block:
    mean, spread = rng.uniform([-60, 10], [60, 40])
    return {"cdl": {"model": "C", "side": "departure", "azimuth_mean_deg": mean, "azimuth_spread_deg": spread}}


def one(array: Block, spectrum: Block | None = None, part: str = "first_column", **more: Any) -> tuple[str, Block]:
    return "correlation", {"bs": end(array, spectrum or user(), **more), "include": [part]}


def line(ports: int, **more: Any) -> tuple[str, Block]:
    return one(ula(ports, pattern=BEAM), **more)


def batch(users: int, ports: int = 64, form: str = "") -> tuple[str, Block]:
    spectra = [user() for _ in range(users)]
    return f"correlation/batch{form}", {
        "array": ula(ports, pattern=BEAM),
        "spectra": spectra,
        "include": ["first_column"],
    }


def rzf(array: Block, users: int) -> tuple[str, Block]:
    return "rzf-sinr", {"array": array, "users": [{"spectrum": user(), "snr_db": 40} for _ in range(users)]}


def link(ports: int = 20, **more: Any) -> tuple[str, Block]:
    ends = {"bs": end(ula(ports, pattern=BEAM), user()), "ms": end(ula(ports), user())}
    return "mutual-information", {**ends, "snr_db": [0], **more}


def cell(pattern: Block | None = None) -> tuple[str, Block]:
    return "cell", {
        "array": ula(60, pattern=pattern or {**BEAM, "gain_dbi": 17}),
        "spectrum": cluster(0, 5, 90, 3),
        "drop": {"users": 40, "min_radius_m": 100, "max_radius_m": 250, "seed": int(rng.integers(2**31))},
        "downtilts_deg": list(range(16)),
    }


def own_matrix(ports: int) -> tuple[str, Block]:
    lag = np.subtract.outer(np.arange(ports), np.arange(ports))
    r = 0.9 ** abs(lag) * np.exp(1j * rng.random() * lag)
    given = {"real": r.real.tolist(), "imag": r.imag.tolist()}
    return "mutual-information", {"bs_matrix": given, "ms_matrix": {"real": 1}, "snr_db": [0]}
