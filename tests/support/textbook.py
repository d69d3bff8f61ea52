"""The large-system formulas as printed, on dense matrices, in double or in 80-digit arithmetic."""

import mpmath
import numpy as np


def rzf_sinr(thetas, zeta, power=None, tau=None, precise=False):
    """Theorem 2 of Wagner et al. `thetas` are arrays of complex or, if `precise`, of mpmath numbers."""
    count, ports = len(thetas), len(thetas[0])
    power, tau = np.ones(count) if power is None else np.array(power), np.zeros(count) if tau is None else np.array(tau)

    def inverse(matrix):
        return np.array(mpmath.inverse(mpmath.matrix(matrix.tolist())).tolist()) if precise else np.linalg.inv(matrix)

    def trace(left, right):
        return (left * right.T).sum().real / ports

    with mpmath.workdps(80):
        e = np.array([np.trace(theta).real / ports / zeta for theta in thetas])
        for _ in range(500 if precise else 100_000):
            resolvent = inverse(
                sum(theta / (1 + x) for theta, x in zip(thetas, e, strict=True)) / ports + zeta * np.eye(ports)
            )
            mapped = np.array([trace(theta, resolvent) for theta in thetas])
            done = max(abs(mapped / e - 1)) < (1e-30 if precise else 1e-13)
            if precise or done:
                products = [theta @ resolvent for theta in thetas]
                b = np.array([[trace(left, right) for right in products] for left in products])
                solve = inverse(np.eye(count) - b / (ports * (1 + e) ** 2))
            if done:
                break
            e = e - solve @ (e - mapped) if precise else mapped
        else:
            raise AssertionError("the reference did not converge")
        weight = power / (1 + e) ** 2 / ports
        psi = weight @ solve @ np.array([trace(product, resolvent) for product in products])
        upsilon = weight @ (solve @ b * (1 - np.eye(count)))
        sinr = power * (1 - tau**2) * e**2 / (upsilon * (1 - tau**2 * (1 - (1 + e) ** 2)) + psi * (1 + e) ** 2)
        return sinr.astype(float)


def precise_gaussian(ports, phase, width, snr_db):
    """snr exp(i phase lag - (width lag)² / 2) to 80 digits: of rank one for a width of 0."""
    with mpmath.workdps(80):
        lag = np.subtract.outer(range(ports), range(ports)).astype(object) * mpmath.mpf(1)
        return np.vectorize(mpmath.exp)(1j * phase * lag - (width * lag) ** 2 / 2) * mpmath.mpf(10) ** (
            mpmath.mpf(snr_db) / 10
        )


def mutual_information(b, m, snr_db):
    """Mean and standard deviation in bits from the eigenvalues, by bisection in 60 digits."""
    with mpmath.workdps(60):
        n, t = len(b), mpmath.mpf(10) ** (mpmath.mpf(snr_db) / 10)

        def trace(values, load, power=1):
            return mpmath.fsum((x / (1 + t * load * x)) ** power for x in map(mpmath.mpf, values)) / n

        low, high = mpmath.mpf(-200), mpmath.mpf(50)
        for _ in range(140):
            kappa = mpmath.exp(middle := (low + high) / 2)
            low, high = (low, middle) if kappa > trace(m, trace(b, kappa)) else (middle, high)
        bar = trace(b, kappa)
        mean = mpmath.fsum([*(mpmath.log1p(t * kappa * x) for x in b), *(mpmath.log1p(t * bar * x) for x in m)])
        variance = -mpmath.log1p(-(t**2) * trace(m, bar, 2) * trace(b, kappa, 2))
        return float((mean - n * t * kappa * bar) / mpmath.log(2)), float(mpmath.sqrt(variance) / mpmath.log(2))
