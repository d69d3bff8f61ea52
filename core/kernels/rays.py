"""These kernels sum sets of rays on a uniform line or panel: Σ power · g(v) · exp(i 2π lag·v).

The innermost loops run over the rays and hold real numbers, so that they use vector instructions.
"""

import math
from typing import NamedTuple

import numpy as np

from core.kernels.compiler import Cube, Kernel, Matrix, Vector, subroutine, summing_subroutine
from core.kernels.elementary import angle_from_axis, cos_sin_of_turns, exp
from core.numerics.arrays import Complexes, Floats

_RAYS_AT_ONCE = 512
"""The waves of this many rays stay in the processor's cache."""

_OFF_PEAK = 1e-100
"""This tiny phase keeps a ratio of sines from being 0 / 0, and changes no digit of it."""


class ParabolicPattern(NamedTuple):
    """The gain exp(max(-a φ² - b (θ - θ₀)², floor)), times that of a vertical sub-array. The default is isotropic."""

    horizontal_curvature: float = 0.0
    vertical_curvature: float = 0.0
    peak_zenith: float = 0.0
    floor: float = -math.inf
    elements: float = 1.0
    spacing: float = 0.0
    """The distance between the sub-array's elements, in wavelengths."""
    steering_cosine: float = 0.0
    """The cosine of the zenith to which the sub-array is steered."""


@subroutine
def _phasors(turns: Floats) -> tuple[Floats, Floats]:
    """Return the real and the imaginary parts of exp(i 2π `turns`)."""
    real = np.empty(len(turns))
    imag = np.empty(len(turns))
    for ray in range(len(turns)):
        real[ray], imag[ray] = cos_sin_of_turns(turns[ray])
    return real, imag


@Kernel
def unit_vectors(zenith: Matrix, azimuth: Matrix) -> Floats:
    """Return unit vectors of shape (sets, 3, rays), for angles in radians of shape (sets, rays)."""
    vectors = np.empty((len(zenith), 3, zenith.shape[1]))
    for index in range(len(zenith)):
        cos_zenith, sin_zenith = _phasors(zenith[index] / math.tau)
        cos_azimuth, sin_azimuth = _phasors(azimuth[index] / math.tau)
        for ray in range(zenith.shape[1]):
            vectors[index, 0, ray] = sin_zenith[ray] * cos_azimuth[ray]
            vectors[index, 1, ray] = sin_zenith[ray] * sin_azimuth[ray]
            vectors[index, 2, ray] = cos_zenith[ray]
    return vectors


@subroutine
def _project(axis: Floats, vectors: Floats) -> Floats:
    """Return the scalar product of an `axis` with `vectors` of shape (3, rays)."""
    x, y, z = axis
    products = np.empty(vectors.shape[1])
    for ray in range(len(products)):
        products[ray] = x * vectors[0, ray] + y * vectors[1, ray] + z * vectors[2, ray]
    return products


@subroutine
def _gains(x: Floats, y: Floats, z: Floats, pattern: Floats) -> Floats:
    """Return the gain of a `ParabolicPattern` towards the unit vectors (x, y, z) of the array's own frame."""
    horizontal_curvature, vertical_curvature, peak_zenith, floor, elements, spacing, steering_cosine = pattern
    gains = np.ones(len(x))
    if horizontal_curvature or vertical_curvature:
        for ray in range(len(x)):
            azimuth = angle_from_axis(x[ray], y[ray])
            offset = angle_from_axis(z[ray], math.sqrt(x[ray] * x[ray] + y[ray] * y[ray])) - peak_zenith
            gains[ray] = exp(
                max(-horizontal_curvature * azimuth * azimuth - vertical_curvature * offset * offset, floor)
            )
    if elements > 1:
        for ray in range(len(x)):
            cycles = spacing * (z[ray] - steering_cosine)
            half_turns = (cycles - np.rint(cycles)) / 2 + _OFF_PEAK
            ratio = cos_sin_of_turns(elements * half_turns)[1] / cos_sin_of_turns(half_turns)[1]
            gains[ray] *= ratio * ratio / elements
    return gains


@subroutine
def _polarised(weights: Floats, vectors: Floats, array_z: Floats, terms: Floats) -> Floats:
    """Return `weights` times terms · (cos² ψ, cos ψ sin ψ, sin² ψ), of shape (channels, rays).

    The angle ψ lies between the global θ̂ and the array's own, which points away from its axis `array_z`.
    """
    ax, ay, az = array_z
    polarised = np.empty((len(terms), len(weights)))
    for channel in range(len(terms)):
        of_cosines, of_both, of_sines = terms[channel]
        for ray in range(len(weights)):
            x, y, z = vectors[0, ray], vectors[1, ray], vectors[2, ray]
            cosine = az * (x * x + y * y) - z * (ax * x + ay * y)  # both lack the same positive factor
            sine = ax * y - ay * x
            form = of_cosines * cosine * cosine + of_both * cosine * sine + of_sines * sine * sine
            polarised[channel, ray] = weights[ray] * form / (cosine * cosine + sine * sine)
    return polarised


@subroutine
def _waves(turns: Floats, amplitudes: Floats, count: int) -> tuple[Floats, Floats]:
    """Return the real and imaginary parts of amplitude · exp(i 2π n turns) for n below `count`: shape (count, rays)."""
    cosine, sine = _phasors(turns)
    real = amplitudes.copy()
    imag = np.zeros(len(turns))
    reals = np.empty((count, len(turns)))
    imags = np.empty((count, len(turns)))
    for n in range(count):
        for ray in range(len(turns)):
            a, b = real[ray], imag[ray]
            reals[n, ray], imags[n, ray] = a, b
            real[ray], imag[ray] = a * cosine[ray] - b * sine[ray], a * sine[ray] + b * cosine[ray]
    return reals, imags


@summing_subroutine
def _add_lags(lags: Complexes, up: tuple[Floats, Floats], across: tuple[Floats, Floats]) -> None:
    """Add Σ up[r] · across[c] to the lag (r, c), and Σ up[r] · conj(across[c]) to (r, -c), from four real sums."""
    up_real, up_imag = up
    across_real, across_imag = across
    origin = len(across_real) - 1
    for r in range(len(up_real)):
        for c in range(len(across_real)):
            real_real = real_imag = imag_real = imag_imag = 0.0
            for ray in range(up_real.shape[1]):
                real_real += up_real[r, ray] * across_real[c, ray]
                real_imag += up_real[r, ray] * across_imag[c, ray]
                imag_real += up_imag[r, ray] * across_real[c, ray]
                imag_imag += up_imag[r, ray] * across_imag[c, ray]
            lags[r, origin + c] += complex(real_real - imag_imag, imag_real + real_imag)
            if c > 0:
                lags[r, origin - c] += complex(real_real + imag_imag, imag_real - real_imag)


@summing_subroutine
def _total(weights: Floats) -> float:
    total = 0.0
    for ray in range(len(weights)):
        total += weights[ray]
    return total


@Kernel
def ray_sums(
    vectors: Cube, powers: Matrix, axes: Matrix, pattern: Vector, terms: Matrix, steps: Matrix, rows: int, columns: int
) -> Complexes:
    """Return the sum of each set of rays at the lags r · up + c · across, for r ≥ 0 and for c of either sign.

    The result has the shape (sets, channels, rows, 2 columns - 1). All vectors are in the global frame. No ray may lie
    along the global z axis or the array's own, where an azimuth is a matter of convention.

    Args:
        vectors: The rays' unit vectors, of shape (sets, 3, rays).
        powers: The rays' powers, of shape (sets, rays).
        axes: The array's own x, y and z axes, as rows.
        pattern: The numbers of a `ParabolicPattern`.
        terms: Each channel's polarisation terms, as `_polarised` takes them. With no rows there is one plain channel.
        steps: The vectors up and across, as rows, in wavelengths.
        rows: The number of rows of elements.
        columns: The number of columns of elements.
    """
    lags = np.zeros((len(powers), max(1, len(terms)), rows, 2 * columns - 1), np.complex128)
    for index in range(len(powers)):
        for start in range(0, powers.shape[1], _RAYS_AT_ONCE):
            v = vectors[index, :, start : start + _RAYS_AT_ONCE].copy()
            gains = _gains(_project(axes[0], v), _project(axes[1], v), _project(axes[2], v), pattern)
            gains *= powers[index, start : start + _RAYS_AT_ONCE]
            weights = _polarised(gains, v, axes[2], terms) if len(terms) else gains.reshape(1, -1)
            if rows == columns == 1:  # only the powers are wanted
                for channel in range(len(weights)):
                    lags[index, channel, 0, 0] += _total(weights[channel])
                continue
            across = _waves(_project(steps[1], v), np.ones(len(gains)), columns)
            for channel in range(len(weights)):
                _add_lags(lags[index, channel], _waves(_project(steps[0], v), weights[channel], rows), across)
    return lags
