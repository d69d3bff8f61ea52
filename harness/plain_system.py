"""Any scheme of /v1/multicell-sinr, by a plain simulation that draws every channel. Only R comes from the service.

Every user must have a link to every sector. Arrays of draws have the axes (draws, sectors, users, ports).
"""

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize

from harness.brute_force import Channel, complex_noise

_AT_ONCE = 2000


def max_min_factors(signal, interference, loads):
    """Bisect the common SINR. At each, the least powers that give it solve a linear system."""
    low, high = 1e-12, 1e12
    for _ in range(100):
        sinr = np.sqrt(low * high)
        factors = np.linalg.solve(np.diag(signal) / sinr - interference, np.ones(len(signal)))
        low, high = (sinr, high) if factors.min() > 0 and (loads @ factors).max() <= 1 else (low, sinr)
    return np.linalg.solve(np.diag(signal) / low - interference, np.ones(len(signal)))


def max_product_factors(signal, interference, loads):
    def loss(x):
        return np.sum(np.log(interference @ np.exp(x) + 1) - x)

    limits = {"type": "ineq", "fun": lambda x: -np.log(loads @ np.exp(x))}
    return np.exp(minimize(loss, np.zeros(len(signal)), constraints=limits, method="SLSQP", tol=1e-13).x)


class PlainSystem:
    def __init__(self, body):
        self.body, users = body, body["users"]
        self.own = np.array([user["sector"] for user in users])
        self.power = np.array([user.get("power", 1) for user in users], float)
        by_user = [sorted(user["links"], key=lambda link: link["sector"]) for user in users]
        self.channels = [[Channel(body, link) for link in links] for links in zip(*by_user, strict=True)]
        self.theta = np.array([[channel.theta for channel in row] for row in self.channels])
        self.sectors, self.users, self.ports, _ = self.theta.shape
        self.beta = np.trace(self.theta, axis1=2, axis2=3).real / self.ports
        self.is_uplink = body.get("direction") == "uplink"
        self.is_central = body.get("cooperation", {}).get("processing") == "central"
        self.exponent = body.get("power_control", {}).get("exponent", 0)
        self.gain = 10 ** (body.get("uplink_gain_db", 0) / 10)
        self.pilot = self._pilots()
        self.serves = self._serving_sectors()
        self.p = self._uplink_powers()
        self._set_up_estimates()

    def _pilots(self):
        pilots = []
        for k, user in enumerate(self.body["users"]):
            if "pilots" not in self.body:
                pilots.append(user.get("pilot", np.count_nonzero(self.own[:k] == self.own[k])))
                continue
            heard = [self.beta[self.own[k], :k][np.equal(pilots, p)].sum() for p in range(self.body["pilots"])]
            pilots.append(np.argmin(heard))
        return np.array(pilots)

    def _serving_sectors(self):
        serves = np.arange(self.sectors)[:, None] == self.own
        if (cooperation := self.body.get("cooperation")) is None:
            return serves
        if "strongest" in cooperation:
            return serves | (self.beta >= np.sort(self.beta, axis=0)[-cooperation["strongest"]])
        rivals = np.where(self.pilot[:, None] == self.pilot, self.beta[:, None], 0)
        return serves | (self.beta == rivals.max(axis=2))

    def _uplink_powers(self):
        if not self.is_uplink:
            return np.full(self.users, self.gain)
        fractions = (self.serves * self.beta).sum(axis=0) ** self.exponent
        neighbours = self.serves.T @ self.serves
        return self.gain * self.power * fractions / (neighbours * fractions).max(axis=1)

    def _set_up_estimates(self):
        self.pilot_gain = self.gain * self.body["pilots"] if "pilots" in self.body else None
        if "pilot_gain_db" in self.body:
            self.pilot_gain = 10 ** (self.body["pilot_gain_db"] / 10)
        self.errors = np.zeros_like(self.theta)
        if self.pilot_gain:
            q = np.einsum("ki,list->lkst", self.pilot[:, None] == self.pilot, self.theta)
            self.filters = self.theta @ np.linalg.inv(q + np.eye(self.ports) / self.pilot_gain)
            self.errors = self.theta - self.filters @ self.theta

    def _estimates(self, rng, h):
        if not self.pilot_gain:
            tau = [user.get("csi_error", 0) for user in self.body["users"]]
            rows = [
                [channel.with_error(rng, h[:, sector, k], tau[k]) for k, channel in enumerate(row)]
                for sector, row in enumerate(self.channels)
            ]
            return np.moveaxis(rows, 2, 0)
        noise = complex_noise(rng, len(h), self.sectors, self.pilot.max() + 1, self.ports) / self.pilot_gain**0.5
        received = (self.pilot[:, None] == self.pilot).astype(complex) @ h + noise[:, :, self.pilot]
        return (self.filters @ received[..., None])[..., 0]

    def _beams(self, estimates, sectors):
        """Return the vectors of all users from these `sectors` together."""
        precoder = self.body.get("precoder", "rzf")
        stacked = np.concatenate([estimates[:, sector] for sector in sectors], axis=2).mT
        if precoder != "mr":
            counted = self.serves[sectors].any(axis=0) | (precoder == "mmse")
            weights, noise = counted * self.p, np.eye(stacked.shape[1])
            if precoder != "rzf":
                noise = noise + block_diag(*np.einsum("k,lkst->lst", weights, self.errors[sectors]))
            elif "regularization" in self.body:
                weights = counted / (self.body["regularization"] * self.ports)
            elif not self.is_uplink and "cooperation" not in self.body:
                weights = counted / counted.sum()
            stacked = np.linalg.solve((stacked * weights) @ stacked.conj().mT + noise, stacked)
        return stacked.reshape(len(stacked), len(sectors), self.ports, self.users).mT

    def _draws(self, draws, seed):
        """Yield chunks of the channels, their estimates and the unscaled beams."""
        rng = np.random.default_rng(seed)
        for _ in range(-(-draws // _AT_ONCE)):
            h = np.moveaxis([[channel.draw(rng, _AT_ONCE) for channel in row] for row in self.channels], 2, 0)
            estimates, v = self._estimates(rng, h), np.zeros_like(h)
            if self.is_central:
                for k, sectors in enumerate(map(np.flatnonzero, self.serves.T)):
                    v[:, sectors, k] = self._beams(estimates, sectors)[:, :, k]
            else:
                for sector in np.flatnonzero(self.serves.any(axis=1)):
                    v[:, sector] = self._beams(estimates, [sector])[:, 0] * self.serves[sector, :, None]
            if self.body.get("beam_scaling") == "per_draw":
                v /= np.maximum(np.linalg.norm(v, axis=3, keepdims=True), 1e-300)
            yield h, estimates, v

    def _moments(self, draws, seed):
        """Return E‖v_lk‖², E[g_lki] and E[g_lki conj(g_mki)] for g_lki = v_lkᴴ h_li."""
        samples = []
        for h, _, v in self._draws(draws, seed):
            g = v.conj() @ h.mT
            by_pair = g.transpose(2, 3, 1, 0)
            samples.append(
                ((abs(v) ** 2).sum(axis=3).mean(axis=0), g.mean(axis=0), by_pair @ by_pair.conj().mT / len(g))
            )
        return [np.mean(each, axis=0) for each in zip(*samples, strict=True)]

    def _uplink_weights(self, norms, means, products):
        weights = self.serves.astype(complex)
        for k, sectors in enumerate(map(np.flatnonzero, self.serves.T) if not self.is_central else ()):
            received = np.tensordot(self.p, products[k], axes=1) + np.diag(norms[:, k])
            weights[sectors, k] = np.linalg.solve(received[np.ix_(sectors, sectors)], means[sectors, k, k]).conj()
        return weights / np.sqrt((abs(weights) ** 2 * norms).sum(axis=0))

    def _downlink_weights(self, norms):
        if self.is_central:
            largest = norms.max(axis=0) / norms.sum(axis=0)
            w = self.power * (self.serves * self.beta).sum(axis=0) ** self.exponent / largest**0.5
            total = w / (self.serves * (self.serves @ (w * largest))[:, None]).max(axis=0)
            return self.serves * np.sqrt(total / norms.sum(axis=0))
        w = self.serves * self.power * self.beta**self.exponent
        w *= norms if self.body.get("beam_scaling") == "total" else 1
        return np.sqrt(np.divide(w, w.sum(axis=1, keepdims=True) * norms, out=np.zeros(w.shape), where=self.serves))

    def _mean_rates(self, weights, factors, draws, seed):
        rates = []
        for h, estimates, v in self._draws(draws, seed):
            v = v * weights[..., None].conj()
            is_estimated = self.body["rate"] == "estimated"
            gains = abs((v.conj() @ (estimates if is_estimated else h).mT).sum(axis=1)) ** 2
            received = gains * factors * self.p if self.is_uplink else gains.mT * factors
            noise = (abs(v) ** 2).sum(axis=(1, 3)) if self.is_uplink else 1
            if is_estimated:
                errors = np.einsum("k,lkst->lst", factors * self.p, self.errors)
                noise = noise + (v.conj() * (v @ errors.mT)).real.sum(axis=(1, 3))
            signal = received.diagonal(axis1=1, axis2=2)
            rates.append(np.log2(1 + signal / (received.sum(axis=2) - signal + noise)).mean(axis=0))
        return np.mean(rates, axis=0)

    def answer(self, draws, seed=0):
        """Return the fields of the answer's users by their names, each as an array."""
        norms, means, products = self._moments(draws, seed)
        weights = self._uplink_weights(norms, means, products) if self.is_uplink else self._downlink_weights(norms)
        gains = np.einsum("lk,kilm,mk->ki", weights, products, weights.conj()).real
        signal = abs(np.einsum("lk,lkk->k", weights, means)) ** 2
        interference = gains - np.diag(signal)
        if self.is_uplink:
            power, signal, interference, loads = self.p, signal * self.p, interference * self.p, np.eye(self.users)
        else:
            loads = (weights**2 * norms)[self.serves.any(axis=1)]
            power, interference = loads.sum(axis=0), interference.T
        optimiser = {"max_min": max_min_factors, "max_product": max_product_factors}.get(
            self.body.get("power_control", {}).get("type")
        )
        factors = optimiser(signal, interference, loads) if optimiser else np.ones(self.users)
        signal, interference = signal * factors, interference * factors
        rates = np.log2(1 + signal / (interference.sum(axis=1) + 1))
        if self.body.get("rate", "hardening") != "hardening":
            rates = self._mean_rates(weights, factors, draws, seed + 1)
        in_cell = self.own[:, None] == self.own
        return {
            "rate_bits": rates,
            "signal": signal,
            "gain_uncertainty": interference.diagonal(),
            "intra_cell_interference": (interference * in_cell).sum(axis=1) - interference.diagonal(),
            "inter_cell_interference": (interference * ~in_cell).sum(axis=1),
            "transmit_power": power * factors,
            "serving_count": self.serves.sum(axis=0),
        }
