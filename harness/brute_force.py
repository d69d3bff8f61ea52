"""Rates from plain simulations that draw every channel, as a textbook has them. Only R comes from the service."""

import numpy as np

from harness.calls import matrix, to_complex

_AT_ONCE = 4000


def complex_noise(rng, *shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / 2**0.5


def _root(covariance):
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(np.maximum(values, 0))


class Channel:
    """The channel of an isotropic line along y, or of a given matrix. Its LOS component is written out here."""

    def __init__(self, body, link):
        r = to_complex(link["matrix"]) if "matrix" in link else matrix(body["array"], link["spectrum"])
        ports, los = len(r), link.get("line_of_sight")
        self.ray, fading = np.zeros(ports), 10 ** (link["snr_db"] / 10) * r
        if los:
            rice = 10 ** (los["k_factor_db"] / 10)
            across = np.sin(np.radians(los.get("zenith_deg", 90))) * np.sin(np.radians(los["azimuth_deg"]))
            self.ray = (10 ** (link["snr_db"] / 10) * rice / (rice + 1)) ** 0.5 * np.exp(
                1j * np.pi * across * np.arange(ports)
            )
            fading = fading / (rice + 1)
        self.theta = fading + np.outer(self.ray, self.ray.conj())
        self.root, self.whole_root = _root(fading), _root(self.theta)

    def draw(self, rng, count):
        return (
            np.exp(2j * np.pi * rng.random((count, 1))) * self.ray
            + complex_noise(rng, count, len(self.ray)) @ self.root.T
        )

    def with_error(self, rng, h, error):
        return (1 - error**2) ** 0.5 * h + error * complex_noise(rng, *h.shape) @ self.whole_root.T


def _rzf(estimates, loading):
    return estimates @ np.linalg.inv(estimates.conj().mT @ estimates + loading * np.eye(estimates.shape[2]))


def rzf_rates(body, draws, seed=0):
    """Return the ergodic rate of each user of /v1/rzf-sinr."""
    rng, users, total = np.random.default_rng(seed), body["users"], 0
    channels, power = [Channel(body, user) for user in users], np.array([user.get("power", 1) for user in users])
    for _ in range(rounds := -(-draws // _AT_ONCE)):
        h = [each.draw(rng, _AT_ONCE) for each in channels]
        estimates = [
            each.with_error(rng, own, user.get("csi_error", 0))
            for each, own, user in zip(channels, h, users, strict=True)
        ]
        beams = _rzf(np.stack(estimates, axis=2), len(users)) * power**0.5
        received = abs(np.stack(h, axis=1).conj() @ (beams / np.linalg.norm(beams, axis=(1, 2), keepdims=True))) ** 2
        signal = received.diagonal(axis1=1, axis2=2)
        total += np.log2(1 + signal / (received.sum(axis=2) - signal + 1)).mean(axis=0)
    return total / rounds


class _Sector:
    """One sector of a request to /v1/multicell-sinr, which has a link to every user."""

    def __init__(self, body, sector, beamformer):
        users = body["users"]
        sectors = np.array([user["sector"] for user in users])
        self.body, self.own, self.beamformer = body, np.flatnonzero(sectors == sector), beamformer
        self.pilots = np.array([np.count_nonzero(sectors[:index] == each) for index, each in enumerate(sectors)])
        links = [next(link for link in user["links"] if link["sector"] == sector) for user in users]
        self.channels = [Channel(body, link) for link in links]

    def _estimate(self, rng, h, user):
        if self.body.get("pilot_gain_db") is None:
            return self.channels[user].with_error(rng, h[:, user], self.body["users"][user].get("csi_error", 0))
        copilot, noise = np.flatnonzero(self.pilots == self.pilots[user]), 10 ** (-self.body["pilot_gain_db"] / 10)
        received = h[:, copilot].sum(axis=1) + noise**0.5 * complex_noise(rng, *h[:, 0].shape)
        q = sum(self.channels[each].theta for each in copilot) + noise * np.eye(h.shape[2])
        return received @ (self.channels[user].theta @ np.linalg.inv(q)).T

    def draw(self, rng, count):
        """Return the gains of the unscaled beams, by draw, user and beam, and their squared norms."""
        h = np.stack([channel.draw(rng, count) for channel in self.channels], axis=1)
        estimates = np.stack([self._estimate(rng, h, user) for user in self.own], axis=2)
        if self.beamformer is not None:
            beams = self.beamformer(estimates)
        else:
            beams = estimates if self.body.get("precoder") == "mr" else _rzf(estimates, len(self.own))
        return h.conj() @ beams, (abs(beams) ** 2).sum(axis=1)

    def scales(self, mean_norms):
        power = np.array([self.body["users"][user].get("power", 1) for user in self.own])
        return power / (power @ mean_norms if self.body.get("beam_scaling") == "total" else power.sum() * mean_norms)


def _sectors(body, beamformer=None):
    return [_Sector(body, sector, beamformer) for sector in sorted({user["sector"] for user in body["users"]})]


def network_powers(body, draws, seed=0, beamformer=None):
    """Return the signal, gain uncertainty, intra-cell and inter-cell interference of /v1/multicell-sinr.

    A `beamformer` from estimates to beams, both by draw, port and beam, replaces the request's precoder.
    """
    rng, own_sector = np.random.default_rng(seed), np.array([user["sector"] for user in body["users"]])
    signal, received = np.zeros(len(own_sector)), np.zeros((len(own_sector), len(own_sector)))
    for sector in _sectors(body, beamformer):
        means, rounds = [0, 0, 0], -(-draws // _AT_ONCE)
        for _ in range(rounds):
            gains, norms = sector.draw(rng, _AT_ONCE)
            samples = gains[:, sector.own, range(len(sector.own))], abs(gains) ** 2, norms
            means = [mean + sample.mean(axis=0) / rounds for mean, sample in zip(means, samples, strict=True)]
        scales = sector.scales(means[2])
        signal[sector.own], received[:, sector.own] = scales * abs(means[0]) ** 2, scales * means[1]
    same = own_sector[:, None] == own_sector
    intra = (received * same).sum(axis=1) - received.diagonal()
    return np.array([signal, received.diagonal() - signal, intra, (received * ~same).sum(axis=1)])


def hardening_bits(powers):
    return np.log2(1 + powers[0] / (1 + powers[1:].sum(axis=0)))


def network_rates(body, draws, seed=0):
    """Return the three rates of `monte_carlo`, by their names. Every draw is in memory at once."""
    rng, users = np.random.default_rng(seed), len(body["users"])
    gains, unit_gains = np.zeros((2, draws, users, users), complex)
    for sector in _sectors(body):
        unscaled, norms = sector.draw(rng, draws)
        gains[..., sector.own] = unscaled * sector.scales(norms.mean(axis=0)) ** 0.5
        unit_gains[..., sector.own] = gains[..., sector.own] * (norms.mean(axis=0) / norms[:, None]) ** 0.5

    def bound(gains):
        signal = abs(gains.diagonal(axis1=1, axis2=2).mean(axis=0)) ** 2
        return np.log2(1 + signal / (1 + (abs(gains) ** 2).sum(axis=2).mean(axis=0) - signal))

    signal = abs(gains.diagonal(axis1=1, axis2=2)) ** 2
    ergodic = np.log2(1 + signal / (1 + (abs(gains) ** 2).sum(axis=2) - signal)).mean(axis=0)
    return {"rate_bits": bound(gains), "ergodic_rate_bits": ergodic, "unit_beam_rate_bits": bound(unit_gains)}
