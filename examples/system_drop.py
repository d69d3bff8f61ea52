"""One drop of a system-level simulation: 19 sites of 3 sectors, with 10 users a sector on average.

The batch route gives the power that every sector's pattern passes to every user, which decides who is served by
whom and how strong the other sectors are. The RZF route then gives the SINRs within each sector.
"""

import os
from typing import Any

import httpx
import numpy as np

SITE_DISTANCE_M, MAST_OVER_USER_M, USERS = 500, 23.5, 570
BUDGET_DB = 46 + 95  # transmit power over noise
PATTERN = {
    "type": "parabolic",
    "horizontal_beamwidth_deg": 70,
    "vertical_beamwidth_deg": 15,
    "downtilt_deg": 10,
    "gain_dbi": 17,
}

service = httpx.Client(base_url=os.environ.get("MIMOCORR_URL", "http://127.0.0.1:8000"), timeout=120)


def post(route: str, **request: Any) -> Any:
    reply = service.post(route, json=request)
    if reply.is_error:
        raise SystemExit(reply.json()["detail"])
    return reply.json()


def array(elements: int, bearing_deg: float) -> dict[str, Any]:
    return {"type": "ula", "elements": elements, "pattern": PATTERN, "orientation": {"bearing_deg": bearing_deg}}


def spectrum(offset: complex) -> dict[str, Any]:
    zenith = 90 + np.degrees(np.arctan2(MAST_OVER_USER_M, abs(offset)))
    return {
        "azimuth": {"type": "laplacian", "mean_deg": np.angle(offset, deg=True), "spread_deg": 15},
        "zenith": {"type": "laplacian", "mean_deg": zenith, "spread_deg": 3},
    }


# Places on the ground are complex numbers.
rng = np.random.default_rng(1)
steps = [(i, j) for i in range(-2, 3) for j in range(-2, 3) if abs(i + j) <= 2]
sites = [SITE_DISTANCE_M * (i + j * np.exp(1j * np.pi / 3)) for i, j in steps]
sectors = [(site, bearing) for site in sites for bearing in (30, 150, 270)]
users = rng.choice(sites, USERS) + np.sqrt(rng.uniform(35**2, 280**2, USERS)) * np.exp(2j * np.pi * rng.random(USERS))

path_gain, received = np.empty((2, len(sectors), USERS))
for index, (site, bearing) in enumerate(sectors):
    path_gain[index] = 10 ** ((BUDGET_DB - 128.1 - 37.6 * np.log10(abs(users - site) / 1000)) / 10)
    batch = post("/v1/correlation/batch", array=array(1, bearing), spectra=[spectrum(user - site) for user in users])
    received[index] = path_gain[index] * [result["mean_power"] for result in batch["results"]]

rates = []
for index, (site, bearing) in enumerate(sectors):
    served = np.flatnonzero(received.argmax(axis=0) == index)
    # Other sectors count as noise, as if they spread their power evenly over their ports.
    snr_db = 10 * np.log10(path_gain[index] / (1 + received.sum(axis=0) - received[index]))
    group = [{"spectrum": spectrum(users[k] - site), "snr_db": snr_db[k]} for k in served]
    if group:
        rates += [user["rate_bits"] for user in post("/v1/rzf-sinr", array=array(32, bearing), users=group)["users"]]

low, median, high = np.percentile(rates, [5, 50, 95])
print(f"{len(sectors)} sectors, {len(rates)} users; bit/s/Hz at 5%, 50%, 95%: {low:.2f} {median:.2f} {high:.2f}")
