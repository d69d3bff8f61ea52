"""These are the examples of the operations in the OpenAPI document."""

from typing import Any

_BINARY = {"type": "string", "format": "binary"}


def of_json(example: dict[str, Any]) -> dict[str, Any]:
    """Return the `openapi_extra` of a route with a JSON body."""
    return {"requestBody": {"content": {"application/json": {"example": example}}}}


def of_file(example: str, description: str = "The pattern file to read.") -> dict[str, Any]:
    """Return the `openapi_extra` of a route that reads a file, from a form or from the raw body."""
    form = {
        "type": "object",
        "properties": {"file": {**_BINARY, "description": description}},
        "required": ["file"],
        "additionalProperties": False,
    }
    content = {
        "multipart/form-data": {"schema": form, "example": {"file": example}},
        "application/octet-stream": {"schema": _BINARY, "example": example},
    }
    return {"requestBody": {"required": True, "content": content}}


_PATTERN = {"type": "parabolic", "vertical_beamwidth_deg": 15, "downtilt_deg": 5}
_ARRAY = {"type": "ula", "elements": 20, "pattern": _PATTERN}


def _spectrum(azimuth_deg: float, spread_deg: float) -> dict[str, Any]:
    return {
        "azimuth": {"type": "von_mises", "mean_deg": azimuth_deg, "kappa": 5},
        "zenith": {"type": "laplacian", "mean_deg": 90, "spread_deg": spread_deg},
    }


_BS = {"array": _ARRAY, "spectrum": _spectrum(120, 7)}
_MS = {"array": {"type": "ula", "elements": 4}, "spectrum": _spectrum(120, 10)}

CORRELATION = {"bs": _BS, "ms": _MS}
BATCH = {"array": _ARRAY, "spectra": [_spectrum(-30, 3), _spectrum(20, 5)]}
SCF = {"spectrum": _spectrum(120, 7), "pattern": _PATTERN, "distances_wavelengths": [0, 0.5, 1, 2]}
COEFFICIENTS = {"spectrum": _spectrum(120, 7), "pattern": _PATTERN, "count": 40}
PROFILES = _BS
MUTUAL_INFORMATION = {"bs": _BS, "ms": _MS, "snr_db": [0, 10, 20], "outage_probabilities": [0.01]}
RZF = {"array": _ARRAY, "users": [{"spectrum": _spectrum(angle, 3), "snr_db": 20} for angle in (-40, 0, 30)]}
CHANNELS = {"bs": _BS, "ms": _MS, "realizations": 2, "seed": 1}
LINK = {
    "bs_array": {
        "type": "ula",
        "elements": 2,
        "pattern": {"type": "tr38901"},
        "polarization": {"slants_deg": [45, -45]},
    },
    "ms_array": {"type": "ula", "elements": 1, "polarization": {"slants_deg": [0, 90]}},
    "link": {"cdl": {"model": "D"}},
}
TIME_FREQUENCY = {
    **LINK,
    "link": {"cdl": {"model": "C", "delay_spread_ns": 300}},
    "motion": {"speed_kmh": 30, "carrier_ghz": 3.5},
    "subcarriers": 12,
    "subcarrier_spacing_khz": 30,
    "symbols": 14,
    "symbol_period_us": 35.68,
}
CELL = {
    "array": {"type": "ula", "elements": 60, "pattern": {**_PATTERN, "gain_dbi": 17}},
    "spectrum": _spectrum(0, 3),
    "drop": {"users": 40, "min_radius_m": 100, "max_radius_m": 250},
    "downtilts_deg": [0, 3, 6, 9, 12],
}
MULTICELL = {
    "array": _ARRAY,
    "users": [
        {
            "sector": serving,
            "links": [
                {"sector": serving, "spectrum": _spectrum(angle, 3), "snr_db": 20},
                {"sector": 1 - serving, "spectrum": _spectrum(angle / 2, 2), "snr_db": 5},
            ],
        }
        for serving in (0, 1)
        for angle in (-40, 30)
    ],
    "pilot_gain_db": -10,
}
NETWORK = {
    "array": {"type": "ula", "elements": 16, "pattern": {"type": "itu_m2135"}},
    "spectrum": _spectrum(0, 3),
    "hexagonal": {"rings": 0, "site_distance_m": 500},
    "drop": {"users": 9},
    "downtilts_deg": [6, 12],
    "pilot_gain_db": -10,
}
COVERAGE = {
    "scenario": {"type": "uma", "small_scale": False, "line_of_sight": "never", "shadowing": False},
    "arrays": [NETWORK["array"], {"type": "ula", "elements": 4, "pattern": {"type": "tr38901"}}],
    "sectors": [
        {"name": "West", "x_m": 0, "y_m": 0, "bearing_deg": 10, "electrical_downtilt_deg": 8},
        {"name": "East", "x_m": 500, "y_m": 100, "bearing_deg": 180, "array": 1, "mechanical_downtilt_deg": 6},
    ],
    "grid": {"step_m": 100, "margin_m": 150},
}
SCENARIO = {
    "scenario": {"type": "uma"},
    "array": {"type": "ula", "elements": 4, "pattern": {"type": "tr38901"}},
    "drop": {"users": 3},
    "carrier_ghz": 3.5,
    "strongest": 2,
}
SCENARIO_CHANNELS = {
    **SCENARIO,
    "ms_array": LINK["ms_array"],
    "speed_kmh": 30,
    "subcarriers": 4,
    "subcarrier_spacing_khz": 360,
    "symbols": 2,
    "symbol_period_us": 500,
}
MSI = (
    "NAME Example\nFREQUENCY 1800\nGAIN 15 dBi\n"
    "HORIZONTAL 8\n0 0\n45 5\n90 18\n135 25\n180 25\n225 25\n270 18\n315 5\n"
    "VERTICAL 8\n0 0\n45 15\n90 30\n135 30\n180 25\n225 30\n270 30\n315 20\n"
)
SITE_TABLE = (
    "Cell name,Latitude,Longitude,Azimuth,Height (m),Mechanical tilt,Power (W),Antenna\n"
    "West 1,46.05,14.5,80,30,4,20,panel.msi\n"
    "East 3,46.051,14.507,260,25,2,40,panel.msi\n"
)
PATTERN_FILE = "theta,phi,gain_dbi\n" + "".join(
    f"{theta},{phi},{gain}\n"
    for theta, gain in ((0, -30), (45, -1.9), (90, 2.15), (135, -1.9), (180, -30))
    for phi in range(0, 360, 45)
)
