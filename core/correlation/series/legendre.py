"""This module makes the tables of the paper's Lemma 1: Fourier coefficients of associated Legendre functions."""

import math

import numpy as np
from scipy import fft

from core.chunks import checkpoint
from core.numerics.arrays import Floats


def legendre_table(terms: int) -> Floats:
    """Return, for each degree n up to 2 `terms`, the lower triangle of a symmetric matrix of side n // 2 + 1.

    Row i stands for the order m, and column j for the frequency k, that is 2i or 2j plus the parity of n. An entry is
    Theorem 1's 4 (-1)^i P̄ₙᵐ(0), halved for m = 0, times the paper's c or d: the coefficient of cos kx (n even) or of
    sin kx (n odd) in P̄ₙᵐ(cos x). These are the Fourier coefficients of (2n + 1) Pₙ(sin θ sin φ), hence the symmetry.

    The functions come from their recurrence in n, at enough points for a cosine or sine transform to be exact.
    Order 0 has the closed form in p_n = C(2n, n) / 4ⁿ. The triangles follow one another in one array, row by row.
    """
    top = 2 * terms
    points = fft.next_fast_len(terms + 1, real=True)
    angle = np.append((np.arange(points) + 0.5) * (math.pi / 2 / points), math.pi / 2)
    cosine, sine = np.cos(angle), np.sin(angle)
    p = np.cumprod(np.append(1, 1 - 0.5 / np.arange(1, top + 1)))
    current, previous = np.zeros((2, top + 1, points + 1))
    current[0] = math.sqrt(0.5)
    blocks = []
    lower = np.tri(terms + 1, dtype=bool)
    for n in range(top + 1):
        checkpoint()
        if n:
            m = np.arange(n)[:, None]
            damping = np.sqrt(((n - 1) ** 2 - m**2) / abs(4 * (n - 1) ** 2 - 1))
            previous[:n] = np.sqrt((4 * n**2 - 1) / (n**2 - m**2)) * (cosine * current[:n] - damping * previous[:n])
            previous[n] = math.sqrt(1 + 0.5 / n) * sine * current[n - 1]
            current, previous = previous, current
        values = current[n % 2 : n + 1 : 2]
        side = n // 2 + 1
        if n % 2:
            block = fft.dst(values[:, :-1], type=4)[:, :side] / points
        else:
            block = fft.dct(values[:, :-1], type=2)[:, :side] / points
            block[0] = 2 * math.sqrt(n + 0.5) * p[n // 2 :: -1] * p[n // 2 : n + 1]
            block[:, 0] /= 2
        factors = np.resize([4.0, -4.0], side) * values[:, -1]
        factors[0] /= 2 - n % 2
        blocks.append((block * factors[:, None])[lower[:side, :side]])
    return np.concatenate(blocks)
