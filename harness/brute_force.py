"""Rates from plain simulations that draw every channel, as a textbook has them. Only R comes from the service."""

import numpy as np

from harness.calls import matrix

_AT_ONCE = 4000


def _noise(rng, *shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / 2**0.5


def _root(covariance):
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(np.maximum(values, 0))


class _Channel:
    """Of an isotropic line along y, whose direct ray is written out here."""

    def __init__(self, body, link):
        ports, sight = body["array"]["elements"], link.get("line_of_sight")
        self.ray, fading = np.zeros(ports), 10 ** (link["snr_db"] / 10) * matrix(body["array"], link["spectrum"])
        if sight:
            rice = 10 ** (sight["k_factor_db"] / 10)
            across = np.sin(np.radians(sight.get("zenith_deg", 90))) * np.sin(np.radians(sight["azimuth_deg"]))
            self.ray = (10 ** (link["snr_db"] / 10) * rice / (rice + 1)) ** 0.5 * np.exp(
                1j * np.pi * across * np.arange(ports)
            )
            fading = fading / (rice + 1)
        self.theta = fading + np.outer(self.ray, self.ray.conj())
        self.root, self.whole_root = _root(fading), _root(self.theta)

    def draw(self, rng, count):
        return np.exp(2j * np.pi * rng.random((count, 1))) * self.ray + _noise(rng, count, len(self.ray)) @ self.root.T

    def with_error(self, rng, h, error):
        return (1 - error**2) ** 0.5 * h + error * _noise(rng, *h.shape) @ self.whole_root.T


def _rzf(known, loading):
    return known @ np.linalg.inv(known.conj().mT @ known + loading * np.eye(known.shape[2]))


def rzf_rates(body, draws, seed=0):
    """The ergodic rate of each user of /v1/rzf-sinr."""
    rng, users, total = np.random.default_rng(seed), body["users"], 0
    channels, power = [_Channel(body, user) for user in users], np.array([user.get("power", 1) for user in users])
    for _ in range(rounds := -(-draws // _AT_ONCE)):
        h = [each.draw(rng, _AT_ONCE) for each in channels]
        known = [
            each.with_error(rng, own, user.get("csi_error", 0))
            for each, own, user in zip(channels, h, users, strict=True)
        ]
        beams = _rzf(np.stack(known, axis=2), len(users)) * power**0.5
        received = abs(np.stack(h, axis=1).conj() @ (beams / np.linalg.norm(beams, axis=(1, 2), keepdims=True))) ** 2
        signal = received.diagonal(axis1=1, axis2=2)
        total += np.log2(1 + signal / (received.sum(axis=2) - signal + 1)).mean(axis=0)
    return total / rounds


def _sector_means(body, sector, pilots, draws, rng):
    """Of its beams, not yet scaled: the own gains, each |gain|² by user and beam, and the squared norms."""
    users = body["users"]
    own = [index for index, user in enumerate(users) if user["sector"] == sector]
    channels = [_Channel(body, next(link for link in user["links"] if link["sector"] == sector)) for user in users]
    sums, rounds = [0, 0, 0], -(-draws // _AT_ONCE)
    for _ in range(rounds):
        h, known = np.stack([each.draw(rng, _AT_ONCE) for each in channels], axis=1), []
        for user in own:
            if body.get("pilot_gain_db") is None:
                known.append(channels[user].with_error(rng, h[:, user], users[user].get("csi_error", 0)))
                continue
            sharing, floor = np.flatnonzero(pilots == pilots[user]), 10 ** (-body["pilot_gain_db"] / 10)
            heard = h[:, sharing].sum(axis=1) + floor**0.5 * _noise(rng, *h[:, 0].shape)
            q = sum(channels[each].theta for each in sharing) + floor * np.eye(h.shape[2])
            known.append(heard @ (channels[user].theta @ np.linalg.inv(q)).T)
        beams = np.stack(known, axis=2) if body.get("precoder") == "mr" else _rzf(np.stack(known, axis=2), len(own))
        gains = h.conj() @ beams
        parts = gains[:, own, range(len(own))], abs(gains) ** 2, (abs(beams) ** 2).sum(axis=1)
        sums = [total + part.mean(axis=0) / rounds for total, part in zip(sums, parts, strict=True)]
    return own, *sums


def network_powers(body, draws, seed=0):
    """Signal, gain uncertainty, intra-cell and inter-cell interference of /v1/multicell-sinr, with every link given."""
    rng, sectors = np.random.default_rng(seed), np.array([user["sector"] for user in body["users"]])
    pilots = np.array([np.count_nonzero(sectors[:index] == sector) for index, sector in enumerate(sectors)])
    signal, received = np.zeros(len(sectors)), np.zeros((len(sectors), len(sectors)))
    for sector in np.unique(sectors):
        own, gain, powers, norms = _sector_means(body, sector, pilots, draws, rng)
        power = np.array([body["users"][user].get("power", 1) for user in own])
        weights = power / (power @ norms if body.get("beam_scaling") == "total" else power.sum() * norms)
        signal[own], received[:, own] = weights * abs(gain) ** 2, weights * powers
    same = sectors[:, None] == sectors
    intra = (received * same).sum(axis=1) - received.diagonal()
    return np.array([signal, received.diagonal() - signal, intra, (received * ~same).sum(axis=1)])


def hardening_bits(powers):
    return np.log2(1 + powers[0] / (1 + powers[1:].sum(axis=0)))
