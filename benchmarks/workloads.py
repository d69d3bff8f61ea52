"""These requests have angles that were never sent before, so that no cached result can answer them."""

from typing import Any

import numpy as np

from harness import random_inputs
from harness.calls import BEAM, cluster, dipole_fields, end, to_block, ula, upa

Block = dict[str, Any]

rng = np.random.default_rng(0)


def _vendor_pattern() -> Block:
    """Return a pattern of two cuts with side lobes, in steps of 1° and 0.01 dB."""
    azimuth, zenith = np.arange(360), np.arange(181)
    back_lobes = -27 + 3 * np.cos(np.radians(9 * azimuth))
    return {
        "type": "tabulated",
        "azimuth_deg": azimuth.tolist(),
        "horizontal_db": np.maximum(-12 * (np.minimum(azimuth, 360 - azimuth) / 66) ** 2, back_lobes).round(2).tolist(),
        "zenith_deg": zenith.tolist(),
        "vertical_db": (10 * np.log10(np.sinc((zenith - 95) / 9) ** 2 + 0.001)).round(2).tolist(),
        "max_attenuation_db": 35,
    }


VENDOR = upa(4, 8, pattern=_vendor_pattern(), orientation={"downtilt_deg": 5})
STACKED = upa(4, 8, vertical_spacing_wavelengths=1.5, pattern={"type": "tr38901", "subarray_elements": 3})
SECTOR = {**STACKED, "polarization": {"slants_deg": [45, -45], "xpr_db": 8}, "orientation": {"downtilt_deg": 6}}
HANDSET = ula(2, polarization={"slants_deg": [0, 90]})
ITU = ula(64, pattern={"type": "itu_m2135", "downtilt_deg": 8})


def laplacian() -> Block:
    mean, spread = rng.uniform([-60, 5], [60, 30])
    return {**user(), "azimuth": {"type": "laplacian", "mean_deg": mean, "spread_deg": spread}}


def sector(users: int, array: Block = SECTOR, **more: Any) -> tuple[str, Block]:
    spectra = [laplacian() for _ in range(users)]
    return "correlation/batch", {"array": array, "spectra": spectra, "include": ["first_column"], **more}


def user() -> Block:
    return cluster(*rng.uniform([-60, 4, 92, 2], [60, 40, 103, 8]))


def cdl() -> Block:
    mean, spread = rng.uniform([-60, 10], [60, 40])
    return {"cdl": {"model": "C", "side": "departure", "azimuth_mean_deg": mean, "azimuth_spread_deg": spread}}


def one(array: Block, spectrum: Block | None = None, output: str = "first_column", **more: Any) -> tuple[str, Block]:
    return "correlation", {"bs": end(array, spectrum or user(), **more), "include": [output]}


def line(ports: int, **more: Any) -> tuple[str, Block]:
    return one(ula(ports, pattern=BEAM), **more)


def batch(users: int, ports: int = 64, form: str = "") -> tuple[str, Block]:
    spectra = [user() for _ in range(users)]
    return f"correlation/batch{form}", {
        "array": ula(ports, pattern=BEAM),
        "spectra": spectra,
        "include": ["first_column"],
    }


def columns(users: int) -> tuple[str, Block]:
    fields = ("azimuth.mean_deg", "azimuth.kappa", "zenith.mean_deg", "zenith.spread_deg")
    values = rng.uniform([-60, 4, 92, 2], [60, 40, 103, 8], (users, 4)).T.tolist()
    vary = [{"field": field, "values": column} for field, column in zip(fields, values, strict=True)]
    return "correlation/batch", {
        "array": ula(64, pattern=BEAM),
        "spectrum": user(),
        "vary": vary,
        "include": ["first_column"],
    }


def rzf(array: Block, users: int, **more: Any) -> tuple[str, Block]:
    return "rzf-sinr", {**more, "array": array, "users": [{"spectrum": user(), "snr_db": 40} for _ in range(users)]}


def link(ports: int = 20, **more: Any) -> tuple[str, Block]:
    ends = {"bs": end(ula(ports, pattern=BEAM), user()), "ms": end(ula(ports), user())}
    return "mutual-information", {**ends, "snr_db": [0], **more}


def rotated_fields(step: int = 2) -> Block:
    downtilt, roll = rng.uniform([20, -30], [60, 30])
    return {
        "type": "custom",
        "fields": dipole_fields(4, step),
        "orientation": {"downtilt_deg": downtilt, "roll_deg": roll},
    }


def pattern_file(step: float) -> tuple[str, bytes]:
    rows = (f"{t},{p},{-t / 9:.4f}\n" for t in np.arange(0, 181, step) for p in np.arange(0, 360, step) if t <= 180)
    return "patterns/file", f"theta,phi,gain_dbi\n{''.join(rows)}".encode()


def joint(**more: Any) -> tuple[str, Block]:
    """Return a CDL-C link between 64 and 4 ports."""
    panel = upa(4, 8, pattern={"type": "tr38901"}, polarization={"slants_deg": [45, -45]})
    ends = {name: {"azimuth_mean_deg": rng.uniform(-60, 60)} for name in ("departure", "arrival")}
    arrays = {"bs_array": panel, "ms_array": HANDSET}
    return "mutual-information", {**arrays, "link": {"cdl": {"model": "C", **ends}}, "snr_db": [10], **more}


def slot(**more: Any) -> tuple[str, Block]:
    """Return the link of `joint` in motion, over the subcarriers and symbols of one 100 MHz slot."""
    link = joint()[1]
    del link["snr_db"]
    link["link"]["cdl"]["delay_spread_ns"] = 300
    grid = {"subcarriers": 3276, "subcarrier_spacing_khz": 30, "symbols": 14, "symbol_period_us": 35.68}
    motion = {"max_doppler_hz": rng.uniform(10, 400)}
    return "time-frequency", {**link, **grid, "motion": motion, "include": ["space"], **more}


def cell(pattern: Block | None = None) -> tuple[str, Block]:
    return "cell", {
        "array": ula(60, pattern=pattern or {**BEAM, "gain_dbi": 17}),
        "spectrum": cluster(0, 5, 90, 3),
        "drop": {"users": 40, "min_radius_m": 100, "max_radius_m": 250, "seed": int(rng.integers(2**31))},
        "downtilts_deg": list(range(16)),
    }


def network(rings: int = 2, users: int = 570, **more: Any) -> tuple[str, Block]:
    """Return a network with three sectors of 32 ports at each site, and with pilots."""
    spreads = {"azimuth": rng.uniform(10, 25), "zenith": rng.uniform(2, 6)}
    return "network", {
        "array": {**STACKED, "pattern": {**STACKED["pattern"], "downtilt_deg": 4}},
        "hexagonal": {"rings": rings, "site_distance_m": 500},
        "spectrum": {name: {"type": "laplacian", "spread_deg": spread} for name, spread in spreads.items()},
        "drop": {"users": users, "seed": int(rng.integers(2**31))},
        "path_loss": "tr38901_uma",
        "pilot_gain_db": -10,
        **more,
    }


def _square_uplink(ports: int, users: int, spread_deg: float, square: Block, **more: Any) -> tuple[str, Block]:
    seed = int(rng.integers(2**31))
    return "network", {
        "array": {"type": "ula", "elements": ports},
        "spectrum": {"azimuth": {"type": "gaussian", "spread_deg": spread_deg}},
        "square": {**square, "seed": seed},
        "drop": {"users": users, "seed": seed, "min_distance_m": 0},
        "shadowing_seed": seed,
        "path_loss": "log_distance",
        "shadow_fading_db": 0,
        "ms_tx_power_dbm": 20,
        "noise_dbm": -94,
        "direction": "uplink",
        "rate": "estimated",
        **more,
    }


def cell_free(sites: int = 100, strongest: int | None = None) -> tuple[str, Block]:
    """Return the cell-free network of Demir, Björnson and Sanguinetti, at their density of sites and of users."""
    return _square_uplink(
        ports=4,
        users=2 * sites // 5,
        spread_deg=15,
        square={"side_m": 100 * sites**0.5, "sites": sites},
        log_distance={"loss_at_1m_db": 30.5, "exponent": 3.67},
        bs_height_m=11.5,
        shadowing_std_db=4,
        pilots=10,
        precoder="partial_mmse",
        cooperation={"processing": "central", "strongest": strongest},
    )


def multicell_mmse() -> tuple[str, Block]:
    """Return the 16 cells of Björnson, Hoydis and Sanguinetti, with 100 ports and multi-cell MMSE."""
    return _square_uplink(
        ports=100,
        users=160,
        spread_deg=10,
        square={"side_m": 1000, "sites": 16, "placement": "grid"},
        log_distance={"loss_at_1m_db": 35.3, "exponent": 3.76},
        shadowing_std_db=10,
        pilots=20,
        precoder="mmse",
    )


def beams() -> tuple[str, Block]:
    """Return the network with 16 ports per sector, which are half of the DFT beams of its 32 elements."""
    route, body = network()
    return route, {**body, "array": {**body["array"], "weights": to_block(np.fft.fft(np.eye(32))[:16] / np.sqrt(32))}}


def near(ports: int = 256, **more: Any) -> tuple[str, Block]:
    azimuth = {"type": "gaussian", "mean_deg": rng.uniform(-50, 50), "spread_deg": 5}
    distance = {"from_wavelengths": rng.uniform(200, 900), **more}
    return one(
        ula(ports),
        {"azimuth": azimuth, "zenith": {"type": "gaussian", "spread_deg": 2}, "distance": distance},
        "matrix",
    )


def scenario_network(**more: Any) -> tuple[str, Block]:
    route, body = network(scenario={"type": "uma", "seed": int(rng.integers(2**31))}, **more)
    return route, {name: value for name, value in body.items() if name not in ("spectrum", "path_loss")}


def scenario(users: int, form: str = "", **more: Any) -> tuple[str, Block]:
    seed = int(rng.integers(2**31))
    return f"scenario{form}", {
        "scenario": {"type": "uma", "seed": seed},
        "array": STACKED,
        "drop": {"users": users},
        **more,
    }


def coverage_map(step_m: float = 15) -> tuple[str, Block]:
    """Return a map of the 57 sectors of `uma`, with no clusters. The default step gives 37,000 points."""
    scenario = {"type": "uma", "seed": int(rng.integers(2**31)), "small_scale": False}
    return "coverage", {"scenario": scenario, "array": STACKED, "grid": {"step_m": step_m}}


def tilt_search() -> tuple[str, Block]:
    """Return the search among nine downtilts for the 57 sectors of `uma`, on 3,000 points with clusters."""
    return "coverage", scenario(3000, optimize={"downtilts_deg": list(range(0, 18, 2))})[1]


def real_network(in_scenario: bool = True) -> tuple[str, Block]:
    """Return 150 sectors with 30 vendors' patterns and 1,500 users. Each pattern has its own mechanical downtilt."""
    body = random_inputs.real_network(rng) | {"drop": {"users": 1500, "radius_m": 2000}}
    for each in body["sectors"]:
        each["mechanical_downtilt_deg"] = 1 + each["array"] % 5
    return "network", body | ({"scenario": {"type": "uma"}} if in_scenario else {"spectrum": network()[1]["spectrum"]})


def factors(users: int) -> tuple[str, Block]:
    route, body = batch(users, form="/npy")
    return route, {"array": body["array"], "spectra": body["spectra"], "factor": {"rank": 8}, "precision": "single"}


def drop_channels(users: int = 570, consistent: bool = False, **grid: Any) -> tuple[str, Block]:
    """Return three links of 64 × 4 ports for each user of `uma`: their taps, or their H on a `grid`."""
    route, body = scenario(users, "/channels/npz", array=SECTOR, ms_array=HANDSET, strongest=3, precision="single")
    body["scenario"]["spatial_consistency"] = consistent
    steps = {"symbol_period_us": 35.68, "subcarrier_spacing_khz": 30, "speed_kmh": 30}
    return route, body | (steps | grid if grid else {"domain": "delay"})


def grid_channels(**more: Any) -> tuple[str, Block]:
    """Return one draw of the link of `slot`."""
    body = slot(realizations=1, precision="single", **more)[1]
    del body["include"]
    return "channels/npy", body


def given_matrix(ports: int) -> tuple[str, Block]:
    lag = np.subtract.outer(np.arange(ports), np.arange(ports))
    r = 0.9 ** abs(lag) * np.exp(1j * rng.random() * lag)
    given = {"real": r.real.tolist(), "imag": r.imag.tolist()}
    return "mutual-information", {"bs_matrix": given, "ms_matrix": {"real": 1}, "snr_db": [0]}
