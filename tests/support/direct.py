"""R by direct integration of its definition, from a request's JSON. It shares no code with the service."""

from itertools import pairwise

import numpy as np
from scipy.spatial.transform import Rotation

rad = np.radians


def wrap(angle):
    return np.angle(np.exp(1j * angle))


def composite(edges, step, points=12):
    """Gauss-Legendre nodes and weights on panels that end at each edge and are no wider than `step`."""
    edges = np.unique(edges)
    cuts = np.concatenate([np.linspace(a, b, int((b - a) / step) + 2)[:-1] for a, b in pairwise(edges)])
    half = np.diff(np.append(cuts, edges[-1]))[:, None] / 2
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return (cuts[:, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def rule(block, is_zenith, kinks, step):
    """Angles and probabilities of one distribution."""
    block = block or {"type": "point"}
    kind, mean = block["type"], rad(block.get("mean_deg", 90 if is_zenith else 0))
    if kind == "point":
        return np.array([mean]), np.ones(1)
    low, high = (-mean, np.pi - mean) if is_zenith else (-np.pi, np.pi)
    spread = rad(block.get("spread_deg", 0)) or (1e-9 + block.get("kappa", block.get("exponent", 0))) ** -0.5
    edges = np.outer([-spread, spread], np.append(np.arange(0, 40, 0.5), 1.2 ** np.arange(20, 40))).ravel()
    if kind in ("uniform", "cosine"):
        half = np.pi / 2 if kind == "cosine" else rad(block.get("width_deg", 180 if is_zenith else 360)) / 2
        low, high = max(low, -half), min(high, half)
        edges = np.append(edges, np.outer([-half, half], 1 - 0.5 ** np.arange(1, 45 if kind == "cosine" else 2)))
    if kind == "tabulated":
        edges = rad(block["angles_deg"])
        power = block.get("power") or 10 ** (np.array(block["power_db"]) / 10)
        if not is_zenith and 1e-9 < edges[0] + 2 * np.pi - edges[-1] <= np.diff(edges).max() + 1e-9:
            edges, power = np.append(edges, edges[0] + 2 * np.pi), np.append(power, power[0])
        mean, low, high = 0, edges[0], edges[-1]
    marks = np.add.outer(np.asarray(kinks) - mean, 2 * np.pi * np.arange(-3, 4)).ravel()
    offset, weight = composite(np.clip(np.concatenate([edges, marks, [low, high]]), low, high), step)
    shape = {
        "von_mises": lambda: np.exp(-2 * block["kappa"] * np.sin(offset / 2) ** 2),
        "gaussian": lambda: sum(
            np.exp(-0.5 * ((offset + 2 * np.pi * turn) / spread) ** 2)
            for turn in ([0] if is_zenith else range(-12, 13))
        ),
        "laplacian": lambda: np.exp(-np.sqrt(2) * abs(offset) / spread),
        "uniform": lambda: 1,
        "cosine": lambda: abs(np.cos(offset)) ** block["exponent"],
        "tabulated": lambda: np.interp(offset, edges, power),
    }[kind]()
    weight = weight * shape
    if is_zenith and block.get("measure") != "angle":
        weight = weight * np.sin(mean + offset)
    return (mean + offset)[weight > 0], weight[weight > 0] / weight.sum()


def _dipole(length, zenith):
    def shape(angle):
        return ((np.cos(np.pi * length * np.cos(angle)) - np.cos(np.pi * length)) / (np.sin(angle) + 1e-100)) ** 2

    nodes, weights = composite([0, np.pi], 0.5)
    return shape(zenith) / (shape(nodes) * np.sin(nodes) @ weights / 2)


def gain(pattern, zenith, azimuth):
    """Linear gain at angles in the array's frame."""
    kind, tilt = pattern["type"], pattern.get("downtilt_deg", 0)
    theta, phi = np.degrees(zenith), np.degrees(wrap(azimuth))
    if kind == "dipole":
        return _dipole(pattern["length_wavelengths"], zenith) + 0 * phi
    if kind == "cosine":
        front = (abs(phi) < 90) * abs(np.cos(azimuth)) ** pattern["azimuth_exponent"]
        return 10 ** (pattern.get("gain_dbi", 0) / 10) * front * np.sin(zenith) ** pattern["zenith_exponent"]
    if kind == "sphere":
        rows = [
            np.interp(phi, pattern["azimuth_deg"], 10 ** (np.array(r) / 10), period=360) for r in pattern["samples_dbi"]
        ]
        return sum(
            row * np.interp(theta, pattern["zenith_deg"], hat) for row, hat in zip(rows, np.eye(len(rows)), strict=True)
        )
    if kind == "tabulated":
        cuts = np.interp(phi, pattern["azimuth_deg"], pattern["horizontal_db"], period=360)
        cuts = cuts + np.interp(theta, pattern["zenith_deg"], pattern["vertical_db"])
        return 10 ** ((pattern.get("gain_dbi", 0) + np.maximum(cuts, -pattern.get("max_attenuation_db", np.inf))) / 10)
    fields = {
        "horizontal_beamwidth_deg": np.inf,
        "vertical_beamwidth_deg": np.inf,
        "gain_dbi": 0,
        "max_attenuation_db": np.inf,
    }
    own = tuple(pattern.get(name, default) for name, default in fields.items())
    across, up, peak, cap = {"itu_m2135": (70, 15, 17, 20), "tr38901": (65, 65, 8, 30)}.get(kind, own)
    loss = 12 * (phi / across) ** 2 + 12 * ((theta - 90 - (0 if kind == "tr38901" else tilt)) / up) ** 2
    count, spacing = pattern.get("subarray_elements", 1), pattern.get("subarray_spacing_wavelengths", 0.5)
    field = sum(np.exp(2j * np.pi * m * spacing * (np.cos(zenith) + np.sin(rad(tilt)))) for m in range(count))
    return 10 ** ((peak - np.minimum(loss, cap)) / 10) * abs(field) ** 2 / count


def positions(array):
    index = np.arange(array.get("elements", array.get("rows", 1) * array.get("columns", 1)))
    if array["type"] == "ula":
        return np.outer(index * array.get("spacing_wavelengths", 0.5), np.eye(3)["xyz".index(array.get("axis", "y"))])
    if array["type"] == "upa":
        y = index % array["columns"] * array.get("horizontal_spacing_wavelengths", 0.5)
        return np.column_stack([0 * y, y, index // array["columns"] * array.get("vertical_spacing_wavelengths", 0.5)])
    if array["type"] == "uca":
        point = array["radius_wavelengths"] * np.exp(2j * np.pi * index / len(index))
        return np.column_stack([point.real, point.imag, 0 * index])
    return np.array([[p.get(axis, 0) for axis in "xyz"] for p in array["positions_wavelengths"]], float)


def basis(zenith, azimuth):
    """The unit vectors r, θ̂ and φ̂."""
    st, ct, sp, cp = np.sin(zenith), np.cos(zenith), np.sin(azimuth), np.cos(azimuth)
    return np.array([st * cp, st * sp, ct]), np.array([ct * cp, ct * sp, -st]), np.array([-sp, cp, 0 * sp])


def port_fields(array, zenith, azimuth):
    """F^θ and F^φ, each of ports by rays. Polarisation comes from turning the element's field vector, not from ψ."""
    turned = array.get("orientation", {})
    angles = [turned.get(name, 0) for name in ("bearing_deg", "downtilt_deg", "roll_deg")]
    rotation = Rotation.from_euler("ZYX", angles, degrees=True).as_matrix()
    direction, along_theta, along_phi = basis(zenith, azimuth)
    x, y, z = rotation.T @ direction
    local = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
    amplitude = np.sqrt(gain(array.get("pattern", {"type": "isotropic"}), *local))
    steering = amplitude * np.exp(2j * np.pi * positions(array) @ rotation.T @ direction)
    if "polarization" not in array:
        return steering, 0 * steering
    _, own_theta, own_phi = basis(*local)
    fields = [
        rotation @ (np.cos(s) * own_theta + np.sin(s) * own_phi) for s in rad(array["polarization"]["slants_deg"])
    ]
    return [
        np.concatenate([steering * (each * axis).sum(axis=0) for each in fields]) for axis in (along_theta, along_phi)
    ]


def from_rays(array, zenith, azimuth, power, xpr_db=0):
    """Σ power over plane waves."""
    theta, phi = port_fields(array, zenith, azimuth)
    cross_polar = 10 ** (-array.get("polarization", {}).get("xpr_db", xpr_db) / 10)
    return (theta * power) @ theta.conj().T + cross_polar * (phi * power) @ phi.conj().T


def correlation(array, spectrum, step=0.1):
    """R for the `azimuth` and `zenith` form, or clusters. Only kinks along the axes get panel edges."""
    if "clusters" in spectrum:
        powers = [cluster.get("power", 1) for cluster in spectrum["clusters"]]
        return sum(p * correlation(array, c, step) for p, c in zip(powers, spectrum["clusters"], strict=True)) / sum(
            powers
        )
    pattern, bearing = array.get("pattern", {}), array.get("orientation", {}).get("bearing_deg", 0)
    grade = np.arange(-10, 10.1, 0.25)
    meridians = [
        180,
        *pattern.get("azimuth_deg", []),
        *np.clip(grade * pattern.get("horizontal_beamwidth_deg", 0), -180, 180),
    ]
    beam = 90 + pattern.get("downtilt_deg", 0) + grade * pattern.get("vertical_beamwidth_deg", 0)
    azimuth, across = rule(spectrum["azimuth"], False, rad(np.array(meridians) + bearing), step)
    zenith, down = rule(
        spectrum.get("zenith"), True, rad([*pattern.get("zenith_deg", []), *np.clip(beam, 0, 180)]), step
    )
    total = 0
    for rows in np.array_split(np.arange(len(zenith)), max(1, min(len(zenith), len(zenith) * len(azimuth) // 20_000))):
        weights = np.outer(down[rows], across).ravel()
        total = total + from_rays(array, np.repeat(zenith[rows], len(azimuth)), np.tile(azimuth, len(rows)), weights)
    return total
