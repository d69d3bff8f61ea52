"""This module models mutual coupling between elements whose open-circuit patterns are those of one element alone.

Their embedded, realised fields are F = C F₀, with C = 2 √(Re Z_L) (Z + Z_L I)⁻¹ diag(√(Re Z_nn)). Here Z is the
impedance matrix and Z_L the load on each port, both in ohms.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import sici

from core.antenna.port_map import Mixing, PortMap
from core.chunks import checkpoint, chunks
from core.errors import InputError, errors_at
from core.numerics.arrays import EPSILON, Complexes, Floats
from core.work import NO_WORK, Work

_FREE_SPACE_OHM = 376.730313
"""The wave impedance of free space."""

_ARM = 0.25
"""The length of one arm of a half-wave dipole, in wavelengths."""

_TOUCHING = 1e-9
"""Axes within this many wavelengths are one axis, and tips that overlap by less only touch."""

_ON_AXIS = 1e-30
"""This stands for a distance of zero, where a logarithm is infinite but its factor is zero."""

_PASSIVE_SLACK = 1e-4
"""The norm of S may exceed 1 by this much for each port, as it can in a file with four digits."""

_REFERENCE_OHM = 50.0
"""A given Z is converted to S at this reference impedance, to check that it is passive."""

_MAX_CONDITION = 1e11
"""A matrix with a higher condition number counts as singular: its inverse keeps fewer than five digits."""

_PAIRS_AT_ONCE = 50_000
"""The number of pairs of dipoles in one chunk, which bounds the memory."""


def _entire_part(x: Floats) -> Complexes:
    """Return ∫ (exp(-it) - 1) / t dt from 0 to x, which is the sine and cosine integrals without their logarithm."""
    x = np.maximum(x, _ON_AXIS)
    sine, cosine = sici(x)
    return np.asarray(cosine - np.log(x) - np.euler_gamma - 1j * sine)


def _mutual_impedances(apart: Floats, above: Floats) -> Complexes:
    """Return the mutual impedances of two parallel half-wave dipoles, by the induced EMF method.

    Their axes are `apart` and their centres are `above` one another, in wavelengths. Each tip of the first sends
    a spherical wave, whose integral against the second's current has a closed form.
    """
    apart = np.maximum(apart, _ON_AXIS)
    total = np.zeros(apart.shape, complex)
    for tip in (-_ARM, _ARM):
        turn = np.exp(1j * math.tau * (tip - above))
        for end in (-1, 1):
            along = above + end * _ARM - tip
            distance = np.hypot(apart, along)
            backward, forward = (_entire_part(math.tau * (distance + sign * along)) for sign in (1, -1))
            total += end * (turn.real * np.arcsinh(along / apart) + (turn.conj() * backward - turn * forward) / 2)
    return np.asarray(1j * _FREE_SPACE_OHM / (4 * math.pi) * total)


def dipole_impedances(positions: Floats) -> Complexes:
    """Return Z in ohms for thin half-wave dipoles along z, at `positions` of shape (elements, 3) in wavelengths."""
    impedances = np.empty((len(positions), len(positions)), complex)
    for rows in chunks(len(positions), _PAIRS_AT_ONCE / len(positions)):
        x, y, z = np.moveaxis(positions[rows, None] - positions, 2, 0)
        apart = np.hypot(x, y)
        above = np.abs(z)
        overlapping = np.argwhere(np.triu((apart < _TOUCHING) & (above < 2 * _ARM - _TOUCHING), rows.start + 1))
        if len(overlapping):
            first, second = overlapping[0] + [rows.start, 0]
            raise InputError(
                f"dipoles {first} and {second} overlap; on one vertical line, put them at least 0.5 wavelengths apart"
            )
        impedances[rows] = _mutual_impedances(apart, above)
    return impedances


def _inverse(matrix: Complexes, terms_norm: float, if_singular: str) -> Mixing:
    """Return the inverse of `matrix` with its relative error, or raise an input error with the message `if_singular`.

    `terms_norm` is the norm of the terms whose sum is `matrix`, which sets its rounding.
    """
    checkpoint()
    try:
        inverse = np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        raise InputError(if_singular) from None
    if not (condition := terms_norm * float(np.linalg.norm(inverse, 1))) < _MAX_CONDITION:
        raise InputError(if_singular)
    return Mixing(inverse, EPSILON * condition)


def _norm(matrix: Complexes) -> float:
    return float(np.linalg.norm(matrix, 1))


def _check_passive(s_parameters: Complexes) -> None:
    checkpoint()
    if (gain := float(np.linalg.norm(s_parameters, 2))) > 1 + _PASSIVE_SLACK * len(s_parameters):
        raise InputError(
            f"is not passive: it gives back up to {gain**2:.4g} times the power put in; "
            "send linear real and imaginary parts, not dB or angles, and check the order of the ports"
        )


def checked_impedances(impedances: Complexes) -> Mixing:
    """Return a caller's `impedances` Z in ohms, or raise an input error if they are not passive."""
    identity = np.eye(len(impedances))
    size = _norm(impedances) + _REFERENCE_OHM
    message = "is not passive, or too large to solve; send the impedances in ohms, with positive self resistances"
    inverse = _inverse(impedances + _REFERENCE_OHM * identity, size, message).matrix
    _check_passive(identity - 2 * _REFERENCE_OHM * inverse)
    return Mixing(impedances)


def impedances_of(s_parameters: Complexes, reference_ohm: float) -> Mixing:
    """Return Z = `reference_ohm` · (I + S)(I - S)⁻¹, or raise an input error if `s_parameters` are not passive."""
    _check_passive(s_parameters)
    identity = np.eye(len(s_parameters))
    message = "has a singular I - S, as for an open port, so it has no impedances; leave that port out"
    inverse, rounding = _inverse(identity - s_parameters, 1 + _norm(s_parameters), message)
    return Mixing(reference_ohm * (2 * inverse - identity), rounding)


def coupling_map(
    ports: int, impedances: Callable[[], Mixing], load: complex, name: str, impedances_work: Work = NO_WORK
) -> PortMap:
    """Return the port map whose matrix is the coupling C. Nothing is solved until that matrix is needed.

    Args:
        ports: The number of ports.
        impedances: The function that gives Z.
        load: The load impedance Z_L, in ohms.
        name: The name of the coupling in warnings and errors.
        impedances_work: Any work of `impedances` beyond a check and a solve.
    """

    def make() -> Mixing:
        with errors_at(name):
            z, rounding = impedances()
            resistances = z.diagonal().real
            if not resistances.min() > rounding * _norm(z):
                raise InputError(
                    f"gives port {resistances.argmin()} a self resistance of {resistances.min():.3g} ohms, so it "
                    "cannot radiate; send a matrix in which each is positive"
                )
            message = "resonates with the load, so the currents have no bound; send a higher load_ohm"
            inverse, inverse_rounding = _inverse(z + load * np.eye(ports), _norm(z) + abs(load), message)
        return Mixing(2 * math.sqrt(load.real) * inverse * np.sqrt(resistances), rounding + inverse_rounding)

    return PortMap(
        (ports, ports),
        make,
        name,
        impedances_work + Work(steps=20, solver_flops=40 * ports**3, peak_memory=12 * ports**2),
    )


def dipole_coupling_map(positions: Floats, load: complex, name: str) -> PortMap:
    """Return the `coupling_map` of half-wave dipoles at `positions` in wavelengths, with this `load` and `name`."""
    impedances_work = Work(functions=150 * len(positions) ** 2)
    return coupling_map(len(positions), lambda: Mixing(dipole_impedances(positions)), load, name, impedances_work)
