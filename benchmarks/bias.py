"""This section tests how well `equivalent_biased` tells biased answers from sound ones.

Seeded random requests are compared with simulation. A request is biased if any of its rates is off by more than 0.2 bit
or 5%, and sound if none is. One that is within two standard errors of that threshold is left out.
"""

import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.local import answer, result
from benchmarks.measure import Report
from benchmarks.trials import on_every_core
from harness.calls import BEAM, codes, end, ula, upa

Block = dict[str, Any]
Rates = list[tuple[float, float, float]]
"""Each rate is given as its deterministic equivalent, its simulated value, and the standard error of that."""

Trial = Callable[[np.random.Generator], tuple[Block, Rates]]


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _spectrum(rng: np.random.Generator, spread: float, reach: float = 60) -> Block:
    kind = str(rng.choice(["gaussian", "laplacian"]))
    azimuth = {"type": kind, "mean_deg": rng.uniform(-reach, reach), "spread_deg": spread * rng.uniform(0.7, 1.4)}
    return {"azimuth": azimuth, "zenith": {"type": "laplacian", "mean_deg": rng.uniform(90, 102), "spread_deg": 4}}


def _base_station_array(rng: np.random.Generator, **more: Any) -> Block:
    return [ula(32, **more), ula(48, **more), ula(64, **more), ula(16, **more), upa(4, 8, **more)][rng.integers(5)]


def rzf_request(rng: np.random.Generator) -> Block:
    spread = _log_uniform(rng, 1, 60)
    snr_db = rng.uniform(-10, 30)
    varied = rng.random(4) < 0.4
    users = [
        {
            "spectrum": _spectrum(rng, spread),
            "snr_db": snr_db + varied[0] * rng.uniform(-8, 8),
            "power": _log_uniform(rng, 0.1, 10) if varied[1] else 1,
            "csi_error": varied[2] * rng.uniform(0, 0.5),
        }
        for _ in range(rng.integers(2, 21))
    ]
    regularization = _log_uniform(rng, 0.003, 30) if varied[3] else None
    return {
        "array": _base_station_array(rng),
        "users": users,
        "regularization": regularization,
        "monte_carlo": {"realizations": 3000},
    }


def _pair(rate: float, simulated: Block) -> tuple[float, float, float]:
    return rate, simulated["rate_bits"], simulated["standard_error_bits"]


def _rzf(rng: np.random.Generator) -> tuple[Block, Rates]:
    response = result("rzf-sinr", rzf_request(rng))
    return response, [_pair(user["rate_bits"], user["monte_carlo"]) for user in response["users"]]


def _cell(rng: np.random.Generator) -> tuple[Block, Rates]:
    """Run one trial of /v1/cell. That route simulates only the mean rate, so its users also go to /v1/rzf-sinr."""
    array = _base_station_array(rng, pattern=BEAM)
    spread = _log_uniform(rng, 1, 60)

    def spectrum(azimuth_deg: float, zenith_deg: float) -> Block:
        azimuth = {"type": "gaussian", "mean_deg": azimuth_deg, "spread_deg": spread}
        return {"azimuth": azimuth, "zenith": {"type": "laplacian", "mean_deg": zenith_deg, "spread_deg": 3}}

    drop = {"users": int(rng.integers(2, 21)), "min_radius_m": 100, "max_radius_m": 400, "seed": int(rng.integers(99))}
    response = result(
        "cell", {"array": array, "spectrum": spectrum(0, 90), "drop": drop, "tx_power_dbm": rng.uniform(10, 46)}
    )
    users = [
        {"spectrum": spectrum(u["azimuth_deg"], u["zenith_deg"]), "snr_db": u["snr_db"]} for u in response["users"]
    ]
    simulated = result("rzf-sinr", {"array": array, "users": users, "monte_carlo": {"realizations": 3000}})["users"]
    rates = zip(response["sweep"][0]["rates_bits"], simulated, strict=True)
    return response, [_pair(rate, user["monte_carlo"]) for rate, user in rates]


def _information(link: Block, rng: np.random.Generator) -> tuple[Block, Rates]:
    snr_db = rng.uniform(-10, 30)
    draws = 10_000
    probabilities = [[], [0.1], [0.01]][rng.integers(3)]
    response = result("mutual-information", {**link, "snr_db": [snr_db], "outage_probabilities": probabilities})
    channels = np.load(io.BytesIO(answer("channels/npy", {**link, "realizations": draws})))
    gains = np.linalg.svd(channels, compute_uv=False) ** 2 / response["bs_ports"]
    bits = np.log2(1 + 10 ** (snr_db / 10) * gains).sum(axis=1)
    (point,) = response["points"]
    rates = [(point["mean_bits"], bits.mean(), bits.std() / draws**0.5)]
    for probability, outage in zip(probabilities, point["outage_bits"], strict=True):
        low, middle, high = np.quantile(bits, probability + np.array([-1, 0, 1]) * (probability / draws) ** 0.5)
        rates.append((outage, middle, (high - low) / 2))
    return response, rates


def _two_ends(rng: np.random.Generator) -> tuple[Block, Rates]:
    bs = end(ula(int(rng.choice([1, 2, 4, 8, 16, 32]))), _spectrum(rng, _log_uniform(rng, 1, 60)))
    ms = end(ula(int(rng.choice([1, 2, 4, 8]))), _spectrum(rng, _log_uniform(rng, 5, 90), 180))
    return _information({"bs": bs, "ms": ms}, rng)


def _sum_link(rng: np.random.Generator) -> Block:
    form = rng.choice(["ends", "clusters", "cdl", "preset"], p=[0.2, 0.45, 0.28, 0.07])
    if form == "preset":
        ports = {name: int(rng.choice([2, 4, 8])) for name in ("bs_ports", "ms_ports")}
        return {"preset": {"level": str(rng.choice(["medium", "high"])), "cross_polarized": True, **ports}}
    bs, ms = ula(int(rng.choice([1, 2, 4, 8, 16]))), ula(int(rng.choice([1, 2, 4])))
    if form == "ends" or rng.random() < 0.5:
        bs["polarization"] = {"slants_deg": [[45, -45], [0, 90]][rng.integers(2)], "xpr_db": rng.uniform(0, 20)}
        ms["polarization"] = {"slants_deg": [0, 90]}
    pairs = [
        {
            "power_db": rng.uniform(-12, 0),
            "departure": _spectrum(rng, _log_uniform(rng, 1, 40)),
            "arrival": _spectrum(rng, _log_uniform(rng, 3, 90), 180),
        }
        for _ in range(rng.integers(1, 7))
    ]
    if form == "ends":
        return {"bs": end(bs, pairs[0]["departure"]), "ms": end(ms, pairs[0]["arrival"])}
    link: Block = {"cdl": {"model": str(rng.choice(list("ABCDE")))}} if form == "cdl" else {"clusters": pairs}
    if form == "clusters" and (len(pairs) == 1 or rng.random() < 0.5):
        ends = {name: {"azimuth_deg": rng.uniform(-60, 60)} for name in ("departure", "arrival")}
        link["line_of_sight"] = {"k_factor_db": rng.uniform(-10, 20), **ends}
    return {"bs_array": bs, "ms_array": ms, "link": link}


def multicell_request(rng: np.random.Generator) -> Block:
    sectors = int(rng.integers(1, 5))
    users_per_sector = int(rng.integers(1, 11))
    pilots = rng.random() < 0.6
    spread = _log_uniform(rng, 1, 60)
    snr_db = rng.uniform(-10, 30)
    isolation_db = rng.uniform(3, 25)
    varied = rng.random(3) < 0.35

    def link(sector: int, serving: bool) -> Block:
        level = snr_db + rng.uniform(-5, 5) - (0 if serving else isolation_db)
        return {"sector": sector, "spectrum": _spectrum(rng, spread), "snr_db": level}

    users = [
        {
            "sector": serving_sector,
            "power": _log_uniform(rng, 0.1, 10) if varied[0] else 1,
            "csi_error": rng.uniform(0, 0.5) if varied[1] and not pilots else 0,
            "links": [link(sector, sector == serving_sector) for sector in range(sectors)],
        }
        for serving_sector in list(range(sectors)) * users_per_sector
    ]
    return {
        "array": _base_station_array(rng),
        "users": users,
        "pilot_gain_db": rng.uniform(-15, 10) if pilots else None,
        "beam_scaling": str(rng.choice(["per_user", "total"])),
        "regularization": _log_uniform(rng, 0.003, 30) if varied[2] else None,
        "monte_carlo": {"realizations": 3000},
    }


def _multicell(rng: np.random.Generator) -> tuple[Block, Rates]:
    response = result("multicell-sinr", multicell_request(rng))
    return response, [_pair(user["rate_bits"], user["monte_carlo"]) for user in response["users"]]


def scheme_request(rng: np.random.Generator, direction: str, optimises: bool) -> Block:
    """Return a network that has a formula, under a random power control of one of the two kinds."""
    body = multicell_request(rng) | {"monte_carlo": None, "beam_scaling": None, "direction": direction}
    control = {"type": "fractional", "exponent": rng.choice([0, rng.uniform(-1, 1)])}
    if optimises:
        control = {"type": str(rng.choice(["max_min", "max_product"]))}
    users = [user | {"power": min(1, user["power"])} for user in body["users"]]
    array = [body["array"], ula(6), ula(12)][rng.choice(3, p=[0.8, 0.1, 0.1])]
    return body | {"array": array, "users": users, "uplink_gain_db": rng.uniform(-15, 0), "power_control": control}


def _scheme(direction: str, optimises: bool, rng: np.random.Generator) -> tuple[Block, Rates]:
    body = scheme_request(rng, direction, optimises)
    response = result("multicell-sinr", body)
    simulated = result("multicell-sinr", body | {"simulate": {"standard_error_bits": 0.03}})
    error = simulated["simulation"]["standard_error_bits"]
    pairs = zip(response["users"], simulated["users"], strict=True)
    return response, [(user["rate_bits"], drawn["rate_bits"], error) for user, drawn in pairs]


def _network(rng: np.random.Generator) -> tuple[Block, Rates]:
    """Run one trial of /v1/network. That route simulates only the mean rate, so its links also go to the multicell
    one."""
    array = _base_station_array(rng, pattern={"type": "itu_m2135", "downtilt_deg": 10})
    spread = _log_uniform(rng, 2, 60)
    shared = {"array": array, "pilot_gain_db": rng.uniform(-15, 10) if rng.random() < 0.6 else None}
    x, y = rng.uniform(40, 250, (2, rng.integers(3, 16))) * rng.choice([-1, 1], (2, 1))
    sites = [{"x_m": 0, "y_m": 0}, {"x_m": 400 * float(np.sign(x[0])), "y_m": 0}]
    sites[int(x[0] > 0)]["bearing_deg"] = 180

    def spectrum(azimuth_deg: float, zenith_deg: float) -> Block:
        azimuth = {"type": "gaussian", "mean_deg": azimuth_deg, "spread_deg": spread}
        return {"azimuth": azimuth, "zenith": {"type": "laplacian", "mean_deg": zenith_deg, "spread_deg": 3}}

    def seen_from(site: Block) -> tuple[Block, list[Block]]:
        positions = [{"x_m": east - site["x_m"], "y_m": north} for east, north in zip(x, y, strict=True)]
        return site, result("cell", {"array": ula(1), **study, "users": positions})["users"]

    study = {"spectrum": spectrum(0, 90), "tx_power_dbm": rng.uniform(10, 46)}
    positions = [{"x_m": east, "y_m": north} for east, north in zip(x, y, strict=True)]
    response = result("network", {**shared, **study, "sectors": sites, "users": positions})
    users: list[Block] = [{"sector": sector, "links": []} for sector in response["sweep"][0]["serving_sectors"]]
    for sector, (site, seen) in enumerate(map(seen_from, sites)):
        for user, view in zip(users, seen, strict=True):
            moved = spectrum(view["azimuth_deg"] - site.get("bearing_deg", 0), view["zenith_deg"])
            user["links"].append({"sector": sector, "spectrum": moved, "snr_db": view["snr_db"]})
    simulated = result("multicell-sinr", {**shared, "users": users, "monte_carlo": {"realizations": 3000}})["users"]
    rates = zip(response["sweep"][0]["rates_bits"], simulated, strict=True)
    return response, [_pair(rate, user["monte_carlo"]) for rate, user in rates]


TRIALS: dict[str, tuple[Trial, int]] = {
    "`/v1/rzf-sinr`": (_rzf, 600),
    "`/v1/cell`": (_cell, 300),
    "`/v1/mutual-information`, one product": (_two_ends, 600),
    "`/v1/mutual-information`, sums and means": (lambda rng: _information(_sum_link(rng), rng), 600),
    "`/v1/multicell-sinr`": (_multicell, 400),
    "`/v1/network`": (_network, 300),
    "the uplink, with fractional powers": (partial(_scheme, "uplink", False), 300),
    "the downlink, with fractional powers": (partial(_scheme, "downlink", False), 300),
    "the uplink, with an optimiser": (partial(_scheme, "uplink", True), 300),
    "the downlink, with an optimiser": (partial(_scheme, "downlink", True), 300),
}


def _seeded(name: str, seed: int) -> tuple[Block, Rates]:
    return TRIALS[name][0](np.random.default_rng([1, seed]))


def _rows(report: Report) -> Iterator[tuple[str, ...]]:
    for name, (_, count) in TRIALS.items():
        warned: dict[bool, list[bool]] = {True: [], False: []}
        worst_missed = 0.0
        for response, rates in on_every_core(partial(_seeded, name), range(count)):
            equivalent, simulated, error = np.array(rates).T
            excess = np.abs(equivalent - simulated) - np.minimum(0.2, 0.05 * simulated)
            if (biased := bool((excess > 2 * error).any())) or (excess <= -2 * error).all():
                warned[biased].append("equivalent_biased" in codes(response))
                if not warned[biased][-1]:
                    worst_missed = max(worst_missed, float(np.abs(equivalent - simulated).max()))
        yield (
            name,
            str(len(warned[True])),
            report.within(f"{name}: missed", 1 - np.mean(warned[True]), 0.05, "{:.1%}".format),
            str(len(warned[False])),
            report.within(f"{name}: false alarms", np.mean(warned[False]), 0.25, "{:.1%}".format),
            f"{worst_missed:.2f} bit",
        )


def run(report: Report) -> None:
    heads = ["route", "biased requests", "without the warning", "sound requests", "with it", "worst unwarned error"]
    report.table(heads, _rows(report))
