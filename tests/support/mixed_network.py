"""A small network whose sectors differ in everything, and its links computed one by one."""

import numpy as np

from harness.calls import call, matrix, ula, upa

SPREAD = {"azimuth": {"type": "laplacian", "spread_deg": 14}, "zenith": {"type": "laplacian", "spread_deg": 4}}
WIDE = {"type": "parabolic", "horizontal_beamwidth_deg": 80, "vertical_beamwidth_deg": 14, "gain_dbi": 13}
ARRAYS = [
    ula(4, pattern=WIDE | {"downtilt_deg": 3, "max_attenuation_db": 25}, orientation={"downtilt_deg": 1}),
    upa(2, 1, pattern={"type": "tr38901", "subarray_elements": 4, "downtilt_deg": 7}, orientation={"bearing_deg": 9}),
]
SECTORS = [
    {"x_m": -240, "y_m": 10, "bearing_deg": 5, "height_m": 31, "name": "West", "mechanical_downtilt_deg": 4},
    {"x_m": 260, "y_m": 70, "bearing_deg": 180, "height_m": 22, "array": 1, "electrical_downtilt_deg": 2},
    {"x_m": 10, "y_m": 390, "bearing_deg": -85, "height_m": 38, "name": "North"},
]
USERS = [{"x_m": x, "y_m": y} for x, y in [(190, 90), (-160, -6), (-50, 60), (30, 290), (120, 40), (-20, 200)]]
MIXED = {"arrays": ARRAYS, "sectors": SECTORS, "spectrum": SPREAD, "users": USERS}


def tilted_array(sector):
    """Return the array of a sector, with the sector's downtilts written into it."""
    array = {**ARRAYS[sector.get("array", 0)]}
    for block, name in (("pattern", "electrical_downtilt_deg"), ("orientation", "mechanical_downtilt_deg")):
        if name in sector:
            array[block] = array[block] | {"downtilt_deg": sector[name]}
    return array


def covariances(sectors=SECTORS):
    """Return Θ of each sector and user, from a cell's path loss and from one /v1/correlation for each link."""
    thetas = []
    for sector in sectors:
        places = [{"x_m": user["x_m"] - sector["x_m"], "y_m": user["y_m"] - sector["y_m"]} for user in USERS]
        cell = {"array": ula(1), "spectrum": SPREAD, "users": places, "bs_height_m": sector["height_m"]}
        thetas.append([])
        for seen in call("cell", cell | {"tx_power_dbm": sector.get("tx_power_dbm")})["users"]:
            means = {"azimuth": seen["azimuth_deg"] - sector["bearing_deg"], "zenith": seen["zenith_deg"]}
            r = matrix(tilted_array(sector), {name: SPREAD[name] | {"mean_deg": mean} for name, mean in means.items()})
            thetas[-1].append(10 ** (seen["snr_db"] / 10) * r)
    return thetas


def mean_gains(sectors=SECTORS):
    """Return tr Θ / N, of shape (sectors, users)."""
    return np.array([[np.trace(theta).real / len(theta) for theta in row] for row in covariances(sectors)])
