"""A link at a lag as a plain sum over plane waves. It shares no code with the service."""

from typing import NamedTuple

import numpy as np

from tests.support import direct


class Waves(NamedTuple):
    """What one array sees: F^θ and F^φ of shape (2, ports, waves), their powers, and their unit vectors."""

    fields: np.ndarray
    power: np.ndarray
    directions: np.ndarray

    def matrices(self, movement=(0, 0, 0)):
        turned = self.power * np.exp(2j * np.pi * np.dot(movement, self.directions))
        return self.fields * turned @ self.fields.conj().mT


def waves(fields_of, spectrum):
    """Of `rays`, or at the nodes of a quadrature. `fields_of` takes zeniths and azimuths."""
    if "rays" in spectrum:
        zenith, azimuth = np.radians([[ray["zenith_deg"], ray["azimuth_deg"]] for ray in spectrum["rays"]]).T
        power = np.array([ray.get("power", 1) for ray in spectrum["rays"]])
    else:
        (zenith, down), (azimuth, across) = (
            direct.rule(spectrum.get(name), name == "zenith", [], 0.5) for name in ("zenith", "azimuth")
        )
        zenith, azimuth, power = zenith.repeat(len(azimuth)), np.tile(azimuth, len(zenith)), np.outer(down, across)
    return Waves(np.array(fields_of(zenith, azimuth)), power.ravel() / power.sum(), direct.basis(zenith, azimuth)[0])


class Cluster(NamedTuple):
    power: float
    delay: float
    bs: Waves
    ms: Waves


def covariance(clusters, cross_polar, frequency, movement):
    """Of W stacked column by column."""
    total = 0
    for power, delay, bs, ms in clusters:
        at_bs, at_ms = bs.matrices(), power * np.exp(-2j * np.pi * frequency * delay) * ms.matrices(movement)
        total = total + sum(np.kron(at_bs[part] + cross_polar * at_bs[1 - part], at_ms[part]) for part in (0, 1))
    return total


def received(clusters, cross_polar):
    """Of every wave at the MS: its share of an entry's mean power, its delay, and its direction."""
    powers, delays = [], []
    for power, delay, bs, ms in clusters:
        sent = (abs(bs.fields) ** 2).mean(axis=1) @ bs.power
        powers.append(power * ms.power * ((sent + cross_polar * sent[::-1]) @ (abs(ms.fields) ** 2).mean(axis=1)))
        delays.append(np.full(len(ms.power), delay))
    return np.concatenate(powers), np.concatenate(delays), np.hstack([each.ms.directions for each in clusters])
