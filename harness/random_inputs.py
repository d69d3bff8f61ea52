"""Seeded random arrays and spectra, lopsided on purpose so that no symmetry hides a sign."""

import numpy as np

from harness.calls import custom, ula, upa


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _table(rng, low, high, count):
    return np.sort(rng.choice(np.arange(low, high, 2.5), count, replace=False)).tolist()


def distribution(rng, is_zenith):
    kinds = ["laplacian", "gaussian", "uniform", "point", "tabulated"] + ([] if is_zenith else ["von_mises", "cosine"])
    kind = str(rng.choice(kinds))
    mean = float(rng.choice([rng.uniform(0, 180), rng.uniform(80, 110)]) if is_zenith else rng.uniform(-200, 200))
    block = {
        "laplacian": {"spread_deg": log_uniform(rng, 0.01, 100)},
        "gaussian": {"spread_deg": log_uniform(rng, 0.01, 100)},
        "uniform": {"width_deg": log_uniform(rng, 0.01, 360)},
        "point": {},
        "tabulated": {"angles_deg": _table(rng, 0, 180 if is_zenith else 360, 7), "power": rng.random(7).tolist()},
        "von_mises": {"kappa": log_uniform(rng, 0.01, 1e8)},
        "cosine": {"exponent": log_uniform(rng, 0.1, 1000)},
    }[kind]
    block = {"type": kind, **block} if kind == "tabulated" else {"type": kind, "mean_deg": mean, **block}
    return {**block, "measure": str(rng.choice(["angle", "solid_angle"]))} if is_zenith else block


def spectrum(rng):
    return {"azimuth": distribution(rng, False), "zenith": distribution(rng, True)}


def pattern(rng, separable):
    tilt = rng.uniform(-5, 20)
    parabolic = {"type": "parabolic", "vertical_beamwidth_deg": log_uniform(rng, 8, 100), "downtilt_deg": tilt}
    both = {**parabolic, "horizontal_beamwidth_deg": log_uniform(rng, 30, 200), "gain_dbi": rng.uniform(-3, 17)}
    table = {
        "type": "tabulated",
        "azimuth_deg": _table(rng, -180, 180, 9),
        "horizontal_db": rng.uniform(-20, 0, 9).tolist(),
        "zenith_deg": _table(rng, 0, 180, 6),
        "vertical_db": rng.uniform(-20, 0, 6).tolist(),
    }
    dipole = {"type": "dipole", "length_wavelengths": rng.uniform(0, 1.25)}
    exponents = dict(zip(("azimuth_exponent", "zenith_exponent"), rng.uniform(0, 6, 2).tolist(), strict=True))
    elements = [dipole, {"type": "cosine", **exponents}]
    choices = [{"type": "isotropic"}, parabolic, both, table, dipole]
    if not separable:
        subarray = {"type": "tr38901", "subarray_elements": int(rng.integers(2, 11)), "downtilt_deg": tilt}
        capped = [{**each, "max_attenuation_db": rng.uniform(10, 30)} for each in (both, table)]
        choices = [both, table, *capped, {"type": "itu_m2135", "downtilt_deg": tilt}, {"type": "tr38901"}, subarray]
        angles = {name: table[name] for name in ("azimuth_deg", "zenith_deg")}
        choices += [*elements, {"type": "sphere", **angles, "samples_dbi": rng.uniform(-15, 5, (6, 9)).tolist()}]
    return choices[rng.integers(len(choices))]


def array(rng, separable=True, size=1.0):
    spacing = rng.uniform(0.2, 1.2, 2) * size
    choices = [
        ula(5, spacing_wavelengths=spacing[0], axis=str(rng.choice(list("xyz")))),
        upa(2, 3, horizontal_spacing_wavelengths=spacing[0], vertical_spacing_wavelengths=spacing[1]),
        {"type": "uca", "elements": 5, "radius_wavelengths": spacing[0]},
        custom(rng.uniform(-size, size, (4, 3))),
    ]
    result = {**choices[rng.integers(4)], "pattern": pattern(rng, separable)}
    result["orientation"] = {"bearing_deg": rng.uniform(-180, 180)}
    if (not separable or result["pattern"]["type"] == "isotropic") and rng.random() < 0.5:
        result["orientation"] |= {"downtilt_deg": rng.uniform(-20, 40), "roll_deg": rng.uniform(-30, 30)}
    if rng.random() < 0.3 and not (separable and "roll_deg" in result["orientation"]):
        result["polarization"] = {"slants_deg": rng.uniform(-90, 90, 2).tolist(), "xpr_db": rng.uniform(0, 12)}
    return result


def vendor_pattern(rng):
    """Two cuts in steps of 1° as a range measures them: lobes, deep nulls, noise that grows in them, and rounding."""
    azimuth, zenith, decimals = np.arange(-180, 180), np.arange(181), rng.choice([1, 2])
    horizontal = np.exp(-1.38 * (azimuth / rng.uniform(35, 90)) ** 2) + 0.03 * np.cos(azimuth / rng.uniform(5, 15))
    vertical = np.sinc((zenith - rng.uniform(90, 100)) / rng.uniform(5, 16))
    cuts = [
        (20 * np.log10(abs(cut + rng.normal(0, 0.002, len(cut))) + 0.002)).round(decimals)
        for cut in (horizontal, vertical)
    ]
    pattern = {"type": "tabulated", "azimuth_deg": azimuth.tolist(), "zenith_deg": zenith.tolist(), "gain_dbi": 17}
    pattern |= {"horizontal_db": cuts[0].tolist(), "vertical_db": cuts[1].tolist()}
    return pattern | ({"max_attenuation_db": rng.uniform(25, 45)} if rng.random() < 0.5 else {})


def channel(rng, snr_db, spread, los_share):
    """A user of RZF, or a link of a network."""
    azimuth = rng.uniform(-60, 60)
    found = {"spectrum": {"azimuth": {"type": "gaussian", "mean_deg": azimuth, "spread_deg": spread}}, "snr_db": snr_db}
    los = {"k_factor_db": rng.uniform(0, 12), "azimuth_deg": azimuth + rng.uniform(-5, 5), "zenith_deg": 97}
    return found | ({"line_of_sight": los} if rng.random() < los_share else {})


def network(rng, sectors, each, ports, spread, los_share=0.0, below_db=(3, 25)):
    """Every link is given. `los_share` is the share of them with a LOS component."""

    def user(own):
        levels = rng.uniform(8, 22) - rng.uniform(*below_db, sectors) * (np.arange(sectors) != own)
        links = [{"sector": sector, **channel(rng, level, spread, los_share)} for sector, level in enumerate(levels)]
        return {"sector": own, "power": rng.uniform(1, 3), "links": links}

    return {"array": ula(ports), "users": [user(own) for own in list(range(sectors)) * each]}


def _one_of(rng, *choices):
    return choices[rng.integers(len(choices))]


def with_scheme(rng, body):
    """Return a request to /v1/multicell-sinr with a random choice among all the schemes that go together."""
    is_uplink = rng.random() < 0.5
    pilots = _one_of(rng, {}, {"pilots": 2}, {"pilots": 3}, {"pilot_gain_db": rng.uniform(-10, 5)})
    processing = _one_of(rng, None, "local", "central")
    scheme = {
        "precoder": _one_of(rng, "mr", "rzf", "partial_mmse", "mmse"),
        "uplink_gain_db": rng.uniform(-10, 3),
        **pilots,
    }
    scheme["direction"] = "uplink" if is_uplink else "downlink"
    scheme["rate"] = _one_of(rng, "hardening", "ergodic", *["estimated"] * (is_uplink and processing != "local"))
    if processing:
        by_pilots = pilots and rng.random() < 0.5
        scheme["cooperation"] = {"processing": processing} | ({} if by_pilots else {"strongest": 2})
    fractional = {"type": "fractional", "exponent": rng.uniform(-1, 1)}
    if control := _one_of(rng, None, fractional, {"type": "max_min"}, {"type": "max_product"}):
        scheme["power_control"] = control
    if not is_uplink and processing != "central":
        scheme["beam_scaling"] = _one_of(rng, "per_user", "per_draw", *["total"] * (not control and not processing))
    if scheme["precoder"] == "rzf" and rng.random() < 0.3:
        scheme["regularization"] = log_uniform(rng, 0.03, 3)
    has_errors = not (pilots or processing or "mmse" in scheme["precoder"] or scheme["rate"] == "estimated")
    users = [
        user | {"power": rng.uniform(0.3, 1), "csi_error": has_errors * rng.uniform(0, 0.5)} for user in body["users"]
    ]
    return body | scheme | {"users": users}


def real_network(rng, sites=50, antennas=30):
    """Return the arrays and the sectors of irregular sites, with vendors' patterns and whole mechanical downtilts."""
    arrays = [{"type": "upa", "rows": 4, "columns": 8, "pattern": vendor_pattern(rng)} for _ in range(antennas)]
    sectors = [
        {
            "x_m": x,
            "y_m": y,
            "height_m": height,
            "bearing_deg": 120 * sector + rng.uniform(-20, 20),
            "array": (3 * site + sector) % antennas,
            "mechanical_downtilt_deg": int(rng.integers(6)),
        }
        for site, (x, y, height) in enumerate(rng.uniform([-2000, -2000, 20], [2000, 2000, 40], (sites, 3)))
        for sector in range(3)
    ]
    return {"arrays": arrays, "sectors": sectors}
