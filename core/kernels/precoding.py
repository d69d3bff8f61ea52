"""This kernel forms RZF vectors for many draws. LAPACK spends most of its time on overhead for matrices this small."""

import math

import numpy as np

from core.kernels.compiler import Cube, Kernel, subroutine, summing_subroutine
from core.numerics.arrays import Complexes, Floats


@summing_subroutine
def _inner_product(real: Floats, imag: Floats, i: int, j: int) -> complex:
    """Return the inner product of the rows i and j of a complex matrix, with row i conjugated."""
    real_sum = imag_sum = 0.0
    for port in range(real.shape[1]):
        real_sum += real[i, port] * real[j, port] + imag[i, port] * imag[j, port]
        imag_sum += real[i, port] * imag[j, port] - imag[i, port] * real[j, port]
    return complex(real_sum, imag_sum)


@subroutine
def _factorise(upper: Complexes, real: Floats, imag: Floats, loading: float) -> None:
    """Fill `upper` with the Cholesky factor U of Ĥᴴ Ĥ + loading · I = Uᴴ U. The rows of the input are the estimates."""
    for i in range(len(upper)):
        scale = 1.0
        for j in range(i, len(upper)):
            entry = _inner_product(real, imag, i, j)
            for k in range(i):
                entry -= upper[k, i].conjugate() * upper[k, j]
            if j == i:
                entry += loading
                scale = 1 / math.sqrt(entry.real)
            upper[i, j] = complex(entry.real * scale, entry.imag * scale)


@subroutine
def _substitute(real: Floats, imag: Floats, row: int, others: range, factors: Complexes, sums: Floats) -> None:
    """Do one step of a triangular solve: subtract factors[k] times each of the `others`, and divide by factors[row]."""
    real_sums, imag_sums = sums[0], sums[1]
    for port in range(real.shape[1]):
        real_sums[port], imag_sums[port] = real[row, port], imag[row, port]
    for k in others:
        a, b = factors[k].real, factors[k].imag
        for port in range(real.shape[1]):
            real_sums[port] -= a * real[k, port] - b * imag[k, port]
            imag_sums[port] -= a * imag[k, port] + b * real[k, port]
    scale = 1 / factors[row].real
    for port in range(real.shape[1]):
        real[row, port], imag[row, port] = scale * real_sums[port], scale * imag_sums[port]


@Kernel
def rzf_solutions(estimates: Cube, loading: float) -> Floats:
    """Return Ĥ (Ĥᴴ Ĥ + loading · I)⁻¹ for each draw of Ĥ, by Cholesky's method.

    The `estimates` and the result are real views of complex arrays, and so have the shape (draws, ports, 2 · beams).
    """
    draws, ports, beams = estimates.shape[0], estimates.shape[1], estimates.shape[2] // 2
    vectors = np.empty(estimates.shape)
    real = np.empty((beams, ports))
    imag = np.empty((beams, ports))
    sums = np.empty((2, ports))
    upper = np.zeros((beams, beams), np.complex128)
    conjugates = np.empty(beams, np.complex128)
    for draw in range(draws):
        for port in range(ports):
            for beam in range(beams):
                real[beam, port], imag[beam, port] = (
                    estimates[draw, port, 2 * beam],
                    estimates[draw, port, 2 * beam + 1],
                )
        _factorise(upper, real, imag, loading)
        for beam in range(beams):  # Y U = Ĥ
            _substitute(real, imag, beam, range(beam), upper[:, beam], sums)
        for beam in range(beams - 1, -1, -1):  # V Uᴴ = Y
            for other in range(beam, beams):
                conjugates[other] = upper[beam, other].conjugate()
            _substitute(real, imag, beam, range(beam + 1, beams), conjugates, sums)
        for port in range(ports):
            for beam in range(beams):
                vectors[draw, port, 2 * beam], vectors[draw, port, 2 * beam + 1] = real[beam, port], imag[beam, port]
    return vectors
